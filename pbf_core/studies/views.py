"""Which chart of a sweep to draw. The Study page and `Sweep.plot` share these defaults."""

from collections.abc import Sequence

import numpy as np

from pbf_core.plotting.families import grouped
from pbf_core.plotting.marks import Chart
from pbf_core.plotting.output import Figure
from pbf_core.problem import Problem, ProblemError
from pbf_core.problem.messages import did_you_mean, listing, quote
from pbf_core.studies import figures
from pbf_core.studies.axes import Value
from pbf_core.studies.plan import Plan
from pbf_core.studies.trends import ERRORS

VIEWS = ("family", "metric", "heat")


def default_view(plan: Plan) -> str:
    if len(plan.axes) == 1:
        return "family"
    return "heat" if all(axis.is_numeric for axis in plan.axes) else "metric"


def default_metric(plan: Plan) -> str:
    if any(axis.constant for axis in plan.axes):
        return "objective"
    return "gap" if plan.problem.reference else "residual"


def function_names(problems: Sequence[Problem]) -> list[str]:
    """Controls come first, and a family has one name."""
    groups = [group for each in problems for group in (each.controls, each.model.functions)]
    return list(grouped(name for group in groups for name in group))


def can_be_log(plan: Plan) -> bool:
    """Whether the x-axis of a metric's curve can be logarithmic."""
    along = plan.curve_axes[0]
    return along.is_numeric and all(float(value) > 0 for value in along.values)


def why_blank(sweep: figures.Results, metric: str, log: bool) -> str | None:
    """Why the converged points leave nothing to draw of this metric."""
    values = sweep.metric(metric)
    if (np.isfinite(values) & ((values != 0) | (not log))).any():
        return None
    if np.isfinite(values).any():
        return "This is exactly zero at every point, which a log scale cannot show."
    return "This needs the true optimum, and none is on record for these points."


def figure(
    sweep: figures.Results,
    names: Sequence[str],
    view: str | None,
    at: Value | None,
    log: bool | None,
    log_x: bool | None,
) -> Figure:
    """The arguments are those of `Sweep.plot`."""
    plan, functions = sweep.plan, function_names([sweep.plan.problem])
    members = plan.problem.model.functions
    for name in names:
        if name not in (known := [*functions, *sweep.metrics]) and name not in members:
            advice = did_you_mean(str(name), known)
            raise ProblemError(
                f"{quote(str(name))} cannot be plotted.{advice} These can: {listing(known, 30)}."
            )
    are_functions = all(name in (*functions, *members) for name in names)
    if view is None and are_functions:
        view = "family" if names or at is not None else default_view(plan)
    elif view is None:
        view = "heat" if default_view(plan) == "heat" else "metric"
    if view not in VIEWS:
        raise ProblemError(f"view must be one of {listing(VIEWS)}, not {quote(str(view))}.")
    is_one_metric = len(names) <= 1 and all(name in sweep.metrics for name in names)
    if not (are_functions if view == "family" else is_one_metric):
        raise ProblemError('Plot either functions, in the view "family", or one metric.')
    if at is not None and (view != "family" or len(plan.axes) == 1):
        raise ProblemError("at holds the second axis at one value, in a plot of functions.")
    if not any(point.converged for point in sweep.points):
        raise ProblemError("No point has converged, so there is nothing to plot. See table().")
    if view == "family":
        return _family(sweep, names or functions[:2], at)

    metric = names[0] if names else default_metric(plan)
    log = metric in ERRORS if log is None else log
    if reason := why_blank(sweep, metric, log):
        raise ProblemError(f"{quote(metric)} cannot be plotted. {reason}")
    if view == "heat":
        return figures.heat_map(sweep, metric, log)
    if log_x and not can_be_log(plan):
        raise ProblemError("log_x needs an axis of positive numbers.")
    if log_x is None:
        log_x = can_be_log(plan) and plan.curve_axes[0].is_logarithmic
    return figures.metric_chart(sweep, metric, (log_x, log))


def _family(sweep: figures.Results, names: Sequence[str], at: Value | None) -> list[Chart]:
    axis, *others = sweep.plan.axes
    points = sweep.points
    for other in others:
        held = other.values[0] if at is None else at
        points = tuple(point for point in points if point.values[other.name] == held)
        if not any(point.converged for point in points):
            values = listing([str(value) for value in other.values], 12)
            raise ProblemError(
                f"No point has converged at {other.name} = {held}. Choose at from: {values}."
            )
    return figures.trajectories(figures.family(axis, points), names)
