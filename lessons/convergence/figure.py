"""The views of the lesson on convergence."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from lessons.common import figures
from lessons.common.figures import GUARANTEE
from lessons.convergence import maths
from lessons.convergence.maths import MESHES, Example, Series
from lessons.kit.page import Lesson
from pbf_core.paper.slopes import power_law
from ui import charts, controls, solving, text
from ui.charts import Axis, Chart, Mark, measured
from ui.charts.solutions import TIME, residual_chart

PROBLEMS = {"linear": "Linear", "nonlinear": "Nonlinear", "kinks": "Kinks"}
DEGREES = (1, 2, 3, 4)
Curves = dict[str, tuple[Series, Any]]  # by label, each with its style


def ask_case(lesson: Lesson) -> Example:
    with lesson.controls:
        return maths.case(controls.choice("Problem", "problem", "linear", PROBLEMS))


def ask_degree(lesson: Lesson, default: int, label: str = "Degree $p$ of PBF and LGR") -> int:
    with lesson.controls:
        return controls.slider(label, "degree", default, DEGREES[0], DEGREES[-1])


def ask_omega(lesson: Lesson, disabled: bool = False) -> float:
    weights = {weight: text.scientific(weight) for weight in (maths.OMEGA, 1e-7, 1e-4)}
    with lesson.controls:
        label = r"PBF's $\omega$"
        return controls.choice(label, "omega", maths.OMEGA, weights, disabled=disabled)


def measure(case: Example, settings: Sequence[dict[str, Any]]) -> Series:
    return maths.series(case, solving.solve_all([(case.problem, each) for each in settings]))


def refine(case: Example, method: str, degree: int, omega: float) -> Series:
    return measure(case, [maths.options(method, degree, count, omega) for count in MESHES])


def slope(order: float) -> str:
    return text.MISSING if math.isnan(order) else f"{order:.1f}".replace("-", "−")


def slope_labels(ends: list[tuple[float, float, Any]], at: float, span: float) -> list[Mark]:
    """Each curve's slope beside its finest point, moved up where it would cover the one below."""
    heights, last = {}, 0.0
    for index in np.argsort([end[0] for end in ends]):
        last = heights[index] = max(ends[index][0] / span**0.04, last * span**0.065)
    return [
        charts.text(at, heights[index], slope(order), style, "right")
        for index, (_, order, style) in enumerate(ends)
    ]


def panel(curves: Curves, name: str, title: str, guides: list[Mark], floor: float) -> Chart:
    marks, ends, sizes = [*guides], [], []
    for label, (series, style) in curves.items():
        values = getattr(series, f"{name}s")
        marks += measured.measured(series.lengths, values, series.statuses, label, style)
        ends.append((abs(values[-1]), getattr(series, f"{name}_order"), style))
        sizes += [abs(value) for value in values if value]
    finest = series.lengths[-1]
    marks += [
        *slope_labels(ends, finest / 1.1, max(sizes) / min(sizes)),
        charts.extent(finest / 1.8),
    ]
    floor = floor if 100 * floor > min(sizes) else np.nan  # one far below would squash the curves
    marks.append(charts.hline(floor, style="guide"))
    words = f"PBF's floor, {text.number(floor, 2)}"
    marks.append(charts.text(series.lengths[0], floor, words, align="right"))
    x, y = Axis("element length h", log=True), Axis(title, log=True)
    return Chart(marks, x, y, height=290, legend=name == "gap")


def show(
    lesson: Lesson, curves: Curves, floors: Sequence[float] = (0, 0), guides: Sequence[Mark] = ()
) -> None:
    """The gap beside the residual. `floors` and `guides` hold one for each."""
    titles = {"gap": "gap |F − F*|", "residual": "residual r"}
    columns = lesson.figure.columns(2, vertical_alignment="bottom")
    for index, (column, (name, title)) in enumerate(zip(columns, titles.items(), strict=True)):
        with column:
            charts.show(panel(curves, name, title, [*guides[index : index + 1]], floors[index]))
    lesson.figure.caption(f"The numbers are fitted slopes. {measured.key()}")


def gap_slopes(lesson: Lesson, curves: Curves) -> None:
    names = [*curves]
    names[0] = f"Slope of the gap: {names[0]}"
    orders = [slope(series.gap_order) for series, _ in curves.values()]
    lesson.readings(dict(zip(names, orders, strict=True)))


def methods(lesson: Lesson) -> None:
    case, degree, omega = ask_case(lesson), ask_degree(lesson, 2), ask_omega(lesson)
    curves = {
        label: (refine(case, method, degree, omega), method)
        for method, label in charts.METHOD_LABELS.items()
    }
    show(lesson, curves, case.floors(omega))
    gap_slopes(lesson, curves)
    near = product({degree - 1, degree + 1} & {*DEGREES}, ("pbf", "lgr"), MESHES)
    ahead = [(case.problem, maths.options(method, other, n, omega)) for other, method, n in near]
    lesson.afterwards(solving.prepare, ahead)


def degrees(lesson: Lesson) -> None:
    case = ask_case(lesson)
    with lesson.controls:
        method = controls.choice("Method", "method", "pbf", {"pbf": "PBF", "lgr": "LGR"})
    omega = ask_omega(lesson, disabled=method != "pbf")
    curves = {
        f"p = {degree}": (refine(case, method, degree, omega), charts.ramp(index, len(DEGREES)))
        for index, degree in enumerate(DEGREES)
    }
    show(lesson, curves, case.floors(omega if method == "pbf" else 0))
    gap_slopes(lesson, curves)


def theorem(lesson: Lesson) -> None:
    case, degree = ask_case(lesson), ask_degree(lesson, 3, "Degree $p$")
    with lesson.controls:
        label = r"Haste $k$ in $\omega = \tau \propto h^{k\eta}$"
        haste = controls.slider(label, "haste", 1.0, 1, 4, step=0.5)
    series = measure(case, maths.tied_options(case, degree, haste))
    order, h = case.guaranteed_order(degree), series.lengths
    guides = [
        charts.line(h, power_law(h, order, (h[0], 3 * np.abs(y).max())), "Slope η", GUARANTEE)
        for y in (series.gaps, series.residuals)
    ]
    show(lesson, {"PBF": (series, "pbf")}, guides=guides)
    lesson.readings(
        {
            r"Guarantee $\eta$" + (" (for $k = 1$ only)" if haste > 1 else ""): order,
            "Slope of the gap": f"{series.gap_order:.2f}",
            "Slope of $r$": f"{series.residual_order:.2f}",
        }
    )


def single(lesson: Lesson) -> None:
    case, degree = ask_case(lesson), ask_degree(lesson, 2)
    with lesson.controls:
        elements = controls.steps("Elements", "elements", MESHES[0], MESHES)
    with lesson.more:
        chosen = controls.choices("Methods", "methods", ["pbf", "lgr"], charts.METHOD_LABELS)
    solutions = solving.solve_all(
        [(case.problem, maths.options(method, degree, elements)) for method in chosen]
    )
    marks = figures.against_exact(solutions, "u", case.exact)
    with lesson.figure:
        control_chart = Chart(marks, TIME, "control u", height=200)
        charts.stack([control_chart, residual_chart(solutions, height=120)])
        solving.show_status(*solutions)
    gaps = {each.method: each.objective - case.exact.objective for each in solutions}
    lesson.readings({f"Gap, {charts.METHOD_LABELS[m]}": text.number(g) for m, g in gaps.items()})


VIEWS = {"methods": methods, "degrees": degrees, "theorem": theorem, "single": single}
