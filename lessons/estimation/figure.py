"""The views of the lesson on estimation."""

from dataclasses import replace

from lessons.common.figures import with_dots
from lessons.estimation import maths
from lessons.estimation.maths import HIGHEST, LOWEST, TIMES, WHEN
from lessons.kit.page import Lesson
from pbf_core.arrays import Floats
from ui import charts, controls, scenes, solving, text
from ui.charts import Axis, Chart, handles

SCENE = """
view = { x = [-3.6, 3.6], y = [-0.08, 0.8] }
ground = { at = 0 }
wall = { at = -3 }
spring = { from = [-3, 0.25], to = ["x - 0.35", 0.25] }
cart = { at = ["x", 0], size = 0.7 }
"""
READING = charts.Style(charts.style("note").color, size=70)
SHOT = replace(charts.style(2), dash=(), shape="circle")
STARTS = {"off": "No PBF", "readings": "The readings", "simulation": "The simulation"}
MISS = charts.Style(charts.style("failed").color)
PLACE = Axis("position x", domain=(-1.6, 1.6))


def ask_readings() -> handles.Handles:
    start = maths.plain_readings()
    return handles.points(
        "Reading", "readings", WHEN, start, y_range=(-1.5, 1.5), step=0.01, style=READING
    )


def ask_frequency(lesson: Lesson, label: str, name: str, default: float) -> float:
    with lesson.controls:
        return controls.slider(label, name, default, LOWEST, HIGHEST, step=0.01)


def show_springs(*motions: tuple[Floats, str, str]) -> None:
    runs = [scenes.Run(TIMES, {"x": x}, label, style=style) for x, label, style in motions]
    scenes.show(runs, SCENE, key="spring", height=90, size=(720, 90))


def by_hand(lesson: Lesson) -> None:
    frequency = ask_frequency(lesson, "Frequency $f$", "f", 0.7)
    with lesson.controls:
        shows_best = controls.toggle("Show the best fit", "best")
    seen = ask_readings()
    motions = [(maths.swing(frequency, TIMES), "Yours", "accent")]
    readings = {"Your misfit": f"{maths.misfit(frequency, seen.y):.2f}"}
    if shows_best:
        (solution,) = solving.solve_all([maths.fit(seen.y, maths.best_frequency(seen.y))])
        motions.append((solution.evaluate("x", TIMES), "Best fit", "pbf"))
        motions.append((maths.swing(maths.FREQUENCY, TIMES), "Truth", "exact"))
        readings["Least misfit"] = f"{solution.objective:.2f}"
        readings["Best $f$"] = f"{solution.parameters['f']:.3f}"
    misses = maths.swing(frequency, WHEN)
    marks = [
        charts.boxes((WHEN - 0.008, WHEN + 0.008), (misses, seen.y), style=MISS),
        *(charts.line(TIMES, *motion) for motion in reversed(motions)),
    ]
    with lesson.figure:
        show_springs(*motions)
        handles.show(with_dots(Chart(marks, "time t", PLACE, height=230, legend=False), seen), seen)
    lesson.readings(readings)
    if shows_best:
        lesson.status(solution)
    lesson.facts(best=shows_best)


def false_minima(lesson: Lesson) -> None:
    guess = ask_frequency(lesson, "First guess of $f$", "guess", 0.9)
    with lesson.controls:
        shows_all = controls.toggle("Show every frequency", "all")
        start = controls.choice("Start PBF's curve on", "pbf", "off", STARTS, kind="menu")
    seen = ask_readings()
    shot = maths.shoot(guess, seen.y)
    fits = [("Shooting", SHOT, shot, maths.swing(shot, TIMES))]
    solved = solving.solve_all([] if start == "off" else [maths.fit(seen.y, guess, start)])
    fits += [
        ("PBF", charts.style("pbf"), s.parameters["f"], s.evaluate("x", TIMES)) for s in solved
    ]
    curves = [charts.line(TIMES, x, label, style) for label, style, _, x in fits]
    frequencies, misfits = maths.landscape(seen.y)
    marks = [
        charts.extent([LOWEST, HIGHEST], [0, misfits.max()]),
        *[charts.line(frequencies, misfits, style="exact")] * shows_all,
        charts.vline(guess, "First guess", "guide"),
    ]
    for (label, style, found, _), size in zip(fits, (260, 110), strict=False):
        dot = replace(style, size=size)
        marks.append(charts.points(found, maths.misfit(found, seen.y), label, dot))
    with lesson.figure:
        handles.show(
            with_dots(Chart(curves, "time t", PLACE, height=140, legend=False), seen), seen
        )
        charts.show(Chart(marks, "frequency f", "misfit", height=150))
    lesson.readings(
        {
            label: f"f = {found:.3f}, misfit {maths.misfit(found, seen.y):.2f}"
            for label, _, found, _ in fits
        }
    )
    lesson.status(*solved)
    best = maths.best_frequency(seen.y)
    trapped = [abs(found - best) > 0.01 for _, _, found, _ in fits]
    lesson.facts(
        trapped=trapped[0], pbf=start != "off", simulated=start == "simulation", both=trapped[-1]
    )


def wrong_model(lesson: Lesson) -> None:
    with lesson.controls:
        omega = controls.steps(r"Distrust of the model, $\omega$", "omega", 0.01, maths.OMEGAS)
        shows_truth = controls.toggle("Show the truth", "truth")
    start = maths.readings(maths.shoved_swing())
    seen = handles.points(
        "Reading", "readings", WHEN, start, y_range=(-2, 2), step=0.01, style=READING
    )
    (solution,) = solving.solve_all([maths.loose_fit(seen.y, omega)])
    places, forces = (
        [*[charts.line(TIMES, truth, "Truth", "exact")] * shows_truth, charts.line(TIMES, *found)]
        for truth, found in (
            (maths.shoved_swing(), (solution.evaluate("x", TIMES), "PBF", "pbf")),
            (maths.shove(TIMES), (maths.missing_force(solution), "PBF", "pbf")),
        )
    )
    below = Chart([*forces, charts.extent(y=[-5, 16])], "time t", "residual", height=110)
    with lesson.figure:
        above = with_dots(Chart(places, "time t", "position x", height=180), seen)
        handles.show([above, below], seen)
    readings = {"Misfit": solution.objective, "Frequency $f$": solution.parameters["f"]}
    if shows_truth:
        readings["Distance from the truth"] = maths.error(solution)
    lesson.readings({name: text.number(value, 3) for name, value in readings.items()})
    lesson.status(solution, because="The fit breaks the model's equation, as we allowed it to.")
    lesson.facts(truth=shows_truth)


VIEWS = {"fit": by_hand, "minima": false_minima, "trust": wrong_model}
