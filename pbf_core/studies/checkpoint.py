"""The output file of a running sweep, from which it resumes."""

import time

from pbf_core.problem import ProblemError
from pbf_core.storage import envelope, files
from pbf_core.storage.fields import Field
from pbf_core.storage.stored_problem import is_same_problem
from pbf_core.studies.endings import blames_the_machine
from pbf_core.studies.plan import Plan
from pbf_core.studies.point import Point
from pbf_core.studies.stored_sweep import (
    encode_point,
    read_plan,
    read_points,
    store_plan,
    sweep_bytes,
)

_QUICK = 0.05  # seconds: a file that takes longer to write is not written after every point
_WORK_PER_WRITE = 10
_SECONDS_AFTER_FAILURE = 20


class Checkpoint:
    """The whole file is replaced at each write, so a kill at any moment leaves a valid one."""

    def __init__(self, path: files.PathLike, plan: Plan) -> None:
        self._path, self._plan = files.as_path(path), plan
        if self._path.suffix.lower() == ".csv":
            raise ProblemError(
                f"The output is a JSON file that holds the solutions, so {str(path)!r} is a "
                "misleading name. Name it .json, and get the table with --csv or to_csv."
            )
        has_content = self._path.is_file() and self._path.stat().st_size > 0
        stored = self._resume() if has_content else {}
        self.earlier = {
            index: point for index, point in stored.items() if not blames_the_machine(point.message)
        }
        self._encoded = {index: encode_point(point) for index, point in stored.items()}
        self._is_stale, self._due = not has_content, 0.0
        self.write()

    def add(self, point: Point) -> None:
        self._encoded[point.index] = encode_point(point)
        self._is_stale = True

    def write_if_due(self) -> None:
        """A file that cannot be written just now is no reason to stop solving."""
        try:
            if time.monotonic() >= self._due:
                self.write()
        except ProblemError:
            self._due = time.monotonic() + _SECONDS_AFTER_FAILURE

    def write(self) -> None:
        if not self._is_stale:
            return
        started = time.monotonic()
        points = (self._encoded[index] for index in sorted(self._encoded))
        files.write_atomically(self._path, sweep_bytes(self._plan, points))
        took = time.monotonic() - started
        self._is_stale, self._due = False, started + _WORK_PER_WRITE * took * (took > _QUICK)

    def _resume(self) -> dict[int, Point]:
        try:
            kind, value = envelope.unseal(files.read(self._path))
            if kind != envelope.SWEEP:
                raise ProblemError("It holds a saved result, not a sweep.")
            content = Field(value)
            if difference := self._difference(content["plan"]):
                raise ProblemError(f"It holds another sweep, with {difference}.")
            return {point.index: point for point in read_points(content["points"], self._plan)}
        except ProblemError as error:
            raise ProblemError(
                f"The sweep cannot resume from {str(self._path)!r}. {error} The file is "
                "untouched: choose another output, or delete it to start afresh."
            ) from None

    def _difference(self, stored: Field) -> str:
        plan = self._plan
        if not is_same_problem(stored["problem"], plan.problem):
            return "another problem, or other constants"
        earlier = read_plan(stored, plan.problem)
        if earlier.axes != plan.axes:
            return "other axes or values"
        old, new = ({**store_plan(p)["options"], "chain": p.chain} for p in (earlier, plan))
        changed = [name for name in {**old, **new} if old.get(name) != new.get(name)]
        return ", ".join(f"{name} = {old.get(name)} instead of {new.get(name)}" for name in changed)
