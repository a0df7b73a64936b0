"""A family of functions, such as T[1] to T[99], as one bundle of curves."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.plotting.marks import Mark, extent, line, text
from pbf_core.plotting.styles import StyleLike, ramp, style
from pbf_core.plotting.typesetting import symbol

T = TypeVar("T")

MOST_MEMBERS = 40  # more would merge into a blot
MOST_OVERLAID = 8  # where several runs share a chart
_SHADES = 9  # each is a layer of the chart
_LINE_OF_TEXT = 0.3  # of the range of the curves
_INDEX = re.compile(r"\[.*\]")


def grouped(names: Iterable[str]) -> dict[str, list[str]]:
    """The members of each family under its bare name, and every other name under itself."""
    groups: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        groups.setdefault(_INDEX.sub("", name), []).append(name)
    return groups


def members(name: str, names: Sequence[str]) -> list[str]:
    """Those of `names` that a name stands for: itself, or a whole family."""
    return [name] if name in names else grouped(names).get(name, [])


def group_symbol(name: str, names: Sequence[str]) -> str:
    """θ₁ for a function, and T[i] for a family."""
    if name in names:
        return symbol(name)
    bare = name.rstrip("'")
    return f"{symbol(bare)}[i]{name[len(bare) :]}"


def evenly(items: Sequence[T], most: int) -> list[T]:
    """All, or so many from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(len(items), most)).round().astype(int)
    return [items[place] for place in places]


def shaded(times: Floats, curves: Mapping[str, Floats]) -> list[Mark]:
    """One run's members from violet to vermillion, with the first and the last named."""
    names, shades = list(curves), min(len(curves), _SHADES)
    pens = {
        name: replace(ramp(place * shades // len(names), shades), width=1.8)
        for place, name in enumerate(names)
    }
    marks = [line(times, curves[name], style=pens[name]) for name in names]
    values = np.array(list(curves.values()))
    shares = (times - times[0]) / np.ptp(times)
    for row, middle in {0: 0.28, len(names) - 1: 0.72}.items():
        # Beside the bundle, where this member stands out most in its own half of the chart.
        off = np.nan_to_num(values[row] - values.mean(axis=0))
        at = np.where(np.abs(shares - middle) < 0.18, np.abs(off), -1).argmax()
        low, high = values[:, at].min(), values[:, at].max()
        y = high if off[at] >= 0 else low - _LINE_OF_TEXT * np.ptp(values)
        marks.append(text(times[at], y, names[row], pens[names[row]], "center"))
        marks.append(extent(y=y + 0.6 * _LINE_OF_TEXT * np.ptp(values)))
    return marks


def alike(times: Floats, curves: Iterable[Floats], label: str, like: StyleLike) -> list[Mark]:
    """One of several runs: all its members in its own style."""
    pen = replace(style(like), width=1.4)
    return [line(times, values, label, pen) for values in curves]
