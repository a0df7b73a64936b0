"""The views of the lesson on the minimum principle."""

from dataclasses import replace

import numpy as np
import streamlit as st

import pbf_core as pbf
from lessons.common import parking
from lessons.common.figures import with_dots
from lessons.common.parking import LIMIT
from lessons.common.parking_figures import run, show_carts
from lessons.kit.page import Lesson
from lessons.minimum_principle import maths
from lessons.minimum_principle.maths import Textbook
from ui import charts, controls, scenes, solving, text
from ui.charts import Chart, Mark, handles

STATES = {"v": "Speed", "x": "Position"}
COSTS = {"effort": "Effort", "time": "Time"}
HEIGHTS = {"effort": (-4, 17), "time": (0, 2)}  # of H, so that its axis holds still
MEASURED = replace(charts.style("accent"), size=170)
NUDGES = (-1.0, -0.5, -0.3, -0.1, -0.03, -0.01, 0.01, 0.03, 0.1, 0.3, 0.5, 1.0)


def price_marks(book: Textbook | None, solution: pbf.Solution, state: str) -> list[Mark]:
    exact = [charts.line(book.motion.t, book.prices[state], "Textbook", "exact")] if book else []
    found = charts.points(*maths.multipliers(solution, state), "Solver", "pbf")
    return [charts.hline(0, style="mesh"), *exact, found]


def prices(lesson: Lesson) -> None:
    with lesson.controls:
        when = controls.slider("Time of the nudge", "when", 0.5, 0.0, 2.5, step=0.1)
        nudge = controls.steps("Size of the nudge", "nudge", 0.3, NUDGES, limits=(-1.0, 1.0))
        state = controls.choice("Nudge the", "state", "v", STATES)
    cases = [maths.rest_of_trip(when, state, size) for size in (0, nudge)]
    whole, plain, nudged = solving.solve_all([maths.whole_trip(), *cases])
    change = nudged.objective - plain.objective
    measured = change / nudge if nudge else np.nan
    book, moved = maths.effort(), maths.joined(whole, nudged)
    paths = [
        charts.line(book.motion.t, getattr(book.motion, state), "Undisturbed", "exact"),
        charts.line(moved.t, getattr(moved, state), "Nudged", "accent"),
    ]
    marks = [*price_marks(book, whole, state), charts.points(when, measured, "Nudge", MEASURED)]
    name = STATES[state].lower()
    with lesson.figure:
        show_carts(run(moved, "Nudged", "accent"), run(book.motion, "Undisturbed", "exact"))
        left, right = st.columns(2)
        with left:
            charts.show(Chart(paths, "time t", f"{name} {state}", height=210, legend=False))
        with right:
            key = [(4.4, "textbook", "note"), (2.8, "solver", "pbf"), (1.2, "your nudge", "accent")]
            marks += [charts.text(0.1, *entry) for entry in key]
            reach = charts.extent(y=[-5, 6])
            charts.show(
                Chart([*marks, reach], "time t", f"price of {name}", height=210, legend=False)
            )
    lesson.readings(
        {
            "Cost changes by": text.number(change, 3),
            "Per unit of nudge": text.number(measured, 3),
            rf"Costate $\lambda_{state}$": text.number(round(book.price(state, when), 9), 3),
        }
    )
    lesson.status(whole, plain, nudged)
    lesson.facts(saves=change < 0)


def bargain(lesson: Lesson) -> None:
    with lesson.controls:
        share = controls.slider("Share of the trip gone", "share", 0.2, 0.0, 1.0, step=0.02)
        cost = controls.choice("Cost", "cost", "effort", COSTS)
        shows_best = controls.toggle("Show the best push", "best")
    book = maths.effort() if cost == "effort" else maths.time()
    when, pushes = share * book.motion.t[-1], np.linspace(-LIMIT, LIMIT, 121)
    grip = handles.points("Your push", "push", -1, 0, x_range=(-LIMIT, LIMIT))
    mine, values = float(grip.x[0]), book.hamiltonian(when, pushes)
    height = float(book.hamiltonian(when, mine))
    grip = replace(grip, y=np.array([height]))
    bowl = [charts.line(pushes, values), charts.extent(y=HEIGHTS[cost])]
    trip = [charts.vline(when, style="guide"), charts.points(when, mine, style=MEASURED)]
    trip.append(charts.extent([0, book.motion.t[-1]], [-LIMIT, LIMIT]))
    if shows_best:
        best = book.push(when)
        bowl.append(charts.points(best, book.hamiltonian(when, best), style=0))
        trip.insert(0, charts.line(book.motion.t, book.motion.u, style="exact"))
        trip.append(charts.points(when, best, style=0))
    with lesson.figure:
        left, right = st.columns(2)
        with left:
            handles.show(
                with_dots(Chart(bowl, "push u", "Hamiltonian H", "At this instant", 310), grip),
                grip,
            )
        with right:
            charts.show(Chart(trip, "time t", "push u", "Over the trip", 310))
    lesson.readings(
        {
            r"Price of speed $\lambda_v$": text.number(round(book.price("v", when), 9), 3),
            "Your push": text.number(mine, 3),
            "Above the lowest $H$ by": f"{max(height - values.min(), 0):.2f}",
        }
    )
    lesson.facts(linear=cost == "time", best=shows_best)


def show_switching(
    lesson: Lesson, book: Textbook | None, solution: pbf.Solution, limit: float, *shaded: Mark
) -> None:
    found = parking.motion_of(solution)
    exact = [charts.line(book.motion.t, book.motion.u, "Textbook", "exact")] if book else []
    pushes = [*exact, charts.line(found.t, found.u, "Solver", "pbf"), charts.hline([-limit, limit])]
    switching = price_marks(book, solution, "v")
    with lesson.figure:
        show_carts(scenes.Run.of(solution, label="Solver"))
        left, right = st.columns(2)
        with left:
            charts.show(Chart([*shaded, *switching], "time t", "switching function", height=190))
        with right:
            charts.show(Chart([*shaded, *pushes], "time t", "push u", height=190))


def bang_bang(lesson: Lesson) -> None:
    with lesson.controls:
        limit = controls.slider("Strongest push", "limit", LIMIT, 1.0, 6.0, step=0.25)
    (solution,) = solving.solve_all([maths.quickest(limit)])
    show_switching(lesson, maths.time(limit), solution, limit)
    lesson.readings(
        {"Least time": solution.objective, "The price crosses zero at": maths.switch(solution)}
    )
    lesson.status(solution)


def singular(lesson: Lesson) -> None:
    with lesson.controls:
        limit = controls.steps("Strongest push", "limit", LIMIT, maths.LIMITS)
        on_jumps = controls.toggle("Nodes on the jumps", "nodes", True)
    (solution,) = solving.solve_all([maths.smoothest(limit, on_jumps)])
    can_park = limit > maths.WEAKEST
    if can_park:
        start, end = maths.cruise(limit)
        show_switching(lesson, maths.drag(limit), solution, limit, charts.span(start, end))
        lesson.readings({"Cost": solution.objective, "Singular arc lasts": f"{end - start:.2f} s"})
    else:
        show_switching(lesson, None, solution, limit)
    because = "A polynomial cannot jump." if can_park else "So weak a push cannot park in time."
    lesson.status(solution, because=because)
    lesson.facts(can_park=can_park, on_jumps=on_jumps)


VIEWS = {"prices": prices, "hamiltonian": bargain, "switching": bang_bang, "singular": singular}
