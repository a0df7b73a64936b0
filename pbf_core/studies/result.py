"""The result of a sweep, finished or not."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from math import isnan, nan
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.pickling import Restorable
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.messages import did_you_mean, listing, quote
from pbf_core.storage import files, tables
from pbf_core.studies.axes import METRICS, Value
from pbf_core.studies.plan import Plan
from pbf_core.studies.point import Point, parameter_column
from pbf_core.studies.trends import Curve

_SHOWN_ROWS = 60


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Restorable):
    """The finished points, failed ones included, in the order of the grid."""

    plan: Plan
    points: tuple[Point, ...]

    @classmethod
    def of(cls, plan: Plan, points: Mapping[int, Point]) -> "Sweep":
        return cls(plan, tuple(point for _, point in sorted(points.items())))

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, position: int) -> Point:
        return self.points[position]

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    @property
    def axes(self) -> dict[str, tuple[Value, ...]]:
        return {axis.name: axis.values for axis in self.plan.axes}

    @property
    def complete(self) -> bool:
        return len(self) == self.plan.size

    @cached_property
    def metrics(self) -> tuple[str, ...]:
        """A family of parameters may have other members at each point."""
        problems = [self.problem, *(point.solution.problem for point in self if point.solution)]
        names = dict.fromkeys(name for problem in problems for name in problem.parameters)
        return (*METRICS, *map(parameter_column, names))

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.axes, "status", *self.metrics, "warm", "message")

    def table(self) -> list[dict[str, Any]]:
        """A row for each point, which `pandas.DataFrame` accepts. What is unknown is NaN."""
        blank = dict.fromkeys(self.columns, nan)
        return [
            {**blank, **point.values, **point.metrics}
            | {"status": point.status, "warm": point.warm, "message": point.message}
            for point in self
        ]

    def metric(self, name: str) -> Floats:
        """One dimension for each axis, and NaN where a point failed or is not finished."""
        if name not in self.metrics:
            advice = did_you_mean(str(name), self.metrics)
            raise ProblemError(
                f"{quote(str(name))} is no metric.{advice} They are: {listing(self.metrics, 30)}."
            )
        values = np.full(self.plan.size, nan)
        for point in self:
            values[point.index] = point.metrics.get(name, nan) if point.converged else nan
        return values.reshape(self.plan.shape)

    def statuses(self) -> np.ndarray:
        """Shaped like `metric`, with "" where a point is not finished."""
        known = {point.index: point.status for point in self}
        every = [known.get(index, "") for index in range(self.plan.size)]
        return np.array(every).reshape(self.plan.shape)

    def curves(self, metric: str) -> list[Curve]:
        """The metric along the first numeric axis: one curve for each value of the other.

        Methods have no numbers, so along them x counts from zero.
        """
        along, *others = self.plan.curve_axes
        x = np.array(along.values if along.is_numeric else range(len(along.values)), float)
        order, dimension = np.argsort(x), self.plan.axes.index(along)
        values, statuses = (
            np.moveaxis(grid, dimension, -1).reshape(-1, len(x))[:, order]
            for grid in (self.metric(metric), self.statuses())
        )
        members: Sequence[Value | None] = others[0].values if others else [None]
        return [
            Curve(member, x[order], y, tuple(status.tolist()))
            for member, y, status in zip(members, values, statuses, strict=True)
        ]

    def slope(self, metric: str) -> Any:
        """The k of the best fit |metric| ≈ C·x^k. With two axes, a dict by the other's values."""
        if not self.plan.curve_axes[0].is_numeric:
            raise ProblemError("A slope needs an axis of numbers, and methods have none.")
        slopes = {curve.member: curve.trend(True, True).slope for curve in self.curves(metric)}
        return slopes.get(None, slopes)

    def to_csv(self, path: files.PathLike | None = None) -> str:
        """The table as CSV, also written to `path` if one is given."""
        text = tables.csv_text(self.columns, (row.values() for row in self.table()))
        if path is not None:
            tables.write_csv(path, text)
        return text

    def plot(
        self,
        *names: str,
        view: str | None = None,
        at: Value | None = None,
        log: bool | None = None,
        log_x: bool | None = None,
    ) -> Any:
        """An Altair chart, as the Study page draws it, of some functions or of one metric.

        `view` is "family" for the functions, with a second axis held `at` one of its values;
        "metric" for curves; or "heat" for a map. `log` and `log_x` choose the scales of the metric
        and of the axis. What is left out is chosen as on that page.
        """
        from pbf_core.plotting.output import altair_chart
        from pbf_core.studies import views

        return altair_chart(views.figure(self, names, view, at, log, log_x))

    def summary(self) -> str:
        counts = Counter(point.status for point in self)
        parts = ", ".join(f"{count} {status.replace('_', ' ')}" for status, count in counts.items())
        return f"{len(self)} of {self.plan.size} points" + (f": {parts}" if parts else "")

    def cells(self, most: int | None = None) -> list[list[str]]:
        """The heads and rows for reading, without messages and without empty columns."""
        rows = [
            {name: _written(name, value, name in self.axes) for name, value in row.items()}
            for row in self.table()[:most]
        ]
        heads = [name for name in self.columns[:-2] if not rows or any(row[name] for row in rows)]
        return [heads, *([row[name] for name in heads] for row in rows)]

    def __str__(self) -> str:
        cells = self.cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        return "\n".join([*lines, self.summary()])

    def __repr__(self) -> str:
        return f"<Sweep of {self.problem.title!r} over {' and '.join(self.axes)}; {self.summary()}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for place, row in enumerate(self.cells(_SHOWN_ROWS))
            for tag in ["td" if place else "th"]
        )
        more = f" The first {_SHOWN_ROWS} are shown." if len(self) > _SHOWN_ROWS else ""
        caption = f"<caption>{escape(self.problem.title)}. {self.summary()}.{more}</caption>"
        return f'<table class="tex2jax_ignore mathjax_ignore">{caption}{rows}</table>'


def _written(name: str, value: Any, is_axis: bool) -> str:
    if not isinstance(value, float):
        return str(value)
    is_rough = name in METRICS and name != "objective" and not is_axis
    return "" if isnan(value) else format(value, ".3g" if is_rough else ".10g")
