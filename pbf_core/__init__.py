"""The numerics of PBF Lab: state an optimal control problem, solve it, and check the answer."""

from pbf_core.catalog import load
from pbf_core.problem import Problem, ProblemError, loads

__all__ = [
    "Problem",
    "ProblemError",
    "load",
    "loads",
]
