"""Refuses delays and data that no mesh could follow."""

import numpy as np

from pbf_core.problem.messages import in_line
from pbf_core.problem.model import Model, ProblemError


def checked(model: Model) -> Model:
    """The model itself, if its delays and its data can be transcribed."""
    for delay in model.delays:
        name = model.functions[delay.function]
        if not 0 < delay.lag < np.inf:
            raise ProblemError(
                f"The delay of {name} is {delay.lag:.6g}, but must be above zero. For no delay, "
                f"write plain {name}."
            )
        if model.has_free_time:
            raise ProblemError(
                f"A delay, as of {name}, cannot be combined with a free time: the horizon, the "
                "ends of phases and the times of point values must all be fixed. Make the free "
                "time a constant, and sweep it."
            )
    if model.readings:
        _check_readings(model)
    return model


def _check_readings(model: Model) -> None:
    """A reading must stay at one place in its element, so nothing may move past it."""
    inner = set(model.instants) - {model.start, model.end}
    if not all(instant.is_fixed for instant in inner):
        raise ProblemError(
            "Data cannot be combined with a free time inside the horizon, such as the free end of "
            "a phase. Make that time a constant, and sweep it to find the best fit."
        )
    start = model.start.offset if model.start.is_fixed else -np.inf
    end = model.end.offset if model.end.is_fixed else np.inf
    for readings in model.readings:
        slack = 1e-12 * np.abs(readings.times).max(initial=0)
        outside = ~((readings.times >= start - slack) & (readings.times <= end + slack))
        if outside.any():
            raise in_line(
                readings.line,
                f"the reading at t = {readings.times[outside][0]:.12g} is outside the horizon. "
                "Widen `time`, or leave that row out.",
            )
