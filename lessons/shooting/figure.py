"""The views of the lesson on shooting."""

from dataclasses import replace

import numpy as np
import streamlit as st

from lessons.kit.page import Lesson
from lessons.shooting import cannon, pole
from pbf_core.arrays import Floats
from pbf_core.plotting.styles import StyleLike
from ui import charts, controls, scenes, solving, text
from ui.charts import Axis, Chart, Mark, Style

FIELD = """
view = { x = [-6, 124], y = [-4, 72] }
ground = { at = 0 }
flag = { at = ["target", 0] }
barrel = { shape = "rod", from = [0, 0], by = ["9*cos(aim)", "9*sin(aim)"] }
ball = { at = ["x", "y"], size = 4, trail = true }
"""
POLE = """
view = { x = [-1.2, 1.2], y = [-1.2, 1.25] }
upright = { shape = "line", from = [0, 0], to = [0, 1.2] }
pivot = { at = [0, 0] }
rod = { from = [0, 0], by = ["sin(theta)", "cos(theta)"] }
ball = { at = "rod", size = 0.2 }
"""
PIECE = replace(charts.style(2), dash=(), shape="circle", width=2.6)
GAP = Style(charts.style("failed").color, width=4)
DOT = replace(charts.style("accent"), size=150)


def aim(lesson: Lesson) -> None:
    with lesson.controls:
        first = controls.slider("Angle in degrees", "angle", 55.0, 5.0, 85.0, step=0.5)
        corrections = controls.slider("Newton's corrections", "corrections", 0, 0, 5)
        target = controls.slider("Distance to the flag", "target", 80, 40, 120, step=5)
    angles = cannon.aims(first, corrections, target)
    flights = [cannon.fire(angle) for angle in angles]
    misses = [flight.reach - target for flight in flights]
    runs = [
        scenes.Run(
            flight.t,
            {"x": flight.x, "y": flight.y, "aim": np.full_like(flight.t, np.radians(angle))},
            f"Shot {number}",
            style="accent" if number == len(angles) else "note",
        )
        for number, (angle, flight) in enumerate(zip(angles, flights, strict=True), 1)
    ]
    grid, reaches = cannon.reaches()
    # Each tangent runs from a shot to where it promises a hit.
    path = [
        corner
        for angle, miss in zip(angles[:-1], misses[:-1], strict=True)
        for corner in ((angle, miss), (angle - miss / cannon.slope(angle), 0), (angle, np.nan))
    ]
    tangents = np.array(path or [(np.nan, np.nan)]).T
    marks = [
        charts.hline(0),
        charts.line(grid, reaches - target, style="exact"),
        charts.line(tangents[0], tangents[1], style=PIECE),
        charts.points(angles[:-1], misses[:-1], style="note"),
        charts.points(angles[-1], misses[-1], style=DOT),
    ]
    with lesson.figure:
        left, right = st.columns([4, 3])
        with left:
            scenes.show(runs[::-1][:3], FIELD, constants={"target": target}, key="ball", height=270)
        with right:
            across = Axis("angle in degrees", domain=(0, 90))
            charts.show(Chart(marks, across, "miss in metres", height=320))
    has_hit = abs(misses[-1]) < cannon.HIT
    lesson.readings(
        {
            "Angle": f"{angles[-1]:.2f}°",
            "Miss": f"{text.number(misses[-1], 3)} m",
            "Verdict": "a hit" if has_hit else "too short" if misses[-1] < 0 else "too far",
        }
    )
    lesson.facts(corrected=corrections > 0, reachable=reaches.max() > target)


def ask_duration(lesson: Lesson, default: float) -> float:
    with lesson.controls:
        return controls.slider("Time $T$", "time", default, 0.5, 4.0, step=0.25)


def truth(duration: float) -> tuple[Floats, Floats]:
    times = np.linspace(0, duration, 80)
    return times, pole.exact_angle(duration, times)


def show_pole(times: Floats, angles: Floats, duration: float, label: str, style: StyleLike) -> None:
    exact_times, exact = truth(duration)
    runs = [
        scenes.Run(times.ravel(), {"theta": angles.ravel()}, label, style=style),
        scenes.Run(exact_times, {"theta": exact}, "Exact", style="exact"),
    ]
    scenes.show(runs, POLE, key="pole", height=260, size=(260, 260))


def lifted(rows: Floats) -> Floats:
    """With a break after each row, so that one line draws them apart."""
    return np.column_stack([rows, np.full(len(rows), np.nan)])


def single(lesson: Lesson) -> None:
    with lesson.controls:
        speed = controls.slider("Flick", "flick", -2.7, *pole.FLICKS, step=0.01)
    duration = ask_duration(lesson, 1.0)
    shot = pole.flick(speed, duration)
    miss = float(shot.gaps[-1])
    swing = [charts.line(*truth(duration), style="exact"), charts.line(shot.t, shot.theta, "", DOT)]
    endings = [
        charts.hline(0),
        charts.line(*pole.endings(duration), style="exact"),
        charts.points(speed, miss, style=DOT),
    ]
    with lesson.figure:
        left, right = st.columns([1, 2])
        with left:
            show_pole(shot.t, shot.theta, duration, "Yours", "accent")
        with right:
            charts.show(Chart(swing, "time t", "lean θ", height=120))
            charts.show(Chart(endings, Axis("flick", domain=pole.FLICKS), "miss", height=150))
    lesson.readings(
        {
            "Miss": f"{text.number(miss, 3)} rad",
            "Verdict": "a hit" if abs(miss) < pole.NEAR else "a miss",
        }
    )


def piece_marks(shots: pole.Shots) -> list[Mark]:
    ends = shots.t[:, -1]
    gaps = np.column_stack([shots.theta[:, -1], np.r_[shots.starts[1:, 0], 0]])
    return [
        charts.line(np.column_stack([shots.t, ends]), lifted(shots.theta), "Pieces", PIECE),
        charts.line(np.repeat(ends, 3).reshape(-1, 3), lifted(gaps), "Gaps", GAP),
        charts.points(shots.t[:, 0], shots.starts[:, 0], "Pieces", PIECE),
    ]


def multiple(lesson: Lesson) -> None:
    with lesson.controls:
        corrections = controls.slider("Newton's corrections", "corrections", 0, 0, pole.CORRECTIONS)
        pieces = controls.slider("Pieces", "pieces", 6, 1, 12)
    duration = ask_duration(lesson, 3.0)
    tries = pole.newton(duration, pieces)
    shots = tries[min(corrections, len(tries) - 1)]
    marks = [charts.line(*truth(duration), "Exact", "exact"), *piece_marks(shots)]
    with lesson.figure:
        left, right = st.columns([1, 2])
        with left:
            show_pole(shots.t, shots.theta, duration, "Pieces", PIECE)
        with right:
            charts.show(Chart(marks, "time t", "lean θ", height=310))
    growth = pole.magnification(duration / pieces)
    joined = shots.largest_gap < pole.JOINED
    astray = joined and pole.error(shots, duration) > pole.NEAR
    verdict = "another solution" if astray else "joined" if joined else "not joined"
    lesson.readings(
        {
            "Largest gap": text.number(shots.largest_gap, 2),
            "Verdict": verdict,
            "Errors in a piece grow": f"{text.number(growth, 3)} times",
        }
    )
    lesson.facts(joined=joined, astray=astray, lost=not joined and corrections == pole.CORRECTIONS)


def collocation(lesson: Lesson) -> None:
    with lesson.controls:
        pieces = controls.steps("Pieces", "pieces", 6, (4, 6, 8, 12, 16, 24, 32, 48))
    duration = ask_duration(lesson, 3.0)
    (solution,) = solving.solve_all([pole.collocation(duration, pieces)])
    times = solution.trajectory.sample_times()
    angles, nodes = solution.evaluate("theta", times), solution.mesh
    marks = [
        charts.line(*truth(duration), "Exact", "exact"),
        charts.line(times, angles, "Trapezoidal", "trapezoidal"),
        charts.points(nodes, solution.evaluate("theta", nodes), "Trapezoidal", "trapezoidal"),
    ]
    residual = solution.trajectory.derivative("theta", times) - solution.evaluate("w", times)
    below = [charts.line(times, residual, style="trapezoidal")]
    with lesson.figure:
        left, right = st.columns([1, 2])
        with left:
            show_pole(times, angles, duration, "Trapezoidal", "trapezoidal")
        with right:
            above = Chart(marks, "time t", "lean θ", height=170)
            charts.stack([above, Chart(below, "time t", "residual", height=85)])
    error = np.abs(angles - pole.exact_angle(duration, times)).max()
    lesson.readings({"Largest error": f"{text.number(error, 2)} rad"})
    lesson.status(solution, because="One step only approximates a piece.")


VIEWS = {"cannon": aim, "single": single, "multiple": multiple, "collocation": collocation}
