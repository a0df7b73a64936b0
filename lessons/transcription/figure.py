"""The views of the lesson on transcription."""

from dataclasses import replace

import numpy as np
import streamlit as st

from lessons.common import parking
from lessons.common.figures import with_dots
from lessons.common.parking import DURATION, FLAG, LIMIT
from lessons.common.parking_figures import run, show_carts
from lessons.kit.page import Lesson
from lessons.transcription import maths
from lessons.transcription.maths import Plan
from pbf_core.arrays import Floats
from ui import charts, controls, solving, text
from ui.charts import Axis, Chart, Mark, Style, handles

EULER = charts.style(5)
STEP = replace(EULER, dash=(), width=3, shape="circle")
GAP = Style(charts.style("failed").color, width=5)
RULES = {"trapezoidal": "Trapezoidal", "euler": "Euler"}
TIME = Axis("time t", domain=(-0.1, DURATION + 0.1), ticks=(0, 1, 2, 3))
BELOW = "₀₁₂₃"


def strokes(x: tuple[Floats, Floats], y: tuple[Floats, Floats], style: Style) -> Mark:
    """Separate straight lines, from the first of each pair to the second."""
    lift = np.full_like(x[0], np.nan)
    across, up = np.column_stack([*x, x[1]]), np.column_stack([*y, lift])
    return charts.line(across, up, style=style)


def state_marks(plan: Plan, row: int) -> list[Mark]:
    values, t, landings = (plan.x, plan.v)[row], plan.nodes, plan.landings[row]
    names = [f"{'xv'[row]}{BELOW[k]}" for k in (1, 2)]
    # A name goes under its dot when the red bar is above it, and there is room.
    dots = values[1:-1]
    is_under = (landings[:-1] > dots + maths.CLOSED) & (dots > -0.4)
    return [
        strokes((t[:-1], t[1:]), (values[:-1], landings), STEP),
        strokes((t[1:], t[1:]), (landings, values[1:]), GAP),
        charts.points(t[[0, -1]], values[[0, -1]], style="note"),
        charts.text(t[1:-1], dots + np.where(is_under, -0.6, 0.3), names, align="center"),
    ]


def equations(plan: Plan) -> str:
    """A row for each step, with the gaps that remain."""

    def cell(name: str, rate: str, k: int, gap: float) -> str:
        value = f"{round(gap, 2) + 0:.2f}".replace("-", "−")
        shown = f"{value} ✓" if abs(gap) < maths.CLOSED else f":red[**{value}**]"
        return f"${name}_{k + 1} - ({name}_{k} + {rate}_{k})$ = {shown}"

    return "  \n".join(
        f"Step {k + 1}: &emsp; {cell('x', 'v', k, of_x)} &emsp; {cell('v', 'u', k, of_v)}"
        for k, (of_x, of_v) in enumerate(plan.defects.T)
    )


def by_hand(lesson: Lesson) -> None:
    with lesson.controls:
        is_optimised = controls.toggle("Let the optimiser do it", "optimiser")
    grips = [
        handles.points("Position", "x", [1, 2], [1, 2], y_range=(-1, 4), step=0.1),
        handles.points("Speed", "v", [1, 2], [0.5, 1], y_range=(-1, 3), step=0.1),
        handles.points("Push", "u", [0.5, 1.5, 2.5], [1.5, 1, 0], y_range=(-3, 3), step=0.1),
    ]
    mine = Plan.of(np.concatenate([grip.y for grip in grips]))
    plan = maths.best_plan(3) if is_optimised else mine
    t = plan.nodes
    pushes = [
        strokes((t[:-1], t[1:]), (plan.u, plan.u), STEP),
        charts.text(t[:-1] + 0.5, plan.u + 0.35, [f"u{k}" for k in BELOW[:3]], align="center"),
    ]
    panels = [
        (state_marks(plan, 0), "position x", (-1, 4.5), plan.x[1:-1]),
        (state_marks(plan, 1), "speed v", (-1, 3.5), plan.v[1:-1]),
        (pushes, "push u", (-LIMIT, LIMIT + 0.5), plan.u),
    ]
    with lesson.figure:
        for column, grip, (marks, title, reach, dots) in zip(
            st.columns(3), grips, panels, strict=True
        ):
            chart = Chart([*marks, charts.extent(y=reach)], TIME, title, height=270)
            with column:
                if is_optimised:
                    chosen = charts.points(grip.x, dots, style=replace(STEP, size=130))
                    charts.show(replace(chart, marks=[*chart.marks, chosen]))
                else:
                    handles.show(with_dots(chart, grip), grip)
        st.markdown(equations(plan))
    closed = int((np.abs(plan.defects) < maths.CLOSED).sum())
    lesson.readings(
        {"Gaps closed": f"{closed} of 6", "Cost $u_0^2 + u_1^2 + u_2^2$": f"{plan.cost:.2f}"}
    )
    lesson.facts(optimised=is_optimised, closed=closed == 6)


def refine(lesson: Lesson) -> None:
    with lesson.controls:
        steps = controls.steps("Steps", "steps", 3, maths.STEPS)
        rule = controls.choice("Rule", "rule", "trapezoidal", RULES)
        shows_real = controls.toggle("Show the real cart", "real")
    style = STEP if rule == "euler" else charts.style(rule)
    if rule == "euler":
        found = maths.euler(steps)
    else:
        (solution,) = solving.solve_all([maths.trapezoidal(steps)])
        found = maths.outcome(solution)
    plan, real, best = found.planned, found.real, parking.gentlest()
    runs = [run(real, "The real cart", "accent")] * shows_real + [run(plan, "The plan", style)]
    pushes = [
        charts.line(best.t, best.u, style="exact"),
        charts.line(plan.t, plan.u, style=style),
    ]
    nodes = np.linspace(0, DURATION, steps + 1)
    places = [
        charts.hline(FLAG),
        charts.line(plan.t, plan.x, style=style),
        *[charts.line(real.t, real.x, style="accent")] * shows_real,
    ]
    residuals = [
        charts.line(plan.t, found.residual, style=style),
        charts.points(nodes[:-1], found.residual[:: len(plan.t) // steps], style="faint"),
    ]
    with lesson.figure:
        show_carts(*runs)
        left, right = st.columns(2)
        with left:
            charts.show(Chart(pushes, TIME, "push u", height=200, legend=False))
        with right:
            above = Chart(places, TIME, "position x", height=100)
            charts.stack([above, Chart(residuals, TIME, "residual", height=80)])
        if steps == 1:
            st.markdown(":red-badge[infeasible] With one step, no numbers can close every gap.")
    readings = {"Unknowns": str(found.unknowns), "Cost": f"{found.cost:.3f}"}
    readings["Best possible"] = f"{parking.least_possible_effort():.3f}"
    if shows_real:
        readings["Plan is off by"] = f"{text.number(found.error, 2)} m"
    if rule == "trapezoidal" and steps > 1:
        lesson.status(solution, because="Between the nodes, the plan breaks the dynamics.")
    lesson.readings(readings)
    lesson.facts(real=shows_real, euler=rule == "euler", feasible=steps > 1)


def errors(lesson: Lesson) -> None:
    counts = maths.STEPS[1:]
    with lesson.controls:
        steps = controls.steps("Steps", "steps", 6, counts, limits=(2, 48))
    solved = solving.solve_all([maths.trapezoidal(count) for count in (*counts, steps)])
    curves = {
        "Euler": ([maths.euler(count).error for count in (*counts, steps)], EULER),
        "Trapezoidal": ([maths.outcome(s).error for s in solved], charts.style("trapezoidal")),
    }
    marks = [charts.vline(steps, style="guide"), charts.hline(0.01)]
    marks.append(charts.text(counts[0], 0.01, "one centimetre"))
    for name, (values, style) in curves.items():
        marks += [draw(counts, values[:-1], name, style) for draw in (charts.line, charts.points)]
    across = Axis("number of steps", log=True, ticks=(2, 3, 6, 12, 24, 48))
    with lesson.figure:
        charts.show(Chart(marks, across, Axis("plan is off by (m)", log=True), height=320))
    lesson.readings({name: f"{text.number(each[-1], 3)} m" for name, (each, _) in curves.items()})


VIEWS = {"hand": by_hand, "refine": refine, "errors": errors}
