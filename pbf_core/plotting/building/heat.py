"""A heat map as an Altair chart. A click on a cell sets the selection named "cell"."""

import json

import altair as alt

from pbf_core.plotting.building.axes import POWERS
from pbf_core.plotting.heat import CELLS, HeatLayout
from pbf_core.plotting.styles import STYLES
from pbf_core.plotting.typesetting import scientific

_NO_VALUE = "#b4b8bf"
_POWER_LABEL = (
    "datum.value % 1 ? format(pow(10, datum.value), '.2~g') : "
    + json.dumps([scientific(10.0**k) if k else "1" for k in POWERS])
    + f"[datum.value + {-POWERS[0]}]"
)


def heat_chart(layout: HeatLayout) -> alt.LayerChart:
    titles = {"x": layout.x_title, "y": layout.y_title, "value": layout.title}
    tips = [alt.Tooltip(f"{field}:N", title=title) for field, title in titles.items()]
    cells = (
        alt.Chart(name="shades")
        .mark_rect(cursor="pointer", invalid=None)
        .encode(color=_shade(layout), tooltip=tips)
        .add_params(alt.selection_point("cell", fields=["row", "column"]))
    )
    outline = (
        alt.Chart()
        .transform_filter("datum.selected")
        .mark_rect(fill=None, stroke=STYLES["failed"].color, strokeWidth=3.5 * layout.zoom)
    )
    size = f"clamp(bandwidth('x') / 4.5, 8, {round(12 * layout.zoom)})"  # smaller on a phone
    ink = alt.when("datum.dark").then(alt.value("white")).otherwise(alt.value("black"))
    notes = (
        alt.Chart()
        .mark_text(
            fontSize=alt.ExprRef(size), limit=alt.ExprRef("bandwidth('x')"), cursor="pointer"
        )
        .encode(text="note:N", fill=ink)
    )
    # The axes read their labels from the cells of the first row and the first column.
    x = alt.X(
        "column:O",
        axis=_axis(layout.x_title, f"data('{CELLS}')[datum.value].x"),
        scale=alt.Scale(domain=list(range(layout.columns))),
    )
    y = alt.Y(
        "row:O",
        axis=_axis(layout.y_title, f"data('{CELLS}')[datum.value * {layout.columns}].y"),
        scale=alt.Scale(domain=list(range(layout.rows)), reverse=True),
    )
    layers = [cells, outline, notes]
    return alt.LayerChart(layer=layers, data=alt.NamedData(CELLS), height=layout.height).encode(
        x, y
    )


def _axis(title: str, label: str) -> alt.Axis:
    return alt.Axis(title=title, labelExpr=label, labelAngle=0, labelOverlap=True)


def _shade(layout: HeatLayout) -> alt.Color:
    if layout.kinds:
        names, colors = map(list, zip(*layout.kinds, strict=True))
        key = alt.Legend(title=None, orient="top", offset=5, symbolType="square")
        return alt.Color("value:N", legend=key, scale=alt.Scale(domain=names, range=colors))
    legend = alt.Legend(
        title=layout.title,
        titleOrient="right",
        titleLimit=layout.height,
        gradientLength=layout.height - 10,
        gradientThickness=10,
        offset=8,
        format=".4~g",
        labelExpr=_POWER_LABEL if layout.log else alt.Undefined,
    )
    unknown = {"test": "!isValid(datum.shade)", "value": _NO_VALUE}
    return alt.Color("shade:Q", legend=legend, scale=alt.Scale(scheme="viridis"), condition=unknown)
