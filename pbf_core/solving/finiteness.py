"""Finds the formula that is not finite, and says where."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.model import Kernel
from pbf_core.transcription.sampling import Samples


def not_finite(samples: Samples, with_derivatives: bool = True) -> str | None:
    """A sentence on the first value or derivative that is not finite; None if all are."""
    model = samples.model
    path_lines = (model.objective, *model.integrands, *model.path_equations)
    path_names = (*(f"{name}'" for name in model.states), *model.functions, *model.parameters)
    path_names += tuple(f"{model.functions[d.function]}(t - {d.lag:g})" for d in model.delays)
    found = _search(model.path, samples.inputs, with_derivatives)
    if found:
        what, output, point = found
        line = (*path_lines, *model.path_inequalities)[output]
        values = _values(model.path, output, path_names, samples.inputs[:, point])
        return f'{what} "{line}" is not finite at t = {samples.times[point]:.6g}{values}.'

    for readings, inputs in zip(model.readings, samples.reading_inputs, strict=True):
        if found := _search(readings.kernel, inputs, with_derivatives):
            what, _, row = found
            values = _values(readings.kernel, 0, path_names, inputs[:, row])
            where = f"for the reading at t = {readings.times[row]:.6g}"
            return f'{what} "{readings.line}" is not finite {where}{values}.'

    parameters = samples.trajectory.parameter_values
    probes = [
        f"{model.functions[p.function]}({p.instant.at(parameters):.6g})" for p in model.probes
    ]
    found = _search(model.static, samples.static_inputs[:, None], with_derivatives)
    if found:
        what, output, _ = found
        line = (model.objective, *model.point_equations, *model.point_inequalities)[output]
        names = (*probes, *("the integral" for _ in model.integrands), *model.parameters)
        values = _values(model.static, output, names, samples.static_inputs)
        return f'{what} "{line}" is not finite{values}.'
    return None


def _search(kernel: Kernel, inputs: Floats, with_derivatives: bool) -> tuple[str, int, int] | None:
    """What is not finite, in which output and at which point."""
    wrong = np.argwhere(~np.isfinite(kernel.values(inputs)))
    if len(wrong):
        return "The value of", int(wrong[0, 0]), int(wrong[0, 1])
    if with_derivatives:
        wrong = np.argwhere(~np.isfinite(kernel.jacobian(inputs)))
        if len(wrong):
            return "A derivative of", int(kernel.jacobian_pattern[wrong[0, 0], 0]), int(wrong[0, 1])
    return None


def _values(kernel: Kernel, output: int, names: tuple[str, ...], inputs: Floats) -> str:
    used = sorted(j for i, j in kernel.jacobian_pattern.tolist() if i == output and j < len(names))
    listed = ", ".join(f"{names[j]} = {inputs[j] + 0.0:.6g}" for j in used)
    return f", where {listed}" if listed else ""
