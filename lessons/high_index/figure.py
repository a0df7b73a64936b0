"""The views of the lesson on high-index DAEs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pbf_core as pbf
from lessons.common import figures
from lessons.common.pendulum import DRAWING, SIZE, real_run
from lessons.high_index import maths
from lessons.kit.page import Lesson
from pbf_core.catalog.exact import Exact
from ui import charts, controls, scenes, solving, text
from ui.charts import METHOD_LABELS, Axis, Chart, Mark, measured
from ui.charts.solutions import TIME

CASES = {"a": "A: index 1", "b": "B: index 1, with ξ ≤ 8", "c": "C: index 3"}
MOTION = (
    r"A bob obeys $\ddot x = -2\xi x - uy$ and $\ddot y = -g - 2\xi y + ux$. Take it from rest at "
    r"$(1, 0)$ to rest at $(0, -1)$ in 3 seconds, with the least $F = \int u^2\,dt$."
)
BEAMS = {
    "a": r"Case A gives the load directly: $2\xi = \dot x^2 + \dot y^2 - gy$.",
    "b": r"Case B has $2\xi = \dot x^2 + \dot y^2 - gy$, and a beam that bears only $\xi \le 8$.",
    "c": r"Case C says only that the beam keeps its length: $x^2 + y^2 = 1$.",
}
Cases = list[tuple[pbf.Problem, dict[str, Any]]]


@dataclass(frozen=True)
class Pendulum:
    """The case that the reader chose."""

    case: str
    problem: pbf.Problem
    truth: Exact

    def cases(self, methods: list[str], meshes: Sequence[int]) -> Cases:
        return [(self.problem, maths.options(method, n)) for method in methods for n in meshes]


def ask_pendulum(lesson: Lesson) -> Pendulum:
    with lesson.controls:
        case = controls.choice("Case", "case", "c", CASES, kind="radio")
    with lesson.more:
        all_ends = controls.toggle("Keep the redundant end conditions", "all_ends", True)
    lesson.problem(f"{MOTION} {BEAMS[case]}")
    lesson.facts(zigzags=case == "c" and all_ends)
    return Pendulum(case, maths.problem(case, all_ends), maths.truth(case))


def ask_elements(lesson: Lesson) -> int:
    with lesson.controls:
        return controls.steps("Elements", "elements", 20, maths.MESHES)


def force_chart(pendulum: Pendulum, solutions: list[pbf.Solution], height: int) -> Chart:
    label = "Fine mesh" if pendulum.case == "b" else "Exact"
    exact, *curves = figures.against_exact(solutions, "xi", pendulum.truth, label)
    bounds = [charts.hline(bound.value, "Bound") for bound in pendulum.problem.model.bounds]
    return Chart([exact, *bounds, *curves], TIME, "load ξ", height=height)


def errors(lesson: Lesson, pendulum: Pendulum, solutions: list[pbf.Solution]) -> None:
    names = [METHOD_LABELS[solution.method] for solution in solutions]
    names[0] = f"Load error: {names[0]}"
    found = [maths.force_error(solution, pendulum.case) for solution in solutions]
    sizes = [f"{size:.2g}" if size > 1e-3 else text.number(size, 1) for size in found]
    lesson.readings(dict(zip(names, sizes, strict=True)))


def solve_one_mesh(
    lesson: Lesson, pendulum: Pendulum, methods: list[str], elements: int
) -> list[pbf.Solution]:
    near = [n for n in maths.MESHES if elements / 2 <= n <= 2 * elements]
    lesson.afterwards(solving.prepare, pendulum.cases(methods, near))
    return solving.solve_all(pendulum.cases(methods, [elements]))


def swing(lesson: Lesson) -> None:
    pendulum = ask_pendulum(lesson)
    elements = ask_elements(lesson)
    with lesson.controls:
        methods = controls.choices("Methods", "methods", ["pbf", "hermite-simpson"], METHOD_LABELS)
    solutions = solve_one_mesh(lesson, pendulum, methods, elements)
    real = real_run(solutions[-1])
    left, right = lesson.figure.columns([5, 6], vertical_alignment="center")
    with left:
        scenes.show([*solutions, real], DRAWING, size=(SIZE[0], 200), real=False)
    with right:
        charts.show(force_chart(pendulum, solutions, 250))
    lesson.status(*solutions, because=maths.diagnosis(solutions, pendulum.case))
    lesson.facts(pusher=METHOD_LABELS[solutions[-1].method])
    if "hermite-simpson" not in methods:
        lesson.facts(zigzags=False)
    errors(lesson, pendulum, solutions)


def forces(lesson: Lesson) -> None:
    pendulum = ask_pendulum(lesson)
    solutions = solve_one_mesh(lesson, pendulum, list(METHOD_LABELS), ask_elements(lesson))
    cells = [*lesson.figure.columns(2), *lesson.figure.columns(2)]
    for cell, solution in zip(cells, solutions, strict=True):
        chart = force_chart(pendulum, [solution], 120)
        with cell:
            charts.show(replace(chart, title=solving.label(solution), legend=False))
    errors(lesson, pendulum, solutions)


def refine(lesson: Lesson) -> None:
    pendulum = ask_pendulum(lesson)
    meshes = maths.MESHES
    forces: list[Mark] = []
    gaps: list[Mark] = []
    finest = []
    for method, label in METHOD_LABELS.items():
        solutions = solving.solve_all(pendulum.cases([method], meshes))
        statuses = [solution.status for solution in solutions]
        sizes = [maths.force_error(solution, pendulum.case) for solution in solutions]
        costs = [solution.objective - pendulum.truth.objective for solution in solutions]
        # Each chart holds half of the legend.
        left, right = (label, "") if method in ("pbf", "lgr") else ("", label)
        forces += measured.measured(meshes, sizes, statuses, left, method)
        gaps += measured.measured(meshes, costs, statuses, right, method)
        finest.append(solutions[-1])
    axis = Axis("elements", log=True, ticks=meshes)
    panels = {"L² error of ξ": forces, "gap |F − F*|": gaps}
    columns = lesson.figure.columns(2, vertical_alignment="bottom")
    for column, (title, marks) in zip(columns, panels.items(), strict=True):
        with column:
            charts.show(Chart(marks, axis, Axis(title, log=True), height=250))
    lesson.figure.caption(measured.key())
    errors(lesson, pendulum, finest)


VIEWS = {"swing": swing, "forces": forces, "refine": refine}
