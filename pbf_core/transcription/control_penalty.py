"""The usual remedy for ringing: ε∫‖u‖² added to the cost."""

from dataclasses import replace

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.problem.model import Model
from pbf_core.transcription.sampling import Layout


def with_control_penalty(model: Model, weight: float) -> Model:
    if weight == 0 or not model.controls:
        return model
    phases = tuple(
        replace(phase, path=_PenalisedKernel(own, weight))
        for phase, own in zip(model.phases, model.phase_models, strict=True)
    )
    return replace(model, path=_PenalisedKernel(model, weight), phases=phases)


class _PenalisedKernel:
    def __init__(self, model: Model, weight: float) -> None:
        layout = Layout(model)
        self._inner = model.path
        self._weight = weight
        first = layout.functions.start + len(model.states)
        self._controls = list(range(first, first + len(model.controls)))
        self._stretch = layout.stretch
        self._free_time = model.has_free_time
        slopes = [(0, u) for u in self._controls]
        curvatures = [(u, u) for u in self._controls]
        if self._free_time:
            slopes += [(0, layout.stretch)]
            curvatures += [(layout.stretch, u) for u in self._controls]
        self.jacobian_pattern, self._slope_places = _merged(model.path.jacobian_pattern, slopes)
        self.hessian_pattern, self._curvature_places = _merged(
            model.path.hessian_pattern, curvatures
        )

    def values(self, inputs: Floats) -> Floats:
        values = self._inner.values(inputs)
        values[0] += self._weight * inputs[self._stretch] * (inputs[self._controls] ** 2).sum(0)
        return values

    def jacobian(self, inputs: Floats) -> Floats:
        controls = inputs[self._controls]
        extra = [2 * inputs[self._stretch] * controls]
        if self._free_time:
            extra.append((controls**2).sum(axis=0, keepdims=True))
        added = self._weight * np.concatenate(extra)
        return _summed(self._inner.jacobian(inputs), added, self._slope_places)

    def hessian(self, inputs: Floats, weights: Floats) -> Floats:
        controls = inputs[self._controls]
        extra = [inputs[self._stretch] * np.ones_like(controls)]
        if self._free_time:
            extra.append(controls)
        added = 2 * self._weight * weights[0] * np.concatenate(extra)
        return _summed(self._inner.hessian(inputs, weights), added, self._curvature_places)


def _merged(pattern: Ints, extra: list[tuple[int, int]]) -> tuple[Ints, Ints]:
    """`pattern` followed by the entries of `extra` that it lacks, and where each of `extra` is."""
    entries = [(int(i), int(j)) for i, j in pattern]
    entries += [entry for entry in extra if entry not in entries]
    return np.array(entries), np.array([entries.index(entry) for entry in extra])


def _summed(inner: Floats, added: Floats, places: Ints) -> Floats:
    total = np.zeros((max(len(inner), places.max() + 1), *inner.shape[1:]))
    total[: len(inner)] = inner
    total[places] += added
    return total
