"""An optimal control problem, however it was stated."""

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from pbf_core.arrays import Floats
from pbf_core.problem.lowering.kinks import Kinks
from pbf_core.problem.messages import listing
from pbf_core.problem.model import Model, ProblemError
from pbf_core.problem.statement import Reference
from pbf_core.problem.tables import Table


class Problem(ABC):
    """Made by `load`, `loads`, `from_functions` or `from_standard_form`, and never changed."""

    title: str
    description: str
    constants: Mapping[str, float]
    ranges: Mapping[str, tuple[float, float]]
    reference: Reference | None
    model: Model
    scene: Mapping[str, Any] = MappingProxyType({})  # the [scene] table, as it was written
    tables: Mapping[str, Table] = MappingProxyType({})
    data: Mapping[str, Floats] = MappingProxyType({})  # the columns of [data]
    sizes: tuple[str, ...] = ()  # the constants that set a family's size, and must stay whole
    kinks: Kinks | None = None  # what the solver needs of the formulas beyond the model

    @property
    def states(self) -> tuple[str, ...]:
        return self.model.states

    @property
    def controls(self) -> tuple[str, ...]:
        return self.model.controls

    @property
    def algebraic(self) -> tuple[str, ...]:
        return self.model.algebraic

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(name for name in self.model.parameters if not name.startswith("_"))

    @property
    @abstractmethod
    def text(self) -> str | None:
        """TOML that loads to this very problem; None for one made of Python functions."""

    @abstractmethod
    def with_constants(self, /, **values: float) -> "Problem":
        """The same problem with other constants, and no reference if any of them changed."""

    @abstractmethod
    def with_guess(self, guess: Mapping[str, Any] | None = None, /, **more: Any) -> "Problem":
        """The same problem with these guesses in place of its own. None removes a guess."""

    def with_data(self, data: Any = None, /, **columns: Any) -> "Problem":
        """The same problem with these columns of [data], from a dict, a data frame or keywords."""
        raise ProblemError("A problem of Python functions takes its data in from_functions.")

    def with_table(
        self, name: str, x: Any, y: Any = None, z: Any = None, interpolation: str | None = None
    ) -> "Problem":
        """The same problem with other values in a table: arrays, a data frame or a `Table`."""
        raise ProblemError("A problem of Python functions calls its own pbf.Table.")

    def refresh(self) -> None:  # noqa: B027
        """Called before a solve, since Python functions may read variables that have changed."""

    @abstractmethod
    def latex(self) -> str:
        """The whole problem as display mathematics, without dollar signs."""

    def _summary(self) -> dict[str, str]:
        groups = {
            "states": self.states,
            "controls": self.controls,
            "algebraic": self.algebraic,
            "parameters": self.parameters,
            "constants": [f"{name} = {value:g}" for name, value in self.constants.items()],
        }
        return {label: listing(names) for label, names in groups.items() if names}

    def __repr__(self) -> str:
        parts = "; ".join(f"{label} {names}" for label, names in self._summary().items())
        return f"<Problem {self.title!r}: {parts}>"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{label}</th><td>{html.escape(names)}</td></tr>"
            for label, names in self._summary().items()
        )
        # Notebooks typeset dollar signs in HTML, except inside elements of these classes.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><strong>{html.escape(self.title)}</strong>'
            f"<p>{html.escape(self.description)}</p><table>{rows}</table></div>"
            f"<div>{html.escape(self._repr_latex_())}</div>"
        )
