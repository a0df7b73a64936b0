"""The views of the lesson on steering."""

import streamlit as st

from lessons.common import parking
from lessons.common.parking import DURATION, FLAG, LIMIT, Motion
from lessons.common.parking_figures import run, show_carts
from lessons.kit.page import Lesson
from lessons.steering import maths
from ui import charts, controls, scenes, solving
from ui.charts import Axis, Chart, Mark, handles

HEIGHT = 200
GENTLE, QUICK = "Least effort", "Least time"


def curve(motion: Motion, name: str, label: str, style: str | int) -> Mark:
    return charts.line(motion.t, getattr(motion, name), label, style)


def by_hand(lesson: Lesson) -> None:
    with lesson.controls:
        shows_best = controls.toggle("Show the best push", "best")
    drawn = handles.curve(
        "Push", "push", maths.KNOTS, maths.FIRST_TRY, y_range=(-LIMIT, LIMIT), step=0.05
    )
    mine, best = maths.attempt(drawn.y), parking.gentlest()
    motions = [(best, "The best", "exact")] * shows_best + [(mine.motion, "Yours", "accent")]
    time = Axis("time t", domain=(0, DURATION))
    pushes = [curve(motion, "u", label, style) for motion, label, style in motions]
    places = [curve(motion, "x", label, style) for motion, label, style in motions]
    places += [charts.hline(FLAG), charts.text(0, FLAG, "the flag"), charts.extent(y=[0, 4.5])]
    with lesson.figure:
        show_carts(*(run(*each) for each in reversed(motions)))
        left, right = st.columns([3, 2])
        with left:
            chart = Chart(pushes, time, "push u", "Draw here", HEIGHT, legend=False)
            handles.show(chart, drawn, alt="The push that you draw, against time")
        with right:
            charts.show(Chart(places, time, "position x", "What it does", HEIGHT, legend=False))
    lesson.readings(
        {
            "Score": f"{mine.score:.2f}",
            "Effort": f"{mine.effort:.2f}",
            "Past the flag" if mine.miss >= 0 else "Short by": f"{abs(mine.miss):.2f} m",
            "Speed left": f"{abs(mine.speed):.2f} m/s",
        }
        | ({"Best score": f"{parking.least_possible_effort():.2f}"} if shows_best else {})
    )
    lesson.facts(best=shows_best)


def push_and_speed(pushes: list[Mark], speeds: list[Mark]) -> None:
    for column, marks, title in zip(
        st.columns(2), (pushes, speeds), ("push u", "speed v"), strict=True
    ):
        with column:
            charts.show(Chart(marks, "time t", title, height=HEIGHT, legend=False))


def within_limits(lesson: Lesson) -> None:
    with lesson.controls:
        duration = controls.steps("Time allowed", "time", DURATION, maths.DURATIONS)
        top = controls.slider("Speed limit", "top", maths.NO_SPEED_LIMIT, 1.0, 3.5, step=0.1)
    (solution,) = solving.solve_all([maths.gentle(duration, top)])
    found, free = parking.motion_of(solution), parking.gentlest(duration)
    can_park = maths.can_park(duration, top)
    label = GENTLE if can_park else "A failed attempt"
    pushes, speeds = (
        [curve(free, name, "Without limits", "exact"), curve(found, name, label, 0), limits]
        for name, limits in (("u", charts.hline([-LIMIT, LIMIT])), ("v", charts.hline(top)))
    )
    with lesson.figure:
        show_carts(scenes.Run.of(solution, label=label), run(free, "Without limits", "exact"))
        push_and_speed(pushes, speeds)
    effort = f"{solution.objective:.2f}" if can_park else "no way to park"
    lesson.readings(
        {GENTLE: effort, "Without limits": f"{parking.least_possible_effort(duration):.2f}"}
    )
    if can_park:  # otherwise the scene's legend and the caption mark the failure
        lesson.status(solution)
    lesson.facts(can_park=can_park, binds=free.u.max() > LIMIT or free.v.max() > top)


def race(lesson: Lesson) -> None:
    with lesson.controls:
        limit = controls.slider("Strongest push", "limit", LIMIT, 2.0, 6.0, step=0.25)
        shows_quick = controls.toggle("Show the fastest cart", "fastest")
    motions = [(parking.gentlest(), GENTLE, 0)]
    readings = {GENTLE: f"{DURATION:.2f} s, effort {parking.least_possible_effort():.1f}"}
    if shows_quick:
        (solution,) = solving.solve_all([maths.quick(limit)])
        motions.insert(0, (parking.motion_of(solution), QUICK, 1))
        time = solution.objective
        readings[QUICK] = f"{time:.2f} s, effort {maths.effort(solution):.1f}"
        lesson.status(solution)
    pushes, speeds = (
        [curve(motion, name, label, style) for motion, label, style in motions] for name in "uv"
    )
    with lesson.figure:
        show_carts(*(run(*each) for each in motions))
        push_and_speed([*pushes, charts.hline([-limit, limit])], speeds)
    lesson.readings(readings)
    lesson.facts(fastest=shows_quick)


VIEWS = {"hand": by_hand, "limits": within_limits, "race": race}
