"""Charts for every page. `ui.charts.solutions` builds those of solved problems from these.

marks = [charts.line(t, exact, "Exact", "exact"), charts.line(t, u, "PBF", "pbf")]
charts.show(charts.Chart(marks, x="time t", y="control u"))
"""

from ui.charts.draw import image, show, stack
from ui.charts.heat import HeatMap, heat_image, heat_map
from ui.charts.marks import (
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
from ui.charts.styles import METHOD_LABELS, Style, ramp, style

__all__ = [
    "METHOD_LABELS", "Axis", "Chart", "HeatMap", "Mark", "Style", "band", "boxes", "extent",
    "heat_image", "heat_map", "hline", "image", "line", "points", "ramp", "show", "slope_line",
    "span", "stack", "style", "text", "ticks", "vline",
]  # fmt: skip
