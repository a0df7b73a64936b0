"""A heat map, split into what shapes its specification and the table of its cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from pbf_core.plotting.typesetting import number

CELLS = "cells"  # the name of the dataset


@dataclass(frozen=True)
class HeatMap:
    """`values` has a row for each y label, from the bottom up, and a column for each x label.

    A cell without a finite value is grey. `notes`, of the same shape, are written in the cells.
    `selected` is the (row, column) of a cell to outline. With `kinds`, which gives names their
    colours, each value is the position of its cell's kind, and the legend lists the names.
    """

    values: ArrayLike
    x: tuple[str, Sequence[str]]
    y: tuple[str, Sequence[str]]
    title: str
    log: bool = True
    notes: Sequence[Sequence[str]] | None = None
    selected: tuple[int, int] | None = None
    height: int = 320
    kinds: Mapping[str, str] | None = None


@dataclass(frozen=True)
class HeatLayout:
    """All that the specification of a heat map depends on."""

    x_title: str
    y_title: str
    title: str
    rows: int
    columns: int
    log: bool
    height: int
    zoom: float
    kinds: tuple[tuple[str, str], ...] = ()


def heat_layout(heat: HeatMap, zoom: float = 1.0) -> HeatLayout:
    (x_title, columns), (y_title, rows) = heat.x, heat.y
    kinds = tuple((heat.kinds or {}).items())
    return HeatLayout(
        x_title, y_title, heat.title, len(rows), len(columns), heat.log, heat.height, zoom, kinds
    )


def cells_table(heat: HeatMap) -> pa.Table:
    """One record for each cell, row after row."""
    values = np.asarray(heat.values, float)
    rows, columns = (index.ravel().tolist() for index in np.indices(values.shape))
    with np.errstate(all="ignore"):
        shade = np.log10(np.abs(values.ravel())) if heat.log else values.ravel()
    known = np.isfinite(shade)
    middle = (shade[known].min() + shade[known].max()) / 2 if known.any() else 0.0
    cells = list(zip(rows, columns, strict=True))
    written = [number(value) for value in values.ravel()]
    if heat.kinds:
        written = [list(heat.kinds)[int(value)] for value in values.ravel()]
    return pa.table(
        {
            "row": np.array(rows, float),
            "column": np.array(columns, float),
            "shade": pa.array(shade, mask=~known),
            "dark": known & (shade < middle) & (not heat.kinds),
            "x": [heat.x[1][column] for column in columns],
            "y": [heat.y[1][row] for row in rows],
            "value": written,
            "note": [heat.notes[row][column] if heat.notes else "" for row, column in cells],
            "selected": [cell == heat.selected for cell in cells],
        }
    )
