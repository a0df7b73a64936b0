"""Contradictions that show before any solve, for problems stated either way."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from pbf_core.problem.messages import in_line, quote
from pbf_core.problem.model import Bound, Instant, ProblemError

_ROUNDING = 1e-12


def tightest(bounds: Iterable[Bound]) -> dict[tuple[str, bool], Bound]:
    """One bound for each name and side. Refuses bounds that leave no room."""
    kept: dict[tuple[str, bool], Bound] = {}
    for bound in bounds:
        old = kept.setdefault((bound.name, bound.is_lower), bound)
        if bound.value > old.value if bound.is_lower else bound.value < old.value:
            kept[bound.name, bound.is_lower] = bound
    for bound in kept.values():
        check_compatible(bound, kept.get((bound.name, not bound.is_lower)))
    return kept


def pinned_bounds(sides: Mapping[tuple[str, bool], Bound]) -> list[Bound]:
    """The lower bounds that meet their upper bound. With no interior, each is an equation."""
    return [
        bound
        for (name, is_lower), bound in sides.items()
        if is_lower and (name, False) in sides and _meet(bound, sides[name, False])
    ]


def _meet(first: Bound, second: Bound) -> bool:
    return math.isclose(first.value, second.value, rel_tol=_ROUNDING)


def check_compatible(first: Bound, second: Bound | None) -> None:
    """Refuses a lower bound above an upper one; they may come in either order."""
    if second is None or _meet(first, second):
        return
    lower, upper = (first, second) if first.is_lower else (second, first)
    if lower.value > upper.value:
        lines = f"{quote(first.line)} and {quote(second.line)} cannot both hold"
        if first.line == second.line:
            lines = f"{quote(first.line)} cannot hold"
        raise ProblemError(
            f"{lines}: {first.name} would be at least {lower.value:.12g} and at most "
            f"{upper.value:.12g}. Change one of the two values."
        )


class Horizon:
    """The start and end of time, and the room that their bounds give the parameters."""

    def __init__(
        self, ends: Sequence[Instant], parameters: Sequence[str], bounds: Iterable[Bound], line: str
    ) -> None:
        self.start, self.end = ends
        self.line = line
        self._bounds = {(bound.name, bound.is_lower): bound for bound in bounds}
        self._parameters = parameters
        if self._largest_gap(self.start, self.end) <= 0:
            raise in_line(
                line,
                "the end must come after the start. Change one of them"
                + ("." if self.start.is_fixed and self.end.is_fixed else ", or its bounds."),
            )

    def snapped(self, instant: Instant) -> Instant:
        """The instant, moved onto an end that it misses by rounding."""
        slack = _ROUNDING * max(abs(self.start.offset), abs(self.end.offset))
        for end in (self.start, self.end):
            if instant.slopes == end.slopes and abs(instant.offset - end.offset) <= slack:
                return end
        return instant

    def reach(self, guesses: Mapping[str, float]) -> tuple[float, float]:
        """The times that a free horizon may cover: within its bounds, and near its guess."""
        values = np.array([guesses.get(name, 10.0) for name in self._parameters])
        start, end = self.start.at(values), self.end.at(values)
        room, zero = 20 * (abs(end - start) or 1), Instant(0.0, (0.0,) * len(values))
        earliest, latest = -self._largest_gap(self.start, zero), self._largest_gap(zero, self.end)
        earliest = earliest if math.isfinite(earliest) else start - room
        return earliest, latest if self.end.is_fixed else min(latest, max(end, earliest) + room)

    def place(self, instant: Instant, line: str) -> Instant:
        """The snapped instant. Refuses one outside the horizon."""
        if (instant := self.snapped(instant)) in (self.start, self.end):
            return instant
        gaps = self._largest_gap(self.start, instant), self._largest_gap(instant, self.end)
        if min(gaps) < 0 or not 0 <= self._fraction(instant) <= 1:
            when = f"the time {instant.offset:.12g}" if instant.is_fixed else "a point value"
            raise in_line(
                line,
                f"{when} is outside the horizon, {self.line}. Use a time inside it, or change "
                "the horizon.",
            )
        return instant

    def _largest_gap(self, early: Instant, late: Instant) -> float:
        gap = late.offset - early.offset
        for name, first, second in zip(self._parameters, early.slopes, late.slopes, strict=True):
            if slope := second - first:
                bound = self._bounds.get((name, slope < 0))
                gap += slope * bound.value if bound else math.inf
        return gap

    def _fraction(self, instant: Instant) -> float:
        """The instant as a share of the horizon if that never changes, as for 2*tf; else 0."""
        if instant.is_fixed and self.start.is_fixed:
            return 0.0
        start, end, when = (
            np.array([each.offset, *each.slopes]) for each in (self.start, self.end, instant)
        )
        largest = np.argmax(np.abs(end - start))
        share = (when - start)[largest] / (end - start)[largest]
        is_constant = np.allclose(when - start, share * (end - start), rtol=_ROUNDING, atol=0)
        return round(float(share), 12) if is_constant else 0.0
