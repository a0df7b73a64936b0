"""One case, solved with no options and held against its truth."""

import hashlib
import json
import time
from dataclasses import dataclass
from math import nan
from pathlib import Path
from typing import Any

import pbf_core as pbf
from benchmarks.truth import generate
from benchmarks.truth.case import Case, Truth
from pbf_core.storage.files import write_atomically

HERE = Path(__file__).parent
CACHE = HERE / ".cache"
ALLOWANCE = 2  # tolerances by which a `solved` may be off
_TRUTH_SOURCES = ("case", "linear", "linear_program", "manufactured", "riccati")


@dataclass(frozen=True)
class Trial:
    """`error` is the true one, relative to the optimum; `claimed` is the solver's estimate."""

    family: str
    seed: int
    truth: Truth
    status: str
    message: str
    error: float
    claimed: float
    tolerance: float
    cpu_seconds: float

    @property
    def solved(self) -> bool:
        return self.status == "solved"

    @property
    def falsely_solved(self) -> bool:
        return self.solved and not self.error <= ALLOWANCE * self.tolerance + self.truth.accuracy

    @property
    def understatement(self) -> float:
        """The true error over the claimed one, which counts as no finer than the truth."""
        return self.error / max(self.claimed, self.truth.accuracy)


def run(family: str, seed: int, *, cached: bool = False, **options: Any) -> Trial:
    case = generate(family, seed)
    truth = cached_truth(case) if cached else case.truth()
    started = time.process_time()
    solution = pbf.solve(pbf.loads(case.text), "pbf", **options)
    return Trial(
        family,
        seed,
        truth,
        solution.status,
        solution.message,
        error=abs(solution.objective / truth.objective - 1),
        claimed=solution.refinements[-1].error if solution.refinements else nan,
        tolerance=solution.options.tolerance,
        cpu_seconds=time.process_time() - started,
    )


def cached_truth(case: Case) -> Truth:
    """Kept under the problem's text and the code that finds truths, so that none goes stale."""
    code = b"".join((HERE / f"{name}.py").read_bytes() for name in _TRUTH_SOURCES)
    file = CACHE / f"{hashlib.sha256(case.text.encode() + code).hexdigest()[:24]}.json"
    if not file.exists():
        CACHE.mkdir(exist_ok=True)
        write_atomically(file, json.dumps(case.truth()).encode())
    return Truth(*json.loads(file.read_text()))
