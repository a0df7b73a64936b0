"""The views of the lesson on quadrature stability."""

import math
from dataclasses import replace

import numpy as np

from lessons.common import carts, figures, sampling
from lessons.common.cases import gap
from lessons.common.figures import DOTS
from lessons.kit.page import Lesson
from lessons.quadrature.maths import Sawtooth
from ui import charts, controls, scenes, solving, text
from ui.charts import Axis, Chart
from ui.charts.solutions import TIME

ROOT_THREE = 1.7320508076
SLOPES = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, ROOT_THREE, 2.0, 2.5, 3.0)
CONSTRAINTS = {"sine": "sin(πx)", "linear": "x", "cubic": "x − x³"}
MOST_POINTS = 10
ROUNDING = 1e-15  # a log axis cannot show an error of zero


def ask_points(lesson: Lesson, default: int, most: int = MOST_POINTS) -> int:
    with lesson.controls:
        return controls.slider("Gauss points per element $n$", "points", default, 1, most)


def ask_slope(lesson: Lesson) -> float:
    def show(slope: float) -> str:
        return "√3" if math.isclose(slope, math.sqrt(3)) else f"{slope:g}"

    with lesson.controls:
        return controls.steps("Height $s$ of the teeth", "slope", 1.0, SLOPES, format_func=show)


def ask_constraint(default: str) -> str:
    return controls.choice("Constraint $c(x)$", "constraint", default, CONSTRAINTS)


def compare(lesson: Lesson, tooth: Sawtooth, points: int) -> None:
    seen, true = tooth.seen_residual(points), tooth.residual()
    lesson.readings({"The rule sees $r_h$ =": f"{seen:.6f}", "The truth is $r$ =": f"{true:.6f}"})
    lesson.facts(blind=seen < 1e-12)


def sawtooth(lesson: Lesson) -> None:
    with lesson.controls:
        elements = controls.steps("Elements $N$", "elements", 4, (1, 2, 4, 8, 16))
    slope, points = ask_slope(lesson), ask_points(lesson, 1)
    with lesson.more:
        tooth = Sawtooth(elements, slope, ask_constraint("sine"))
    times, x, c = tooth.at(np.linspace(-1, 1, max(240 // elements, round(20 * slope)) + 1))
    seen_times, seen_x, seen_c = tooth.samples(points)
    above = [
        charts.hline(tooth.allowed_values(), "Where c(x) = 0"),
        charts.line(times, x, "Sawtooth", 0),
        charts.points(seen_times, seen_x, "Gauss points", DOTS),
    ]
    below = [
        charts.band(times, 0, c**2, "Area r"),
        charts.line(times, c**2, style=0),
        charts.points(seen_times, seen_c**2, style=DOTS),
    ]
    squared = f"c² for c = {CONSTRAINTS[tooth.constraint]}"
    with lesson.figure:
        charts.stack(
            [Chart(above, TIME, "x(t)", height=160), Chart(below, TIME, squared, height=180)]
        )
    compare(lesson, tooth, points)


def against_points(lesson: Lesson, constraint: str, points: int) -> None:
    slope = ask_slope(lesson)
    with lesson.controls:
        tooth = Sawtooth(4, slope, ask_constraint(constraint))
    counts = range(1, MOST_POINTS + 1)
    seen = np.array([tooth.seen_residual(count) for count in counts])
    above = [
        charts.hline(tooth.residual(), "True r", "exact"),
        charts.line(counts, seen, "What the rule sees", 0),
        charts.points(counts, seen, style=0),
        charts.points(points, seen[points - 1], "Your n", DOTS),
    ]
    misses = np.maximum(np.abs(seen - tooth.residual()), ROUNDING)
    below = [charts.line(counts, misses, style=0), charts.points(counts, misses, style=0)]
    across = Axis("Gauss points per element n", integer=True)
    miss_axis = Axis("rule's error", log=True, domain=(1e-16, 1e4))
    with lesson.figure:
        charts.stack(
            [
                Chart(above, across, "integral of c²", height=190),
                Chart(below, across, miss_axis, height=150),
            ]
        )
    compare(lesson, tooth, points)


def more(lesson: Lesson) -> None:
    against_points(lesson, "sine", ask_points(lesson, 2))


def polynomial(lesson: Lesson) -> None:
    against_points(lesson, "cubic", ask_points(lesson, 4))


def optimiser(lesson: Lesson) -> None:
    points = ask_points(lesson, 2, most=8)
    with lesson.controls:
        elements = controls.steps("Elements $N$", "elements", 10, (5, 10, 20, 40))
    problem, options = sampling.case("singular_regulator", 3, points, elements)
    solution = solving.solve(problem, **options)
    curve, dots = figures.signed_residual(solution)
    residual = [curve, replace(dots, style=charts.style("sample"))]
    with lesson.figure:
        drawing = carts.on_track("y1", -0.4, 0.8, goal=0, most_push=1)
        scenes.show(solution, drawing, size=carts.STRIP)
        charts.show(Chart(residual, TIME, "residual y₁′ − y₂", height=140))
    numbers = {
        "The solver sees $r_h$ =": sampling.seen_residual(solution),
        "The truth is $r$ =": solution.residual,
        r"$F - F^\star$ =": gap(solution),
    }
    lesson.readings({label: text.number(value, 2) for label, value in numbers.items()})
    lesson.facts(hides=sampling.seen_residual(solution) < 0.5 * solution.residual)
    lesson.status(solution, because="A finer rule, used as a last check, finds broken equations.")


VIEWS = {"sawtooth": sawtooth, "more": more, "polynomial": polynomial, "optimiser": optimiser}
