"""The programs of the last few answers, for the warm start or the question that follows each.

A program found here is equal to one built anew, and shares nothing with it that a solve writes to.
"""

from collections.abc import Hashable
from threading import Lock

from pbf_core.arrays import Floats, Ints
from pbf_core.problem.model import Model
from pbf_core.transcription.program import Transcription
from pbf_core.transcription.scaling import Scaling
from pbf_core.transcription.scheme import Scheme

MOST_PROGRAMS = 8
LARGEST = 100_000  # unknowns times an element's width, which takes about 4 MB

_programs: dict[Hashable, Transcription] = {}
_lock = Lock()


def remember(program: Transcription) -> bool:
    """Whether it is kept. Phases, delays, data and breaks put constants into the layout itself."""
    grid, model = program.grid, program.grid.model
    is_plain = not (model.phases or model.delays or model.readings or model.breaks)
    if not is_plain or grid.space.size * grid.space.span > LARGEST:
        return False
    key = _key(model, grid.scheme, grid.fractions, grid.degrees, grid.parameters, program.scaling)
    with _lock:
        _programs.pop(key, None)
        _programs[key] = program
        if len(_programs) > MOST_PROGRAMS:
            del _programs[next(iter(_programs))]
    return True


def alike(
    model: Model,
    scheme: Scheme,
    fractions: Floats,
    degrees: Ints,
    parameters: Floats,
    scaling: Scaling,
) -> Transcription | None:
    """A program that differs from the one described in its constants and weights at most."""
    if model.phases or model.delays or model.readings or model.breaks:
        return None
    return _programs.get(_key(model, scheme, fractions, degrees, parameters, scaling))


def forget() -> None:
    with _lock:
        _programs.clear()


def _key(
    model: Model,
    scheme: Scheme,
    fractions: Floats,
    degrees: Ints,
    parameters: Floats,
    scaling: Scaling,
) -> Hashable:
    sizes = scaling.functions, scaling.parameters, scaling.integrals, scaling.path, scaling.static
    kernels = model.path, model.static
    patterns = (p for each in kernels for p in (each.jacobian_pattern, each.hessian_pattern))
    return (
        scheme,
        scaling.objective,
        *(array.tobytes() for array in (fractions, degrees, parameters, *sizes, *patterns)),
        *map(len, (model.states, model.path_equations, model.point_equations)),
        model.start,
        model.end,
        model.probes,
        *(
            (bound.is_lower, (model.functions + model.parameters).index(bound.name))
            for bound in model.bounds
        ),
    )
