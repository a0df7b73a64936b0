"""What a solve returns: the `Solution`, its measures, and the records of how it was reached."""

from pbf_core.solution.solution import Solution

__all__ = ["Solution"]
