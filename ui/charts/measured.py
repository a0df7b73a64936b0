"""Curves in which each point is the outcome of one solve, and their caption."""

from pbf_core.plotting.measured import measured

__all__ = ["key", "measured"]


def key(signed: bool = True) -> str:
    """What the symbols of `measured` mean, as a caption."""
    below = "Hollow: below the optimum. " if signed else ""
    return below + ":orange[◯] The solver calls it inaccurate. :red[✕] It failed."
