"""The views of the lesson on the barrier."""

import numpy as np
import streamlit as st

import pbf_core as pbf
from lessons.barrier import maths
from lessons.barrier.maths import ELEMENTS, HORIZON, SWITCH, TAUS
from lessons.common.figures import GUARANTEE
from lessons.kit.page import Lesson
from pbf_core.paper.slopes import fit_slope
from ui import charts, controls, scenes, solving, text
from ui.charts import Axis, Chart, measured
from ui.charts.solutions import TIME, plot_times

TAU_AXIS = Axis("barrier weight τ", log=True)
MESHES = range(6, 41)
# Crowded about the three times at which the exact control turns sharply.
_NEAR = np.geomspace(1e-7, SWITCH / 2, 70)
SWING = """
view = { x = [-5.5, 5.5], y = [-1.2, 7.6] }
ground = { at = -0.8 }
flag = { at = [4, -0.8], label = "best" }
ceiling = { at = 7 }
rope = { shape = "line", from = [0, 7], to = ["x", "7 - sqrt(49 - x^2)"], width = 3 }
seat = { shape = "box", at = "rope", size = [1.5, 0.3], angle = "asin(x/7)" }
person = { at = ["x", "7 - sqrt(49 - x^2)"], size = 2.2, angle = "asin(x/7)" }
push = { shape = "arrow", at = "person", vector = ["u", 0], scale = 2.4 }
"""
TIMES = np.sort(np.concatenate([_NEAR, SWITCH - _NEAR, SWITCH + _NEAR, HORIZON - _NEAR]))


def ask_tau(lesson: Lesson, default: float) -> float:
    with lesson.controls:
        label = r"Barrier weight $\tau$"
        return controls.steps(label, "tau", default, TAUS, format_func=text.number)


def ask_elements(lesson: Lesson, default: int = ELEMENTS) -> int:
    with lesson.controls:
        return controls.slider("Elements", "elements", default, MESHES[0], MESHES[-1])


def solve(tau: float, elements: int = ELEMENTS, strict: bool = False) -> pbf.Solution:
    return solving.solve(maths.swing(), **maths.options(tau, elements, strict))


def sweep(elements: int = ELEMENTS) -> list[pbf.Solution]:
    return solving.solve_all([(maths.swing(), maths.options(tau, elements)) for tau in TAUS])


def explain(lesson: Lesson, solution: pbf.Solution) -> None:
    """The solver would advise a smaller τ, but a large one is what this lesson shows."""
    because = ""
    if solution.status == "inaccurate":
        because = "This mesh is too coarse to follow the push."
        if maths.is_the_barriers(solution):
            because = r"That is expected: so large a $\tau$ holds the push back from the optimum."
    lesson.status(solution, because=because)


def path(lesson: Lesson) -> None:
    tau = ask_tau(lesson, 0.1)
    elements = ask_elements(lesson)
    solution = solve(tau, elements)
    times = plot_times(solution, count=600)
    others = (1e-6, 0.03, 0.1, 0.3, 1, 3)
    marks = [
        charts.hline([-1, 1]),
        *(charts.line(TIMES, maths.central_path(TIMES, t), "Other τ", "faint") for t in others),
        charts.line(TIMES, maths.central_path(TIMES, tau), "Exact", "exact"),
        charts.line(times, solution.evaluate("u", times), "PBF", "pbf"),
    ]
    left, right = lesson.figure.columns([2, 3], vertical_alignment="center")
    with left:
        scenes.show(scenes.Run.of(solution, label="", status="solved"), SWING, size=(330, 270))
    with right:
        charts.show(Chart(marks, TIME, "push u", height=260))
    explain(lesson, solution)
    lesson.readings(
        {
            "The swing reaches": -solution.objective,
            "Best possible": -maths.OPTIMUM,
            "It falls short by": text.number(maths.gap(solution)),
        }
    )
    near = solving.neighbours((tau, TAUS), (elements, MESHES))
    solving.prepare([(maths.swing(), maths.options(*stop)) for stop in near])


def interior(lesson: Lesson) -> None:
    tau = ask_tau(lesson, 1e-3)
    solution = solve(tau, ask_elements(lesson))
    seen, promised = solution.sample_times, maths.guaranteed_clearance(tau)
    exact = maths.clearance(maths.central_path(TIMES, tau))
    dots = charts.Style(charts.style("pbf").color, size=22)
    marks = [
        charts.line(TIMES, exact, "Exact for this τ", "exact"),
        charts.points(seen, maths.clearance(solution.evaluate("u", seen)), "PBF's points", dots),
        charts.hline(promised, "Guaranteed distance", GUARANTEE),
    ]
    with lesson.figure:
        charts.show(
            Chart(marks, TIME, Axis("distance to the bound, 1 − |u|", log=True), height=300)
        )
    explain(lesson, solution)
    least = text.number(maths.least_clearance(solution))
    lesson.readings({"Least distance, PBF": least, r"Guaranteed, $\tau/L$": text.number(promised)})


def price(lesson: Lesson) -> None:
    tau = ask_tau(lesson, 1e-3)
    marks = [
        charts.line(TAUS, [*map(maths.exact_gap, TAUS)], "Exact central path", "exact"),
        charts.vline(tau, style="guide"),
    ]
    meshes: dict[int, tuple[str, str | int]] = {
        ELEMENTS: ("switch on a node", "pbf"),
        ELEMENTS - 1: ("switch between nodes", 5),
    }
    readings = {}
    for elements, (words, style) in meshes.items():
        solutions = sweep(elements)
        gaps, statuses = [*map(maths.gap, solutions)], [each.status for each in solutions]
        marks += measured.measured(TAUS, gaps, statuses, f"{elements} elements: {words}", style)
        readings[f"Gap on {elements}"] = text.number(maths.gap(solve(tau, elements)))
    with lesson.figure:
        charts.show(Chart(marks, TAU_AXIS, Axis("gap F − F*", log=True), height=250))
        st.caption(measured.key(signed=False))
    slope = fit_slope(TAUS[:6], [*map(maths.gap, sweep()[:6])])
    lesson.readings(readings | {f"Slope on {ELEMENTS}, τ ≤ {TAUS[5]}": f"{slope:.2f}"})


def between(lesson: Lesson) -> None:
    tau, elements = ask_tau(lesson, 1e-4), ask_elements(lesson, ELEMENTS - 1)
    with lesson.controls:
        strict = controls.toggle("Strict bounds", "strict")
    solution = solve(tau, elements, strict)
    reach = 0.8 * HORIZON / elements
    window = (SWITCH - reach, SWITCH + reach)
    times, seen = plot_times(solution, window, 300), solution.sample_times
    seen, nodes = (each[abs(each - SWITCH) < reach] for each in (seen, solution.mesh))
    control = solution.evaluate("u", times)
    outside = np.where(maths.clearance(control) < 0, control, np.nan)
    marks = [
        charts.vline(nodes, "Mesh node"),
        charts.hline([-1, 1], "Bounds"),
        charts.line(times, control, "PBF", "pbf"),
        charts.points(times, outside, "Outside", charts.Style(GUARANTEE.color, size=25)),
        charts.points(seen, solution.evaluate("u", seen), "Quadrature point", "sample"),
    ]
    with lesson.figure:
        charts.stack(
            [
                Chart(marks, TIME, "push u", height=150),
                Chart(marks, TIME, Axis("u, magnified", domain=(0.9, 1.05)), height=150),
            ]
        )
    explain(lesson, solution)
    lesson.facts(leaks=solution.bound_violation > 0)
    readings = {"Worst violation": solution.bound_violation, "Gap": maths.gap(solution)}
    lesson.readings({name: text.number(value) for name, value in readings.items()})


VIEWS = {"path": path, "interior": interior, "price": price, "between": between}
