"""A short Python script that computes and draws a view again.

Whatever the user wrote appears only inside string literals. The script draws with Altair, which
is installed with PBF Lab.
"""

import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from pbf_core import catalog
from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.solution import Solution
from pbf_core.studies.plan import Plan

_HEAD = '''\
"""Repeats a view of PBF Lab, and draws it in view.svg."""

import altair as alt
import pandas as pd

import pbf_core as pbf
'''
_CURVES = """\
frames = []
for label, solution in runs.items():
    t = solution.trajectory.sample_times(12)
{curves}
    frames.append(pd.DataFrame(curves).assign(t=t, run=label + ", " + solution.status))
data = pd.concat(frames).melt(["t", "run"], var_name="name", value_name="_value")
lines = alt.Chart(data, width=600, height=150).mark_line()
lines = lines.encode(x="t", y=alt.Y("_value", title=None), color=alt.Color("run", sort=None))
chart = lines.facet(row=alt.Row("name", title=None, sort=None)).resolve_scale(y="independent")
"""
_FUNCTIONS = "curves = {name + '(t)': solution.evaluate(name, t) for name in names}"
_VIEWS = {
    "equations": ("", "curves = solution.residuals(t)"),
    "costates": (
        "from pbf_core.analysis.costates import costates\n",
        "found = costates(solution, t)\n    "
        "curves = {'costate of ' + name: y for name, y in found.costates.items()} if found else {}",
    ),
    "simulation": (
        "from pbf_core.analysis.simulation import simulate\n",
        "found = simulate(solution)\n    "
        "t, states = (found.times, found.states) if found else (t, {})\n    "
        "curves = {'simulated ' + name: y for name, y in states.items()}",
    ),
}
_PHASE = """\
frames = []
for label, solution in runs.items():
    t = solution.trajectory.sample_times(12)
    x, y = (solution.evaluate(name, t) for name in names)
    frames.append(pd.DataFrame({"t": t, "x": x, "y": y, "run": label + ", " + solution.status}))
chart = alt.Chart(pd.concat(frames), width=600, height=400).mark_line()
chart = chart.encode(alt.X("x", title=names[0]), alt.Y("y", title=names[1]), order="t", color="run")
"""
_SWEEP_RUNS = "runs = {point.label: point.solution for point in sweep if point.converged}\n"
_SWEEP_DATA = """\
data = pd.DataFrame({{"x": point.values[{x!r}], "by": {by}, "status": point.status,
                     "value": {value} if point.converged else None}} for point in sweep)
"""
_METRIC = """\
x = alt.X("x", title={x!r}, scale=alt.Scale(type={x_scale!r}, zero=False))
y = alt.Y("value:Q", title={metric!r}, scale=alt.Scale(type={y_scale!r}, zero=False))
lines = alt.Chart(data, width=600, height=400).encode(x, y, color=alt.Color("by:N", title={by!r}))
chart = lines.mark_line() + lines.mark_point().encode(shape="status")
"""
_HEAT = """\
color = alt.Color("value:Q", title={metric!r}, scale=alt.Scale(type={y_scale!r}, scheme="viridis"))
chart = alt.Chart(data, width=600, height=400).mark_rect()
x, y = alt.X("x:O", title={x!r}), alt.Y("by:O", title={by!r}, sort="descending")
chart = chart.encode(x, y, color)
"""
_TAIL = 'chart.properties(title=problem.title).save("view.svg")\n'


def solve_script(
    solutions: Sequence[Solution], view: str = "solution", names: Sequence[str] = ()
) -> str:
    """For solutions of one problem. `names` are the functions to draw, by default all."""
    problem, (imports, curves) = solutions[0].problem, _VIEWS.get(view, ("", _FUNCTIONS))
    calls = "".join(
        f"    {each.method!r}: pbf.solve({', '.join(['problem', *_keywords(each.options)])}),\n"
        for each in solutions
    )
    solving = f"runs = {{\n{calls}}}\nfor solution in runs.values():\n    print(ascii(solution))\n"
    names = list(names or problem.model.functions)
    drawing = _PHASE if view == "phase" and len(names) == 2 else _drawn_curves(curves)
    parts = [_HEAD + imports, _loading(problem), solving]
    return "\n".join(parts + ([f"names = {names!r}\n{drawing}{_TAIL}"] if names else []))


def sweep_script(
    plan: Plan, view: str, shown: str, logarithmic: tuple[bool, bool] = (False, False)
) -> str:
    """`shown` is a function for the view "family", and a metric for "metric" and "heat"."""
    axes = "".join(f"    {axis.name!r}: {list(axis.values)!r},\n" for axis in plan.axes)
    swept = [axis.option for axis in plan.axes]
    keywords = [*_keywords(plan.options, swept), *["warm_start=False"] * (plan.chain == 1)]
    call = f"axes = {{\n{axes}}}\nsweep = pbf.sweep({', '.join(['problem', 'axes', *keywords])})\n"
    call += 'sweep.to_csv("sweep.csv")\n'
    if view == "family":
        drawing = f"names = {[shown]!r}\n{_SWEEP_RUNS}{_drawn_curves(_FUNCTIONS)}"
    else:
        x, *others = plan.axes if view == "heat" else plan.curve_axes
        by = others[0].name if others else ""
        value = f"point.metrics[{shown!r}]"
        value = f"(abs({value}) or None)" if logarithmic[1] else value
        series = f"point.values[{by!r}]" if by else repr(plan.options.method)
        x_scale, y_scale = ("log" if is_log else "linear" for is_log in logarithmic)
        words = {"x": x.name, "by": by, "metric": shown, "x_scale": x_scale, "y_scale": y_scale}
        drawing = _SWEEP_DATA.format(x=x.name, by=series, value=value)
        drawing += (_HEAT if view == "heat" else _METRIC).format(**words)
    return "\n".join([_HEAD, _loading(plan.problem), call, drawing + _TAIL])


def literal(text: str) -> str:
    """Python for exactly this text, laid out in its own lines."""
    escaped = "".join(
        letter
        if letter == "\n" or (letter.isprintable() and letter != "\\")
        else ascii(letter)[1:-1]
        for letter in text
    )
    body = re.sub("'{3,}", lambda quotes: "\\'" * len(quotes[0]), escaped)
    return f"'''\\\n{body}'''" if text.endswith("\n") else repr(text)


def _drawn_curves(curves: str) -> str:
    return _CURVES.format(curves=f"    {curves}")


def _loading(problem: Problem) -> str:
    if problem.text is None:
        raise ProblemError("A problem that is made of Python functions has no text for a script.")
    for name in catalog.names():
        if catalog.entry(name).title == problem.title and catalog.load(name) == problem:
            return f"problem = pbf.load({name!r})\n"
    return f"problem = pbf.loads({literal(problem.text)})\n"


def _keywords(options: Options, without: Sequence[str | None] = ()) -> list[str]:
    """Those that differ from the defaults. The app's time limit is not part of the question."""
    defaults: dict[str, Any] = asdict(Options())
    return [
        f"{name}={value!r}"
        for name, value in asdict(options).items()
        if value != defaults[name] and name not in ("time_limit", *without)
    ]
