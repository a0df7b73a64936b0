"""The views that tell whether an answer can be trusted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from pbf_core.analysis.simulation import Simulation, simulate
from pbf_core.arrays import Floats
from pbf_core.cache import Cache
from pbf_core.plotting.families import evenly, group_symbol, grouped
from pbf_core.plotting.overview import with_phases
from pbf_core.plotting.solutions import curve_marks, drawn_members
from pbf_core.problem.formulas.families import unlabelled
from ui import charts, frame, solving, text
from ui.charts import Axis, Chart
from ui.charts.solutions import TIME, extended, function_chart, node_ticks, plot_times
from ui.layout import show_table

_MOST_CHARTS = 12
_MOST_DOTTED = 3  # members of a family that get the simulation's dots
_ROUNDING = 1e-16
_simulations: Cache[list[Simulation | None]] = Cache(capacity=32)


def equations(solutions: Sequence[pbf.Solution]) -> list[Chart]:
    """Each equation's share of r, element by element, the worst equations first."""
    copies = _copies(solutions[0].problem.model.path_equations)
    if not (lines := list(copies)):
        st.info("This problem has no equation that holds along the path.")
        return []
    shares = {
        each: np.array([each.element_residuals[rows].sum(axis=0) for rows in copies.values()])
        for each in solutions
    }
    totals = np.array([shares[solution].sum(axis=1) for solution in solutions])
    worst = sorted(np.argsort(-totals.max(axis=0), kind="stable")[:_MOST_CHARTS])
    drawn = []
    for row in worst:
        marks = [
            charts.line(
                np.repeat(solution.mesh, 2)[1:-1],
                np.repeat(np.maximum(shares[solution][row], _ROUNDING**2), 2),
                solving.label(solution),
                solution.method,
            )
            for solution in solutions
        ]
        share = Axis("share of r", log=True)
        drawn.append(Chart(marks, TIME, share, lines[row], height=_height(len(worst))))
    charts.stack(drawn := with_phases(drawn, solutions))
    frame.caption(
        "Each step is the integral of one equation's squared residual over one element, on a finer "
        "rule than the solver saw. The copies of a line with `for` are added up."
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
    groups = grouped(solutions[0].problem.states)
    names = list(groups)[:_MOST_CHARTS]
    height = _height(len(names) + 1)
    drifts, drawn = [], []
    for solution, run in runs:
        gaps = [
            np.abs(run.states[name] - solution.evaluate(name, run.times, before=True))
            for name in run.states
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
            marks += [
                charts.points(run.times[dots], run.states[member][dots], label, style)
                for member in evenly(drawn_members(groups[name], len(solutions)), _MOST_DOTTED)
            ]
        drawn.append(extended(function_chart(solutions, name, height=height), *marks))
    charts.stack(drawn := with_phases(drawn, solutions))
    frame.caption(
        "SciPy integrates the model from the computed initial state under the computed control. "
        "The drift is the largest difference from the computed states. An unstable system drifts "
        "even from an accurate answer."
    )
    for solution, run in runs:
        if run.times[-1] < solution.mesh[-2:].mean():  # it broke down
            st.warning(text.plain(f"{solving.label(solution)}: {run.message}"))
    rows = (
        [
            text.plain(group_symbol(name, groups[name])),
            *(text.number(max(run.drift[member] for member in groups[name])) for _, run in runs),
        ]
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
        for title, name, own in [
            *_by_family("switching ∂H/∂", found.switching, len(solutions)),
            ("Hamiltonian H", "H", {"H": found.hamiltonian}),
            *_by_family("costate of ", found.costates, len(solutions)),
        ]:
            marks = curve_marks(solution, name, times, own, len(solutions))
            curves.setdefault(title, []).extend(marks)
    if not curves:
        st.info("There are no costates: they need a solve that converged to a feasible point.")
        return []
    zero = charts.hline(0, style="guide")
    drawn = [
        Chart([zero, *marks], TIME, title, height=max(_height(len(curves)), 105))
        for title, marks in list(curves.items())[: 2 * _MOST_CHARTS]
    ]
    drawn[-1] = extended(drawn[-1], node_ticks(solutions[0]))
    charts.stack(drawn := with_phases(drawn, solutions))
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
    copies = _copies(solutions[0].bound_violations)
    if not copies:
        st.info("This problem has no bounds and no inequalities.")
        return []
    amounts = np.array([list(each.bound_violations.values()) for each in solutions])
    rows = (
        [text.plain(line), *map(text.number, amounts[:, places].max(axis=1))]
        for line, places in copies.items()
    )
    show_table(["Worst violation", *map(solving.label, solutions)], rows, "bounds")
    model = solutions[0].problem.model
    bounded = {bound.name for bound in model.bounds}
    groups = grouped(name for name in model.functions if name in bounded)
    drawn = []
    for name, members in list(groups.items())[:_MOST_CHARTS]:
        marks = [charts.hline(0, "Bound")]
        for solution in solutions:
            times = plot_times(solution, count=4000)
            excess = _excess(solution, members, times)
            marks.append(charts.line(times, excess, solving.label(solution), solution.method))
        title = f"excess of {group_symbol(name, members)}"
        drawn.append(Chart(marks, TIME, title, height=_height(len(groups) + 1)))
    if drawn:
        charts.stack(drawn := with_phases(drawn, solutions))
    frame.caption(
        "A simple bound's worst violation is exact: it comes from the extrema of each polynomial, "
        "not from samples. **Strict bounds**, under **More options**, rules it out."
    )
    return drawn


def _excess(solution: pbf.Solution, names: Sequence[str], times: Floats) -> Floats:
    """The worst among these functions, with each bound in its own phases."""
    model, excess = solution.problem.model, np.zeros(len(times))
    phases = np.searchsorted([phase.start for phase in solution.phases[1:]], times, "right")
    for bound in model.bounds:
        if bound.name in names:
            above = solution.evaluate(bound.name, times) - bound.value
            holds = np.isin(phases, bound.phases) if bound.phases else True
            excess = np.maximum(excess, np.where(holds, -above if bound.is_lower else above, 0))
    return excess


def _copies(lines: Iterable[str]) -> dict[str, list[int]]:
    """Each line as it was written, with the places of the copies that `for` made of it."""
    places: dict[str, list[int]] = {}
    for place, line in enumerate(lines):
        places.setdefault(unlabelled(line), []).append(place)
    return places


def _by_family(
    prefix: str, curves: Mapping[str, Floats], runs: int
) -> list[tuple[str, str, dict[str, Floats]]]:
    """For each chart: its title, the name of its function or family, and the curves to draw."""
    return [
        (prefix + group_symbol(name, own), name, {n: curves[n] for n in drawn_members(own, runs)})
        for name, own in grouped(curves).items()
    ]


def _height(count: int) -> int:
    return int(np.clip(440 // count - 25, 90, 260))
