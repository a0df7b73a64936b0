"""A primal-dual penalty-barrier method on banded matrices. It knows nothing of control."""

from pbf_core.optimizer.interior_point import Progress, Result, Settings, minimise

__all__ = ["Progress", "Result", "Settings", "minimise"]
