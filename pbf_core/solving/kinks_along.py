"""A problem's kinks, extremes and tables, as one trajectory meets them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements import gauss
from pbf_core.elements.basis import legendre_table
from pbf_core.problem.lowering.kinks import Kinks
from pbf_core.problem.model import Instant, Model
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.sampling import Samples, as_dense, path_inputs, reading_inputs

MOST_CROSSINGS = 50
NEGLIGIBLE = 1e-3  # of the strongest push on a kink, or of the range of its argument


def restricted(model: Model, trajectory: Trajectory) -> Trajectory:
    """Only the model's own unknowns."""
    rows = [trajectory.names.index(name) for name in model.functions]
    parameters = {name: trajectory.parameters[name] for name in model.parameters}
    return Trajectory(model.functions, trajectory.nodes, trajectory.coefficients[rows], parameters)


def places_among(lines: Sequence[str], others: Sequence[str]) -> list[int]:
    """Where each line stands among the others. One that repeats takes its copies in turn."""
    places, seen = defaultdict(list), Counter[str]()
    for place, line in enumerate(others):
        places[line].append(place)
    found = []
    for line in lines:
        found.append(places[line][seen[line]])
        seen[line] += 1
    return found


def path_rows(model: Model, relaxed: Model) -> list[int]:
    """The model's outputs after the running cost, as outputs of its relaxed form."""
    rows, first = [], 0
    for group in ("integrands", "path_equations", "path_inequalities"):
        rows += [first + k for k in places_among(getattr(model, group), getattr(relaxed, group))]
        first += len(getattr(relaxed, group))
    return rows


class Along:
    """`model` has the formulas as written."""

    def __init__(self, kinks: Kinks, model: Model, trajectory: Trajectory) -> None:
        self.kinks, self.model = kinks, model
        self.trajectory = restricted(model, trajectory)
        self._rule = gauss(max(2 * trajectory.degree, 6))
        self.samples = Samples(model, self.trajectory, self._rule)

    def _places(self) -> Iterator[tuple[int, Floats]]:
        """The inputs of each kernel that has any points."""
        samples, static = self.samples, self.kinks.static_place
        for phase in range(static):
            if (own := self._points(phase)).size:
                yield phase, samples.inputs[:, own]
        yield static, samples.static_inputs
        for place, readings in enumerate(self.kinks.readings, start=static + 1):
            if readings:
                yield place, reading_inputs(self.model, self.trajectory, readings)

    def _points(self, phase: int) -> Ints:
        return np.flatnonzero(self.samples.phases == phase)

    @cached_property
    def gaps(self) -> dict[int, Floats]:
        return {
            kink: np.nan_to_num(gap, posinf=0, neginf=0)
            for place, inputs in self._places()
            for kink, gap in self.kinks.gaps(place, inputs).items()
        }

    def sizes(self) -> Floats:
        """What each kink's width is a share of. A table measures it by its own entries."""
        sizes = np.ones(len(self.kinks.all))
        for index, gap in self.gaps.items():
            if not self.kinks.all[index].is_table:
                extent = np.ptp(gap) if np.ptp(gap) > 1e-9 * np.abs(gap).max() else 0
                sizes[index] = extent or min(np.abs(gap).max(), 1) or 1
        return sizes

    def first_sizes(self) -> Floats:
        """A guess may sit on a kink, so these allow for a change of a tenth in the unknowns."""
        sizes = self.sizes()
        for place, inputs in self._places():
            moved = inputs.copy()
            moved[: None if place == self.kinks.static_place else self.samples.layout.time] *= 1.1
            for index, gap in self.kinks.gaps(place, moved).items():
                if not self.kinks.all[index].is_table and np.isfinite(gap).all():
                    sizes[index] = max(sizes[index], np.abs(gap - self.gaps[index]).max())
        return sizes

    def convex(self, multipliers: Trajectory | None = None) -> frozenset[int]:
        """The kinks that every row pushes towards their corner, so that slacks stay exact.

        How an equation pushes is known only from the `multipliers` of a solution.
        """
        found = set()
        for place, inputs in self._places():
            if place > self.kinks.static_place:
                break
            weights, by_leader = (
                self._weights(place, multipliers),
                defaultdict[int, dict[int, Floats]](dict),
            )
            for (index, row), slope in self.kinks.slopes(place, inputs).items():
                kink = self.kinks.all[index]
                pushes = by_leader[kink.leader]
                pushes[row] = pushes.get(row, 0) + kink.bend * slope * weights[row]
            for leader, pushes in by_leader.items():
                push = np.array([*pushes.values()])
                push = push if multipliers is None else push.sum(axis=0)
                if push.min() >= -NEGLIGIBLE * push.max() and (multipliers is None or push.any()):
                    found.add(leader)
        return frozenset(k for k, kink in enumerate(self.kinks.all) if kink.leader in found)

    def _weights(self, place: int, multipliers: Trajectory | None) -> Floats:
        """Of each row in the Lagrangian: its multiplier, or its sign; NaN if that is unknown."""
        block, model = self.kinks.blocks[place], self.model
        signs = [np.nan] * len(block.equations) + [-1.0] * len(block.inequalities)
        if place == self.kinks.static_place:
            return np.array([1.0, *signs])
        if multipliers is None:
            return np.array(
                [1.0, *self._static_pushes[len(model.probes) :][: len(model.integrands)], *signs]
            )
        times = self.samples.times[self._points(place)]
        values = np.vstack([np.ones_like(times), multipliers.values(times)])
        return values[model.phase_outputs[place]] if model.phases else values

    @cached_property
    def _static_pushes(self) -> Floats:
        """For each static input: 1 if all rows gain as it falls, −1 as it rises, else NaN."""
        kernel, inputs = self.model.static, self.samples.static_inputs
        weights = self._weights(self.kinks.static_place, None)[:, None]
        slopes = as_dense(kernel, kernel.jacobian(inputs), len(weights), len(inputs))
        pushes = np.where(slopes == 0, 0, slopes * weights)
        return np.select([(pushes >= 0).all(0), (pushes <= 0).all(0)], [1.0, -1.0], np.nan)

    def crossings(self, among: frozenset[int]) -> tuple[Instant, ...]:
        """Where these kinks are passed, as instants that keep their share of their phase."""
        model, found = self.model, []
        ends, parameters = (model.start, *model.joins, model.end), self.trajectory.parameter_values
        for index in among & self.gaps.keys():
            place, levels = self.kinks.all[index].place, self.kinks.all[index].corner.levels
            if place < self.kinks.static_place:
                early, late = (np.array([e.offset, *e.slopes]) for e in ends[place : place + 2])
                start, end = (each.at(parameters) for each in ends[place : place + 2])
                for time in self._passes(index, place, levels):
                    row = early + (time - start) / (end - start) * (late - early)
                    found.append(Instant(float(row[0]), tuple(row[1:].tolist())))
        return tuple(found) if len(found) <= MOST_CROSSINGS else ()

    def _passes(self, index: int, place: int, levels: Floats) -> Iterator[float]:
        """A solution that rests on a kink wavers about it, which is no crossing."""
        gap, times = self.gaps[index], self.samples.times[self._points(place)]
        for level in levels[(levels > gap.min()) & (levels < gap.max())][: MOST_CROSSINGS + 1]:
            clear = np.flatnonzero(np.abs(gap - level) > NEGLIGIBLE * np.ptp(gap))
            for step in np.flatnonzero(np.diff(gap[clear] > level))[: MOST_CROSSINGS + 1]:
                span = times[clear[step : step + 2]]
                if span[1] - span[0] < 0.05 * self.samples.duration:
                    for _ in range(4):
                        tried = np.linspace(span[0], span[1], 65)
                        inputs = path_inputs(self.model, self.trajectory, tried)
                        is_above = self.kinks.gaps(place, inputs)[index] > level
                        span = tried[np.diff(is_above).argmax() :][:2]
                    yield float(span.mean())

    def with_slacks(self, relaxed: Model, slacks: dict[int, list[str]]) -> Trajectory:
        """The trajectory with the slacks that it implies."""
        trajectory = self.trajectory
        values = {name: np.zeros_like(self.samples.times) for name in relaxed.functions}
        parameters = dict.fromkeys(relaxed.parameters, 0.0) | dict(trajectory.parameters)
        for index in slacks.keys() & self.gaps.keys():
            for name, sign in zip(slacks[index], (1, -1), strict=True):
                part = np.maximum(sign * self.gaps[index], 0)
                if name in parameters:
                    parameters[name] = float(part[0])
                else:
                    values[name][self._points(self.kinks.all[index].place)] = part
        fit = np.linalg.pinv(legendre_table(trajectory.degree, self._rule)).T
        own = dict(zip(trajectory.names, trajectory.coefficients, strict=True))
        coefficients = [
            own[name] if name in own else values[name].reshape(-1, len(fit)) @ fit
            for name in relaxed.functions
        ]
        return Trajectory(relaxed.functions, trajectory.nodes, np.array(coefficients), parameters)

    def extremes(self) -> dict[str, tuple[float, float]]:
        """The value of each extreme over the horizon, and when it is reached."""
        found: dict[str, tuple[float, float]] = {}
        for name, (_, sign, _) in self.kinks.extremes.items():
            times = self.trajectory.sample_times(32)
            for _ in range(3):
                inputs = path_inputs(self.model, self.trajectory, times)
                values = sign * self.kinks.formula_of(name, inputs)
                best = int(np.nan_to_num(values, nan=-np.inf).argmax())
                if name not in found or values[best] > sign * found[name][0]:
                    found[name] = float(sign * values[best]), float(times[best])
                times = np.linspace(times[max(best - 1, 0)], times[: best + 2][-1], 33)
        return found

    def pushed_outwards(self) -> frozenset[str]:
        """The extremes that the problem may gain by overstating, which a bound cannot stop."""
        pushes = dict(zip(self.model.parameters[::-1], self._static_pushes[::-1], strict=False))
        kernel, count = self.model.static, len(self.samples.static_inputs)
        used = {
            self.model.parameters[k - count]
            for k in kernel.jacobian_pattern[:, 1]
            if count - k <= len(pushes)
        }
        return frozenset(
            name
            for name, extreme in self.kinks.extremes.items()
            if name in used and not extreme.sign * pushes[name] > 0
        )

    def excursions(self) -> str:
        """A sentence for each table whose range the unknowns leave, each with a space before."""
        found: dict[str, tuple[float, float, float]] = {}
        for place, inputs in self._places():
            found |= self.kinks.excursions(place, inputs)
        return "".join(
            f" The solution leaves the table {name}: it needs the value at {value:.6g}, and the "
            f"table runs from {low:.6g} to {high:.6g}. Its end piece was extended, so add entries "
            "or a bound."
            for name, (value, low, high) in found.items()
        )
