"""Puts the model of a problem given as Python functions together."""

import numpy as np

from pbf_core.problem.checks import Horizon, pinned_bounds
from pbf_core.problem.combinations import checked
from pbf_core.problem.model import Model, ProblemError
from pbf_core.problem.phases import with_phases
from pbf_core.problem.python.data import readings_of
from pbf_core.problem.python.parts import Declarations, Parts
from pbf_core.problem.python.path import Path
from pbf_core.problem.python.phases import StatedPhase, jumps_of, stated_phases
from pbf_core.problem.python.static import Static

_COSTS = {
    "running_cost": "integral(running_cost)",
    "terminal_cost": "terminal_cost",
    "misfits": "sum(misfits^2)",
    "data_cost": "sum(data_cost)",
}


def lower(parts: Parts, names: Declarations) -> Model:
    stated = stated_phases(parts, names)
    costs = [key for key in _COSTS if any(own.parts.get(key) is not None for own in stated)]
    if not costs:
        raise ProblemError("The objective is missing. Give running_cost, terminal_cost or both.")
    sides = stated[0].sides
    line = f"time = ({', '.join(names.time)})"
    horizon = Horizon((names.start, names.end), names.parameters, sides.values(), line)
    delays, breaks = names.delays(), names.breaks()
    with np.errstate(all="ignore"):
        static = Static(parts, names, pinned_bounds(sides), horizon)
        instants = (names.start, *(own.end for own in stated), *breaks)
        instants += tuple(probe.instant for probe in static.probes)
        free_time = not all(instant.is_fixed for instant in instants)
        paths = [Path(own.parts, own.names, pinned_bounds(own.sides), free_time) for own in stated]
        readings = readings_of(parts, names)
        breaks += tuple(map(names.instant, sorted({t for p in paths for t in p.table_corners()})))
    path, jumps = paths[0], jumps_of(stated, static.sides, names)
    function_guesses, parameter_guesses = names.guesses()
    model = Model(
        states=names.states,
        controls=names.controls,
        algebraic=names.algebraic,
        parameters=names.parameters,
        start=names.start,
        end=names.end,
        path=path.kernel,
        static=static.kernel,
        probes=static.probes,
        bounds=stated[0].bounds,
        objective=" + ".join(_COSTS[key] for key in costs),
        sense=-1.0 if parts.get("maximize") else 1.0,
        integrands=tuple(f'integrals["{name}"]' for name in names.integrals),
        path_equations=path.equations,
        path_inequalities=path.inequalities,
        point_equations=static.equations,
        point_inequalities=static.inequalities,
        function_guesses=function_guesses,
        parameter_guesses=parameter_guesses,
        delays=delays,
        readings=readings,
        breaks=breaks,
    )
    if parts.get("phases"):
        model = with_phases(model, list(map(StatedPhase.lowered, stated, paths, jumps)))
    return checked(model)
