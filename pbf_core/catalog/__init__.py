"""The built-in problems and their exact solutions.

A problem is one file in `paper/` or `outside/`; its `description` says what it teaches.
"""

from pbf_core.catalog.entries import Entry, entry, load, names
from pbf_core.catalog.exact import Exact, exact_solution

__all__ = ["Entry", "Exact", "entry", "exact_solution", "load", "names"]
