"""Where the optimiser ended, with enough to set up its last program again."""

from dataclasses import dataclass

from pbf_core.arrays import Floats, Ints
from pbf_core.pickling import Restorable
from pbf_core.problem.model import Instant
from pbf_core.transcription.program import Weights
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True)
class Relaxation(Restorable):
    """How a problem with kinks was made smooth: see `solving.kinks`."""

    attained: frozenset[str]
    slack: frozenset[int]
    widths: tuple[float, ...]
    breaks: tuple[Instant, ...]  # those added at the crossings


@dataclass(frozen=True, eq=False)
class Optimum(Restorable):
    """The program's unknowns `x` and its `multipliers`, one for each row, in scaled units.

    The other fields are those of the solver's `Plan`, and the `parameters` at which the mesh was
    laid out. It holds no model, so that it pickles and fits the same problem with other constants.
    `scaled_for` are the constants at which the scaling was chosen, which a warm start hands on.
    In automatic mode, `coarse` is the solution that this one was compared with.
    """

    x: Floats
    multipliers: Floats
    parameters: Floats
    fractions: Floats
    degrees: Ints
    weights: Weights
    scaling: Scaling
    clustered: bool = False
    relaxation: Relaxation | None = None
    scaled_for: dict[str, float] | None = None
    first_elements: int = 0  # of the answer for those constants
    barrier: float = 0.0  # as reached, in scaled units
    coarse: "Optimum | None" = None
