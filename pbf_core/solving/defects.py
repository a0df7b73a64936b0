"""Residuals relative to the size of their equations' terms, so that units do not matter."""

from dataclasses import dataclass

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.solution.measures import Measures
from pbf_core.transcription.sampling import Samples
from pbf_core.transcription.scaling import Scaling


@dataclass(frozen=True, eq=False)
class Defects:
    """For each path equation, path inequality, point equation and point inequality in turn."""

    lines: tuple[str, ...]
    relative: Floats  # root mean square over the horizon, as a share of the line's size
    by_element: Floats  # shape (path lines, elements): each element's part of `relative`²

    @property
    def worst(self) -> float:
        return float(self.relative.max(initial=0))

    def culprits(self, most: int = 4) -> list[str]:
        """The lines that hold least well, worst first."""
        order = np.argsort(-self.relative)
        lines = [self.lines[i] for i in order if self.relative[i] >= 0.05 * self.worst]
        return list(dict.fromkeys(lines))[:most]


def defects(samples: Samples, measures: Measures, scaling: Scaling) -> Defects:
    """A line's size is how much it would change if each unknown moved as far as it does in time.

    Variation, not magnitude: a temperature of 300 ± 1 must not excuse a residual of 0.3.
    """
    model, layout = samples.model, samples.layout
    magnitude = samples.rms(samples.inputs)
    mean = samples.inputs @ samples.weights / samples.duration
    variation = samples.rms(samples.inputs - mean[:, None])
    spread = variation + 0.01 * magnitude
    # The second is the larger only for a state that moves by jumps.
    jumps = variation[layout.functions][layout.rates] / samples.duration
    spread[layout.rates] = np.maximum(magnitude[layout.rates], jumps)
    spread[layout.parameters] = magnitude[layout.parameters]
    spread[layout.time :] = 0
    # A line whose terms all vanish is judged against its size at the guess.
    path_sizes = np.maximum(samples.path_sensitivities() @ spread, 1e-4 * scaling.path)

    probed = spread[layout.functions][[probe.function for probe in model.probes]]
    spread = np.concatenate([probed, np.abs(samples.static_inputs[len(probed) :])])
    point_sizes = np.maximum(samples.static_sensitivities() @ spread, 1e-3 * scaling.static)

    squares = np.vstack([measures.element_residuals, measures.element_violations])
    by_element = squares / (samples.duration * path_sizes[layout.equations.start :, None] ** 2)
    for row in _inequalities_on_controls(samples):
        # Beside a jump these overshoot briefly, however fine the mesh. What acts is the area.
        beyond = np.maximum(-samples.outputs[row : row + 1], 0)
        areas = samples.by_element(beyond)[0] / (samples.duration * path_sizes[row])
        by_element[row - layout.equations.start] = areas * areas.sum()
    relative = np.concatenate(
        [np.sqrt(by_element.sum(axis=1)), np.abs(measures.point_residuals) / point_sizes[1:]]
    )
    lines = model.path_equations + model.path_inequalities
    return Defects(lines + model.point_equations + model.point_inequalities, relative, by_element)


def _inequalities_on_controls(samples: Samples) -> set[int]:
    model, layout = samples.model, samples.layout
    controls = range(layout.functions.start + len(model.states), layout.functions.stop)
    entries = model.path.jacobian_pattern.tolist()
    return {row for row, j in entries if row >= layout.inequalities.start and j in controls}
