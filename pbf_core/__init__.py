"""The numerics of PBF Lab: state an optimal control problem, solve it, and check the answer."""

from pbf_core.catalog import load
from pbf_core.pickling import forward_modules
from pbf_core.problem import Problem, ProblemError, from_functions, from_standard_form, loads
from pbf_core.sharing.results import open_result, save
from pbf_core.solution import Solution
from pbf_core.solution.records import Iteration
from pbf_core.solving import solve
from pbf_core.studies.result import Sweep
from pbf_core.studies.sweeping import sweep
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.methods import METHODS

__all__ = [
    "METHODS",
    "Iteration",
    "Problem",
    "ProblemError",
    "Solution",
    "Sweep",
    "Trajectory",
    "from_functions",
    "from_standard_form",
    "load",
    "loads",
    "open_result",
    "save",
    "solve",
    "sweep",
]

# The former names of modules that the pickles of earlier releases refer to.
forward_modules(
    {
        "pbf_core.analysis.measure": "pbf_core.solution.measures",
        "pbf_core.records": "pbf_core.solution.records",
    }
)
