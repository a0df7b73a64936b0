"""Puts the model of a problem given as Python functions together."""

import numpy as np

from pbf_core.problem.checks import Horizon, pinned_bounds, tightest
from pbf_core.problem.model import Model
from pbf_core.problem.python.parts import Declarations, Parts
from pbf_core.problem.python.path import Path
from pbf_core.problem.python.static import Static


def lower(parts: Parts, names: Declarations) -> Model:
    sides = tightest(names.bounds())
    pinned = pinned_bounds(sides)
    line = f"time = ({', '.join(names.time)})"
    horizon = Horizon((names.start, names.end), names.parameters, sides.values(), line)
    with np.errstate(all="ignore"):
        static = Static(parts, names, pinned, horizon)
        instants = (names.start, names.end, *(probe.instant for probe in static.probes))
        path = Path(parts, names, pinned, not all(instant.is_fixed for instant in instants))
    function_guesses, parameter_guesses = names.guesses()
    terms = {"integral(running_cost)": "running_cost", "terminal_cost": "terminal_cost"}
    pinned_names = {bound.name for bound in pinned}
    return Model(
        states=names.states,
        controls=names.controls,
        algebraic=names.algebraic,
        parameters=names.parameters,
        start=names.start,
        end=names.end,
        path=path.kernel,
        static=static.kernel,
        probes=static.probes,
        bounds=tuple(bound for bound in sides.values() if bound.name not in pinned_names),
        objective=" + ".join(term for term, key in terms.items() if parts.get(key) is not None),
        sense=-1.0 if parts.get("maximize") else 1.0,
        integrands=tuple(f'integrals["{name}"]' for name in names.integrals),
        path_equations=path.equations,
        path_inequalities=path.inequalities,
        point_equations=static.equations,
        point_inequalities=static.inequalities,
        function_guesses=function_guesses,
        parameter_guesses=parameter_guesses,
    )
