"""The views of the lesson on the penalty."""

from dataclasses import replace

import numpy as np
import streamlit as st

import pbf_core as pbf
from lessons.common import pendulum
from lessons.kit.page import Lesson
from lessons.penalty import maths
from lessons.penalty.maths import DEGREE, MESHES, OMEGAS
from ui import charts, controls, scenes, solving, text
from ui.charts import Axis, Chart, measured
from ui.charts.solutions import extended, function_chart

REQUIRED = charts.Style(charts.style("failed").color, size=160, filled=False)
# Pale enough for black writing, and apart in lightness as well as in hue.
COLOURS = {"good": "#4cc9a0", "cheats": "#ffe08a", "locks": "#f0a8c8", "failed": "#b4b8bf"}
REASONS = {
    "cheats": "It saves effort by breaking the equations and the end conditions.",
    "locks": "It pushes harder than it need, to suit the polynomials.",
    "good": "The solver's standard is stricter than this lesson's.",
    "failed": "",
}


def ask_omega(lesson: Lesson, default: float) -> float:
    with lesson.controls:
        return controls.log_slider(r"Penalty parameter $\omega$", "omega", default, 1e-10, 0.1)


def ask_elements(lesson: Lesson, default: int) -> int:
    with lesson.controls:
        return controls.steps("Elements", "elements", default, MESHES)


def solve_all(settings: list[tuple[int, float]], degree: int = DEGREE) -> list[pbf.Solution]:
    cases = [(maths.pendulum(), maths.options(*each, degree)) for each in settings]
    return solving.solve_all(cases)


def report(lesson: Lesson, solution: pbf.Solution) -> None:
    outcome = maths.outcome(solution)
    lesson.readings(
        {
            "Cost $F$": solution.objective,
            "Optimum": maths.exact().objective,
            "Residual $r$": text.number(outcome.residual, 2),
            "Ends missed by": text.number(maths.end_miss(solution), 2),
        }
    )
    lesson.status(solution, because=REASONS[outcome.regime])


def trajectory(lesson: Lesson) -> None:
    omega, elements = ask_omega(lesson, 1e-2), ask_elements(lesson, 24)
    with lesson.more:
        degree = controls.slider("Degree $p$", "degree", DEGREE, 2, 6)
    (solution,) = solve_all([(elements, omega)], degree)
    required = charts.points(solution.horizon, maths.END_X, style=REQUIRED)
    position = extended(function_chart(solution, "x", height=120), required)
    push = function_chart(solution, "u", height=150)
    left, right = lesson.figure.columns([2, 3], vertical_alignment="center")
    with left:
        runs = [scenes.Run.of(solution), pendulum.real_run(solution)]
        scenes.show(runs, pendulum.DRAWING, size=pendulum.SIZE, real=False)
    with right:
        charts.stack([push, replace(position, y="position x")])
    report(lesson, solution)


def proposition(lesson: Lesson) -> None:
    omega = ask_omega(lesson, 1e-3)
    with lesson.controls:
        elements = controls.choice("Elements", "elements", 32, (10, 16, 32))
    *sweep, chosen = solve_all([(elements, each) for each in (*OMEGAS, omega)])
    outcomes = [maths.outcome(solution) for solution in sweep]
    statuses = [solution.status for solution in sweep]
    here = charts.vline(omega, style="guide")
    ideal = np.array([1e-7, 1e-2])
    size = maths.multiplier_size()
    gaps = [
        charts.line(ideal, size * ideal, "Slopes 1 and 2", "exact"),
        *measured.measured(OMEGAS, [each.gap for each in outcomes], statuses, "PBF"),
        here,
    ]
    residuals = [
        charts.line(ideal, size * ideal**2, "Slopes 1 and 2", "exact"),
        *measured.measured(OMEGAS, [each.residual for each in outcomes], statuses, "PBF"),
        charts.line(OMEGAS, [*map(maths.residual_bound, OMEGAS)], "Bound on r", "bound"),
        here,
    ]
    axis = Axis("penalty parameter ω", log=True)
    with lesson.figure:
        charts.stack(
            [
                Chart(gaps, axis, Axis("gap |F − F*|", log=True), height=140),
                Chart(residuals, axis, Axis("residual r", log=True), height=150),
            ]
        )
        st.caption(measured.key())
    outcome = maths.outcome(chosen)
    readings = {
        r"Gap $F-F^\star$": outcome.gap,
        "Residual $r$": outcome.residual,
        "Bound": maths.residual_bound(omega),
    }
    lesson.readings({name: text.number(value) for name, value in readings.items()})


def regimes(lesson: Lesson) -> None:
    omega, elements = ask_omega(lesson, 1e-6), ask_elements(lesson, 24)
    cells = [(count, weight) for weight in OMEGAS for count in MESHES]
    *grid, chosen = solve_all([*cells, (elements, omega)])
    outcomes, shape = [maths.outcome(solution) for solution in grid], (len(OMEGAS), len(MESHES))
    notes = [
        outcome.regime + " △" * (solution.status == "inaccurate")
        for outcome, solution in zip(outcomes, grid, strict=True)
    ]
    on_map = (elements, omega) in cells
    heat = charts.HeatMap(
        np.reshape([list(COLOURS).index(outcome.regime) for outcome in outcomes], shape),
        x=("element length h (and elements)", [f"{3 / count:.2g} ({count})" for count in MESHES]),
        y=("penalty parameter ω", [text.scientific(weight) for weight in OMEGAS]),
        title="verdict",
        log=False,
        kinds=COLOURS,
        notes=np.reshape(notes, shape).tolist(),
        selected=(OMEGAS.index(omega), MESHES.index(elements)) if on_map else None,
        height=225,
    )

    def move(row: int, column: int) -> None:
        controls.apply({"omega": OMEGAS[row], "elements": MESHES[column]}, reset=False)

    with lesson.figure:
        charts.heat_map(heat, "_map", move)
        charts.show(function_chart(chosen, "u", height=70))
    report(lesson, chosen)


VIEWS = {"trajectory": trajectory, "proposition": proposition, "map": regimes}
