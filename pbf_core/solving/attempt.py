"""One run of the optimiser on one mesh, and its measurements."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from pbf_core.arrays import Floats, Ints
from pbf_core.elements.quadrature import clustered
from pbf_core.optimizer import Progress, Result, Settings, minimise
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.options import Options
from pbf_core.problem.kernels.compiled import BoundKernel
from pbf_core.problem.model import Model
from pbf_core.solution.measures import Measures, fine_samples, measure
from pbf_core.solution.optimum import Optimum, Relaxation
from pbf_core.solution.records import Refinement
from pbf_core.solving import recent
from pbf_core.solving.defects import Defects, defects
from pbf_core.solving.deferred import Deferred
from pbf_core.trajectory import Trajectory
from pbf_core.transcription.control_penalty import with_control_penalty
from pbf_core.transcription.grid import Grid
from pbf_core.transcription.methods import scheme_for
from pbf_core.transcription.program import Transcription, Weights
from pbf_core.transcription.sampling import Samples
from pbf_core.transcription.scaling import Scaling, scaling_along
from pbf_core.transcription.scheme import Request, Scheme
from pbf_core.transcription.start import finite_starting_point

Observer = Callable[[Transcription, Progress], bool]

DEFAULT_DEGREE = 5
COLD = 0.1  # the barrier parameter at which a solve from a guess begins
WARM = 1e-4  # and one from a nearby solution
MU_PER_RESIDUAL, HIGHEST_WARM = 0.03, 1e-3  # or more, where a new mesh leaves a large residual
LARGEST_GROWTH = 1e11  # of an unknown's size, beyond which it is taken to run away
LEAST_PENALTY_SCALE = 1e-10
NEGLIGIBLE, UNRESOLVABLE = 1e-4, 1e-7  # of the objective's least scale so far, and of its present
LEAST_EXTENT = 0.01  # of a function's size
BRIEF = 1e-3  # of the horizon


@dataclass(frozen=True, eq=False)
class Plan:
    """All that defines one finite-dimensional program."""

    model: Model
    options: Options
    fractions: Floats
    degrees: Ints  # one for each element
    weights: Weights
    scaling: Scaling
    clustered: bool = False  # see `Request`

    def scheme(self, degree: int) -> Scheme:
        options = self.options
        request = Request(
            degree,
            options.quadrature_points,
            options.continuous_controls,
            options.is_automatic,
            self.clustered,
        )
        return scheme_for(options.method, request)

    def transcribe(self, parameters: Floats) -> Transcription:
        model = with_control_penalty(self.model, self.options.control_penalty)
        scheme = self.scheme(int(self.degrees.max()))
        known = recent.alike(model, scheme, self.fractions, self.degrees, parameters, self.scaling)
        if known and known.weights.strict == self.weights.strict:
            return known.with_model(model, self.weights)
        grid = Grid(model, self.scheme, self.fractions, self.degrees, parameters)
        return Transcription(grid, self.scaling, self.weights)

    def on_mesh(self, fractions: Floats) -> "Plan":
        """Each new element takes the degree of the old one that holds its middle."""
        middles = (fractions[1:] + fractions[:-1]) / 2
        degrees = self.degrees[self.fractions[1:-1].searchsorted(middles)]
        return replace(self, fractions=fractions, degrees=degrees)

    def run(self, source: Trajectory, settings: Settings, observe: Observer) -> "Attempt":
        """Optimises from `source`, with new scaling whenever an unknown outgrows the old.

        The outcome stays "outgrown" only if that has no end.
        """
        plan, iterations = self, 0
        while True:
            program = plan.transcribe(source.parameter_values)
            point = finite_starting_point(program, source, settings.margin)
            if settings.is_warm and len(program.barrier_weights):
                # The step that removes the residual needs room, which the barrier has to make.
                rows = (
                    point.rows[: program.equations] * ~program.overdetermined[: program.equations]
                )
                mu = min(MU_PER_RESIDUAL * float(np.linalg.norm(rows)), HIGHEST_WARM)
                if mu > 3 * settings.mu:
                    settings = replace(settings, mu=mu)
                    point = finite_starting_point(program, source, settings.margin)
            left = replace(settings, max_iterations=settings.max_iterations - iterations)
            result = minimise(program, point, left, partial(observe, program))
            iterations += result.iterations
            attempt = Attempt(plan, program, replace(result, iterations=iterations))
            growth = (plan.scaling.unknowns / self.scaling.unknowns).max(initial=0)
            if result.outcome != "outgrown" or growth > LARGEST_GROWTH:
                return attempt
            source = attempt.trajectory
            plan = attempt.enlarged()


@dataclass(frozen=True, eq=False)
class Attempt:
    plan: Plan
    program: Transcription
    result: Result

    @property
    def converged(self) -> bool:
        return self.result.outcome == "converged"

    @property
    def is_usable(self) -> bool:
        return self.converged and not self.multipliers_diverge

    @cached_property
    def trajectory(self) -> Trajectory:
        return self.program.grid.trajectory(self.result.point.x)

    @cached_property
    def samples(self) -> Samples:
        points = len(self.program.grid.scheme.rule[0])
        if self.plan.clustered:
            return Samples(self.plan.model, self.trajectory, clustered(2 * points))
        return fine_samples(self.plan.model, self.trajectory, points)

    @cached_property
    def measures(self) -> Measures:
        return measure(self.samples)

    @cached_property
    def defects(self) -> Defects:
        return defects(self.samples, self.measures, self.plan.scaling)

    @cached_property
    def extents(self) -> Floats:
        """How far each function ranges, or if it hardly moves, a small share of its size."""
        values = self.samples.inputs[self.samples.layout.functions]
        return np.maximum(np.ptp(values, axis=1), LEAST_EXTENT * self.plan.scaling.functions)

    @cached_property
    def brevity(self) -> Floats:
        """For each element, the weight of its squared residual: one, unless it is very short.

        A residual changes the states by its integral. Beside a singularity, such as a square root
        of time, that is tiny long before the root mean square is.
        """
        return np.minimum(self.trajectory.lengths / (BRIEF * self.samples.duration), 1)

    @cached_property
    def residual_squares(self) -> Floats:
        """Shape (path lines, elements): each element's part of the squared relative residual."""
        return self.defects.by_element * self.brevity

    @cached_property
    def relative_residual(self) -> float:
        """That of the line that holds least well."""
        on_points = self.defects.relative[len(self.residual_squares) :]
        return float(
            np.append(np.sqrt(self.residual_squares.sum(axis=1)), on_points).max(initial=0)
        )

    def record(self, error: float, iterations: int) -> Refinement:
        grid, weights = self.program.grid, self.plan.weights
        return Refinement(
            mesh=tuple(self.trajectory.nodes.tolist()),
            degree=int(grid.degrees.max()),
            omega=max(weights.omega, weights.high_mode_omega) * grid.penalised,
            tau=weights.tau * max(self.result.barrier / self.program.barrier, 1),
            objective=self.measures.objective,
            residual=self.measures.residual,
            error=error,
            iterations=iterations,
        )

    def optimum(self, relaxation: Relaxation | None) -> Optimum:
        plan, result = self.plan, self.result
        program = plan.fractions, plan.degrees, plan.weights, plan.scaling, plan.clustered
        laid_out = self.program.grid.parameters
        return Optimum(
            result.point.x,
            result.multipliers,
            laid_out,
            *program,
            relaxation,
            barrier=result.barrier,
        )

    def finished(self) -> "Attempt":
        """If the optimiser has only paused, what it goes on to, provided that it gets there."""
        result = self.result.resume() if self.result.resume else None
        return replace(self, result=result) if result and result.outcome == "converged" else self

    def enlarged(self) -> Plan:
        """For unknowns that have grown, with no penalty softer in the user's units than it was.

        Otherwise a fast-growing state would make cheating cheaper, grow by cheating, and so on.
        """
        plan, old = self.plan, self.plan.scaling
        new = scaling_along(plan.model, self.trajectory, old, keep=1)
        ratios = self.program.row_units() / self.program.row_units(new)
        factor = min(float(ratios.min(initial=1)) * new.objective / old.objective, 1.0)
        weights = replace(
            plan.weights,
            penalty_scale=max(plan.weights.penalty_scale * factor, LEAST_PENALTY_SCALE),
        )
        if "omega" in weights.scaled:
            weights = replace(
                weights, omega=weights.omega * weights.penalty_scale / plan.weights.penalty_scale
            )
        return replace(plan, scaling=new, weights=weights)

    def rescaled(self) -> Plan:
        return replace(
            self.plan, scaling=scaling_along(self.plan.model, self.trajectory, self.plan.scaling)
        )

    @property
    def violation(self) -> float:
        """The scaled residual that the penalty allows on rows that the unknowns should meet."""
        program = self.program
        allowed = program.penalties * self.result.multipliers[: program.first_bound]
        return float(np.linalg.norm(allowed[~program.overdetermined]))

    @property
    def multipliers_diverge(self) -> bool:
        """Whether the multipliers have exploded, as when those rows contradict each other."""
        program = self.program
        multipliers = self.result.multipliers[: program.first_bound][~program.overdetermined]
        heavy = self.penalty_terms[0] > self.plan.scaling.objective
        return bool(heavy and np.linalg.norm(multipliers) > 1e3)

    @property
    def barrier_cost(self) -> float:
        """At most this much of F, on a convex problem, is lost to the barrier."""
        program = self.program
        barrier = max(program.barrier, self.result.barrier)
        return barrier * float(program.barrier_weights.sum()) * self.plan.scaling.objective

    @cached_property
    def objective_size(self) -> float:
        """|F|, unless F is the small difference of large parts or simply zero."""
        samples = self.samples
        parts = np.abs(samples.outputs[0]) @ samples.weights + abs(samples.static_outputs[0])
        return max(abs(self.measures.objective), 0.1 * parts, self.negligible_objective)

    @property
    def negligible_objective(self) -> float:
        """Errors in an F below this are judged against it instead."""
        scaling = self.plan.scaling
        return max(NEGLIGIBLE * scaling.least_objective, UNRESOLVABLE * scaling.objective)

    @property
    def penalty_terms(self) -> tuple[float, float]:
        """r/ω in the objective's units: of what the unknowns could meet, and of the high modes.

        The first is, to first order, how far the penalty lets F fall below the optimum.
        """
        program = self.program
        if not program.grid.penalised:
            return 0.0, 0.0
        terms = program.penalties * self.result.multipliers[: program.first_bound] ** 2
        terms *= self.plan.scaling.objective
        return float(terms[~program.overdetermined].sum()), float(
            terms[program.overdetermined].sum()
        )

    @cached_property
    def multipliers(self) -> Trajectory:
        """The functions μ(t) in ∫ f + μ·(integrands, c, g) dt, in the user's units."""
        program, nodes = self.program, self.trajectory.nodes
        coefficients = _in_time(program, self.result.sensitivities(program), nodes)
        return Trajectory(_lines(self.plan.model), nodes, coefficients, {})

    def deferred_multipliers(self) -> Trajectory:
        """As `multipliers`, but any factorisation is left until someone reads them.

        Only for formulas: a Python function may have changed its mind by then.
        """
        plan, program, result, nodes = self.plan, self.program, self.result, self.trajectory.nodes
        is_pure = isinstance(plan.model.path, BoundKernel)
        if "multipliers" in vars(self) or not (is_pure and program.overdetermined.any()):
            return self.multipliers
        later = partial(
            _cleared, plan, program.grid.parameters, result.point.x, result.multipliers, nodes
        )
        return Deferred.of(_lines(plan.model), nodes, later)

    @cached_property
    def quadrature_errors(self) -> Floats:
        """On each element, by how much the solver's rule misses the running cost."""
        errors = self.samples.by_element(self.samples.outputs[:1])[0]
        if errors.any():
            for scheme in {group.scheme for group in self.program.grid.groups}:
                own = self.program.grid.degrees == scheme.state_basis.degree
                seen = Samples(self.plan.model, self.trajectory, scheme.rule)
                errors[own] -= seen.by_element(seen.outputs[:1])[0, own]
        return np.abs(np.nan_to_num(errors))

    @property
    def seen_objective(self) -> float:
        """F by the solver's own quadrature, without any penalty on the controls."""
        plan, samples = self.plan, self.samples
        seen = plan.scaling.objective * self.result.point.objective
        if plan.options.control_penalty:
            values = samples.inputs[samples.layout.functions][len(plan.model.states) :]
            squares = (values[: len(plan.model.controls)] ** 2).sum(axis=0)
            seen -= plan.options.control_penalty * float(squares @ samples.weights)
        return plan.model.sense * seen


def _lines(model: Model) -> tuple[str, ...]:
    return model.integrands + model.path_equations + model.path_inequalities


def _in_time(program: Transcription, multipliers: Floats, nodes: Floats) -> Floats:
    return program.scaling.objective * program.path_multipliers(multipliers, np.diff(nodes))


def _cleared(plan: Plan, layout: Floats, x: Floats, multipliers: Floats, nodes: Floats) -> Floats:
    with np.errstate(all="ignore"):
        program = plan.transcribe(layout)
        result = Result("converged", program.at(x), multipliers, 0, system=NewtonSystem(program))
        return _in_time(program, result.sensitivities(program), nodes)
