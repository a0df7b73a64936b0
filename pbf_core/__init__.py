"""The numerics of PBF Lab: state an optimal control problem, solve it, and check the answer."""

from pbf_core.catalog import load
from pbf_core.problem import Problem, ProblemError, from_functions, from_standard_form, loads
from pbf_core.records import Iteration
from pbf_core.solution import Solution
from pbf_core.solving import solve
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.methods import METHODS

__all__ = [
    "METHODS",
    "Iteration",
    "Problem",
    "ProblemError",
    "Solution",
    "Trajectory",
    "from_functions",
    "from_standard_form",
    "load",
    "loads",
    "solve",
]
