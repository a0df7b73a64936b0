"""The solves that show ringing. Every method gets the same optimiser, guess and barrier."""

import pbf_core as pbf
from pbf_core.theory.cases import Case

METHODS = ("trapezoidal", "hermite-simpson", "lgr", "pbf")
MESHES = (10, 20, 40, 80)  # of the curves of convergence
ELEMENTS = (10, 14, 20, 28, 40, 56, 80)  # the stops of the sliders
PENALTIES = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0)

# A barrier pulls the control to the middle of its bounds, as a control penalty does. This one is
# too weak to hide any ringing.
TAU = 1e-14


def case(
    method: str,
    elements: int,
    degree: int = 2,
    problem: str = "singular_quadratic",
    tau: float = TAU,
) -> Case:
    options = {"method": method, "elements": elements, "omega": 1e-8, "tau": tau}
    has_degree = method in ("lgr", "pbf")
    return Case(pbf.load(problem), options | ({"degree": degree} if has_degree else {}))


def penalised(method: str, elements: int, penalty: float) -> Case:
    """The regulator with penalty·∫u² added to its cost."""
    problem, options = case(method, elements, problem="singular_regulator")
    return Case(problem, options | {"control_penalty": penalty})
