"""A primal-dual penalty-barrier method on banded matrices. It knows nothing of control."""

from pbf_core.optimizer.interface import Progress, Result, Settings
from pbf_core.optimizer.interior_point import minimise

__all__ = ["Progress", "Result", "Settings", "minimise"]
