"""The views of the lesson on the optimiser."""

import numpy as np
import streamlit as st
from numpy.typing import ArrayLike

from lessons.kit.page import Lesson
from lessons.optimiser import conditioning, iterates, valley
from lessons.optimiser.iterates import Recording
from ui import charts, controls, solving, text
from ui.charts import Axis, Chart, Mark
from ui.charts.solutions import TIME, exact_marks
from ui.scenes import film

METHODS = {"pbf": "PBF", "lgr": "LGR"}
WEIGHTS = tuple(float(f"1e{power}") for power in range(-12, -1))
OMEGA_AXIS = Axis("penalty parameter ω", log=True)
# Colours that no transcription method has.
PRIMAL = charts.Style(charts.style("accent").color, shape="square", size=40)
DOWNHILL = charts.Style(charts.style("failed").color, (2, 2), shape="diamond", size=40)
PRIMAL_DUAL = charts.Style(charts.ramp(0, 2).color, (8, 3), width=3, size=80)


def ask_omega(
    lesson: Lesson, default: float, low: float, high: float, symbol: str = r"\omega"
) -> float:
    with lesson.controls:
        return controls.log_slider(f"Parameter ${symbol}$", "omega", default, low, high)


def dotted(x: ArrayLike, y: ArrayLike, label: str, style: charts.Style) -> list[Mark]:
    return [charts.line(x, y, label, style), charts.points(x, y, style=style)]


def trajectory_frames(recording: Recording) -> list[Chart]:
    solution = recording.solution
    label, style = solving.label(solution), solution.method
    control = [charts.hline([-1, 1]), *exact_marks(solution.problem, "u")]
    residual = []
    for number, iterate in enumerate(recording.iterates):
        times, middles = iterate.sample_times(7), iterate.times_at(np.array([0.5])).ravel()
        peaks = recording.peak_residuals(number)
        control.append(
            film.at(number, charts.line(times, iterate.evaluate("u", times), label, style))
        )
        residual.append(film.at(number, charts.line(middles, peaks, label, style)))
    time = Axis(TIME, domain=solution.horizon)  # fixed, which spares thinning every frame
    return [
        Chart(control, TIME, "control u", height=160),
        Chart(residual, time, Axis("peak residual", log=True), height=90),
    ]


def progress(recording: Recording) -> Chart:
    history = recording.solution.history
    numbers = np.arange(len(history))
    marks = [
        charts.line(numbers, [each.optimality for each in history], "Dual", PRIMAL_DUAL),
        charts.line(numbers, [each.infeasibility for each in history], "Primal", PRIMAL),
        charts.line(numbers, [each.tau for each in history], "τ", 5),
        film.at(numbers, charts.vline(numbers, style="note")),
    ]
    return Chart(
        marks, Axis("iteration", integer=True), Axis("errors, and τ", log=True), height=250
    )


def iterations(lesson: Lesson) -> None:
    weight = ask_omega(lesson, 1e-4, WEIGHTS[0], WEIGHTS[-1], r"\omega = \tau")
    with lesson.controls:
        method = controls.choice("Method", "method", "pbf", METHODS)
    recording = iterates.record(weight, method)
    for near in WEIGHTS:
        if weight / 11 < near < weight * 11:
            lesson.afterwards(iterates.record, near, method)
    solution = recording.solution
    captions = [f"Iteration {each.number}: F = {each.objective:.4f}" for each in solution.history]
    with lesson.figure:
        film.player("Iteration", captions, seconds=0.4 * len(captions), start=4)
        left, right = st.columns([4, 3], vertical_alignment="bottom")
        with left:
            film.show(trajectory_frames(recording), "The control and its residual at one iteration")
        with right:
            film.show([progress(recording)], "The errors and τ against the iteration")
    too_large = solution.status == "inaccurate" and weight > 1e-4
    because = r"The optimiser converged, but so large an $\omega$ and $\tau$ move the answer."
    lesson.status(solution, because=because if too_large else "")
    lesson.facts(raised=recording.raised_at is not None, raised_at=recording.raised_at)
    optimum = solution.problem.reference
    lesson.readings(
        {
            "Iterations": solution.iterations,
            "Final cost $F$": solution.objective,
            "Optimum": optimum.objective if optimum else None,
        }
    )


def sparsity(lesson: Lesson) -> None:
    with lesson.controls:
        elements = controls.slider("Elements", "elements", 8, 2, 12)
        degree = controls.slider("Degree $p$", "degree", 3, 2, 6)
    found = {method: iterates.patterns(method, degree, elements) for method in METHODS}
    readings = {}
    for matrix, name, rows in (("jacobian", "Jacobian J", "equation"), ("normal", "S", "unknown")):
        tallest, widest = getattr(found["pbf"], matrix).shape
        for column, method in zip(lesson.figure.columns(2), METHODS, strict=True):
            pattern = getattr(found[method], matrix)
            left, right, top, bottom = iterates.rectangles(pattern)
            marks = [
                charts.boxes((left, right), (top, bottom), style=method),
                charts.text(widest, 0.15 * tallest, f"{pattern.nnz:,} non-zeros", align="right"),
                charts.extent([0, widest], [0, tallest]),
            ]
            title = f"{METHODS[method]}: {name}"
            with column:
                charts.show(Chart(marks, "unknown", Axis(rows, reverse=True), title, height=110))
    for method, label in METHODS.items():
        readings[f"Rows of $J$, {label}"] = found[method].jacobian.shape[0]
    for method, label in METHODS.items():
        readings[f"Bandwidth of $S$, {label}"] = found[method].bandwidth
    lesson.readings(readings)


def rounding(lesson: Lesson) -> None:
    omegas = conditioning.OMEGAS
    omega = ask_omega(lesson, 1e-10, omegas[0], omegas[-1])
    with lesson.controls:
        counts = {4: "4 (p + 1)", 6: "6 (2p)"}
        points = controls.choice("Quadrature points", "points", 4, counts)
    panels = {
        "condition number": conditioning.condition_numbers,
        "relative error of the step": conditioning.step_errors,
    }
    for column, (title, measure) in zip(lesson.figure.columns(2), panels.items(), strict=True):
        pairs = [measure(points, each) for each in omegas]
        marks = [
            *dotted(omegas, [pair.normal for pair in pairs], "S", PRIMAL),
            *dotted(omegas, [pair.primal_dual for pair in pairs], "Primal-dual", PRIMAL_DUAL),
            charts.vline(omega, style="guide"),
        ]
        with column:
            charts.show(Chart(marks, OMEGA_AXIS, Axis(title, log=True), height=300))
    errors = conditioning.step_errors(points, omega)
    lesson.readings(
        {
            "Error of the step through $S$": text.number(errors.normal, 1),
            "Primal-dual": text.number(errors.primal_dual, 1),
        }
    )


def curved_valley(lesson: Lesson) -> None:
    omega = ask_omega(lesson, 1e-6, valley.OMEGAS[0], valley.OMEGAS[-1])
    with lesson.controls:
        downhill = controls.toggle("Plain Newton must go downhill", "downhill")
    plain = ("Plain Newton", DOWNHILL if downhill else PRIMAL, False, downhill)
    angles = np.linspace(-0.15, 1.1, 50)
    plane = [
        charts.line(np.cos(angles), np.sin(angles), "Valley floor, c = 0", "exact"),
        charts.text(*valley.START, "start"),
        charts.extent(y=1.05),
        charts.text(1, -0.1, "minimum", align="right"),
    ]
    counts, readings = [charts.vline(omega, style="guide")], {}
    for label, style, *variant in (plain, ("Primal-dual", PRIMAL_DUAL, True, False)):
        x, y = valley.path(omega, *variant).T
        plane += dotted(x, y, label, style)
        steps = np.array([valley.steps(each, *variant) for each in valley.OMEGAS])
        counts += dotted(valley.OMEGAS, steps, label, style)
        given_up = np.where(steps == valley.MOST_STEPS, steps, np.nan)
        counts.append(charts.points(valley.OMEGAS, given_up, "Gave up" * downhill, "failed"))
        taken = valley.steps(omega, *variant)
        readings[label] = f"{'over ' * (taken == valley.MOST_STEPS)}{taken} steps"
    left, right = lesson.figure.columns(2, vertical_alignment="bottom")
    with left:
        charts.show(Chart(plane, "x", "y", height=290, equal=True))
    with right:
        charts.show(Chart(counts, OMEGA_AXIS, Axis("steps", log=True), height=290))
    lesson.readings(readings)


VIEWS = {
    "iterations": iterations,
    "sparsity": sparsity,
    "rounding": rounding,
    "valley": curved_valley,
}
