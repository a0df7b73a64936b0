"""Solving from a page: cached, with progress, and without holding up other visitors."""

from pbf_core.plotting.solutions import label
from ui.solving.ahead import neighbours, prepare
from ui.solving.progress import progress_bar
from ui.solving.solves import compute, solve, solve_all
from ui.solving.status import message, show_status

__all__ = [
    "compute", "label", "message", "neighbours", "prepare", "progress_bar", "show_status",
    "solve", "solve_all",
]  # fmt: skip
