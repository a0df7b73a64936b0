"""A short Python script that computes and draws a view again.

Whatever the user wrote appears only inside string literals. The script draws with Altair, which
is installed with PBF Lab.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.formulas.families import stem
from pbf_core.sharing.drafts import built_in_name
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
{rows}lines = alt.Chart(data, width=600, height=150).mark_line(){detail}
lines = lines.encode(x="t", y=alt.Y("_value", title=None), color=alt.Color("run", sort=None))
chart = lines.facet(row=alt.Row("{row}", title=None, sort=None)).resolve_scale(y="independent")
"""
_FUNCTIONS = "curves = {name + '(t)': solution.evaluate(name, t) for name in names}"
_MEMBERS = (
    "chosen = [n for n in solution.trajectory.names if {n, n.partition('[')[0]} & set(names)]\n    "
    "curves = {name + '(t)': solution.evaluate(name, t) for name in chosen}"
)
_BY_FAMILY = r"""data["family"] = data["name"].str.replace(r"\[\d+\]| \(at .*", "", regex=True)
"""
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
_SWEEP_DATA = """\
data = pd.DataFrame({{"x": point.values[{x!r}], "by": {by}}} for point in sweep)
data["status"] = [point.status for point in sweep]
data["value"] = [{value} if point.converged else None for point in sweep]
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


@dataclass(frozen=True)
class View:
    """Of a sweep: a "family" shows functions, with the second axis `held` at one value, and a
    "metric" curve or a "heat" map shows one metric."""

    kind: str
    shown: Sequence[str]
    log_x: bool = False
    log_y: bool = False
    held: Mapping[str, object] = field(default_factory=dict)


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
    names = list(names or dict.fromkeys(map(stem, problem.model.functions)))
    drawing = _PHASE if view == "phase" and len(names) == 2 else _drawn_curves(curves, problem)
    drawing = drawing if view in _VIEWS else f"names = {names!r}\n{drawing}"
    return "\n".join([_HEAD + imports, _loading(problem), solving, drawing + _TAIL])


def sweep_script(plan: Plan, view: View) -> str:
    axes = "".join(f"    {axis.name!r}: {axis.written!r},\n" for axis in plan.axes)
    swept = [axis.option for axis in plan.axes]
    keywords = [*_keywords(plan.options, swept), *["warm_start=False"] * (plan.chain == 1)]
    call = f"axes = {{\n{axes}}}\nsweep = pbf.sweep({', '.join(['problem', 'axes', *keywords])})\n"
    call += 'sweep.to_csv("sweep.csv")\n'
    if view.kind == "family":
        held = "".join(f" and p.values[{name!r}] == {at!r}" for name, at in view.held.items())
        drawing = f"runs = {{p.label: p.solution for p in sweep if p.converged{held}}}\n"
        drawing += f"names = {list(view.shown)!r}\n{_drawn_curves(_FUNCTIONS, plan.problem)}"
    else:
        drawing = _drawn_metric(plan, view)
    return "\n".join([_HEAD, _loading(plan.problem), call, drawing + _TAIL])


def _drawn_metric(plan: Plan, view: View) -> str:
    x, *others = plan.axes if view.kind == "heat" else plan.curve_axes
    by, metric = others[0].name if others else "", view.shown[0]
    value = (
        f"point.metrics[{metric!r}]"
        if "[" not in metric
        else f"point.metrics.get({metric!r}, float('nan'))"
    )
    value = f"(abs({value}) or None)" if view.log_y else value
    series = f"point.values[{by!r}]" if by else repr("")
    x_scale, y_scale = ("log" if is_log else "linear" for is_log in (view.log_x, view.log_y))
    x_scale = x_scale if x.is_numeric else "point"
    words = {"x": x.name, "by": by, "metric": metric, "x_scale": x_scale, "y_scale": y_scale}
    chart = _HEAT if view.kind == "heat" else _METRIC
    return _SWEEP_DATA.format(x=x.name, by=series, value=value) + chart.format(**words)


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


def _drawn_curves(curves: str, problem: Problem) -> str:
    """The members of a family share one chart."""
    if all(name == stem(name) for name in problem.model.functions):
        return _CURVES.format(curves=f"    {curves}", rows="", detail="", row="name")
    curves, detail = _MEMBERS if curves == _FUNCTIONS else curves, '.encode(detail="name")'
    return _CURVES.format(curves=f"    {curves}", rows=_BY_FAMILY, detail=detail, row="family")


def _loading(problem: Problem) -> str:
    if problem.text is None:
        raise ProblemError("A problem that is made of Python functions has no text for a script.")
    if name := built_in_name(problem):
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
