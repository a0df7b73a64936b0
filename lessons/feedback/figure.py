"""The views of the lesson on feedback."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from lessons.common.figures import with_dots
from lessons.feedback import maths
from lessons.feedback.maths import DURATION, STEP, Gust, Trip
from lessons.kit.page import Lesson
from ui import charts, controls, scenes
from ui.charts import Axis, Chart, Mark, Style, handles

SCENE = """
view = { x = [-2.8, 4.4], y = [-0.15, 1.45] }
ground = { at = 0 }
flag = { at = [1, 0], size = 0.6 }
cart = { at = ["x", 0], size = 0.5 }
pole = { shape = "rod", from = "cart", by = ["sin(theta)", "cos(theta)"] }
bob = { shape = "ball", at = "pole", size = 0.16 }
push = { shape = "arrow", at = "cart", vector = ["u", 0], scale = 0.07 }
"""
OPEN, CLOSED = ("Open loop", "accent"), ("Feedback", "pbf")
PLANNED = Style(charts.style(2).color, (5, 3), width=2.6)
TIME = Axis("time t", domain=(0, DURATION))
LEAN = Axis("lean θ", domain=(-2.4, 2.4))
PLACE = Axis("position x", domain=(-1.5, 3))
HEIGHT = 180

Shown = tuple[Trip, str, str]


def ask_gust() -> tuple[Gust, handles.Handles]:
    grip = handles.points(
        "Gust", "gust", *maths.BREEZE, x_range=(0.2, 3), y_range=(-2, 2), step=0.05, style="failed"
    )
    return Gust(float(grip.x[0]), float(grip.y[0])), grip


def ask_length(lesson: Lesson) -> float:
    with lesson.controls:
        return controls.slider("Pole length in the model", "length", 1.0, 0.5, 2.0, step=0.1)


def ask_horizon(lesson: Lesson) -> float:
    with lesson.controls:
        return controls.steps("Horizon in seconds", "horizon", maths.HORIZON, maths.HORIZONS)


def run(trip: Trip, label: str, style: str) -> scenes.Run:
    x, theta, *_ = trip.shown
    return scenes.Run(trip.t, {"x": x, "theta": theta, "u": trip.u}, label, style=style)


def draw(lesson: Lesson, trips: Sequence[Shown], gust: Gust, grip: handles.Handles) -> None:
    calm = maths.open_loop(Gust())
    places, leans = (
        [
            charts.line(trip.t, trip.shown[row], label, style)
            for trip, label, style in [(calm, "Calm", "exact"), *reversed(trips)]
        ]
        for row in (0, 1)
    )
    leans.append(charts.line([gust.time] * 2, [0, gust.spin], style="failed"))
    leans.append(charts.text(gust.time - 0.2, gust.spin + 0.2, "gust", "failed", "right"))
    with lesson.figure:
        scenes.show([run(*each) for each in trips], SCENE, key="pole", height=135, size=(720, 160))
        left, right = st.columns(2)
        with left:
            handles.show(
                with_dots(Chart(leans, TIME, LEAN, height=HEIGHT, legend=False), grip), grip
            )
        with right:
            charts.show(Chart(places, TIME, PLACE, height=HEIGHT, legend=False))
    lesson.readings({label: verdict(trip) for trip, label, _ in trips})
    mark_failures(lesson, trips[0][0])
    lesson.facts(fell=trips[0][0].fell_at is not None)


def verdict(trip: Trip) -> str:
    if trip.fell_at is not None:
        return f"falls at {trip.fell_at:.2f} s"
    return f"still up, cost {trip.cost:.2f}"


def mark_failures(lesson: Lesson, trip: Trip) -> None:
    if count := len(trip.failures):
        with lesson.figure:
            st.markdown(
                f":red-badge[failed] The optimiser did not finish {count} of the "
                f"{len(trip.plans)} plans, and the cart followed its last try."
            )


def blind(lesson: Lesson) -> None:
    length, (gust, grip) = ask_length(lesson), ask_gust()
    draw(lesson, [(maths.open_loop(gust, length), *OPEN)], gust, grip)


def feedback(lesson: Lesson) -> None:
    horizon, length, (gust, grip) = ask_horizon(lesson), ask_length(lesson), ask_gust()
    trip = maths.closed_loop(gust, horizon, length)
    draw(lesson, [(trip, *CLOSED), (maths.open_loop(gust, length), *OPEN)], gust, grip)


def plan_marks(trip: Trip, number: int, row: int) -> list[Mark]:
    """One plan, the earlier ones, and what has happened until its first step is over."""
    lines = []
    for step, plan in enumerate(trip.plans[: number + 1]):
        ahead = np.linspace(*plan.horizon, 30)
        values = plan.evaluate(maths.STATES[row], ahead)
        lines.append(np.column_stack([[step * STEP + ahead, values], [0, np.nan]]))
    now, earlier = number * STEP, np.hstack(lines)
    past = trip.t <= now + STEP + 1e-9
    return [
        charts.span(now, now + STEP),
        charts.line(earlier[0], earlier[1], "Old plans", "faint"),
        charts.line(lines[-1][0], lines[-1][1], "This plan", PLANNED),
        charts.line(trip.t[past], trip.shown[row][past], "What happened", "pbf"),
    ]


def plans(lesson: Lesson) -> None:
    with lesson.controls:
        now = controls.slider("Now", "now", 1.2, 0.0, DURATION - STEP, step=STEP)
    horizon, length = ask_horizon(lesson), ask_length(lesson)
    trip = maths.closed_loop(maths.BREEZE, horizon, length)
    number = min(round(now / STEP), len(trip.plans) - 1)
    axes = (Axis("position x", domain=(-1, 2.5)), Axis("lean θ", domain=(-0.8, 0.8)))
    with lesson.figure:
        charts.stack(
            [
                Chart(plan_marks(trip, number, row), TIME, axis, height=150)
                for row, axis in enumerate(axes)
            ]
        )
    lesson.readings({"Plan": f"{number + 1} of {len(trip.plans)}", "Feedback": verdict(trip)})
    mark_failures(lesson, trip)


VIEWS = {"open": blind, "closed": feedback, "plans": plans}
