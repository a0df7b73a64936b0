"""The views of the lesson on free time and local minima."""

from dataclasses import replace

import numpy as np
import streamlit as st

import pbf_core as pbf
from lessons.common import figures
from lessons.free_time import maths
from lessons.free_time.maths import GOAL, OPTIONS, RADIUS, START
from lessons.kit.page import Lesson
from ui import charts, controls, scenes, solving, text
from ui.charts import Chart, Mark, handles
from ui.charts.solutions import TIME

HEIGHTS = np.arange(0, 16.1, 0.5)
GUESS = charts.Style(charts.style("accent").color, (6, 4), size=140)
DISC = charts.Style(charts.style("failed").color, opacity=0.25)
# The heading of each step of the conversion, and what it does.
STEPS = (
    ("As posed", "A final cost, an inequality, a control of either sign and an unknown end time."),
    ("Make the cost an integral", r"The final time is the integral of 1."),
    ("Add a slack", r"The new unknown $s \ge 0$ takes up the room to spare in the inequality."),
    ("Split the control", r"$u = u_1 - u_2$, with both parts positive and their sum fixed."),
    (
        "Fix the horizon",
        r"Now $t$ is the share of the trip's time $T$. Each rate gains a factor $T$.",
    ),
    (
        "Make the time a state",
        r"$\dot T = 0$. Done: $(x, y, T)$ are states, and $z = (s, u_1, u_2)$.",
    ),
)


def ask_height(lesson: Lesson) -> float:
    with lesson.controls:
        return controls.slider("Height of the guess", "height", 3.0, 0, 16, step=0.5)


def plane(solution: pbf.Solution, height: float, radius: float, size: int) -> Chart:
    guess, (x, y) = maths.guess(height, 41), maths.rim(radius)
    upper = y >= maths.CENTRE[1]
    marks = [charts.band(x[upper], 2 * maths.CENTRE[1] - y[upper], y[upper], style=DISC)]
    for route in maths.routes(radius).values():
        marks.append(charts.line(*maths.path(route), "Local minima", "exact"))
    marks += [
        charts.line(guess["x"], guess["y"], "Guess", GUESS),
        charts.points(0, height, style=GUESS),
        charts.line(*maths.path(solution), solving.label(solution), solution.method),
        charts.points([START[0], GOAL[0]], START[1], style="note"),
        charts.text([START[0], GOAL[0]], START[1] + 0.3, ["start", "goal"], align="center"),
        charts.extent([-11.5, 11.5], HEIGHTS[[0, -1]]),
    ]
    return Chart(marks, "x", "y", height=size, equal=True)


def ask_method(lesson: Lesson) -> str:
    with lesson.more:
        return controls.choice("Method", "method", "pbf", charts.METHOD_LABELS, kind="radio")


def report(lesson: Lesson, solution: pbf.Solution, radius: float) -> None:
    routes = maths.routes(radius)
    lesson.readings(
        {
            "Time found": f"{solution.objective:.3f}",
            "Exact, above": f"{routes['above'].objective:.3f}",
            "Exact, below": f"{routes['below'].objective:.3f}",
        }
    )
    with lesson.figure:
        solving.show_status(solution)


def route(lesson: Lesson) -> None:
    via = handles.points("Height of the guess", "height", 0, 3.0, y_range=(0, 16), step=0.5)
    height = float(via.y[0])
    with lesson.controls:
        radius = controls.slider("Radius $R$ of the island", "radius", RADIUS, 1, 5, step=0.5)
    solution = solving.solve(maths.problem(height, radius), method=ask_method(lesson), **OPTIONS)
    with lesson.figure:
        handles.show(plane(solution, height, radius, 320), via)
    best = maths.routes(radius)["above"].objective
    with lesson.controls:
        figures.score(best / solution.objective, "the best time divided by yours")
    lesson.readings(
        {
            "Height of the guess": height,
            "Time found": f"{solution.objective:.3f}",
            "Residual $r$": text.number(solution.residual, 1),
        }
    )
    lesson.status(solution)


def headings(boats: list[scenes.Run]) -> list[Mark]:
    times = [np.linspace(*boat.horizon, 200) for boat in boats]
    pairs = zip(boats, times, strict=True)
    return [charts.line(t, boat.value("u", t), style=boat.style) for boat, t in pairs]


def race(lesson: Lesson) -> None:
    with lesson.controls:
        radius = controls.slider("Radius $R$ of the island", "radius", RADIUS, 1, 5, step=0.5)
    cases = [(maths.problem(height, radius), OPTIONS) for height in maths.RACING_GUESSES]
    high, low = solving.solve_all(cases)
    with lesson.figure:
        boats = [
            scenes.Run.of(low, label="From a low guess", style="accent"),
            scenes.Run.of(high, label="From a high guess"),
        ]
        scenes.show(boats, size=(760, 230), gauges=False)
        charts.show(Chart(headings(boats), TIME, "heading u", height=70, legend=False))
    lesson.readings({"From a high guess": high.objective, "From a low guess": low.objective})
    lesson.status(high, low)


def basins(lesson: Lesson) -> None:
    height = ask_height(lesson)
    settings = OPTIONS | {"method": ask_method(lesson)}
    cases = [(maths.problem(float(each)), settings) for each in (*HEIGHTS, height)]
    *solutions, chosen = solving.solve_all(cases)
    times = np.array([solution.objective for solution in solutions])
    troubled = np.array([solution.status != "solved" for solution in solutions])
    exact = {name: route.objective for name, route in maths.routes().items()}
    centre = maths.CENTRE[1]
    marks = [
        charts.span(centre - RADIUS, centre + RADIUS, "Guess crosses the island", DISC),
        charts.hline([*exact.values()], "Local minima", "exact"),
        charts.text(0, exact["above"], "route above"),
        charts.text(16, exact["below"], "route below", align="right"),
        charts.vline(height, style=GUESS),
        charts.points(HEIGHTS, times, charts.METHOD_LABELS[chosen.method], chosen.method),
        charts.points(HEIGHTS[troubled], times[troubled], "Not solved", "failed"),
        charts.extent(y=[19.7, 23]),
    ]
    with lesson.figure:
        charts.show(Chart(marks, "height of the guess", "time found", height=300))
    report(lesson, chosen, RADIUS)


def standard(lesson: Lesson) -> None:
    height = ask_height(lesson)
    with lesson.controls:
        step = controls.slider("Step of the conversion", "step", 0, 0, maths.LAST_STEP)
    posed, problem = maths.converted(0, height), maths.converted(step, height)
    before, solution = solving.solve_all([(posed, OPTIONS), (problem, OPTIONS)])
    with lesson.figure:
        st.markdown("**Step {}: {}.** {}".format(step, *STEPS[step]))
        left, right = st.columns([5, 4])
        left.latex(maths.typeset(step, charts.style("pbf").color))
        with right:
            charts.show(replace(plane(solution, height, RADIUS, 230), legend=False))
        solving.show_status(solution)
    lesson.readings(
        {
            "Time in this form": f"{solution.objective:.4f}",
            "As posed": f"{before.objective:.4f}",
            "Exact": f"{maths.routes()[maths.route(solution)].objective:.4f}",
        }
    )


VIEWS = {"route": route, "race": race, "basins": basins, "standard": standard}
