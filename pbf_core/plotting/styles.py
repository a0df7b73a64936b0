"""How things are drawn. Each method keeps one colour, dash and symbol everywhere.

The colours follow Okabe and Ito's palette for colour-blind readers, at a middle lightness that
reads on both the light and the dark theme.
"""

from dataclasses import dataclass

BLUE, VERMILLION, GREEN, PURPLE = "#1f83d6", "#e0600a", "#00a074", "#c96aa5"
AMBER, SKY, GREY = "#c99400", "#3fb0d0", "#858b94"


@dataclass(frozen=True)
class Style:
    color: str
    dash: tuple[float, ...] = ()
    width: float = 2.2
    opacity: float = 1.0
    shape: str = "circle"
    size: float = 55.0
    filled: bool = True


METHOD_LABELS = {
    "pbf": "PBF",
    "lgr": "LGR",
    "hermite-simpson": "Hermite-Simpson",
    "trapezoidal": "Trapezoidal",
}

PALETTE = (
    Style(BLUE),
    Style(VERMILLION, (7, 3), shape="square"),
    Style(GREEN, (8, 2.5, 2, 2.5), shape="triangle-up"),
    Style(PURPLE, (2.5, 2), shape="diamond"),
    Style(AMBER, (12, 3), shape="triangle-down"),
    Style(SKY, (4, 4), shape="cross"),
    Style(GREY, (8, 2, 2, 2, 2, 2), shape="triangle-left"),
)

STYLES = dict(zip(METHOD_LABELS, PALETTE, strict=False)) | {
    "exact": Style(GREY, width=7, opacity=0.5),
    "bound": Style(GREY, (6, 4), width=1.5),
    "guide": Style(GREY, (3, 3), width=1.5),
    "mesh": Style(GREY, width=1, opacity=0.4),
    "sample": Style(AMBER, size=40),
    "reading": Style(AMBER, size=45, filled=False),
    "accent": Style(AMBER),
    "note": Style(GREY),
    "faint": Style(GREY, width=1, opacity=0.45, size=18),
    "region": Style(GREY, opacity=0.2),
    "inaccurate": Style(AMBER, filled=False, size=330, opacity=0.7),
    "failed": Style("#e5484d", shape="M-1,-1L1,1M-1,1L1,-1", size=130, filled=False),
}

# A Style, the name of one in STYLES, or a position in the palette.
StyleLike = Style | str | int


def style(like: StyleLike) -> Style:
    if isinstance(like, Style):
        return like
    return STYLES[like] if isinstance(like, str) else PALETTE[like % len(PALETTE)]


def ramp(position: int, count: int) -> Style:
    """The style of one member of an ordered family: from violet through green to vermillion."""
    stops = ((123, 82, 201), (31, 131, 214), (0, 160, 116), (201, 148, 0), (224, 80, 10))
    place = position / max(count - 1, 1) * (len(stops) - 1)
    index = min(int(place), len(stops) - 2)
    pairs = zip(stops[index], stops[index + 1], strict=True)
    mixed = (round(low + (high - low) * (place - index)) for low, high in pairs)
    return Style("#" + "".join(f"{channel:02x}" for channel in mixed))
