"""The ready-made figures, as SVG paths.

Each is 100 units along its longer side, with y downwards and its place at the origin: under what
stands on the ground, and in the middle of what flies or floats. Vehicles face right.
"""

from typing import NamedTuple


class Piece(NamedTuple):
    """A filled outline. A ghost shows only the pieces that have an `edge`."""

    outline: str
    fill: str
    edge: str = "none"


class Figure(NamedTuple):
    """`box` is its top left and bottom right corners, and other parts are tied to its `hub`."""

    pixels: float  # its size if none is given
    box: tuple[complex, complex]
    pieces: tuple[Piece, ...]
    hub: complex = 0j
    nose: complex = 1
    color: str = "body"
    wheels: tuple[tuple[float, float], ...] = ()  # each x and radius
    nozzles: tuple[tuple[complex, float], ...] = ()  # each place, and the flame's size
    exhaust: tuple[str, str] = ("#ff8a1e", "#ffd84d")  # the colours of a flame and its core
    vessel: tuple[complex, complex] | None = None  # what its level fills, in the paint "body"


def _disc(x: float, y: float, across: float, up: float | None = None) -> str:
    arc = f"a{across} {up or across} 0 1 0"
    return f"M{x - across} {y}{arc} {2 * across} 0{arc} {-2 * across} 0z"


def _slab(x: float, y: float, width: float, height: float, r: float = 0) -> str:
    if not r:
        return f"M{x} {y}h{width}v{height}h{-width}z"
    across, down = width - 2 * r, height - 2 * r
    return (
        f"M{x + r} {y}h{across}q{r} 0 {r} {r}v{down}q0 {r} {-r} {r}h{-across}"
        f"q{-r} 0 {-r} {-r}v{-down}q0 {-r} {r} {-r}z"
    )


def _body(outline: str) -> Piece:
    return Piece(outline, "body", "shade")


_RAYS = "".join(
    f"M{(41 * turn + side).real:.1f} {(41 * turn + side).imag:.1f}L{(57 * turn).real:.1f} "
    f"{(57 * turn).imag:.1f}L{(41 * turn - side).real:.1f} {(41 * turn - side).imag:.1f}z"
    for turn, side in ((1j ** (k / 3), 6j * 1j ** (k / 3)) for k in range(12))
)

FIGURES = {
    "cart": Figure(
        76, (-50 - 56j, 50), hub=-35j, wheels=((-29, 13), (29, 13)),
        pieces=(_body(_slab(-50, -56, 100, 42, 7)), Piece(_slab(-44, -51, 88, 6, 3), "tint")),
    ),
    "car": Figure(
        92, (-50 - 41j, 50), hub=-19j, wheels=((-29, 9.5), (30, 9.5)),
        pieces=(
            _body("M-48-8q-3-1-2-13q1-6 9-7l9-9q4-4 11-4h22q6 0 11 4l11 10l20 3q8 2 7 11q0 5-4 5z"),
            Piece("M-34-28l7-7q2-2 7-2h8v9zM-9-28v-9h10q4 0 8 3l7 6z", "glass"),
            Piece(_disc(46, -19, 3, 2.2), "glow"),
            Piece(_slab(-50, -22, 4, 5), "red"),
        ),
    ),
    "train": Figure(
        130, (-50 - 33j, 50), hub=-17j, wheels=((-39, 4), (-29, 4), (22, 4), (32, 4)),
        pieces=(
            Piece("M-28-28l-6-3l7-3h-6v-1h13v1h-4l-7 3l6 3z", "grey"),
            _body("M-50-5v-20q0-3 3-3h65q12 0 22 9l8 8q4 6-3 6z"),
            Piece("".join(_slab(-45 + 12 * k, -23, 9, 7, 1) for k in range(5)), "glass"),
            Piece("M20-24q8 0 16 8h-16z", "glass"),
            Piece("M-50-13h95l3 3h-98z", "white"),
        ),
    ),
    "rocket": Figure(
        70, (-27 - 50j, 27 + 50j), nose=-1j, nozzles=((42j, 1.0),),
        pieces=(
            Piece("M-8 34h16l3 9h-22z", "dark"),
            _body("M-13 10q-15 10-14 40l16-15zM13 10q15 10 14 40l-16-15z"),
            Piece("M0-50q24 28 12 86h-24q-12-58 12-86z", "white", "edge"),
            Piece("M0-50q9 10 12.4 25h-24.8q3.4-15 12.4-25z", "body"),
            Piece(_disc(0, -8, 8), "shade"),
            Piece(_disc(0, -8, 5.5), "glass"),
            Piece(_slab(-1.8, 16, 3.6, 30, 1.5), "body"),
        ),
    ),
    "lander": Figure(
        64, (-50 - 88j, 50), hub=-48j, nose=-1j, nozzles=((-16j, 1.0),),
        pieces=(
            Piece("M-26-40l-17 37h-7v3h18v-3h-7l19-27zM26-40l17 37h7v3h-18v-3h7l-19-27z", "metal", "edge"),
            Piece("M-6-30h12l6 14h-24z", "dark"),
            Piece(_slab(-31, -52, 62, 23, 3), "amber", "wood"),
            _body("M-18-52l-8-10v-14l12-12h28l12 12v14l-8 10z"),
            Piece("M-17-74h13v11zM17-74h-13v11z", "glass"),
        ),
    ),
    "aeroplane": Figure(
        92, (-50 - 25j, 50 + 22j),
        pieces=(
            Piece("M6-5l-14-13h-6l5 13z", "shade"),
            _body("M-33-6l-11-19h-7l4 20z"),
            Piece("M-49-6h81q11 0 18 8q-2 5-16 5h-52q-16-1-31-10z", "white", "edge"),
            _body("M13 3l-26 19h-8l12-19zM-37-2l-10 8h-5l4-8z"),
            Piece(_slab(0, 9, 13, 6, 2.5), "dark"),
            Piece("M37-3.5h5l4 3.5h-9z" + "".join(_disc(-24 + 7 * k, -1.5, 1.4) for k in range(9)), "cell"),
        ),
    ),
    "glider": Figure(
        92, (-42 - 38j, 40 + 40j),
        pieces=(
            _body("M16-2l-16-36h-5l8 36z"),
            Piece("M40 1q-6-8-22-6l-50 4l-5-14h-4l1 17l52 4q22 2 28-5z", "white", "edge"),
            _body("M17 1l-21 39h-5l12-39zM-45-17h13v2.5h-13z"),
            Piece("M35-2q-6-5-15-3.5l2 4z", "cell"),
        ),
    ),
    "shuttle": Figure(
        92, (-50 - 34j, 50 + 20j), nozzles=((-50, 0.8),),
        pieces=(
            Piece("M-42-8l-8-2v8l8-1zM-42 1l-8-1v8l8-2z", "dark"),
            _body("M-25-10l-17-24h-8l7 24z"),
            Piece("M-43-10h69q5 0 9 5q11 2 15 8q-2 5-18 6h-75z", "white", "edge"),
            Piece("M-43 5h76q8 0 11-6q4 1 6 4q-2 5-18 6h-75z", "dark"),
            Piece("M-43-12h10q6 0 8 6h-18z", "metal"),
            _body("M20 4l-30 5l-20 11h-11l3-16z"),
            Piece("M25-8h4l4 4h-8z", "cell"),
        ),
    ),
    "drone": Figure(
        80, (-50 - 19j, 50 + 19j), nose=-1j, nozzles=((-33 + 2j, 0.4), (33 + 2j, 0.4)),
        exhaust=("#9fd6ea", "#dff2f9"),
        pieces=(
            Piece("M-10 6l-8 13h3l9-13zM10 6l8 13h-3l-9-13z", "grey"),
            Piece("M-36-13h6v8h60v-8h6v13h-72z", "dark", "edge"),
            _body(_slab(-16, -11, 32, 19, 7)),
            Piece(_disc(-33, -16, 17, 2.5) + _disc(33, -16, 17, 2.5), "metal", "edge"),
            Piece(_disc(0, -1, 4), "glass"),
        ),
    ),
    "satellite": Figure(
        76, (-50 - 30j, 50 + 16j),
        pieces=(
            Piece(_slab(-20, -1.5, 40, 3) + _slab(-1, -30, 2, 16), "grey"),
            Piece(_slab(-50, -11, 32, 22) + _slab(18, -11, 32, 22), "cell", "metal"),
            Piece("".join(_slab(x, -11, 0.8, 22) for x in (-40, -29, 28, 39)) + _slab(-50, -0.4, 100, 0.8), "glass"),
            Piece("M-11-27q11 17 22 0z", "white", "edge"),
            _body(_slab(-12, -16, 24, 32, 3)),
        ),
    ),
    "planet": Figure(
        44, (-50 - 50j, 50 + 50j), color="sea",
        pieces=(
            _body(_disc(0, 0, 50)),
            Piece("M-34-33q14-13 28-10q6 8-3 14q-2 10-11 11q-3 8 8 12q14 3 11 16q-6 10-9 26q-9-4-9-22q-9-8-6-19q-12-10-9-28zM18-40q18 6 27 26q-9 3-7 13q1 16-11 25q-8-8-6-19q-13-4-9-15q9-5 10-12q-9-8-4-18z", "leaf"),
        ),
    ),
    "sun": Figure(
        46, (-57 - 57j, 57 + 57j),
        pieces=(Piece(_RAYS, "amber"), Piece(_disc(0, 0, 36), "glow", "amber")),
    ),
    "boat": Figure(  # from above
        52, (-50 - 21j, 50 + 21j),
        pieces=(
            _body("M-50-16q62-16 100 16q-38 32-100 16z"),
            Piece("M-44-11q52-12 81 11q-29 23-81 11z", "white"),
            Piece("M-2-11q14 0 16 11q-2 11-16 11z", "cell"),
            Piece(_slab(-24, -11, 25, 22, 3), "tint"),
        ),
    ),
    "ship": Figure(
        100, (-50 - 38j, 50 + 8j), hub=-6j,
        pieces=(
            Piece(_slab(-36, -38, 7, 10), "red"),
            Piece("M-42-10v-20h22v20z", "white", "edge"),
            Piece(_slab(-39, -26, 17, 4), "cell"),
            Piece(_slab(-15, -19, 15, 9) + _slab(1, -28, 15, 8), "amber"),
            Piece(_slab(1, -19, 15, 9) + _slab(-15, -28, 15, 8), "leaf"),
            Piece(_slab(17, -19, 15, 9), "red"),
            _body("M-50-11h82l3-4h15l-13 23h-80q-7-6-7-19z"),
        ),
    ),
    "island": Figure(  # from above, and exactly round
        90, (-50 - 50j, 50 + 50j),
        pieces=(
            Piece(_disc(0, 0, 50), "sand", "wood"),
            Piece("M-36-8q0-26 26-28q14-8 28 3q20 7 18 29q6 20-13 31q-14 15-34 7q-28-4-25-42z", "#86c58b"),
            Piece(_disc(-17, -15, 9) + _disc(-3, -23, 7) + _disc(18, 17, 9) + _disc(-17, 18, 7) + _disc(21, -14, 6), "leaf"),
        ),
    ),
    "tank": Figure(
        96, (-36 - 100j, 36), hub=-50j, vessel=(-32 - 94j, 32 - 4j),
        pieces=(
            Piece("M-38-100h6v96h64v-96h6v2l-2 2v90q0 6-6 6h-60q-6 0-6-6v-90l-2-2z", "metal", "edge"),
            Piece("".join(_slab(-32, -27 - 22.5 * k, 10, 1.2) for k in range(3)), "edge"),
        ),
    ),
    "battery": Figure(
        80, (-27 - 100j, 27), hub=-46j, vessel=(-20 - 85j, 20 - 7j), color="leaf",
        pieces=(
            Piece(_slab(-27, -92, 54, 92, 6) + "M-23-88v84h46v-84z" + _slab(-10, -100, 20, 8), "grey", "edge"),
            Piece("M5-70l-17 28h10l-3 21l17-29h-10z", "glow", "amber"),
        ),
    ),
    "thermometer": Figure(
        90, (-14 - 100j, 14), hub=-50j, vessel=(-4 - 93j, 4 - 22j), color="red",
        pieces=(
            Piece("M-8-25.5v-66.5a8 8 0 0 1 16 0v66.5a14 14 0 1 1-16 0zM-6-24.4a12 12 0 1 0 12 0v-67.6a6 6 0 0 0-12 0z", "metal", "edge"),
            Piece(_disc(0, -14, 10), "body"),
            Piece("".join(_slab(10, -88 + 14 * k, 7, 1.5) for k in range(5)), "grey"),
        ),
    ),
    "flag": Figure(
        44, (-5 - 100j, 58), color="red",
        pieces=(
            _body("M2-98q14-6 28 1t28 2v38q-14 5-28-2t-28-1z"),
            Piece(_slab(-2.5, -100, 5, 100, 2), "grey", "grey"),
        ),
    ),
    "target": Figure(
        28, (-50 - 50j, 50 + 50j), color="red",
        pieces=(_body(_disc(0, 0, 50)), Piece(_disc(0, 0, 34), "white"), Piece(_disc(0, 0, 17), "body")),
    ),
    "pivot": Figure(
        46, (-50 - 48j, 50 + 14j),
        pieces=(
            Piece("M-24-38l12 44a13 13 0 0 0 24 0l12-44z", "metal", "edge"),
            Piece(_slab(-50, -48, 100, 11, 2), "grey", "edge"),
            Piece(_disc(0, 0, 6), "dark"),
        ),
    ),
    "house": Figure(
        70, (-50 - 88j, 50), hub=-30j, color="sand",
        pieces=(
            Piece(_slab(20, -84, 11, 24), "grey"),
            _body(_slab(-39, -52, 78, 52)),
            Piece("M-50-50l50-38l50 38z", "red", "wood"),
            Piece(_slab(-27, -34, 18, 34), "wood"),
            Piece(_slab(5, -37, 22, 19), "glass", "wood"),
        ),
    ),
    "tree": Figure(
        48, (-32 - 100j, 32), hub=-55j, color="leaf",
        pieces=(Piece(_slab(-5, -20, 10, 20), "wood"), _body("M0-100l20 32h-9l17 26h-10l14 24h-64l14-24h-10l17-26h-9z")),
    ),
    "cloud": Figure(
        64, (-50 - 28j, 50 + 22j),
        pieces=(Piece("M-33 22a17 17 0 0 1-2-34a23 23 0 0 1 42-6a17 17 0 0 1 26 8a16 16 0 0 1 1 32z", "#dfe8f1", "#b9c6d4"),),
    ),
    "person": Figure(
        56, (-20 - 100j, 20), hub=-52j,
        pieces=(
            Piece("M-10-44h20l3 44h-10l-3-32l-3 32h-10z", "dark", "edge"),
            _body("M-8-76h16q7 0 8 7l4 26h-7l-3-18v19h-20v-19l-3 18h-7l4-26q1-7 8-7z"),
            Piece(_disc(0, -89, 11), "sand", "wood"),
        ),
    ),
    "fish": Figure(
        54, (-50 - 28j, 50 + 22j),
        pieces=(
            Piece("M14-18q-10-14-26-9l4 14z", "shade"),
            _body("M50 0q-34-42-78-4l-22-16q8 20 0 40l22-16q44 38 78-4z"),
            Piece(_disc(31, -4, 4.5), "white"),
            Piece(_disc(32, -4, 2.2), "dark"),
        ),
    ),
}  # fmt: skip
