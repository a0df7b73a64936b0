"""The slider behind `controls.slider`, `steps` and `log_slider`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ui import labels, live

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_HTML = """<div class="slider">
<div class="top"><label for="thumb"></label><button hidden>?</button><b class="value"></b></div>
<input id="thumb" type="range" role="slider" min="0" aria-describedby="help">
<div class="ends" aria-hidden="true"><span></span><span></span></div>
<div id="help" role="tooltip"></div>
</div>"""


@dataclass(frozen=True)
class Slider:
    """`stops` gives the text of each value, in rising order. Only an even slider has a `step`."""

    label: str
    name: str
    value: float
    default: float
    stops: Mapping[float, str]
    step: float | None = None
    help: str | None = None
    disabled: bool = False
    label_visibility: str = "visible"
    width: int | Literal["stretch"] = "stretch"


def draw(slider: Slider) -> None:
    data = {
        "name": slider.name,
        "label": labels.pieces(slider.label) if slider.label_visibility == "visible" else (),
        "spoken": labels.words(slider.label),
        "help": labels.pieces(slider.help or ""),
        "stops": [float(stop) for stop in slider.stops],
        "texts": [str(shown) for shown in slider.stops.values()],
        "place": list(slider.stops).index(slider.value),
        "disabled": slider.disabled,
    }
    moves = {} if slider.disabled else {slider.name: slider.default}
    live.mount(
        "slider", slider.name, data, moves, js=_SCRIPT, css=_STYLE, html=_HTML, width=slider.width
    )
