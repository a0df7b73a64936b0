"""Tables of one or two arguments, as piecewise polynomials with derivatives of any order."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from math import perm
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pbf_core.arrays import Floats
from pbf_core.problem import limits
from pbf_core.problem.messages import check_count, listing
from pbf_core.problem.model import ProblemError
from pbf_core.problem.numeric import numbers_in, wrong

INTERPOLATIONS = ("cubic", "monotone", "linear", "step")

# The left end of each piece along each axis, and coefficients of the powers of the distance from
# it, lowest first: shape (powers, pieces), or (powers, pieces, powers, pieces) for two arguments.
Pieces = tuple[list[Floats], Floats]


class Table:
    """The values `y` at `x`; or, with `z`, one row of values over `y` for each `x`.

    Call it as a function, also inside the functions of a Python problem. Outside its range a step
    table holds its end value, and the others extend their end piece.
    """

    def __init__(
        self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None, interpolation: str = "cubic"
    ) -> None:
        if not isinstance(interpolation, str) or interpolation not in INTERPOLATIONS:
            raise wrong("interpolation", interpolation, f"one of {listing(INTERPOLATIONS)}")
        self.interpolation = interpolation
        self.axes = (_axis(x, "x"),) if z is None else (_axis(x, "x"), _axis(y, "y"))
        self.values = _values(y, len(self.axes[0])) if z is None else _grid(z, self.axes)
        self._key = interpolation, *(each.tobytes() for each in (*self.axes, self.values))

    @property
    def corners(self) -> Floats:
        """The values of the first argument at which the table jumps or has a corner."""
        return self.corners_along(0)

    @property
    def entries(self) -> dict[str, Any]:
        """The keys that state this table in a problem file."""
        arrays = zip("xyz", (*self.axes, self.values), strict=False)
        return {**dict(arrays), "interpolation": self.interpolation}

    def as_hinges(self) -> tuple["Table", Floats]:
        """A linear table is its first piece, plus at each corner c a turn times max(x − c, 0)."""
        x, y = self.axes[0], self.values
        slopes = np.diff(y) / np.diff(x)
        ends = y[0], y[0] + slopes[0] * (x[-1] - x[0])
        return Table(x[[0, -1]], ends, interpolation="linear"), np.diff(slopes)

    def corners_along(self, axis: int) -> Floats:
        ends = {"step": slice(1, None), "linear": slice(1, -1)}
        return self.axes[axis][ends.get(self.interpolation, slice(0))]

    def __call__(self, *arguments: Any) -> Any:
        if len(arguments) != len(self.axes):
            wanted = "one argument" if len(self.axes) == 1 else "two arguments"
            raise ProblemError(f"This table takes {wanted}, but was given {len(arguments)}.")
        if len(arguments) == 2:
            arguments = arguments[0] + 0.0 * arguments[1], arguments[1] + 0.0 * arguments[0]
        return _differentiable()(Lookup(self, (0,) * len(self.axes)), *arguments, 0.0)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"<Table of {' × '.join(map(str, self.values.shape))} values, {self.interpolation}>"


@dataclass(frozen=True)
class Lookup:
    """A table's derivative of these orders, as an operation of a formula.

    It takes the table's arguments and then a `rounding`: the share of the way to the next entry
    over which each corner of a linear table is rounded off.
    """

    table: Table
    orders: tuple[int, ...]

    def __call__(self, *arguments: Any) -> Any:
        *places, rounding = arguments
        knots, coefficients = _pieces(self.table, float(rounding))
        places = list(np.broadcast_arrays(*places))
        pieces, distances = [], []
        for left_ends, place in zip(knots, places, strict=True):
            pieces.append(np.searchsorted(left_ends[1:], place, side="right"))
            distances.append(place - left_ends[pieces[-1]])
        if len(pieces) == 1:
            values = coefficients[:, pieces[0]]
        else:
            values = coefficients.swapaxes(1, 2)[:, :, pieces[0], pieces[1]]
        for distance, order in zip(distances, self.orders, strict=True):
            total = 0.0 * values[0] + 0.0 * distance
            for power in range(len(values) - 1, order - 1, -1):
                total = total * distance + perm(power, order) * values[power]
            values = total
        return values

    def derivative(self, axis: int) -> "Lookup":
        return Lookup(self.table, tuple(n + (k == axis) for k, n in enumerate(self.orders)))


@cache
def _differentiable() -> Callable[..., Any]:
    from autograd.extend import defjvp, defvjp, primitive  # Spares problem files the import.

    @primitive  # type: ignore[untyped-decorator]
    def look_up(lookup: Lookup, *arguments: Any) -> Any:
        return lookup(*arguments)

    def forward(axis: int) -> Callable[..., Any]:
        return lambda change, _, lookup, *at: change * look_up(lookup.derivative(axis), *at)

    def backward(axis: int) -> Callable[..., Any]:
        return lambda *given: lambda change: forward(axis)(change, *given)

    defjvp(look_up, forward(0), forward(1), argnums=(1, 2))
    defvjp(look_up, backward(0), backward(1), argnums=(1, 2))
    return look_up  # type: ignore[no-any-return]


def _axis(given: Any, label: str) -> Floats:
    axis = numbers_in(given, label, limits.TABLE_ENTRIES)
    if len(axis) < 2:
        raise ProblemError(f"{label} needs at least two values. One value is a constant.")
    if (falls := np.flatnonzero(np.diff(axis) <= 0)).size:
        raise ProblemError(
            f"{label} must rise from each value to the next, but {axis[falls[0] + 1]:.12g} follows "
            f'{axis[falls[0]]:.12g}. Sort the rows; for jumps, use interpolation = "step".'
        )
    return axis


def _values(given: Any, count: int) -> Floats:
    values = numbers_in(given, "y", limits.TABLE_ENTRIES)
    if len(values) != count:
        raise ProblemError(f"x has {count} values and y has {len(values)}. Give one y for each x.")
    return values


def _grid(given: Any, axes: tuple[Floats, ...]) -> Floats:
    height, width = map(len, axes)
    check_count(height * width, limits.TABLE_ENTRIES, "entries in a table")
    rows = given.to_numpy() if hasattr(given, "to_numpy") else given
    shape = (
        f"one row for each of the {height} values of x, each with {width} values, one for each y"
    )
    if not isinstance(rows, list | tuple | np.ndarray) or not np.iterable(rows):
        raise wrong("z", given, f"a list with {shape}")
    grid = [
        numbers_in(row, f"row {number} of z", limits.TABLE_ENTRIES)
        for number, row in enumerate(rows[: height + 1], start=1)
    ]
    if len(grid) != height or any(len(row) != width for row in grid):
        raise ProblemError(f"z must have {shape}.")
    return np.array(grid)


@lru_cache(maxsize=128)
def _pieces(table: Table, rounding: float) -> Pieces:
    if table.interpolation == "monotone" and len(table.axes) == 2:
        return [axis[:-1] for axis in table.axes], _monotone_surface(*table.axes, table.values)
    knots: list[Floats] = []
    coefficients = table.values
    for axis in reversed(table.axes):
        along = np.moveaxis(coefficients, -1, 0)
        left_ends, coefficients = _along_axis(axis, along, table.interpolation, rounding)
        knots.insert(0, left_ends)
    return knots, coefficients


def _along_axis(x: Floats, y: Floats, interpolation: str, rounding: float) -> tuple[Floats, Floats]:
    """The left ends, and coefficients of shape (powers, pieces, ...) for values (len(x), ...)."""
    if interpolation == "step":
        return x, y[None]
    if interpolation == "linear":
        slopes = np.diff(y, axis=0) / _column(np.diff(x), y)
        if rounding and len(x) > 2:
            return _rounded(x, y, slopes, rounding)
        return x[:-1], np.array([y[:-1], slopes])
    from scipy.interpolate import CubicSpline, PchipInterpolator  # Slow to import.

    spline = CubicSpline(x, y) if interpolation == "cubic" else PchipInterpolator(x, y)
    return x[:-1], np.array(spline.c[::-1], dtype=float)


def _rounded(x: Floats, y: Floats, slopes: Floats, rounding: float) -> tuple[Floats, Floats]:
    """Straight pieces, with a quartic at each corner that meets them with the same curvature."""
    gaps = np.diff(x)
    half = min(rounding, 0.49) * np.minimum(gaps[1:], gaps[:-1])
    left_ends = np.empty(2 * len(x) - 3)
    left_ends[0], left_ends[1::2], left_ends[2::2] = x[0], x[1:-1] - half, x[1:-1] + half
    half, turn = _column(half, y), np.diff(slopes, axis=0)
    pieces = np.zeros((5, len(left_ends), *y.shape[1:]))
    pieces[0, 0] = y[0]
    pieces[0, 1::2], pieces[0, 2::2] = y[1:-1] - half * slopes[:-1], y[1:-1] + half * slopes[1:]
    pieces[1, ::2], pieces[1, 1::2] = slopes, slopes[:-1]
    pieces[3, 1::2], pieces[4, 1::2] = turn / (4 * half**2), -turn / (16 * half**3)
    return left_ends, pieces


def _monotone_surface(x: Floats, y: Floats, z: Floats) -> Floats:
    """Bicubic pieces with slopes so small that each cell stays between its corners' values."""
    from scipy.interpolate import CubicHermiteSpline

    def slopes(axis: Floats, values: Floats) -> Floats:
        secants = np.diff(values, axis=0) / np.diff(axis)[:, None]
        left, right = np.vstack([secants[:1], secants]), np.vstack([secants, secants[-1:]])
        size = np.minimum(np.abs(left + right) / 2, 1.5 * np.minimum(abs(left), abs(right)))
        return np.where(left * right > 0, np.sign(left) * size, 0.0)

    by_x, by_y = slopes(x, z), slopes(y, z.T)
    values = CubicHermiteSpline(y, z.T, by_y).c[::-1]
    rises = CubicHermiteSpline(y, by_x.T, 0 * by_y).c[::-1]
    surface = CubicHermiteSpline(x, np.moveaxis(values, -1, 0), np.moveaxis(rises, -1, 0))
    return np.array(surface.c[::-1], dtype=float)


def _column(values: Floats, like: Floats) -> Floats:
    return values.reshape(-1, *[1] * (like.ndim - 1))
