"""The views of the lesson on convergence."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from lessons.common import figures, ringing
from lessons.common.cases import error
from lessons.common.figures import GUARANTEE
from lessons.common.statements import STATEMENTS
from lessons.convergence import maths
from lessons.convergence.maths import MESHES, Example, Series
from lessons.kit.page import Lesson
from pbf_core.paper.slopes import fit_slope
from ui import charts, controls, solving, text
from ui.charts import Axis, Chart, Mark, measured
from ui.charts.solutions import TIME, residual_chart

PROBLEMS = {"linear": "Linear", "nonlinear": "Nonlinear", "kinks": "Kinks"}
DEGREES = (1, 2, 3, 4)
LENGTH = Axis("element length h", log=True)
CEILING = "Ceiling"
HEIGHT = 250
Curves = dict[str, tuple[Series, Any]]  # by label, each with its style


def ask_case(lesson: Lesson) -> Example:
    with lesson.controls:
        name = controls.choice("Problem", "problem", "linear", PROBLEMS)
    lesson.problem(STATEMENTS["bryson_denham" if name == "kinks" else name])
    return maths.case(name)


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


def panel(curves: Curves, name: str, title: str, floor: float, named: Sequence[str]) -> Chart:
    """`named` are the curves that its legend lists."""
    marks, ends, sizes = [], [], []
    for label, (series, style) in curves.items():
        values = getattr(series, f"{name}s")
        entry = label if label in named else ""
        marks += measured.measured(series.lengths, values, series.statuses, entry, style)
        ends.append((abs(values[-1]), getattr(series, f"{name}_order"), style))
        sizes += [abs(value) for value in values if value]
    finest = series.lengths[-1]
    marks += [
        *slope_labels(ends, finest / 1.1, max(sizes) / min(sizes)),
        charts.extent(finest / 1.8),
    ]
    if floor:
        height = floor if 100 * floor > min(sizes) else np.nan  # far below, it would squash all
        marks.append(charts.hline(height, f"Floor {text.number(floor, 2)}", "guide"))
    return Chart(marks, LENGTH, Axis(title, log=True), height=HEIGHT)


def side_by_side(lesson: Lesson, *panels: Chart, signed: bool = False) -> None:
    columns = lesson.figure.columns(len(panels), vertical_alignment="bottom")
    for column, chart in zip(columns, panels, strict=True):
        with column:
            charts.show(chart)
    lesson.figure.caption(measured.key(signed))


def show(lesson: Lesson, curves: Curves, floors: tuple[float, float]) -> None:
    """The gap beside the residual, each with PBF's floor and with half of the legend."""
    labels = [*curves]
    gaps = panel(curves, "gap", "gap |F − F*|", floors[0], labels[:2])
    residuals = panel(curves, "residual", "residual r", floors[1], labels[2:])
    side_by_side(lesson, gaps, residuals, signed=True)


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


def promises(series: Series, order: float, label: str, method: str) -> tuple[Chart, Chart]:
    """The gap, with its sign, and the residual, each under Theorem 3's ceiling."""
    h, statuses = series.lengths, np.array(series.statuses)
    fine = np.geomspace(h[0], h[-1], 25)
    roof = maths.ceiling(h, series.gaps, order)[0] * (fine / h[0]) ** order
    troubled = statuses != "solved"
    gaps = [
        charts.hline(0, style="exact"),
        charts.line(fine, roof, CEILING, GUARANTEE),
        charts.line(h, series.gaps, label, method),
        charts.points(h, series.gaps, style=method),
        charts.points(h[troubled], series.gaps[troubled], style="inaccurate"),
    ]
    residuals = [
        charts.line(h, maths.ceiling(h, series.residuals, order), CEILING, GUARANTEE),
        *measured.measured(h, series.residuals, series.statuses, label, method),
    ]
    return (
        Chart(gaps, LENGTH, "gap F − F*", height=HEIGHT),
        Chart(residuals, LENGTH, Axis("residual r", log=True), height=HEIGHT, legend=False),
    )


def theorem(lesson: Lesson) -> None:
    case, degree = ask_case(lesson), ask_degree(lesson, 3, "Degree $p$")
    with lesson.controls:
        label = r"Haste $m$: $\omega$ falls like $h^{m\eta}$"
        haste = controls.slider(label, "haste", 1.0, 1, 4, step=0.5)
    series = measure(case, maths.tied_options(case, degree, haste))
    order = case.guaranteed_order(degree)
    side_by_side(lesson, *promises(series, order, "PBF", "pbf"))
    lesson.facts(hasty=haste > 1)
    lesson.readings(
        {
            r"Promised order $\eta$" + (" (at haste 1)" if haste > 1 else ""): order,
            "Order of $r$": f"{series.residual_order:.2f}",
            "Gap on 64 elements": text.number(series.gaps[-1], 2),
        }
    )


def silent(lesson: Lesson) -> None:
    rivals = {method: charts.METHOD_LABELS[method] for method in ringing.METHODS[:3]}
    with lesson.controls:
        method = controls.choice("Method", "method", "lgr", rivals, kind="radio")
    case = maths.case("ringing")
    solutions = solving.solve_all([ringing.case(method, n) for n in maths.RINGING_MESHES])
    series, order = maths.series(case, solutions), case.guaranteed_order(2)
    errors = [error(solution) for solution in solutions]
    marks = [
        *measured.measured(series.lengths, errors, series.statuses, style=method),
        charts.extent(y=[0, 1.2 * max(errors)]),
    ]
    control = Chart(marks, LENGTH, "control error", height=HEIGHT)
    _, residual = promises(series, order, rivals[method], method)
    side_by_side(lesson, replace(residual, legend=True), control)
    lesson.readings(
        {
            "Largest gap": text.number(series.gaps.max(), 1),
            r"$\eta$ =": order,
            "Order of $r$": slope(series.residual_order),
            "Order of the control error": slope(round(fit_slope(series.lengths, errors), 1) + 0.0),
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
        control_chart = Chart(marks, TIME, "control u", height=190)
        charts.stack([control_chart, residual_chart(solutions, height=110)])
    lesson.status(*solutions, because="The error on this mesh is more than the solver accepts.")
    gaps = {each.method: each.objective - case.exact.objective for each in solutions}
    lesson.readings({f"Gap, {charts.METHOD_LABELS[m]}": text.number(g) for m, g in gaps.items()})


VIEWS = {
    "methods": methods,
    "degrees": degrees,
    "theorem": theorem,
    "silent": silent,
    "single": single,
}
