"""Scales and axes. The strings are Vega expressions, which the browser evaluates."""

import json
from typing import Literal

import altair as alt

from pbf_core.plotting.panels import AxisLayout, Layout
from pbf_core.plotting.typesetting import scientific

Direction = Literal["x", "y"]

POWERS = range(-40, 41)
_DECADES = [10.0**k for k in POWERS]
_POWER_LABEL = (
    json.dumps([{0: "1", 1: "10"}.get(k, scientific(10.0**k)) for k in POWERS], ensure_ascii=False)
    + f"[round(log(datum.value) / LN10) + {-POWERS[0]}]"
)
# A short log axis would show only one power of ten, so it is also marked at 2 and 5.
_IS_SHORT = (
    "abs(log(domain('x')[1] / domain('x')[0])) < 2.5 * LN10"
    " && min(domain('x')[0], domain('x')[1]) > 1e-4 && domain('x')[1] < 1e6"
)
_SHORT_TICKS = [float(f"{m}e{k}") for k in range(-4, 6) for m in (1, 2, 5)]
_NUMBER_LABEL = (
    "datum.value == 0 ? '0' : format(datum.value,"
    " abs(datum.value) < 1e-4 || abs(datum.value) >= 1e6 ? '.5~e' : '.8~f')"
)


def scale(name: Direction, layout: Layout) -> alt.Scale:
    axis: AxisLayout = getattr(layout, name)
    result = alt.Scale(type="log") if axis.log else alt.Scale(zero=False)
    result.reverse = axis.reverse
    result.nice = axis.log and name == "y" and not (axis.fixed or axis.tick_count)
    if axis.fixed:
        result.domain = _listed(layout, f"{name}_domain", 2)
        return result
    if not result.nice:
        padded = name == "y" or axis.log or axis.integer
        result.padding = 8 if padded and not layout.equal else 0
    if axis.log:
        # A log scale needs some range even when there is nothing to draw.
        result.domainRaw = alt.ExprRef(f"length(data('{layout.marks_name}')) ? null : [1, 10]")
    return result


def guide(name: Direction, layout: Layout) -> alt.Axis:
    axis: AxisLayout = getattr(layout, name)
    result = alt.Axis(
        title=axis.title or None,
        grid=True,
        labels=axis.labelled,
        labelExpr=_NUMBER_LABEL,
        labelOverlap="parity",
        labelSeparation=4,
        labelFlush=name == "x",
    )
    if axis.tick_count:
        result.values = _listed(layout, f"{name}_tick", axis.tick_count)
        result.tickCount = axis.tick_count
    elif axis.log and name == "x":
        result.values = alt.ExprRef(f"{_IS_SHORT} ? {_SHORT_TICKS} : {_DECADES}")
        result.labelExpr = f"{_IS_SHORT} ? ({_NUMBER_LABEL}) : {_POWER_LABEL}"
        result.tickCount = 12
    elif axis.log:
        result.values, result.labelExpr, result.tickCount = _DECADES, _POWER_LABEL, 12
    else:
        room = "width / 90" if name == "x" else "height / 40"
        result.tickCount = alt.ExprRef(f"max(3, ceil({room} / {layout.zoom}))")
    if axis.integer:
        result.tickMinStep = 1
    if name == "y":  # one width for every y axis lines up stacked charts
        result.minExtent = result.maxExtent = round(50 * layout.zoom)
        result.titleLimit = layout.height + 30
    return result


def _listed(layout: Layout, stem: str, count: int) -> alt.ExprRef:
    """The settings stem0, stem1, ... as a list."""
    return alt.ExprRef(f"[{', '.join(f'{layout.settings}.{stem}{k}' for k in range(count))}]")
