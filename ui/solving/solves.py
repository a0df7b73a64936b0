"""The cached solve.

A solve starts in the page's own thread. If it outlasts a short budget it starts again in a worker
process, where it cannot hold up other visitors. Either way it starts from the problem's guess, so
the answer depends on the link alone and never on what was solved before. Only the passing pictures
of a drag may start warm, and those are never shared.
"""

import os
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from typing import Any, NoReturn, TypeVar

import streamlit as st

import pbf_core as pbf
from pbf_core.cache import Cache
from pbf_core.options import Options
from ui import hosting, live, text
from ui.solving import crowd, process
from ui.solving import warm as warm_starts
from ui.solving.child import WorkerError
from ui.solving.pool import Job, Pool, Task
from ui.solving.progress import Progress, progress_bar
from ui.solving.worker import describe

T = TypeVar("T")

INLINE_SECONDS = 0.3  # of processor time for one solve, and twice that for a batch
INLINE_UNKNOWNS = 5_000  # beyond this, one iteration alone could overrun the budget
INLINE_ENTRIES = 2_000_000
JOBS_PER_VISITOR = 2

process.tune()
solutions: Cache[pbf.Solution] = Cache(capacity=24 * 2**20)
pool = Pool(size=min(max(os.cpu_count() or 1, 4), 8))


@dataclass(frozen=True)
class Request:
    problem: pbf.Problem
    options: Options
    start: pbf.Solution | None = None

    @classmethod
    def of(cls, problem: pbf.Problem, keywords: Mapping[str, Any]) -> "Request":
        options = Options.from_keywords(**keywords)
        if options.method != "pbf" and options.omega is not None:
            options = replace(options, omega=None)  # so that moving ω does not solve a rival again
        return cls(problem, hosting.hosted(problem, options))

    @property
    def key(self) -> Hashable:
        return self.problem.text or self.problem, self.options

    @property
    def job_key(self) -> Hashable:
        """Visitors who ask for the same share one job, unless it starts warm."""
        return self.key if self.start is None else (self.key, id(self.start))

    @property
    def keywords(self) -> dict[str, Any]:
        return asdict(self.options) | {"warm_start": self.start}

    @property
    def unknowns(self) -> int:
        return hosting.estimated_unknowns(self.problem, self.options)

    @property
    def task(self) -> Task:
        # The solver keeps to its own time limit; this later one catches an iteration that hangs.
        return Task(pbf.solve, (self.problem,), self.keywords, True, hosting.SOLVE_SECONDS + 20)


def solve(problem: pbf.Problem, **options: Any) -> pbf.Solution:
    """Like `pbf.solve`, but cached, with progress, and abandoned when a control moves.

    The solution is shared between visitors: do not change it. Bad options end the page with a
    message.
    """
    return solve_all([(problem, options)])[0]


def solve_all(
    cases: Sequence[tuple[pbf.Problem, Mapping[str, Any]]],
    label: str = "Solving",
    *,
    warm: bool = False,
) -> list[pbf.Solution]:
    """Several solves under one progress bar. Finished ones are kept if the rest are abandoned.

    With `warm`, each picture of a drag starts from the one before. That would mislead on a page
    about guesses or iterations, and the results must not go into a cache of the caller's.
    """
    pool.warm_up(JOBS_PER_VISITOR)
    crowd.note(st.session_state.setdefault("_visitor", object()))
    try:
        requests = [Request.of(problem, options) for problem, options in cases]
        found = {request.key: _recall(request) for request in requests}
        missing = {request.key: request for request in requests if found[request.key] is None}
        needed = list(missing.values())
        if warm and live.is_dragging():
            needed = [replace(r, start=warm_starts.start(r.problem, r.options)) for r in needed]
        with progress_bar(label, len(needed)) as progress:
            found |= _solve_missing(needed, progress)
    except (pbf.ProblemError, WorkerError) as error:
        _refuse(error)
    answers = [solution for request in requests if (solution := found[request.key]) is not None]
    if warm:
        warm_starts.remember(answers)
    return answers


def compute(function: Callable[..., T], *arguments: Any, label: str = "Computing") -> T:
    """Call a slow function of `pbf_core` in a worker, within the time limit. Nothing is cached."""
    task = Task(function, arguments, {}, False, hosting.SOLVE_SECONDS)
    with progress_bar(label) as progress, pool.watch(object(), task) as job:
        while not job.done.wait(0.05):
            progress.update("working" if job.progress == "starting" else job.progress)
    try:
        value: T = job.result()
    except (pbf.ProblemError, WorkerError) as error:
        _refuse(error)
    return value


def _refuse(error: Exception) -> NoReturn:
    st.error(text.plain(str(error)), icon=":material/error:")
    st.stop()


def _solve_missing(requests: list[Request], progress: Progress) -> dict[Hashable, pbf.Solution]:
    solved, heavy = {}, []
    budget_ends = time.thread_time() + 2 * INLINE_SECONDS
    if crowd.is_crowded() and pool.is_prompt():
        budget_ends = 0
    for request in requests:
        budget = min(INLINE_SECONDS, budget_ends - time.thread_time())
        if (solution := _solve_inline(request, budget, progress)) is None:
            heavy.append(request)
        else:
            solved[request.key] = _keep(request, solution, progress)
    with ExitStack() as watching:
        running: list[tuple[Request, Job]] = []
        while heavy or running:
            while heavy and len(running) < JOBS_PER_VISITOR:
                request = heavy.pop(0)
                job = watching.enter_context(pool.watch(request.job_key, request.task))
                running.append((request, job))
            running[0][1].done.wait(0.02)
            for request, job in [pair for pair in running if pair[1].done.is_set()]:
                solved[request.key] = _keep(request, job.result(), progress)
                running.remove((request, job))
            if running:
                progress.update(running[0][1].progress)
    return solved


def _solve_inline(request: Request, budget: float, progress: Progress) -> pbf.Solution | None:
    is_heavy = request.options.is_automatic or request.unknowns > INLINE_UNKNOWNS
    is_heavy |= hosting.estimated_entries(request.problem, request.options) > INLINE_ENTRIES
    if budget <= 0 or is_heavy or pool.is_running(request.job_key):
        return None
    ends = time.thread_time() + budget

    def watch(iteration: Any) -> None:
        progress.update(describe(iteration))
        if time.thread_time() > ends:
            raise TimeoutError

    try:
        return pbf.solve(request.problem, callback=watch, **request.keywords)
    except TimeoutError:
        return None


def _recall(request: Request) -> pbf.Solution | None:
    return solutions.get(request.key) or st.session_state.get("_timed_out", {}).get(request.key)


def _keep(request: Request, solution: pbf.Solution, progress: Progress) -> pbf.Solution:
    progress.finished += 1
    if request.start is not None:
        return solution
    if solution.status == "time_limit":
        # Where the time ran out depends on the machine's load, so only this visitor sees it again.
        latest = list(st.session_state.get("_timed_out", {}).items())[-7:]
        st.session_state["_timed_out"] = dict([*latest, (request.key, solution)])
    else:
        share(request, solution)
    return solution


def share(request: Request, solution: pbf.Solution) -> None:
    # A solution also holds multipliers and residuals, together about twice its coefficients.
    size = 3 * solution.trajectory.coefficients.nbytes + 400 * len(solution.history) + 5_000
    if solution.optimum:
        size += solution.optimum.x.nbytes + solution.optimum.multipliers.nbytes
    solutions.put(request.key, solution, size)
