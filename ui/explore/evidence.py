"""The views that tell whether an answer can be trusted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from pbf_core.analysis.simulation import Simulation, simulate
from pbf_core.cache import Cache
from ui import charts, frame, solving, text
from ui.charts import Axis, Chart
from ui.charts.solutions import TIME, extended, function_chart, node_ticks, plot_times
from ui.layout import show_table

_MOST_CHARTS = 12
_ROUNDING = 1e-16
_simulations: Cache[list[Simulation | None]] = Cache(capacity=32)


def equations(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    """Each equation's share of r, element by element, the worst equations first."""
    lines = solutions[0].problem.model.path_equations
    if not lines:
        st.info("This problem has no equation that holds along the path.")
        return []
    totals = np.array([solution.element_residuals.sum(axis=1) for solution in solutions])
    worst = sorted(np.argsort(-totals.max(axis=0), kind="stable")[:_MOST_CHARTS])
    drawn = []
    for row in worst:
        marks = [
            charts.line(
                np.repeat(solution.mesh, 2)[1:-1],
                np.repeat(np.maximum(solution.element_residuals[row], _ROUNDING**2), 2),
                solving.label(solution),
                solution.method,
            )
            for solution in solutions
        ]
        share = Axis("share of r", log=True)
        drawn.append(Chart(marks, TIME, share, lines[row], height=_height(len(worst))))
    charts.stack(drawn)
    frame.caption(
        "Each step is the integral of one equation's squared residual over one element, on a finer "
        "rule than the solver saw."
    )
    rows = (
        [text.plain(line), *map(text.number, row)]
        for line, row in zip(lines, totals.T, strict=True)
    )
    show_table(["Equation's share of r", *map(solving.label, solutions)], rows, "equations")
    return drawn


def simulation(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    runs = [(solution, run) for solution in solutions if (run := _simulate(solution))]
    if not runs:
        st.info("Only an ordinary differential equation can be simulated, and this model is none.")
        return []
    names = solutions[0].problem.states[:_MOST_CHARTS]
    height = _height(len(names) + 1)
    drifts, drawn = [], []
    for solution, run in runs:
        gaps = [
            np.abs(run.states[name] - solution.evaluate(name, run.times)) for name in run.states
        ]
        drift = np.maximum(np.max(gaps, axis=0), _ROUNDING)
        drifts.append(
            charts.line(run.times[1:], drift[1:], solving.label(solution), solution.method)
        )
    drawn.append(Chart(drifts, TIME, Axis("drift", log=True), height=height))
    for name in names:
        marks = []
        for solution, run in runs:
            dots = np.unique(
                np.searchsorted(run.times, np.linspace(run.times[0], run.times[-1], 25))
            )
            style = replace(charts.style(solution.method), filled=False, size=40)
            label = f"{charts.METHOD_LABELS[solution.method]} simulated"
            marks.append(charts.points(run.times[dots], run.states[name][dots], label, style))
        drawn.append(extended(function_chart(solutions, name, height=height), *marks))
    charts.stack(drawn)
    frame.caption(
        "SciPy integrates the model from the computed initial state under the computed control. "
        "The drift is the largest difference from the computed states. An unstable system drifts "
        "even from an accurate answer."
    )
    for solution, run in runs:
        if run.times[-1] < solution.mesh[-2:].mean():  # it broke down
            st.warning(text.plain(f"{solving.label(solution)}: {run.message}"))
    rows = (
        [text.plain(text.symbol(name)), *(text.number(run.drift[name]) for _, run in runs)]
        for name in names
    )
    show_table(["Largest drift", *(solving.label(pair[0]) for pair in runs)], rows, "drift")
    return drawn


def _simulate(solution: pbf.Solution) -> Simulation | None:
    if (known := _simulations.get(solution)) is None:
        known = [solving.compute(simulate, solution, label="Simulating")]
        _simulations.put(solution, known, size=1)
    return known[0]


def optimality(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    """The switching functions, the Hamiltonian and the costates."""
    curves: dict[str, list[charts.Mark]] = {}
    for solution in solutions:
        times = plot_times(solution, count=600)
        if (found := costates(solution, times)) is None:
            continue
        series = {f"switching ∂H/∂{text.symbol(u)}": v for u, v in found.switching.items()}
        series["Hamiltonian H"] = found.hamiltonian
        series |= {f"costate of {text.symbol(y)}": v for y, v in found.costates.items()}
        for title, values in series.items():
            mark = charts.line(times, values, solving.label(solution), solution.method)
            curves.setdefault(title, []).append(mark)
    if not curves:
        st.info("There are no costates: they need a solve that converged to a feasible point.")
        return []
    zero = charts.hline(0, style="guide")
    drawn = [
        Chart([zero, *marks], TIME, title, height=max(_height(len(curves)), 105))
        for title, marks in list(curves.items())[: 2 * _MOST_CHARTS]
    ]
    drawn[-1] = extended(drawn[-1], node_ticks(solutions[0]))
    charts.stack(drawn)
    frame.caption(
        "To minimise ∫ f subject to y′ = g, the Hamiltonian is H = f + λᵀg and the costates obey "
        "λ′ = −∂H/∂y. A control sits on its lower bound where its switching function ∂H/∂u is "
        "positive, and on its upper bound where it is negative. If time does not appear in the "
        "problem, the exact H is constant, so any wiggle is error. A problem that maximises is "
        "taken as minimising the negative."
    )
    return drawn


def bounds(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    """How far each bounded function strays outside its bounds, and the exact worst case."""
    lines = list(solutions[0].bound_violations)
    if not lines:
        st.info("This problem has no bounds and no inequalities.")
        return []
    rows = (
        [text.plain(line), *(text.number(each.bound_violations[line]) for each in solutions)]
        for line in lines
    )
    show_table(["Worst violation", *map(solving.label, solutions)], rows, "bounds")
    model = solutions[0].problem.model
    names = [name for name in model.functions if any(b.name == name for b in model.bounds)]
    drawn = []
    for name in names[:_MOST_CHARTS]:
        marks = [charts.hline(0, "Bound")]
        for solution in solutions:
            times = plot_times(solution, count=4000)
            values = solution.evaluate(name, times)
            beyond = [
                bound.value - values if bound.is_lower else values - bound.value
                for bound in model.bounds
                if bound.name == name
            ]
            excess = np.maximum(np.max(beyond, axis=0), 0)
            marks.append(charts.line(times, excess, solving.label(solution), solution.method))
        drawn.append(
            Chart(marks, TIME, f"excess of {text.symbol(name)}", height=_height(len(names) + 1))
        )
    if drawn:
        charts.stack(drawn)
    frame.caption(
        "A simple bound's worst violation is exact: it comes from the extrema of each polynomial, "
        "not from samples. **Strict bounds**, under **More options**, rules it out."
    )
    return drawn


def _height(count: int) -> int:
    return int(np.clip(440 // count - 25, 90, 260))
