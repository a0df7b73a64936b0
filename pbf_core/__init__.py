"""The numerics of PBF Lab: state an optimal control problem, solve it, and check the answer.

Each name is loaded when it is first used. So a solve does not wait for sweeps and saved files, and
the `pbf` command can handle Ctrl+C before the slow imports begin.
"""

import sys
from importlib import import_module
from types import ModuleType

TYPE_CHECKING = False  # type checkers take this name as true; `typing` itself is slow to load
if TYPE_CHECKING:
    from pbf_core.catalog import load
    from pbf_core.problem import (
        Problem,
        ProblemError,
        Table,
        from_functions,
        from_standard_form,
        loads,
    )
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
    "Table",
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

_HOMES = {
    "METHODS": "transcription.methods",
    "Iteration": "solution.records",
    "Problem": "problem",
    "ProblemError": "problem",
    "Solution": "solution",
    "Sweep": "studies.result",
    "Table": "problem",
    "Trajectory": "trajectory",
    "from_functions": "problem",
    "from_standard_form": "problem",
    "load": "catalog",
    "loads": "problem",
    "open_result": "sharing.results",
    "save": "sharing.results",
    "solve": "solving",
    "sweep": "studies.sweeping",
}

# The former names of modules that the pickles of earlier releases refer to.
_MOVED = {
    "pbf_core.analysis.measure": "pbf_core.solution.measures",
    "pbf_core.records": "pbf_core.solution.records",
}


def _load(name: str) -> object:
    """A public name, or a module, as in `pbf.catalog.names()`."""
    if name in _HOMES:
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]
    if name.isidentifier() and not name.startswith("_"):
        try:
            return import_module(f"{__name__}.{name}")
        except ModuleNotFoundError as error:
            if error.name != f"{__name__}.{name}":
                raise
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # or a type checker would accept every misspelt name
    __getattr__ = _load


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


class _FormerModule(ModuleType):
    """A pickle names each class by its module, so a module's former name must still import."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):  # tools that look through all modules must not load this one
            raise AttributeError(name)
        return getattr(import_module(_MOVED[self.__name__]), name)


sys.modules.update({former: _FormerModule(former) for former in _MOVED})
