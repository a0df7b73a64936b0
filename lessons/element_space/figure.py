"""The views of the lesson on the finite element space."""

from dataclasses import replace

import numpy as np

from lessons.common import figures
from lessons.common.cases import error
from lessons.element_space.maths import MISSES, MOVED_NODE, OFFSETS, ScalarSpace, moved_node
from lessons.kit.page import Lesson
from ui import charts, controls, solving, text
from ui.charts import Axis, Chart
from ui.charts.solutions import TIME, extended, function_chart, residual_chart

PER_ELEMENT = 25
WINDOW = (0.5, 2.5)
NODE = replace(charts.style("accent"), width=3)


def ask_degree(lesson: Lesson, default: int, lowest: int) -> int:
    with lesson.controls:
        return controls.slider("Degree $p$", "degree", default, lowest, 5)


def ask_spaces(lesson: Lesson) -> tuple[ScalarSpace, ScalarSpace]:
    """The spaces of a state and of a control."""
    with lesson.controls:
        elements = controls.slider("Elements $N$", "elements", 3, 1, 6)
    degree = ask_degree(lesson, 2, lowest=1)
    state, control = ScalarSpace(elements, degree, True), ScalarSpace(elements, degree, False)
    lesson.readings({"Unknowns of a state": state.size, "Unknowns of a control": control.size})
    return state, control


def node(lesson: Lesson) -> None:
    with lesson.controls:
        offset = controls.steps("Yellow node: time after the jump", "offset", 0.1, OFFSETS)
    degree = ask_degree(lesson, 4, lowest=3)
    with lesson.controls:
        continuous = controls.toggle("Force the control to be continuous", "continuous")
    problem, options = moved_node(offset, degree, continuous)
    solution = solving.solve(problem, **options)
    mesh = solution.mesh
    nodes = [
        charts.vline(mesh[(mesh >= WINDOW[0]) & (mesh <= WINDOW[1])]),
        charts.vline(mesh[MOVED_NODE], "Your node", NODE),
    ]
    panels = [
        function_chart(solution, "u", height=170, window=WINDOW),
        function_chart(solution, "y2", height=90, window=WINDOW),
        residual_chart(solution, height=90, window=WINDOW),
    ]
    with lesson.figure:
        charts.stack([extended(panel, *nodes) for panel in panels])
    numbers = {"Control error": error(solution), "Bound broken by": solution.bound_violation}
    lesson.readings({label: text.number(value, 2) for label, value in numbers.items()})
    lesson.facts(on_jump=abs(offset) < 1e-9, continuous=continuous)
    near = solving.neighbours((offset, OFFSETS), (degree, range(3, 6)))
    solving.prepare([moved_node(at, p, continuous) for at, p in near])


def positions(lesson: Lesson) -> None:
    degree, marks, rings = ask_degree(lesson, 5, lowest=3), [], []
    for continuous, label, style in ((False, "May jump", "pbf"), (True, "Continuous", 4)):
        runs = solving.solve_all([moved_node(miss, degree, continuous) for miss in MISSES])
        errors = [error(run) for run in runs]
        marks.append(charts.line(MISSES, errors, label, style))
        marks.append(charts.points(MISSES, errors, style=style))
        rings.append(figures.unsolved(runs, MISSES, errors))
    guide = charts.slope_line(MISSES, (1e-1, 0.1), 0.5, "slope ½")
    axes = Axis("distance of the node from the jump", log=True), Axis("control error", log=True)
    with lesson.figure:
        charts.show(Chart(marks + guide + rings, *axes, height=360))


def basis(lesson: Lesson) -> None:
    panels = []
    for space, title in zip(
        ask_spaces(lesson), ("basis of a state", "basis of a control"), strict=True
    ):
        functions = space.basis()
        times = functions[0].sample_times(PER_ELEMENT)
        marks = [charts.vline(functions[0].nodes, style="guide")]
        for number, function in enumerate(functions):
            support = np.repeat(function.coefficients[0].any(axis=1), PER_ELEMENT)
            values = function.evaluate("f", times[support])
            color = charts.Style(charts.style(number % 6).color)
            marks.append(charts.line(times[support], values, style=color))
        panels.append(Chart(marks, TIME, title, height=175))
    with lesson.figure:
        charts.stack(panels)


def members(lesson: Lesson) -> None:
    spaces = ask_spaces(lesson)
    with lesson.controls:
        seed = controls.slider("Draw again", "seed", 1, 1, 50)
    state, control = (space.random_member(seed) for space in spaces)
    times = state.sample_times(PER_ELEMENT)
    curves = {
        "state y": state.evaluate("f", times),
        "its slope y′": state.derivative("f", times),
        "control u": control.evaluate("f", times),
    }
    nodes = charts.vline(state.nodes, style="guide")
    with lesson.figure:
        charts.stack(
            [
                Chart([nodes, charts.line(times, y)], TIME, name, height=115)
                for name, y in curves.items()
            ]
        )


VIEWS = {"node": node, "positions": positions, "members": members, "basis": basis}
