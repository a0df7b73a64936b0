"""Under each constant's slider, what a small step of it does to the objective."""

import math
from collections.abc import Mapping, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import pbf_core as pbf
from pbf_core.analysis.sensitivity import sensitivities
from pbf_core.cache import Cache
from pbf_core.solution.records import CONVERGED
from ui import live, solving, text
from ui.charts import METHOD_LABELS

_INLINE = 20_000  # unknowns times constants; more goes to a worker
_LEAST_COST = 2_000  # of one constant, counted in unknowns
_NEGLIGIBLE = 1e-6  # of the objective
_known: Cache[dict[str, float]] = Cache(capacity=64)


def reserve(notes: dict[str, DeltaGenerator], name: str) -> None:
    """The words are as long as those to come, so that no slider shifts under the hand."""
    when = "Let go" if live.is_dragging() else "Wait"
    notes[name] = st.caption(f"{when} to see what a small step does to the objective.")


def show(
    notes: Mapping[str, DeltaGenerator],
    solutions: Sequence[pbf.Solution],
    on_sliders: Mapping[str, float],
) -> None:
    """Call it last, so that the charts do not wait. A drag computes nothing."""
    if live.is_dragging() or not notes:
        return
    solution = min(solutions, key=lambda each: (each.status != "solved", not each.optimum))
    if solution.status not in CONVERGED or not solution.optimum:
        for note in notes.values():
            note.caption("Its effect on the objective shows once a solve succeeds.")
        return
    slopes = _slopes(solution, tuple(notes))
    for name, note in notes.items():
        words, value = sentence(solution, name, slopes[name]), solution.problem.constants[name]
        if value != on_sliders[name]:
            words = f"Its formula now gives {text.number(value, 4)}. {words}"
        if solution.status != "solved":
            words += f" But {METHOD_LABELS[solution.method]} is inaccurate."
        note.caption(words)


def sentence(solution: pbf.Solution, name: str, slope: float) -> str:
    """The step is a power of ten near a hundredth of the constant."""
    if not math.isfinite(slope):
        return "Any step changes the form of the problem. Try one."
    low, high = solution.problem.ranges.get(name, (0, 1))
    size = max(abs(solution.problem.constants[name]) or high - low, 1e-300)
    step = 10.0 ** round(math.log10(size) - 2)
    adding = f"Adding {step:g}" if 1e-4 <= step < 1e5 else f"Adding {text.number(step)}"
    if abs(step * slope) <= _NEGLIGIBLE * abs(solution.objective) or not slope:
        return f"{adding} leaves the objective almost as it is."
    change = abs(step * slope)
    amount = f"{change:.2g}" if 1e-4 <= change < 10 else text.number(change, 2)
    return f"{adding} {'raises' if slope > 0 else 'lowers'} the objective by about {amount}."


def _slopes(solution: pbf.Solution, names: tuple[str, ...]) -> dict[str, float]:
    if (slopes := _known.get((solution, names))) is None:
        if max(solution.unknowns, _LEAST_COST) * len(names) <= _INLINE:
            slopes = sensitivities(solution, names)
        else:
            slopes = solving.compute(sensitivities, solution, names, label="Weighing the constants")
        _known.put((solution, names), slopes, size=1)
    return slopes
