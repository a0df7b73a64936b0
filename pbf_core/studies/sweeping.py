"""The verb: from a problem and axes to a `Sweep`."""

import pickle
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import ExitStack, closing
from typing import Any

from pbf_core.options import Options
from pbf_core.problem import Problem, ProblemError
from pbf_core.storage.files import PathLike
from pbf_core.studies import schedule
from pbf_core.studies.axes import read_axes
from pbf_core.studies.checkpoint import Checkpoint
from pbf_core.studies.executors import as_executor, local_processes
from pbf_core.studies.plan import CHAIN, Plan
from pbf_core.studies.point import Point, blas, solve_point
from pbf_core.studies.result import Sweep

Progress = Callable[[Point, int, int], object]


class UnsavedWarning(UserWarning):
    """A sweep's output file lacks some of the points that the sweep returned."""


def sweep(
    problem: Problem,
    axes: Mapping[str, Any],
    executor: Executor | None = None,
    output: PathLike | None = None,
    *,
    progress: Progress | None = None,
    warm_start: bool = True,
    chain: int = CHAIN,
    **options: Any,
) -> Sweep:
    """Solve `problem` at every combination of the values of one or two `axes`.

    An axis is a constant, "degree", "elements", "omega", "tau" or "method"; `options` are those of
    `solve`. Points are solved on `executor`, by default one local process for each core, and saved
    to `output` as they finish. If that file exists, the sweep resumes from it.

    `progress(point, finished, total)` is called for each new point, and stops the sweep by
    returning a true value. Ctrl+C also keeps the finished points: in `output` if there is one, and
    otherwise by returning them with a warning.

    With `warm_start`, each point starts from its neighbour's solution, in chains of `chain` points.
    The results depend neither on the executor nor on interruptions.
    """
    if not isinstance(problem, Problem):
        raise ProblemError(f"sweep takes a Problem, as pbf.load returns, not {problem!r}.")
    if type(chain) is not int or chain < 1 or not isinstance(warm_start, bool):
        raise ProblemError("warm_start must be true or false, and chain a whole number from 1.")
    if progress is not None and not callable(progress):
        raise ProblemError(f"progress must be a function of three arguments, not {progress!r}.")
    settings = Options.from_keywords(**options)
    plan = Plan(problem, read_axes(problem, axes), settings, chain if warm_start else 1)
    executor = None if executor is None else as_executor(executor)
    _check_sendable(problem, executor)
    checkpoint = None if output is None else Checkpoint(output, plan)
    points = dict(checkpoint.earlier) if checkpoint else {}
    try:
        if len(points) < plan.size:
            _fill(plan, points, executor, checkpoint, progress)
    except KeyboardInterrupt:
        if _save(checkpoint):
            raise
        warnings.warn(f"Interrupted after {len(points)} of {plan.size} points.", stacklevel=2)
    except BrokenExecutor as error:
        if _save(checkpoint) or not points:
            raise
        warnings.warn(f"A worker died after {len(points)} points: {error}", stacklevel=2)
    except BaseException:
        _save(checkpoint)
        raise
    else:
        _save(checkpoint)
    return Sweep.of(plan, points)


def _save(checkpoint: Checkpoint | None) -> bool:
    """Writes the file. Failing to is only a warning, so that the caller still gets the points."""
    if checkpoint is None:
        return False
    try:
        checkpoint.write()
    except ProblemError as error:
        warnings.warn(f"{error} The latest points are not in it.", UnsavedWarning, stacklevel=3)
        return False
    return True


def _fill(
    plan: Plan,
    points: dict[int, Point],
    executor: Executor | None,
    checkpoint: Checkpoint | None,
    progress: Progress | None,
) -> None:
    with ExitStack() as stack:
        # The limit is global to a process, so threads must not each restore a higher one.
        stack.enter_context(blas().limit(limits=1))
        if executor is None:
            chains = sum(plan.predecessor(index) is None for index in range(plan.size))
            executor = stack.enter_context(local_processes(at_most=chains))
        submit = executor.submit
        steps = schedule.run(plan, points, lambda case, start: submit(solve_point, case, start))
        for point in stack.enter_context(closing(steps)):
            if point:
                points[point.index] = point
                if checkpoint:
                    checkpoint.add(point)
            if checkpoint:
                checkpoint.write_if_due()
            if point and progress and progress(point, len(points), plan.size):
                return


def _check_sendable(problem: Problem, executor: Executor | None) -> None:
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(problem)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise ProblemError(
                f"This executor cannot send the problem's functions to its workers ({error}). "
                "Define them at the top of a module, or leave executor out."
            ) from None
