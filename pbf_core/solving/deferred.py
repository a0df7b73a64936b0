"""A trajectory whose coefficients are computed when they are first read."""

from collections.abc import Callable
from typing import Any

from pbf_core.arrays import Floats
from pbf_core.trajectory import Trajectory


class Deferred(Trajectory):
    """It is pickled and copied as a plain `Trajectory`."""

    _compute: Callable[[], Floats]

    @classmethod
    def of(cls, names: tuple[str, ...], nodes: Floats, compute: Callable[[], Floats]) -> "Deferred":
        deferred = object.__new__(cls)
        vars(deferred).update(names=names, nodes=nodes, parameters={}, _compute=compute)
        return deferred

    def __getattr__(self, name: str) -> Any:
        if name != "coefficients":
            raise AttributeError(name)
        return vars(self).setdefault(name, self._compute())

    def __reduce__(self) -> tuple[Any, ...]:
        return Trajectory, (self.names, self.nodes, self.coefficients, self.parameters)
