"""The views of the lesson on rough solutions."""

from dataclasses import replace

import numpy as np
import streamlit as st

from lessons.common import carts
from lessons.common.cases import error, exact, gap
from lessons.kit.page import Lesson
from lessons.rough_solutions import chattering, rough
from ui import charts, controls, scenes, solving, text
from ui.charts import Axis, Chart
from ui.charts.solutions import TIME, extended, function_chart, node_ticks, plot_times

MESH_STYLES = {False: ("Equal", 0), True: ("Graded", 4)}


def approximate(
    lesson: Lesson, function: rough.RoughFunction, truth: charts.Style, theory: float
) -> None:
    """Draw the best approximation above its convergence. `theory` is the uniform order."""
    with lesson.controls:
        elements = controls.steps("Elements $N$", "elements", 8, rough.ELEMENT_COUNTS[:6])
        degree = controls.slider("Degree $p$", "degree", 0, 0, 4)
    with lesson.controls if lesson.view == "step" else lesson.more:
        graded = controls.toggle("Grade the mesh towards $t = 1$", "graded")
    best = rough.best_approximation(function, rough.mesh(elements, graded), degree)
    fit, look = best.outline(2 + 5 * degree), charts.style(MESH_STYLES[graded][1])
    above = [
        charts.line(*function.outline(), "The function", truth),
        charts.line(*fit, "Best approximation", charts.Style(look.color)),
        charts.ticks(best.nodes, "Mesh node"),
    ]
    below, numbers = [], {"L² error": text.number(best.error)}
    for is_graded, (label, style) in MESH_STYLES.items():
        sizes, errors, order = rough.convergence(function, degree, is_graded)
        below += [charts.line(sizes, errors, label, style), charts.points(sizes, errors, "", style)]
        numbers[f"Order, {label.lower()} elements"] = f"{order:.2f}"
    below += charts.slope_line(sizes, (sizes[0], 2.5 * errors[0]), theory, f"theory: {theory:.2f}")
    ring = replace(charts.style("note"), size=300, filled=False)
    below.append(charts.points(2 / elements, best.error, "The mesh above", ring))
    axes = Axis("longest element h", log=True), Axis("L² error", log=True)
    with lesson.figure:
        charts.show(Chart(above, TIME, "g(t)", height=150))
        charts.show(Chart(below, *axes, height=140))
    lesson.readings(numbers)


def step(lesson: Lesson) -> None:
    approximate(lesson, rough.NestedStep(), charts.style("exact"), theory=0.5)


def weierstrass(lesson: Lesson) -> None:
    with lesson.controls:
        function = rough.Weierstrass(
            controls.steps(
                "Height ratio $a$ of the waves", "a", 0.375, (0.2, 0.25, 0.3, 0.375, 0.5)
            )
        )
    thin = replace(charts.style("exact"), width=1.5, opacity=0.8)
    approximate(lesson, function, thin, function.holder_exponent)


def fuller(lesson: Lesson) -> None:
    with lesson.controls:
        most = chattering.MOST_FITTED
        fitted = controls.slider("Extra nodes, put on the switches", "fitted", 0, 0, most)
        elements = controls.steps("Equal elements $N$", "elements", 10, (10, 20, 40, 80))
    problem, options = chattering.case(elements, fitted)
    solution = solving.solve(problem, **options)
    nodes = replace(node_ticks(solution), label="")
    whole = extended(function_chart(solution, "u", height=150), nodes)
    switches = chattering.switches()
    limit, shortest = switches[-1], 1e-4
    times = np.concatenate(
        [plot_times(solution, count=200), switches - 1e-9, switches + 1e-9, [limit - shortest]]
    )
    times = np.sort(times[times <= limit - shortest])
    close = [
        charts.line(limit - times, exact(problem).evaluate("u", times), style="exact"),
        charts.line(limit - times, solution.evaluate("u", times), style="pbf"),
    ]
    countdown = Axis("countdown to t = 2.92", True, (shortest, 3.0), reverse=True)
    with lesson.figure:
        drawing = carts.on_track("x", -0.25, 0.75, goal=0, most_push=1)
        scenes.show(solution, drawing, size=carts.STRIP, real=False, legend=False)
        left, right = st.columns(2, vertical_alignment="bottom")
        with left:
            charts.show(whole)
        with right:
            charts.show(Chart(close, countdown, "control u", height=150))
    lesson.readings(
        {
            "Elements": solution.elements,
            "Control error": text.number(error(solution), 2),
            r"$F - F^\star$ =": text.number(gap(solution), 2),
        }
    )


VIEWS = {"step": step, "weierstrass": weierstrass, "fuller": fuller}
