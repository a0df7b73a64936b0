"""The views of the lesson on the finite element space."""

from dataclasses import replace

import numpy as np

from lessons.common import figures
from lessons.common.cases import error
from lessons.element_space import maths
from lessons.element_space.maths import MISSES, MOVED_NODE, REACH, ScalarSpace, moved_node
from lessons.kit.page import Lesson
from ui import charts, controls, solving, text
from ui.charts import Axis, Chart, handles
from ui.charts.solutions import TIME, extended, function_chart, residual_chart

PER_ELEMENT = 25
WINDOW = (0.5, 2.5)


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
    yours = handles.points(
        "Mesh node, time after the jump", "offset", 0.1, -0.7,
        x_range=(-REACH, REACH), step=0.01, origin=(maths.jump(), 0), rule=True,
    )  # fmt: skip
    offset, degree = float(yours.x[0]), ask_degree(lesson, 4, lowest=3)
    with lesson.controls:
        continuous = controls.toggle("Force the control to be continuous", "continuous")
    solution, best = solving.solve_all(
        [moved_node(offset, degree, continuous), moved_node(0, degree)]
    )
    mesh = solution.mesh
    fixed = np.delete(mesh, MOVED_NODE)
    nodes = charts.vline(fixed[(fixed >= WINDOW[0]) & (fixed <= WINDOW[1])])
    push = extended(function_chart(solution, "u", height=230, window=WINDOW), nodes)
    push = replace(push, y=Axis("control u", domain=(-1.4, 1.4)))
    residual = replace(residual_chart(solution, height=80, window=WINDOW), legend=False)
    with lesson.figure:
        handles.show([push, residual], yours)
    with lesson.controls:
        figures.score(
            maths.share_of_digits(error(solution), error(best)), "how near the least error"
        )
    numbers = {
        "From jump to node": offset,
        "Control error": error(solution),
        "Bound broken by": solution.bound_violation,
    }
    lesson.readings({label: text.number(value, 2) for label, value in numbers.items()})
    lesson.facts(on_jump=offset == 0, continuous=continuous)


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
        charts.show(Chart(marks + guide + rings, *axes, height=320))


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
        panels.append(Chart(marks, TIME, title, height=160))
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
                Chart([nodes, charts.line(times, y)], TIME, name, height=105)
                for name, y in curves.items()
            ]
        )


VIEWS = {"node": node, "positions": positions, "members": members, "basis": basis}
