"""The views of the lesson that leads from collocation to the integral penalty."""

import numpy as np

from lessons.collocation_to_penalty import maths
from lessons.common import figures, ringing, sampling
from lessons.common.cases import error
from lessons.kit.page import Lesson
from ui import charts, controls, solving, text
from ui.charts import Chart
from ui.charts.solutions import TIME, extended, function_chart

ELEMENTS = 10


def ask_degree_and_points(lesson: Lesson, highest: int) -> tuple[int, int]:
    first = lesson.controls.container()
    with lesson.controls:
        degrees = range(2, highest + 1)
        degree = controls.choice("Degree $p$", "degree", 2, degrees, clears=["points"])
    with first:
        label = "Points $n$, from $p$ to $2p$"
        return degree, controls.slider(label, "points", degree, degree, 2 * degree)


def zoom(lesson: Lesson) -> None:
    degree, points = ask_degree_and_points(lesson, highest=4)
    with lesson.controls:
        element = controls.slider("Element to zoom into", "element", 3, 1, ELEMENTS)
    penalty = sampling.case("singular_quadratic", degree, points, ELEMENTS)
    pair = solving.solve_all([ringing.case("lgr", ELEMENTS, degree), penalty])
    start, end = pair[0].mesh[element - 1 : element + 1]
    inside = start, np.nextafter(end, start)
    whole = extended(function_chart(pair, "u", height=120), charts.span(start, end))
    close = [mark for solution in pair for mark in figures.signed_residual(solution, inside)]
    axis = "time t, inside the shaded element"
    with lesson.figure:
        charts.show(whole)
        marks = [charts.hline(0, style="exact"), *close]
        charts.show(Chart(marks, axis, "residual ẏ₀ − y₁", height=170))
    numbers = {
        "PBF sees $r_h$ =": sampling.seen_residual(pair[1]),
        "The truth is $r$ =": pair[1].residual,
        "Control error": error(pair[1]),
    }
    lesson.readings({label: text.number(value, 2) for label, value in numbers.items()})
    lesson.facts(too_few=points == degree)


def equalities(lesson: Lesson) -> None:
    degree, points = ask_degree_and_points(lesson, highest=6)
    fit, times = maths.fit_decay(degree, points), np.linspace(0, 1, 100)
    above = [
        charts.line(times, fit.exact(times), "Exact", "exact"),
        charts.line(times, fit.y(times), "Best polynomial", 0),
    ]
    below = [
        charts.hline(0, style="exact"),
        charts.line(times, fit.residual(times), style=0),
        charts.points(fit.times, fit.residual(fit.times), "Gauss points", figures.DOTS),
    ]
    with lesson.figure:
        residual = Chart(below, TIME, "residual y′ + 4y", height=190)
        charts.stack([Chart(above, TIME, "y", height=150), residual])
    lesson.facts(too_many=points > degree)
    lesson.readings(
        {
            "Unknowns": degree,
            "Equations": points,
            "Least possible $r_h$ =": text.number(round(fit.seen_residual, 20)),
            "True $r$ =": text.number(fit.true_residual),
        }
    )


VIEWS = {"zoom": zoom, "equalities": equalities}
