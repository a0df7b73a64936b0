"""Lesson 11: one pendulum, written as three systems of differential-algebraic equations."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

import pbf_core as pbf
from pbf_core.arrays import Floats
from pbf_core.theory import pendulum
from ui import charts, controls, solving, text
from ui.charts import METHOD_LABELS, Axis, Chart, Mark, film, measured
from ui.charts.solutions import TIME, extended, residual_chart
from ui.lesson import Lesson, figures

CASES = {"a": "A: index 1", "b": "B: index 1, with ξ ≤ 8", "c": "C: index 3"}
TIMES = np.linspace(0, 3, 76)
FRAMES = np.arange(len(TIMES))
PUSH_SCALE = 0.15  # length of the drawn push per unit of u
Cases = list[tuple[pbf.Problem, dict[str, Any]]]

lesson = Lesson("high_index")
ahead: Cases = []  # what the next move of the slider will need
with lesson.controls:
    case = controls.choice("Case", "case", "c", CASES, kind="radio")
with lesson.more:
    all_ends = controls.toggle("Keep the redundant end conditions", "all_ends", True)
problem, truth = pendulum.problem(case, all_ends), pendulum.truth(case)
TRUTH = "Fine mesh" if case == "b" else "Exact"


def cases(methods: list[str], meshes: Sequence[int]) -> Cases:
    return [(problem, pendulum.options(method, count)) for method in methods for count in meshes]


def ask_elements() -> int:
    with lesson.controls:
        return controls.steps("Elements", "elements", 20, pendulum.MESHES)


def force_chart(solutions: list[pbf.Solution], height: int) -> Chart:
    exact, *curves = figures.against_exact(solutions, "xi", truth, TRUTH)
    bounds = [charts.hline(bound.value, "Bound") for bound in problem.model.bounds]
    return Chart([exact, *bounds, *curves], TIME, "beam force ξ", height=height)


def strokes(start: Floats, end: Floats, style: charts.Style | str) -> Mark:
    """One straight stroke in each frame, from `start` to `end`, both of shape (2, frames)."""
    x, y = np.stack([start, end, np.full_like(end, np.nan)], axis=-1)
    return film.at(np.repeat(FRAMES, 3), charts.line(x, y, style=style))


def scene(solutions: list[pbf.Solution]) -> Chart:
    bob, _ = pendulum.bob_and_push(truth, TIMES)
    halo = replace(charts.style("exact"), size=600)
    marks = [
        charts.line(bob[0], bob[1], style="faint"),
        film.at(FRAMES, charts.points(bob[0], bob[1], style=halo)),
    ]
    for solution in reversed(solutions):
        bob, push = pendulum.bob_and_push(solution, TIMES)
        look = replace(charts.style(solution.method), size=170)
        marks += [
            strokes(0 * bob, bob, look),
            film.at(FRAMES, charts.points(bob[0], bob[1], style=look)),
        ]
    marks += [
        strokes(bob, bob + PUSH_SCALE * push, replace(charts.style("accent"), width=5)),
        charts.points(0, 0, style="note"),
        charts.extent([-0.8, 1.1], [-1.2, 0.1]),
    ]
    return Chart(marks, "x", "y", height=250, equal=True)


def errors(solutions: list[pbf.Solution]) -> None:
    names = [METHOD_LABELS[solution.method] for solution in solutions]
    names[0] = rf"Error in $\xi$: {names[0]}"
    sizes = [text.number(pendulum.force_error(solution, case), 2) for solution in solutions]
    lesson.readings(dict(zip(names, sizes, strict=True)))


def solve_one_mesh(methods: list[str], elements: int) -> list[pbf.Solution]:
    ahead.extend(cases(methods, [n for n in pendulum.MESHES if elements / 2 <= n <= 2 * elements]))
    return solving.solve_all(cases(methods, [elements]))


def swing() -> None:
    elements = ask_elements()
    with lesson.controls:
        methods = controls.choices("Methods", "methods", ["pbf", "hermite-simpson"], METHOD_LABELS)
    solutions = solve_one_mesh(methods, elements)
    cursor = film.at(FRAMES, charts.vline(TIMES, style="accent"))
    residual = residual_chart(solutions, height=80, peaks=True)
    curves = (
        force_chart(solutions, 170),
        replace(residual, y=Axis("residual", log=True), legend=False),
    )
    with lesson.figure:
        film.player("Time", [f"t = {time:.2f} s" for time in TIMES], seconds=3, start=10)
        left, right = st.columns([4, 5], vertical_alignment="bottom")
        with left:
            film.show([scene(solutions)], "The pendulum at the chosen time")
        with right:
            film.show([extended(chart, cursor) for chart in curves], "Beam force and residual")
        solving.show_status(*solutions)
    errors(solutions)


def forces() -> None:
    solutions = solve_one_mesh(list(METHOD_LABELS), ask_elements())
    cells = [*lesson.figure.columns(2), *lesson.figure.columns(2)]
    for cell, solution in zip(cells, solutions, strict=True):
        chart = force_chart([solution], 120)
        with cell:
            charts.show(replace(chart, title=solving.label(solution), legend=False))
    errors(solutions)


def refine() -> None:
    meshes = pendulum.MESHES
    forces: list[Mark] = []
    gaps: list[Mark] = []
    finest = []
    for method, label in METHOD_LABELS.items():
        solutions = solving.solve_all(cases([method], meshes))
        statuses = [solution.status for solution in solutions]
        sizes = [pendulum.force_error(solution, case) for solution in solutions]
        costs = [solution.objective - truth.objective for solution in solutions]
        forces += measured.measured(meshes, sizes, statuses, label, method)
        gaps += measured.measured(meshes, costs, statuses, label, method)
        finest.append(solutions[-1])
    axis = Axis("elements", log=True, ticks=meshes)
    panels = {"L² error of ξ": forces, "gap |F − F*|": gaps}
    columns = lesson.figure.columns(2, vertical_alignment="bottom")
    for column, (title, marks) in zip(columns, panels.items(), strict=True):
        with column:
            charts.show(Chart(marks, axis, Axis(title, log=True), "", 290, marks is forces))
    lesson.figure.caption(measured.key())
    errors(finest)


VIEWS = {view.__name__: view for view in (swing, forces, refine)}
VIEWS[lesson.view]()
lesson.finish()
solving.prepare(ahead)
