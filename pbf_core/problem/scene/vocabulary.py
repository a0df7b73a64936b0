"""What a scene may say: its shapes, the keys of each, its colours and its limits."""

from typing import Literal, NamedTuple

MOST_PARTS = 300
MOST_POINTS = 200  # of one line or polygon
MOST_GAUGES = 12
MOST_FRAMES = 1_000
MOST_POSITIONS = 100_000  # points times frames, which bounds what a page is sent
MOST_OPERATIONS = 20_000
TEXT_CHARACTERS = 120

COLORS = {
    "blue": "#1f83d6", "orange": "#e0600a", "green": "#00a074", "purple": "#c96aa5",
    "amber": "#e0a100", "sky": "#3fb0d0", "grey": "#858b94", "red": "#e5484d",
    "brown": "#a9774b", "sand": "#e3c88a", "white": "#f4f6f8", "ink": "ink",
}  # fmt: skip

Kind = Literal[
    "number", "point", "vector", "points", "pair", "size", "attitude",
    "text", "flag", "color", "constants", "side", "axis",
]  # fmt: skip
CHOICES = {"side": ("left", "right"), "axis": ("x", "y")}


class Shape(NamedTuple):
    """Each group in `needs` lists keys of which exactly one must be given."""

    keys: dict[str, Kind]
    needs: tuple[tuple[str, ...], ...]


def _shape(needs: str, *groups: dict[str, Kind], **own: Kind) -> Shape:
    keys: dict[str, Kind] = {key: kind for group in groups for key, kind in group.items()}
    keys |= own
    keys |= {"label": "text", "color": "color", "opacity": "number", "when": "number"}
    return Shape(keys, tuple(tuple(group.split("|")) for group in needs.split()))


_PLACED: dict[str, Kind] = {"at": "point", "trail": "flag"}
_TURNED: dict[str, Kind] = {"angle": "number", "toward": "vector", "along": "flag"}
_FIGURE: dict[str, Kind] = _PLACED | _TURNED | {"size": "number", "flip": "flag"}
_LINK: dict[str, Kind] = {"from": "point", "to": "point", "by": "vector", "width": "number"}
_STROKE: dict[str, Kind] = {"width": "number", "dashed": "flag"}

_PLAIN_FIGURES = (
    "cart car train planet sun boat ship island flag target pivot house tree cloud person fish"
)
SHAPES: dict[str, Shape] = {
    "ball": _shape("at", _PLACED, size="number"),
    "circle": _shape("at radius", _PLACED, _STROKE, radius="number", fill="flag"),
    "box": _shape("at", _PLACED, _TURNED, size="size"),
    "polygon": _shape("points", _STROKE, points="points", fill="flag"),
    "line": _shape("from|points to|by|points", _LINK, _STROKE, points="points"),
    **{name: _shape("from to|by", _LINK) for name in ("rod", "spring", "damper")},
    "arrow": _shape("at vector|to", at="point", vector="vector", to="point", scale="number"),
    **{name: _shape("at", _STROKE, at="point") for name in ("path", "trail", "chain")},
    "curve": _shape("at over", _STROKE, at="vector", over="pair", fill="flag"),
    **{name: _shape("at", at="number") for name in ("ground", "water", "ceiling")},
    "wall": _shape("at", at="number", side="side"),
    "ruler": _shape("at", at="number", axis="axis", unit="text"),
    "label": _shape("at text|value", at="point", text="text", value="number", unit="text"),
    "gauge": _shape("value", value="number", range="pair", unit="text"),
    "handle": _shape("at", at="vector", moves="constants"),
    **{name: _shape("at", _FIGURE) for name in _PLAIN_FIGURES.split()},
    **{
        name: _shape("at", _FIGURE, thrust="number")
        for name in ("rocket", "lander", "shuttle", "drone")
    },
    **{
        name: _shape("at", _FIGURE, attitude="attitude")
        for name in ("aeroplane", "glider", "satellite")
    },
    **{name: _shape("at", _FIGURE, level="number") for name in ("tank", "battery", "thermometer")},
}

# Other words for the same thing.
SYNONYMS = {
    "airplane": "aeroplane", "plane": "aeroplane", "aircraft": "aeroplane", "floor": "ground",
    "sea": "water", "rectangle": "box", "rect": "box", "block": "box", "mass": "box",
    "disc": "circle", "disk": "circle", "dot": "ball", "point": "ball", "bob": "ball",
    "rope": "line", "cable": "line", "pole": "rod", "text": "label", "quadrotor": "drone",
    "colour": "color", "gray": "grey", "yellow": "amber", "black": "ink",
}  # fmt: skip
# Keys that a writer may expect, and the keys that they might be here.
MEANT = {
    **dict.fromkeys(("position", "pos", "center", "centre", "x", "y", "from"), ("at",)),
    **dict.fromkeys(("radius", "width", "height", "length", "scale", "r"), ("size", "radius")),
    **dict.fromkeys(("rotation", "rotate", "heading", "theta"), ("angle",)),
    **dict.fromkeys(("direction", "by", "force"), ("vector", "toward")),
    **dict.fromkeys(("text", "name", "title"), ("label",)),
    **dict.fromkeys(("min", "max", "limits"), ("range",)),
    **{"start": ("from",), "at": ("from",), "end": ("to",), "vector": ("by",)},
    **{"flame": ("thrust",), "fill": ("level", "color"), "size": ("radius", "width")},
}
