"""Faults of the problem itself that a solve brings to light: impulses, and on/off controls."""

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem.model import Model
from pbf_core.solving.attempt import Attempt
from pbf_core.solving.verdict import Verdict
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Layout, limits, path_inputs

# An impulse's peak grows at least this much over the meshes, while its area keeps this share.
PEAK_GROWTH, KEPT_AREA = 8, 0.4
SCAN = np.linspace(0, 1, 2001)  # the values of a control at which a line on it alone is tried
SCAN_SIZES = 20  # how far an unbounded control is scanned, in its own sizes
VANISHING = 1e-9  # of a line's largest value


def impulse(attempts: list[Attempt]) -> str | None:
    """Sentences on a control that grows as its support shrinks, over ever finer meshes."""
    if len(attempts) < 3:
        return None
    model, last = attempts[0].plan.model, attempts[-1].trajectory
    for index, name in enumerate(model.controls, len(model.states)):
        peaks, areas = np.transpose([_spike(each.trajectory, index) for each in attempts])
        earlier = np.flatnonzero(PEAK_GROWTH * peaks < peaks[-1])
        if len(earlier) and peaks[-2] < peaks[-1] and areas[-1] > KEPT_AREA * areas[earlier].max():
            means = last.coefficients[index, :, 0]
            element = int(np.abs(means).argmax())
            (lower,), (upper,) = limits(model, (name,))
            if np.isfinite(upper if means[element] > 0 else lower):
                continue
            time = last.nodes[element : element + 2].mean()
            time = round(time, 3 - int(np.floor(np.log10(np.ptp(last.nodes))))) + 0.0
            bound = float(f"{peaks[0]:.1g}")
            line = f"{name} <= {bound:g}" if means[element] > 0 else f"{name} >= {-bound:g}"
            return (
                f"The best {name} is an impulse at t = {time:g}: on each finer mesh it acts more "
                f"briefly and more strongly (up to {peaks[-1]:.2g}), so no mesh can hold it. "
                f'Give it a bound that the real system has, such as "{line}".'
            )
    return None


def _spike(trajectory: Trajectory, function: int) -> tuple[float, float]:
    """A function's largest mean over an element, and its area on the elements around that one."""
    means = np.abs(trajectory.coefficients[function, :, 0])
    top = int(means.argmax())
    near = slice(max(top - 2, 0), top + 3)
    return float(means[top]), float(means[near] @ trajectory.lengths[near])


def on_off(model: Model, trajectory: Trajectory) -> Verdict | None:
    """A verdict if a line on one control alone allows it only a few separate values or ranges.

    Newton's method cannot leave the one that it starts in, so whatever it finds says nothing.
    """
    layout, kernel = Layout(model), model.path
    first = layout.functions.start + len(model.states)
    curved = set(kernel.hessian_pattern.ravel().tolist())
    arguments: dict[int, set[int]] = {}
    for output, argument in kernel.jacobian_pattern.tolist():
        if output >= layout.equations.start and argument < layout.time:
            arguments.setdefault(output, set()).add(argument)
    for output, used in arguments.items():
        if len(used) == 1 and used <= curved and 0 <= min(used) - first < len(model.controls):
            name = model.controls[min(used) - first]
            values = _scanned(model, trajectory, name)
            inputs = path_inputs(model, trajectory, np.full(len(values), trajectory.nodes.mean()))
            inputs[min(used)] = values
            allowed = _allowed(kernel.values(inputs)[output], output < layout.equations.stop)
            if np.count_nonzero(np.diff(allowed.astype(int), prepend=0) == 1) > 1:
                line = (model.path_equations + model.path_inequalities)[
                    output - layout.equations.start
                ]
                step = values[1] - values[0]
                low, high = (
                    round(end, -1 - int(np.floor(np.log10(step)))) + 0.0
                    for end in values[allowed][[0, -1]]
                )
                return Verdict(
                    "failed",
                    f'"{line}" allows {name} only separate values, and such on/off or integer '
                    "controls are not supported: the solver cannot jump from one value to another. "
                    f'Instead relax the line to "{low:g} <= {name} <= {high:g}". The best control '
                    "is then often at a bound anyway, and a value between is the share of time to "
                    "spend on each.",
                )
    return None


def _scanned(model: Model, trajectory: Trajectory, name: str) -> Floats:
    (lower,), (upper,) = limits(model, (name,))
    size = np.abs(trajectory.coefficients[model.functions.index(name), :, 0]).max()
    reach = SCAN_SIZES * max(float(np.nan_to_num(size)), 1.0)
    return np.interp(SCAN, (0, 1), (max(lower, -reach), min(upper, reach)))


def _allowed(values: Floats, is_equation: bool) -> np.ndarray:
    """Which of the scanned values meet the line, or for an equation lie just before a root."""
    zero = VANISHING * np.nanmax(np.abs(values), initial=0)
    if not is_equation:
        return values >= -zero
    return (np.abs(values) <= zero) | np.append(values[:-1] * values[1:] < 0, False)
