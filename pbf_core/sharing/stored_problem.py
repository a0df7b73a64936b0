"""A problem as a saved file holds it: its text, or an outline if it is made of Python functions."""

from typing import Any

from pbf_core.problem import Problem, ProblemError, loads
from pbf_core.sharing.envelope import DamageError
from pbf_core.sharing.fields import Field


def store_problem(problem: Problem) -> dict[str, Any]:
    if problem.text is not None:
        return {"text": problem.text}
    return {
        "title": problem.title,
        "unknowns": [*problem.model.functions, *problem.parameters],
        "constants": dict(problem.constants),
    }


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
