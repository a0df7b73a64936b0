"""Charts as Altair objects, as image files, and as specifications for a page.

Altair and the renderer take half a second to load, so each function imports them when called.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal

from pbf_core.plotting.heat import HeatLayout, HeatMap
from pbf_core.plotting.marks import Chart
from pbf_core.plotting.panels import Layout

if TYPE_CHECKING:
    import altair as alt

Figure = Chart | Sequence[Chart] | HeatMap
WIDTH = 720


def altair_chart(figure: Figure, width: int = WIDTH) -> "alt.VConcatChart | alt.LayerChart":
    """A chart, a stack of them or a heat map, with its data, as the app draws it."""
    from pbf_core.plotting import building

    return building.with_data([figure] if isinstance(figure, Chart) else figure, width)


def image(figure: Figure, kind: Literal["svg", "png"]) -> bytes:
    """The contents of an image file. It needs no browser and no network."""
    import vl_convert

    from pbf_core.plotting import building

    spec = building.as_dict(altair_chart(figure))
    if kind == "svg":
        return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]).encode()
    return vl_convert.vegalite_to_png(spec, scale=2, allowed_base_urls=[])


@lru_cache(maxsize=512)
def specification(layout: Layout | HeatLayout) -> dict[str, Any]:
    """Vega-Lite that fills its container and names its datasets. Callers share it: change none."""
    from pbf_core.plotting import building

    return building.as_dict(building.for_page(layout))
