"""What a solution's charts show besides curves, and the stack of charts that tells the whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pbf_core.plotting import marks as draw
from pbf_core.plotting.families import evenly, grouped, members
from pbf_core.plotting.marks import Chart, as_axis, extended
from pbf_core.plotting.solutions import MOST_READINGS, TIME, function_chart, label, residual_chart
from pbf_core.plotting.solutions import y_range as range_of
from pbf_core.plotting.styles import PALETTE, style
from pbf_core.problem import Problem
from pbf_core.problem.formulas.families import unlabelled

if TYPE_CHECKING:
    from pbf_core.catalog.exact import Exact
    from pbf_core.solution import Solution

MOST_CHARTS = 24
_LETTERS = 55  # that fit across a narrow chart
_SHADE = replace(style("region"), opacity=0.12)


def chart_names(problem: Problem) -> list[str]:
    """One for each chart. First come the controls, which are the answer, and what is fitted."""
    fitted = [each.observed[0] for each in problem.model.readings if each.observed]
    functions = problem.model.functions
    ordered = [*problem.controls, *(name for name in fitted if name in functions), *functions]
    return list(grouped(ordered))


def overview(solution: Solution, names: Sequence[str], exact: Sequence[Exact]) -> list[Chart]:
    """The named functions; or all of them, over the misfit of a fit and the residual."""
    problem = solution.problem
    shown = names or chart_names(problem)[:MOST_CHARTS]
    height = 220 if len(shown) == 1 else 130
    stack = [function_chart(solution, name, height=height, exact=exact) for name in shown]
    if not names:
        stack += misfit_charts([solution])
        stack += [residual_chart(solution, height=100)] if problem.model.path_equations else []
    title = f"{problem.title}: {label(solution)}" if problem.title else label(solution)
    return with_phases([replace(stack[0], title=title), *stack[1:]], [solution])


def misfit_charts(solutions: Sequence[Solution], height: int = 100) -> list[Chart]:
    """Each reading's misfit, if there are data. A pattern in it means that the model is wrong."""
    marks = []
    for solution in solutions:
        misfits = solution.fit.misfits if solution.fit else ()
        functions = solution.problem.model.functions
        family = {m: name for name in grouped(functions) for m in members(name, functions)}
        terms = [family.get(each.function or "") or unlabelled(each.line)[:30] for each in misfits]
        kinds = list(dict.fromkeys(terms))
        for misfit, term in zip(misfits, terms, strict=True):
            pen, words = style(solution.method), ""
            if 1 < len(kinds) <= len(PALETTE) and len(solutions) == 1:
                pen, words = style(kinds.index(term)), f"Misfit of {term}"
            rows = evenly(range(len(misfit.times)), max(MOST_READINGS // len(misfits), 10))
            pen = replace(pen, size=40 if len(rows) < 100 else 10)
            marks.append(draw.points(misfit.times[rows], misfit.values[rows], words, pen))
    zero = draw.hline(0, style="guide")
    return [Chart([zero, *marks], TIME, "misfit", height=height)] if marks else []


def with_phases(stack: Sequence[Chart], solutions: Sequence[Solution]) -> list[Chart]:
    """Charts of time with every other phase shaded, and the phases named in the top one.

    Those are the first solution's. Where the others' joins are free, a line marks each.
    """
    phases = solutions[0].phases
    if len(phases) < 2 or not stack:
        return list(stack)
    starts, ends = np.array([(phase.start, phase.end) for phase in phases]).T
    marks = [draw.span(starts[1::2], ends[1::2], style=_SHADE), draw.vline(starts[1:], "Join")]
    for other in solutions[1:] if solutions[0].problem.model.has_free_time else ():
        pen = replace(style(other.method), width=1, opacity=0.6)
        marks.append(draw.vline([phase.start for phase in other.phases[1:]], style=pen))
    top, *rest = (replace(chart, marks=[*marks, *chart.marks]) for chart in stack)
    rooms = np.nan_to_num(_LETTERS * (ends - starts) / (ends[-1] - starts[0] or 1))
    words = [_fitted(phase.name, int(room)) for phase, room in zip(phases, rooms, strict=True)]
    low, high = range_of(top.marks)
    rise = 20 / max(top.height - 36, 40)  # a line of text, as a share of the curves' range
    is_log = as_axis(top.y).log and low > 0
    ceiling = high * (high / low) ** rise if is_log else high + rise * (high - low)
    names = draw.text((starts + ends) / 2, high, words, align="center")
    return [extended(top, names, draw.extent(y=ceiling)), *rest]


def _fitted(name: str, room: int) -> str:
    return name if len(name) <= room else f"{name[: room - 1]}…" if room > 3 else ""
