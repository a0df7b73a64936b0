"""The solves that show ringing. Every method gets the same optimiser, guess and barrier."""

import pbf_core as pbf
from lessons.common.cases import Case

METHODS = ("trapezoidal", "hermite-simpson", "lgr", "pbf")
ELEMENTS = (10, 14, 20, 28, 40, 56, 80)  # the stops of the sliders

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
