"""Sliders for a problem's own constants."""

import math
from collections.abc import Callable, Collection

import numpy as np
import streamlit as st

import pbf_core as pbf
from ui import controls, text

CONSTANT = "c."  # before the name of a constant in the URL
_MOST_OPEN = 2  # more are folded away
_MOST_SLIDERS = 30
_SIZES = (-100_000, 100_000)  # the problem file has the real limit, and names it


def constant_controls(
    problem: pbf.Problem, without: Collection[str] = (), beside: Callable[[str], None] | None = None
) -> dict[str, float]:
    """The constants that were moved. A file that gives ranges has chosen which get sliders."""
    offered = list(problem.ranges or problem.constants)[:_MOST_SLIDERS]
    names = {
        name: key
        for name in problem.constants
        if (key := CONSTANT + name) not in without and (name in offered or key in st.query_params)
    }
    if not names:
        return {}
    moved = {}
    with controls.fold("Constants", list(names.values()), is_open=len(names) <= _MOST_OPEN):
        for name, key in names.items():
            given = float(problem.constants[name])
            stops = _stops(given, problem.ranges.get(name))
            label = text.plain(text.symbol(name))
            if name in problem.sizes:
                size = round(given)
                whole = sorted({max(round(stop), min(size, 1)) for stop in stops})
                value = float(controls.steps(label, key, size, whole, limits=_SIZES))
            else:
                value = controls.steps(label, key, given, stops, limits=(-1e300, 1e300))
                if beside:
                    beside(name)
            if value != given:
                moved[name] = value
    return moved


def _stops(value: float, limits: tuple[float, float] | None) -> list[float]:
    """Some forty round numbers over a constant's range, or around its value."""
    low, high = limits or (sorted((value / 4, value * 2)) if value else (-1.0, 1.0))
    if not 1e-300 < high - low < 1e300:
        return [value, 0.0, 1.0]
    if low > 0 and high / low >= 100:
        inner = [float(f"{stop:.2g}") for stop in np.geomspace(low, high, 41)]
    else:
        power = 10.0 ** math.floor(math.log10((high - low) / 50))
        step = next(power * m for m in (1, 2, 5, 10) if (high - low) / (power * m) <= 50)
        counts = range(math.ceil(low / step), math.floor(high / step) + 1)
        inner = [float(f"{count * step:.12g}") for count in counts]
    return [float(low), *(stop for stop in inner if low < stop < high), float(high)]
