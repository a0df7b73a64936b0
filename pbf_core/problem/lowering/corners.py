"""Finds where the formulas jump or have a corner: at known times, or with the unknowns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.kernels.graph import Graph
from pbf_core.problem.kernels.nodes import Entry, run
from pbf_core.problem.tables import Lookup

_SAMPLES = 8192
_SECTIONS = 16
_ZERO = np.zeros(1)


@dataclass(frozen=True, eq=False)
class Corner:
    """The `node` is not smooth where its `argument` passes one of the `levels`."""

    node: int
    argument: int
    levels: Floats
    is_jump: bool


def corners_under(graph: Graph, roots: Sequence[int], seen: set[int]) -> Iterator[Corner]:
    """Inner ones first. Nodes that were `seen` are passed over, and the new ones join them."""
    for node in [node for node in graph.under(roots, mask=-1) if node not in seen]:
        seen.add(node)
        operation, *arguments = graph.nodes[node]
        if operation in ("abs", "sign", "choose"):
            if graph.masks[arguments[0]]:
                yield Corner(node, arguments[0], _ZERO, operation == "choose")
        elif operation in ("maximum", "minimum"):
            yield Corner(node, graph.subtract(*arguments), _ZERO, False)
        elif isinstance(operation, Lookup):
            table = operation.table
            for axis, argument in enumerate(arguments[:-1]):
                if graph.masks[argument] and len(levels := table.corners_along(axis)):
                    yield Corner(node, argument, levels, table.interpolation == "step")


def rounded_off(graph: Graph, roots: Sequence[int]) -> set[int]:
    """The kinks that only enter in ways with a continuous slope: v*abs(v), max(0, x)^2."""
    kinks: dict[int, bool] = dict.fromkeys(roots, False)
    for node in graph.under(roots, mask=-1):
        operation, arguments = graph.nodes[node][0], graph.arguments(node)
        for position, argument in enumerate(arguments):
            kind, *parts = graph.nodes[argument]
            if kind in ("abs", "maximum", "minimum"):
                is_smooth = False
                if operation == "power" and (kind == "abs" or graph.zero in parts):
                    is_smooth = position == 0 and (graph.literal(arguments[1]) or 0) > 1
                elif operation == "multiply" and kind == "abs":
                    is_smooth = graph.split(parts[0])[1] in graph.factors(arguments[1 - position])
                kinks[argument] = kinks.get(argument, True) and is_smooth
    return {node for node, is_smooth in kinks.items() if is_smooth}


def times_of(
    program: Sequence[tuple[int, Entry]],
    levels: Floats,
    constants: Mapping[Any, float],
    span: tuple[float, float],
    hints: Sequence[float],
) -> Floats:
    """When a formula of time alone passes the levels. `hints` are the corners of its parts."""
    leaves = dict(constants)

    def at(times: Floats) -> Floats:
        leaves["time",] = times  # type: ignore[assignment]
        return np.asarray(run(program, leaves)[program[-1][0]])

    known = np.clip(hints, *span)
    times = np.unique(np.concatenate([np.linspace(*span, _SAMPLES), known]))
    times = np.unique(np.concatenate([times, _turning_points(times, at(times))]))
    values = at(times)
    times, values = times[np.isfinite(values)], values[np.isfinite(values)]
    found = []
    # A formula that comes to rest on a level passes it in only one of the two senses.
    for side in ("left", "right") if np.isin(values, levels).any() else ("left",):
        passed = np.searchsorted(levels, values, side=side)  # type: ignore[call-overload]
        counts = np.abs(np.diff(passed))
        if counts.sum() > 10 * _SAMPLES:
            return np.empty(0)  # No mesh could follow so many.
        steps = np.repeat(np.arange(len(counts)), counts)
        within = np.arange(len(steps)) - np.repeat(np.cumsum(counts) - counts, counts)
        level = levels[np.minimum(passed[steps], passed[steps + 1]) + within]
        compare = np.greater if side == "left" else np.greater_equal
        early, late = times[steps], times[steps + 1]
        first, rows = compare(values[steps], level), np.arange(len(steps))
        for _ in range(11 * bool(len(steps))):
            tried = np.linspace(early, late, _SECTIONS + 1)
            has_passed = compare(at(tried), level) != first
            has_passed[0], has_passed[-1] = False, True
            section = has_passed.argmax(axis=0)
            early, late = tried[section - 1, rows], tried[section, rows]
        found.append(late)
    return np.concatenate(found)


def _turning_points(times: Floats, values: Floats) -> Floats:
    """Where a pulse that is narrower than the samples would have its peak."""
    with np.errstate(all="ignore"):
        slopes, middles = np.diff(values) / np.diff(times), (times[1:] + times[:-1]) / 2
        turns = np.flatnonzero(slopes[:-1] * slopes[1:] < 0)
        share = slopes[turns] / (slopes[turns] - slopes[turns + 1])
    return np.asarray(middles[turns] + np.nan_to_num(share) * np.diff(middles)[turns])
