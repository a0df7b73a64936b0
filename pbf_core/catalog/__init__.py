"""The built-in problems and their exact solutions.

A problem is one file in `paper/`, `outside/` or `further/`, and one table of `index.toml`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pbf_core.catalog.entries import Entry, entry, find, load, names, titles
from pbf_core.catalog.subjects import FIELDS, TOPICS

__all__ = [
    "FIELDS",
    "TOPICS",
    "Entry",
    "Exact",
    "entry",
    "exact_solution",
    "find",
    "load",
    "names",
    "titles",
]

if TYPE_CHECKING:
    from pbf_core.catalog.exact import Exact, exact_solution
else:

    def __getattr__(name: str) -> object:
        """The exact solutions load SciPy's integrators, for which a solve should not wait."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.exact"), name)
