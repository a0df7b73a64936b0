"""Two cures that people try for ringing: a finer mesh, and a penalty on the control."""

from lessons.common import ringing
from lessons.common.cases import Case

MESHES = (10, 20, 40, 80)  # of the curves of convergence
PENALTIES = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0)


def penalised(method: str, elements: int, penalty: float) -> Case:
    """The regulator with penalty·∫u² added to its cost."""
    problem, options = ringing.case(method, elements, problem="singular_regulator")
    return Case(problem, options | {"control_penalty": penalty})
