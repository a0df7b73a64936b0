"""A problem as a saved file holds it: its text, or an outline if it is made of Python functions."""

from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.catalog.former import up_to_date
from pbf_core.problem import Problem, ProblemError, loads
from pbf_core.storage.envelope import DamageError
from pbf_core.storage.fields import Field
from pbf_core.transcription.sampling import Layout


def store_problem(problem: Problem) -> dict[str, Any]:
    if problem.text is not None:
        return {"text": problem.text}
    return {
        "title": problem.title,
        "unknowns": [*problem.model.functions, *problem.parameters],
        "constants": dict(problem.constants),
        "samples": _samples(problem),
    }


def is_same_problem(stored: Field, problem: Problem) -> bool:
    if ("text" in stored.named()) != (problem.text is not None):
        return False
    if problem.text is not None:
        earlier = read_problem(stored, None)
        return earlier == problem or up_to_date(earlier) == problem
    outline = store_problem(problem)
    old, new = stored["samples"].numbers(), outline["samples"]
    is_alike = all(stored[key].value == outline[key] for key in ("unknowns", "constants"))
    return is_alike and old.shape == new.shape and np.allclose(old, new, 1e-10, 0, equal_nan=True)


def read_problem(stored: Field, given: Problem | None) -> Problem:
    """`given` stands in for Python functions, which no file may hold."""
    if "text" in stored.named():
        text = stored["text"].text()
        try:
            return loads(text)
        except ProblemError as error:
            raise DamageError(f"its problem does not load. {str(error).rstrip('.')}") from None
    if not isinstance(given, Problem):
        raise ProblemError(
            "This file's problem was made of Python functions, which are not saved. "
            "Open it in Python with pbf.open_result(path, problem=the_problem)."
        )
    if stored["unknowns"].value != [*given.model.functions, *given.parameters]:
        raise ProblemError("The given problem has other unknowns than the one that was saved.")
    constants = {name: field.number() for name, field in stored["constants"].named().items()}
    return given.with_constants(**constants)


def _samples(problem: Problem) -> Floats:
    """The functions' values at one arbitrary point, by which an edit of them is noticed."""
    model = problem.model
    along_path = Layout(model).inputs
    static = len(model.probes) + len(model.integrands) + len(model.parameters)
    point = 0.5 + 0.4 * np.sin(np.arange(1, max(along_path, static) + 1))
    numbers = [model.start.offset, model.end.offset, *(bound.value for bound in model.bounds)]
    numbers += [probe.instant.offset for probe in model.probes]
    numbers += [instant.offset for instant in (*model.joins, *model.breaks)]
    numbers += [delay.lag for delay in model.delays]
    inputs = point[:along_path, None]
    with np.errstate(all="ignore"):
        values = [each.path.values(inputs) for each in model.phase_models or (model,)]
        values.append(model.static.values(point[:static]))
        values += [d.history(model.start.offset - d.lag * point[:1] / 2) for d in model.delays]
        for each in model.readings:
            rows = np.vstack([inputs.repeat(len(each.times), axis=1), each.columns])
            values.append(each.kernel.values(rows) @ np.vander(each.times, 2))
    return np.concatenate([numbers, *map(np.ravel, values)])
