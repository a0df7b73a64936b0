"""The views of the lesson on the proof."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

import pbf_core as pbf
from lessons.common.figures import GUARANTEE
from lessons.kit.page import Lesson
from lessons.proof import assumptions, bounds, pump
from lessons.proof.pump import MESHES, Minimiser, minimiser
from ui import charts, controls, solving, text
from ui.charts import Axis, Chart, Mark

TIMES = np.linspace(0, 1, 241)
HEIGHT = 290
PENALTY, BARRIER = replace(charts.style(4), dash=()), replace(charts.style(2), dash=())
MESH = charts.style("pbf")
DOT = replace(MESH, size=160)
ON_PURPOSE = "The settings are coarse on purpose, so that each error shows."
ASSUMPTIONS = {
    1: "1. A solution exists",
    2: "2. The cost has a bottom",
    3: "3. Slopes are bounded",
    4: "4. Nothing runs away",
    5: "5. Polynomials fit",
}
FAILURES = {
    1: "the residual stops falling",
    2: "the penalised problem has no minimum",
    3: "the floor under z is gone",
    4: "the barrier pushes z to infinity",
    5: "the mesh's bound stops falling",
}


def ask_omega(lesson: Lesson, default: float, low: float = 1e-4) -> float:
    with lesson.controls:
        return controls.log_slider(r"Penalty $\omega$", "omega", default, low, 0.1)


def ask_tau(lesson: Lesson, default: float) -> float:
    with lesson.controls:
        return controls.log_slider(r"Barrier $\tau$", "tau", default, 1e-4, 0.1)


def ask_elements(lesson: Lesson, default: int) -> int:
    with lesson.controls:
        return controls.steps("Elements", "elements", default, MESHES)


def rate(best: Minimiser, label: str, style: charts.Style | str) -> Mark:
    return charts.line(TIMES, best.z(TIMES), label, style)


def solved_rate(solution: pbf.Solution) -> Mark:
    times = solution.trajectory.sample_times(max(4, 80 // solution.elements))
    return charts.line(times, solution.evaluate("z", times), "Mesh", "pbf")


def rates(marks: Sequence[Mark]) -> Chart:
    return Chart(marks, "time t", "pump rate z", height=HEIGHT)


def side_by_side(lesson: Lesson, *drawn: Chart) -> None:
    with lesson.figure:
        for column, chart in zip(st.columns(len(drawn)), drawn, strict=True):
            with column:
                charts.show(chart)


def log_chart(marks: Sequence[Mark], x: str, y: str) -> Chart:
    return Chart(marks, Axis(x, log=True), Axis(y, log=True), height=HEIGHT)


def chain(lesson: Lesson) -> None:
    omega, tau, elements = (
        ask_omega(lesson, 0.1, 1e-6),
        ask_tau(lesson, 0.1),
        ask_elements(lesson, 4),
    )
    (solution,) = solving.solve_all([pump.on_mesh(omega, tau, elements, 2)])
    curves = [
        rate(minimiser(), "Exact", "exact"),
        rate(minimiser(omega), "Penalty", PENALTY),
        rate(minimiser(omega, tau), "Barrier", BARRIER),
        solved_rate(solution),
    ]
    sizes, names = np.abs(pump.links(solution)), ("Penalty", "Barrier", "Mesh")
    tops = np.clip(sizes, 1e-6, 100)
    bars = [
        charts.boxes((place - 0.35, place + 0.35), (1e-6, top), style=style)
        for place, top, style in zip((1, 2, 3), tops, (PENALTY, BARRIER, MESH), strict=True)
    ]
    bars.append(charts.text([1, 2, 3], tops, names, align="center"))
    across = Axis("link", domain=(0.4, 3.6), ticks=(1, 2, 3))
    up = Axis("change of the least value", log=True, domain=(1e-6, 1e3))
    side_by_side(lesson, rates(curves), Chart(bars, across, up, height=HEIGHT))
    readings = dict(zip(names, sizes, strict=True)) | {"Total": sizes.sum()}
    lesson.readings({name: text.number(size, 2) for name, size in readings.items()})
    lesson.status(solution, because=ON_PURPOSE)


def penalty(lesson: Lesson) -> None:
    omega = ask_omega(lesson, 0.01)
    best, exact, sweep = minimiser(omega), minimiser(), assumptions.SMALL
    marks = [
        charts.line(sweep, [*map(bounds.residual_bound, sweep)], "Bound", GUARANTEE),
        charts.line(sweep, [minimiser(each).residual for each in sweep], "Measured", PENALTY),
        charts.points(omega, best.residual, style=replace(DOT, color=PENALTY.color)),
    ]
    curves = [rate(exact, "Exact", "exact"), rate(best, "Penalty", PENALTY)]
    side_by_side(lesson, rates(curves), log_chart(marks, "penalty ω", "residual r"))
    readings = {
        r"Gap $F - F^\star$": best.cost - exact.cost,
        "Residual $r$": best.residual,
        r"Bound $2\omega C_r$": bounds.residual_bound(omega),
    }
    lesson.readings({name: text.number(value, 3) for name, value in readings.items()})


def barrier(lesson: Lesson) -> None:
    tau, omega = ask_tau(lesson, 0.01), ask_omega(lesson, 0.1)
    best, sweep = minimiser(omega, tau), assumptions.SMALL
    excess, floor = bounds.barrier_excess(omega, tau), bounds.floor(omega, tau)
    marks = [
        charts.line(sweep, sweep, "τ", GUARANTEE),
        charts.line(sweep, [bounds.barrier_excess(omega, t) for t in sweep], "Measured", BARRIER),
        charts.points(tau, excess, style=replace(DOT, color=BARRIER.color)),
    ]
    curves = [rate(best, "Barrier", BARRIER), charts.hline(floor, "Floor", GUARANTEE)]
    left = replace(rates([*curves, charts.extent(y=[1e-6, 3])]), y=Axis("pump rate z", log=True))
    side_by_side(lesson, left, log_chart(marks, "barrier τ", "harm done"))
    readings = {"Lowest $z$": float(best.z(0)), r"Floor $\tau/L_\omega$": floor, "Harm": excess}
    lesson.readings({name: text.number(value, 3) for name, value in readings.items()})


def lipschitz(lesson: Lesson) -> None:
    with lesson.controls:
        sizes = (0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0)
        share = controls.steps("Dent, in radii of the ball", "dent", 10.0, sizes)
    elements, omega = ask_elements(lesson, 16), ask_omega(lesson, 0.1)
    best, ball = minimiser(omega, omega), bounds.ball(omega, omega, elements, 2)
    size, wall = share * ball.radius, bounds.wall(best, elements, 2)
    times = np.linspace(0, 1 / elements, 41)
    dented = best.z(times) - size * bounds.dent(times, elements, 2)
    curves = [
        charts.line(times, best.z(times), "Minimiser", BARRIER),
        charts.line(times, dented, "Dented", "pbf"),
        charts.hline(0),
    ]
    sweep = np.geomspace(ball.radius / 10, 0.999 * wall, 20)
    inside, rise = np.array([sweep[0], ball.radius]), bounds.rise(best, size, elements, 2)
    marks = [
        charts.span(sweep[0], ball.radius, "Ball"),
        charts.line(inside, ball.slope * inside, "Bound", GUARANTEE),
        charts.line(sweep, [bounds.rise(best, each, elements, 2) for each in sweep], style="pbf"),
        charts.vline(wall, style="bound"),
        charts.text(wall, ball.slope * sweep[0], "z hits 0 ", align="right"),
        charts.points(size, rise if size < wall else np.nan, style=DOT),
    ]
    side_by_side(lesson, rates(curves), log_chart(marks, "size of the dent", "rise of Φ"))
    lesson.readings(
        {
            r"Radius $\delta$": text.number(ball.radius, 2),
            "Slope $L$": text.number(ball.slope, 3),
            r"Rise of $\Phi$": text.number(rise, 2) if size < wall else "infinite",
        }
    )
    lesson.facts(inside=share <= 1, hits=size >= wall)


def mesh(lesson: Lesson) -> None:
    elements = ask_elements(lesson, 4)
    with lesson.controls:
        degree = controls.slider("Degree $p$", "degree", 4, 2, 4)
    weight, counts = 0.1, (*MESHES, elements)
    best = minimiser(weight, weight)
    solved = solving.solve_all([pump.on_mesh(weight, weight, n, degree) for n in counts])
    excess = np.abs([pump.links(solution)[2] for solution in solved])
    distance = np.array([bounds.distance(best, n, degree) for n in counts])
    radius, slope = np.array([bounds.ball(weight, weight, n, degree) for n in counts]).T
    h, bound, holds = 1 / np.array(counts), slope * distance, distance <= radius
    proved = replace(GUARANTEE, size=110)
    marks = [
        charts.line(h[:-1], bound[:-1], "Bound", GUARANTEE),
        charts.points(h[holds], bound[holds], style=proved),
        charts.points(h[~holds], bound[~holds], style=replace(proved, filled=False)),
        charts.line(h[:-1], excess[:-1], "Measured", "pbf"),
        charts.points(h[-1], excess[-1], style=DOT),
    ]
    curves = [rate(best, "Barrier", "exact"), solved_rate(solved[-1])]
    side_by_side(lesson, rates(curves), log_chart(marks, "element length h", "excess of Φ"))
    lesson.readings(
        {
            "Excess": text.number(excess[-1], 2),
            "Bound": text.number(bound[-1], 2),
            "The best fit is": "inside the ball" if holds[-1] else "outside the ball",
        }
    )
    lesson.status(*solved, because=ON_PURPOSE)


def balance(lesson: Lesson) -> None:
    with lesson.controls:
        eta = controls.slider(r"Exponent $\eta$", "eta", 0.5, 0.0, 6.0, step=0.25)
        ell = controls.slider(r"Smoothness $\ell$", "ell", 4.0, 1.0, 6.0, step=0.5)
        shows_all = controls.toggle(r"Show every $\eta$", "all")
    h, names = np.geomspace(0.01, 1, 5), ("Links 1 and 2", "Link 3")
    pairs = list(zip(names, (PENALTY, replace(MESH, dash=(7, 5))), strict=True))
    errors = [
        charts.line(h, h**order, *pair)
        for order, pair in zip(bounds.orders(ell, eta), pairs, strict=True)
    ]
    order, etas = float(bounds.guaranteed(ell, eta)), np.linspace(0, 6, 49)
    tent = [charts.extent([0, 6], [0, ell]), charts.points(eta, order, style=DOT)]
    if shows_all:
        tent[:0] = [charts.line(etas, bounds.guaranteed(ell, etas), style="exact")] + [
            charts.line(etas, each, *pair)
            for each, pair in zip(bounds.orders(ell, etas), pairs, strict=True)
        ]
    right = Chart(tent, "exponent η", "order", height=HEIGHT, legend=False)
    left = log_chart(errors, "element length h", "bound on the error")
    across = Axis("element length h", log=True, ticks=(0.01, 0.1, 1))
    side_by_side(lesson, replace(left, x=across), right)
    readings = {"Order of the total": order}
    if shows_all:
        readings |= {r"Links 1 and 2: $\eta$": eta, r"Link 3: $\ell - \eta$": ell - eta}
    lesson.readings(readings)
    lesson.facts(hasty=2 * eta > ell)


def broken(lesson: Lesson) -> None:
    with lesson.controls:
        number = controls.choice("Break", "assumption", 1, ASSUMPTIONS, kind="radio")
        if number in (2, 4):
            label = r"Penalty $\omega$" if number == 2 else r"Barrier $\tau$"
            small = controls.steps(label, "weight", 0.02, (0.002, 0.005, 0.01, 0.02, 0.03))
    if number == 1:
        found, axes = assumptions.no_solution(), ("penalty ω", "residual r")
        names = ("End at y = 1", "End at y = −1")
    elif number == 2:
        found, axes = assumptions.bottomless(small), ("z", "cost and penalty")
        names = ("Cost cut off at −16", "Cost −z⁴")
    elif number == 3:
        found, axes = assumptions.infinitely_steep(), ("barrier τ", "minimiser z")
        names = ("Cost z", "Cost √z")
    elif number == 4:
        found, axes = assumptions.runaway(small), ("z", "Φ")
        names = ("With z ≤ 10", "No upper bound")
    else:
        found, axes = assumptions.too_rough(), ("element length h", "distance / √h")
        names = ("A kink", "A jump")
    marks = [
        charts.line(found.x, found.kept, f"Kept: {names[0]}", "pbf"),
        charts.line(found.x, found.broken, f"Broken: {names[1]}", replace(GUARANTEE, width=3)),
    ]
    x, y = (Axis(title, log=number % 2 == 1) for title in axes)
    side_by_side(lesson, Chart(marks, x, y, height=300))
    lesson.readings({"What fails": FAILURES[number]})
    lesson.facts(**{f"is{each}": each == number for each in ASSUMPTIONS})


VIEWS = {
    "chain": chain,
    "penalty": penalty,
    "barrier": barrier,
    "lipschitz": lipschitz,
    "mesh": mesh,
    "balance": balance,
    "broken": broken,
}
