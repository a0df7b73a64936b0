"""The views of the lesson on the norm bound."""

import numpy as np
from numpy.polynomial import Legendre

from lessons.common.figures import GUARANTEE, score, with_dots
from lessons.kit.page import Lesson
from lessons.norm_bound import maths
from pbf_core.paper.slopes import fit_slope
from ui import charts, controls, text
from ui.charts import Axis, Chart, Mark, handles

FIRST_SHAPE = (0.0, 1.0, 0.4, -0.5, 0.0, 0.0)
LENGTHS = (0.01, 0.0625, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
WIDTHS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.2, 0.5)
EXTREMAL = charts.Style(charts.style(2).color, size=110)
HEIGHT = "u, scaled to ‖u‖₂ = 1"


def curve(u: Legendre, label: str, style: charts.Style | str | int, start: float = 0.0) -> Mark:
    times, values = u.linspace(80)
    return charts.line(start + times, values, label, style)


def ceiling(bound: float, label: str = "Bound (p+1)/√|T|") -> list[Mark]:
    return [charts.hline([-bound, bound], label, GUARANTEE), charts.extent(y=1.12 * bound)]


def compare(lesson: Lesson, name: str, height: float, bound: float) -> None:
    lesson.readings({name: height, "Bound": bound, "Share of the bound": f"{height / bound:.1%}"})


def ask_degree(lesson: Lesson, default: int = 3, highest: int = 10) -> int:
    with lesson.controls:
        return controls.slider("Degree $p$", "degree", default, 1, highest)


def ask_length(lesson: Lesson, label: str = "Element length $|T|$") -> float:
    with lesson.controls:
        return controls.steps(label, "length", 1.0, LENGTHS)


def ask_width(lesson: Lesson, default: float) -> float:
    with lesson.controls:
        return controls.steps("Width of the spike $w$", "width", default, WIDTHS)


def shape(lesson: Lesson) -> None:
    degree, length = ask_degree(lesson, highest=len(FIRST_SHAPE) - 1), ask_length(lesson)
    with lesson.more:
        reveal = controls.toggle("Show the extremal polynomial", "extremal")
    names = [f"dot{number}" for number in range(1, degree + 2)]
    times, first = maths.handles(degree, length), FIRST_SHAPE[: degree + 1]
    dots = handles.points("Dot", names, times, first, y_range=(-1, 1), step=0.05)
    drawn, bound = maths.through_dots(dots.y, length), maths.bound(degree, length)
    u = maths.normalised(drawn)
    marks = [curve(maths.extremal(degree, length), "Extremal", "exact")] if reveal else []
    marks += [*ceiling(bound, "Bound"), curve(u, "", 0), charts.extent(y=-1.12 * bound)]
    across = Axis("time t", domain=(-0.04 * length, 1.04 * length))
    by_hand = [charts.hline(0, style="guide"), curve(drawn, "Your shape", 0)]
    left, right = lesson.figure.columns(2, vertical_alignment="bottom")
    with left:
        handles.show(
            with_dots(Chart(by_hand, across, Axis("shape", domain=(-1.6, 1.6)), height=300), dots),
            dots,
        )
    with right:
        charts.show(Chart(marks, "time t", HEIGHT, height=300))
    height = maths.sup_norm(u)
    lesson.readings({"Your height ‖u‖∞": height, "Bound": bound})
    with lesson.controls:
        score(height / bound, "your share of the bound")


def random(lesson: Lesson) -> None:
    degree = ask_degree(lesson, 6)
    with lesson.controls:
        count = controls.slider("How many", "count", 30, 1, 60)
        seed = controls.slider("Draw again", "seed", 1, 1, 50)
    drawn = maths.random_polynomials(degree, 1.0, count, seed)
    tallest = max(drawn, key=maths.sup_norm)
    marks = [
        *(curve(u, "Random", "faint") for u in drawn),
        *ceiling(maths.bound(degree, 1.0)),
        curve(tallest, "Tallest of them", 0),
        curve(maths.extremal(degree, 1.0), "Extremal", EXTREMAL),
    ]
    with lesson.figure:
        charts.show(Chart(marks, "time t", HEIGHT, height=320))
    compare(lesson, "Tallest random ‖u‖∞", maths.sup_norm(tallest), maths.bound(degree, 1.0))


def growth(lesson: Lesson) -> None:
    degree, length = ask_degree(lesson), ask_length(lesson)
    degrees, lengths = range(11), LENGTHS
    by_degree = [maths.sup_norm(maths.extremal(p, length)) for p in degrees]
    by_length = [maths.sup_norm(maths.extremal(degree, h)) for h in lengths]
    height = maths.sup_norm(maths.extremal(degree, length))
    panels = (
        (Axis("degree p", integer=True), degrees, by_degree, degree),
        (Axis("element length |T|", log=True), lengths, by_length, length),
    )
    bounds = [maths.bound(p, length) for p in degrees], [maths.bound(degree, h) for h in lengths]
    columns = lesson.figure.columns(2)
    for column, (axis, x, heights, chosen), bound in zip(columns, panels, bounds, strict=True):
        marks = [
            charts.line(x, bound, "Bound", GUARANTEE),
            charts.points(x, heights, "Extremal, measured", EXTREMAL),
            charts.vline(chosen, style="guide"),
        ]
        with column:
            charts.show(Chart(marks, axis, Axis("height ‖u‖∞", log=axis.log), height=320))
    slope = text.number(fit_slope(lengths, by_length))
    lesson.readings({"Height at the dotted line": height, "Fitted slope against |T|": slope})


def mesh(lesson: Lesson) -> None:
    with lesson.controls:
        ratios = (0.01, 0.02, 0.04, 0.1, 0.25, 0.5, 1.0)
        ratio = controls.steps(r"Shortest over longest, $\vartheta$", "ratio", 0.25, ratios)
    degree, length = ask_degree(lesson), ask_length(lesson, "Longest element $h$")
    nodes = maths.squeezed_mesh(length, ratio)
    tallest = [maths.extremal(degree, size) for size in np.diff(nodes)]
    bound = maths.bound(degree, ratio * length)
    marks = [
        charts.vline(nodes),
        charts.hline(bound, "Bound (p+1)/√(ϑh)", GUARANTEE),
        charts.hline(maths.bound(degree, length), "(p+1)/√h", "bound"),
        *(curve(u, "Extremals", EXTREMAL, start) for u, start in zip(tallest, nodes, strict=False)),
        charts.extent(y=1.12 * bound),
    ]
    with lesson.figure:
        charts.show(Chart(marks, "time t", HEIGHT, height=320))
    compare(lesson, "Tallest on this mesh", max(map(maths.sup_norm, tallest)), bound)


def spike(lesson: Lesson) -> None:
    bell, degree = maths.Spike(ask_width(lesson, 0.02), 1.0), ask_degree(lesson)
    times = bell.sample_times()
    marks = [
        charts.hline(maths.bound(degree, 1.0), "Bound (p+1)/√|T|", GUARANTEE),
        curve(maths.extremal(degree, 1.0), "Extremal polynomial", EXTREMAL),
        charts.line(times, bell(times), "Spike", "accent"),
    ]
    with lesson.figure:
        charts.show(Chart(marks, "time t", HEIGHT, height=320))
    compare(lesson, "Height of the spike", bell.height, maths.bound(degree, 1.0))


def barrier(lesson: Lesson) -> None:
    with lesson.controls:
        size = controls.slider(r"Size of the dent $\delta$", "dent", 0.12, 0.01, 0.4, step=0.01)
    degree, bell = ask_degree(lesson), maths.Spike(ask_width(lesson, 0.005), 1.0)
    worst, times = maths.extremal(degree, 1.0), bell.sample_times()
    marks = [
        charts.hline(1.0, "Before the dent", "exact"),
        charts.hline(0.0, "log z ends here", GUARANTEE),
        curve(1 - size * worst, "Worst polynomial dent", EXTREMAL),
        charts.line(times, 1 - size * bell(times), "Spike", "accent"),
    ]
    with lesson.figure:
        charts.show(Chart(marks, "time t", "z, which must stay positive", height=290))
    readings: dict[str, float] = {}
    for name, dent in (("Polynomial", worst), ("Spike", bell)):
        lowest, value = maths.barrier_after_dent(dent, size)
        readings |= {f"{name}: least z": round(lowest, 3), f"{name}: −∫log z": round(value, 3)}
    lesson.readings(readings)


VIEWS = {
    "shape": shape,
    "random": random,
    "growth": growth,
    "mesh": mesh,
    "spike": spike,
    "barrier": barrier,
}
