"""Charts for every page. `ui.charts.solutions` builds those of solved problems from these.

marks = [charts.line(t, exact, "Exact", "exact"), charts.line(t, u, "PBF", "pbf")]
charts.show(charts.Chart(marks, x="time t", y="control u"))

`pbf_core.plotting` makes the charts, and this package puts them on a Streamlit page.
"""

from pbf_core.plotting.heat import HeatMap
from pbf_core.plotting.marks import (
    Axis,
    Chart,
    Mark,
    band,
    boxes,
    extent,
    hline,
    line,
    points,
    slope_line,
    span,
    text,
    ticks,
    vline,
)
from pbf_core.plotting.output import image
from pbf_core.plotting.styles import METHOD_LABELS, Style, ramp, style
from ui.charts.draw import show, stack
from ui.charts.heat import heat_map

__all__ = [
    "METHOD_LABELS", "Axis", "Chart", "HeatMap", "Mark", "Style", "band", "boxes", "extent",
    "heat_map", "hline", "image", "line", "points", "ramp", "show", "slope_line",
    "span", "stack", "style", "text", "ticks", "vline",
]  # fmt: skip
