"""What lies round the action: ground, water, walls, rulers, labels and gauges."""

import math

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.plotting.typesetting import MISSING, number
from pbf_core.scene.elements import Element, element, moving, words
from pbf_core.scene.stage import Pen, largest

GAUGE_HEIGHT = 42
_HATCH = 12


def _level(pen: Pen, below: float) -> Floats:
    y = pen.camera.origin.imag - pen.camera.up * pen.number("at")
    pen.stage.surfaces.append(y[0])
    pen.stage.covered += [(np.nan, y), (np.nan, y + below)]
    pen.label_place, pen.label_anchor = 8 + 1j * (y + (20 if below > 0 else -14)), "start"
    return y


def _surface(pen: Pen, length: float) -> list[Element]:
    """A hatched face along x, solid towards +y."""
    face = pen.stroke("path", "body", 2.2, d=f"M0 0H{length:g}")
    if pen.is_ghost:
        return [face]
    hatches = "M0 0" + f"m{_HATCH + 8} -9l-8 9" * (int(length / _HATCH) + 1)
    return [
        element("rect", width=length, height=2000, fill=pen.color, fill_opacity=0.16),
        element("path", d=hatches, transform="translate(-8 9)", stroke=pen.color, opacity=0.7),
        face,
    ]


def ground(pen: Pen) -> list[Element]:
    placed = moving("translate(0 {})", _level(pen, 12))
    return [element("g", *_surface(pen, pen.camera.width), transform=placed)]


def ceiling(pen: Pen) -> list[Element]:
    placed = moving("translate(0 {}) scale(1 -1)", _level(pen, -12))
    return [element("g", *_surface(pen, pen.camera.width), transform=placed)]


def wall(pen: Pen) -> list[Element]:
    """`side` says on which side of the action it stands."""
    x = pen.camera.origin.real + pen.camera.across * pen.number("at")
    usual = "left" if x[0] < pen.camera.width / 2 else "right"
    outwards = -1 if pen.given("side", usual) == "left" else 1
    pen.stage.covered += [(x, np.nan), (x + 12 * outwards, np.nan)]
    pen.label_place, pen.label_anchor = x - 7 * outwards + 20j, "end" if outwards > 0 else "start"
    placed = moving(f"matrix(0 1 {outwards} 0 {{}} 0)", x)
    return [element("g", *_surface(pen, pen.camera.height), transform=placed)]


def water(pen: Pen) -> list[Element]:
    placed, color = moving("translate(0 {})", _level(pen, 16)), pen.paint("body", "sea")
    waves = "M-4 0" + "q6 -4 12 0t12 0" * (int(pen.camera.width / 24) + 2) + "V2000H-4z"
    fill = "none" if pen.is_ghost else color
    return [element("path", d=waves, fill=fill, fill_opacity=0.25, stroke=color, transform=placed)]


def round_step(span: float) -> float:
    """The least of 1, 2, 5, 10, 20, ... times a power of ten that is no less than the span."""
    power = 10.0 ** math.floor(math.log10(span))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= span * (1 - 1e-9))


def ruler(pen: Pen) -> list[Element]:
    camera, is_upright = pen.camera, pen.given("axis") == "y"
    at, unit = np.nan_to_num(pen.number("at")[0]), pen.given("unit", "")
    if is_upright:
        low, high = camera.y_of(np.array([camera.height - 10, 12]))
        step = round_step(45 / camera.up)
    else:
        low, high = camera.x_of(np.array([22, camera.width - 22]))
        step = round_step(70 / camera.across)
    values = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)[:50]
    places = camera.point([at + 0 * values, values] if is_upright else [values, at + 0 * values])
    tick, shift = ("h6", 10 + 5j) if is_upright else ("v7", 26j)
    beside = camera.point([np.array([at])] * 2)
    pen.stage.covered.append(
        (beside.real - 2, np.nan) if is_upright else (np.nan, beside.imag + 30)
    )
    outline = "".join(f"M{place.real:.1f} {place.imag:.1f}{tick}" for place in places)
    outline += f"M{beside[0].real:.1f} 0V2000" if is_upright else f"M0 {beside[0].imag:.1f}H4000"
    drawn = [element("path", d=outline, stroke=pen.color, stroke_width=1.2)]
    for value, place in zip(values, places, strict=True):
        if is_upright and any(abs(place.imag - y) < 8 for y in pen.stage.surfaces):
            continue  # it would be struck through
        text = f"{value:,.0f}".replace("-", "−") if 1e3 <= step < 1e7 else number(value, 6)
        drawn.append(
            words(
                f"{text} {unit}".strip(),
                place + shift,
                pen.given("color", "ink"),
                "start" if is_upright else "middle",
            )
        )
    pen.label_place = beside.real + 20j if is_upright else camera.width + 1j * (beside.imag - 8)
    return [] if pen.is_ghost else drawn


def readings(values: Floats, unit: str) -> list[str]:
    """With the same decimals throughout, so that the text does not flicker."""
    size = largest(np.abs(values)) or 1.0
    decimals = max(0, 2 - math.floor(math.log10(size * 1.001)))

    def written(value: float) -> str:
        if not math.isfinite(value):
            return MISSING
        if not 1e-3 <= size < 1e7:
            return number(value)
        return f"{round(value, decimals) + 0:,.{decimals}f}".replace("-", "−")

    space = "" if unit in ("", "°", "%") else " "
    return [f"{written(value)}{space}{unit}" for value in values.tolist()]


def label(pen: Pen) -> list[Element]:
    place, text = pen.point("at"), pen.given("text", "")
    pen.stands(place, 12)
    if "value" in pen:
        values = readings(pen.number("value"), pen.given("unit", ""))
        text = [f"{text} {value}".strip() for value in values]
    return [] if pen.is_ghost else [words(text, place + 5j, pen.given("color", "ink"))]


def gauge_rows(count: int, width: float) -> int:
    return math.ceil(count / max(1, width // 150))


def gauges(rows: list[list[Pen]], width: float) -> list[Element]:
    """A bar for each gauge, with a tick for each ghost."""
    columns = math.ceil(len(rows) / max(gauge_rows(len(rows), width), 1))
    drawn = []
    for index, pens in enumerate(rows):
        room = min(width / columns, 300)
        left = (width - room * columns) / 2 + room * (index % columns) + 9
        placed = f"translate({left:.1f} {GAUGE_HEIGHT * (index // columns) + 28})"
        drawn.append(element("g", *_gauge(pens, room - 18), transform=placed))
    return drawn


def _gauge(pens: list[Pen], length: float) -> list[Element]:
    lead, *ghosts = pens
    values = lead.number("value")
    low, high = min(0, -largest(-values)), max(0, largest(values))
    if "range" in lead:
        low, high = (float(np.nan_to_num(each[0])) for each in lead.numbers("range"))

    def along(value: Floats) -> Floats:
        return length * np.clip((value - low) / ((high - low) or 1), 0, 1)

    zero = along(np.zeros(1))
    bar = moving("M{} 5H{}", zero, along(values))
    name = lead.given("label", lead.part.name.replace("_", " "))
    return [
        words(name, -7j, anchor="start"),
        words(readings(values, lead.given("unit", "")), length - 7j, anchor="end"),
        element("rect", width=round(length, 1), height=10, rx=2, fill="#858b94", opacity=0.25),
        element("path", d=bar, stroke=lead.color, stroke_width=10, stroke_linecap="butt"),
        element("path", d=moving("M{} -1V11", zero), stroke="#858b94"),
        *(
            element("path", d=moving("M{} -2V12", along(pen.number("value"))), stroke=pen.color,
                    stroke_width=2.5)
            for pen in ghosts
        ),
    ]  # fmt: skip
