"""The views of the lesson on ringing."""

from lessons.common import carts, figures, ringing
from lessons.common.cases import error, exact, gap
from lessons.common.ringing import ELEMENTS
from lessons.common.statements import STATEMENTS
from lessons.kit.page import Lesson
from lessons.ringing import maths
from ui import charts, controls, frame, scenes, solving, text
from ui.charts import METHOD_LABELS, Axis, Chart
from ui.charts.solutions import function_chart, residual_chart

MEASURES = {"control": "Control", "cost": "Cost"}
PROBLEMS = {
    "state_constrained": "State-constrained",
    "bryson_denham": "Bryson-Denham",
    "van_der_pol": "Van der Pol",
    "singular_quadratic": "The problem that rang",
}
DEGREES = range(2, 7)


def ask_elements(lesson: Lesson, default: int) -> int:
    with lesson.controls:
        return controls.steps("Elements $N$", "elements", default, ELEMENTS)


def ask_degree(lesson: Lesson, default: int) -> int:
    with lesson.controls:
        return controls.slider(
            "Degree $p$ of LGR and PBF", "degree", default, DEGREES[0], DEGREES[-1]
        )


def methods(lesson: Lesson) -> None:
    elements, degree = ask_elements(lesson, 20), ask_degree(lesson, 2)
    with lesson.more:
        tau = controls.log_slider(r"Barrier $\tau$, for all four", "tau", ringing.TAU, 1e-14, 1e-2)
        frame.caption(
            "A barrier is a small extra cost that keeps the control away from its bounds. "
            "A stronger one hides the ringing."
        )
    cases = [ringing.case(method, elements, degree, tau=tau) for method in ringing.METHODS]
    solutions = solving.solve_all(cases)
    for column, pair in zip(lesson.figure.columns(2), (solutions[:2], solutions[2:]), strict=True):
        with column:
            panels = [figures.ringing_panel(solution, 135) for solution in pair]
            charts.stack([*panels, figures.ringing_residuals(pair, 75)])
    peak = maths.peak(solutions[ringing.METHODS.index("lgr")])
    lesson.facts(overshoots=peak > 2.1, peak=peak)
    near = solving.neighbours((elements, ELEMENTS), (degree, DEGREES))
    solving.prepare([ringing.case(m, n, p, tau=tau) for n, p in near for m in ringing.METHODS])


def cart(lesson: Lesson) -> None:
    elements = ask_elements(lesson, 10)
    with lesson.controls:
        method = controls.choice("Method", "method", "lgr", METHOD_LABELS, kind="radio")
    problem, options = ringing.case(method, elements)
    solution = solving.solve(problem, **options)
    with lesson.figure:
        drawing = carts.on_track("y0", -0.9, 0.9, goal=-0.5, most_push=2)
        scenes.show(solution, drawing, size=carts.STRIP)
        charts.show(function_chart(solution, "u", height=130))
    costs = {
        "Cost reported": solution.objective,
        "Optimum": exact(problem).objective,
        "Cost of the real cart": maths.real_cost(solution),
    }
    lesson.readings({name: text.number(cost, 5) for name, cost in costs.items()})
    lesson.facts(cheats=gap(solution) < -1e-5)
    lesson.status(solution, because="It breaks the equations between its points.")


def refine(lesson: Lesson) -> None:
    with lesson.controls:
        measure = controls.choice("Error of the", "measure", "control", MEASURES)
    degree, meshes = ask_degree(lesson, 2), maths.MESHES
    marks, rings, errors = [], [], {}
    for method in ringing.METHODS:
        runs = solving.solve_all([ringing.case(method, count, degree) for count in meshes])
        errors[method] = [error(run) for run in runs]
        sizes = errors[method] if measure == "control" else [abs(gap(run)) for run in runs]
        marks += [
            charts.line(meshes, sizes, METHOD_LABELS[method], method),
            charts.points(meshes, sizes, style=method),
        ]
        rings.append(figures.unsolved(runs, meshes, sizes))
    title = "control error, L² norm" if measure == "control" else "cost error |F − F*|"
    pbf_grows = errors["pbf"][-1] > min(errors["pbf"])
    # On the chart, since a projector shows no caption.
    height = errors["pbf"][-1] if pbf_grows and measure == "control" else float("nan")
    marks.append(charts.text(meshes[-1], 1.3 * height, "rounding errors", "pbf", "right"))
    across = Axis("elements N", log=True, ticks=meshes)
    with lesson.figure:
        charts.show(Chart(marks + rings, across, Axis(title, log=True), height=330))
    lesson.facts(
        by_cost=measure == "cost",
        lgr_stalls=errors["lgr"][-1] > 0.8 * errors["lgr"][0],
        pbf_grows=pbf_grows,
    )


def remedy(lesson: Lesson) -> None:
    sizes = maths.PENALTIES
    with lesson.controls:
        size = controls.log_slider(r"Control penalty $\varepsilon$", "penalty", 1e-6, sizes[0], 1)
        rivals = {method: METHOD_LABELS[method] for method in ringing.METHODS[:2]}
        method = controls.choice("Method", "method", "trapezoidal", rivals)
    elements = ask_elements(lesson, 40)
    chosen, *runs = solving.solve_all(
        [maths.penalised(method, elements, penalty) for penalty in (size, *sizes)]
    )
    errors = [error(run) for run in runs]
    marks = [
        charts.line(sizes, errors, style=method),
        charts.points(sizes, errors, style=method),
        figures.unsolved(runs, sizes, errors),
        charts.vline(size, style="accent"),
        charts.extent(y=0),
    ]
    with lesson.figure:
        charts.show(function_chart(chosen, "u", height=170))
        charts.show(Chart(marks, Axis("control penalty ε", log=True), "control error", height=100))
    lesson.readings({"Control error": text.number(error(chosen))})


def fine(lesson: Lesson) -> None:
    with lesson.controls:
        name = controls.choice("Problem", "problem", "state_constrained", PROBLEMS, kind="menu")
    elements, degree = ask_elements(lesson, 20), ask_degree(lesson, 4)
    pair = solving.solve_all([ringing.case(m, elements, degree, name) for m in ("pbf", "lgr")])
    with lesson.figure:
        charts.stack([function_chart(pair, "u", height=220), residual_chart(pair, height=110)])
    errors = {f"{solving.label(run)} control error": text.number(error(run), 2) for run in pair}
    lesson.readings(errors)
    lesson.problem(STATEMENTS[name])


VIEWS = {"methods": methods, "cart": cart, "refine": refine, "remedy": remedy, "fine": fine}
