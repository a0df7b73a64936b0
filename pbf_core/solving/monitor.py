"""Counts iterations and time over all the stages of one solve, and tells the caller of each."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from time import perf_counter

import numpy as np

from pbf_core.optimizer import Progress, Result
from pbf_core.options import Options
from pbf_core.problem.model import Model
from pbf_core.solution.records import Iteration
from pbf_core.solving.attempt import Attempt, Plan
from pbf_core.transcription.program import Transcription

Callback = Callable[[Iteration], object]


class Monitor:
    """`interruption` is set once the callback or a limit has ended the whole solve."""

    def __init__(self, options: Options, callback: Callback | None) -> None:
        self._options = options
        self._callback = callback
        self._started = perf_counter()
        self.history: list[Iteration] = []
        self.interruption: str | None = None
        self._latest: tuple[Transcription, Progress] | None = None

    @contextmanager
    def keeping_the_answer(self) -> Iterator[None]:
        """Turns Ctrl+C or a lack of memory into an interruption, if there is an iterate."""
        try:
            yield
        except (KeyboardInterrupt, MemoryError) as error:
            if self._latest is None:
                raise
            self.interruption = "memory" if isinstance(error, MemoryError) else "keyboard"

    def latest(self, model: Model) -> Attempt:
        """The last iterate that was seen."""
        assert self._latest is not None
        program, progress = self._latest
        grid, multipliers = program.grid, np.zeros(program.sparsity.rows)
        plan = Plan(
            model, self._options, grid.fractions, grid.degrees, program.weights, program.scaling
        )
        return Attempt(
            plan, program, Result("stopped", progress.point, multipliers, self.iterations)
        )

    @property
    def seconds(self) -> float:
        return perf_counter() - self._started

    @property
    def iterations(self) -> int:
        return max(len(self.history) - 1, 0)

    def out_of_time(self) -> bool:
        limit = self._options.time_limit
        return limit is not None and self.seconds >= limit

    def observe(self, program: Transcription, progress: Progress) -> bool:
        """Whether the optimiser should stop."""
        self._latest = program, progress
        if progress.iterations or not self.history:
            self._report(program, progress)
        if self.interruption is None and self.out_of_time():
            self.interruption = "time_limit"
        limit = self._options.max_iterations
        if self.interruption is None and limit is not None and self.iterations >= limit:
            self.interruption = "iteration_limit"
        return self.interruption is not None

    def _report(self, program: Transcription, progress: Progress) -> None:
        grid, x = program.grid, progress.point.x
        record = Iteration(
            number=len(self.history),
            objective=grid.model.sense * program.scaling.objective * progress.point.objective,
            infeasibility=progress.infeasibility,
            optimality=progress.optimality,
            omega=program.omega_of(progress.penalties),
            tau=program.weights.tau * progress.barrier / program.barrier,
            step=progress.step,
            shift=progress.shift,
            seconds=self.seconds,
            elements=grid.elements,
        )
        self.history.append(record)
        if self._callback and self._callback(replace(record, source=lambda: grid.trajectory(x))):
            self.interruption = "stopped"
