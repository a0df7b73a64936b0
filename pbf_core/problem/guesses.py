"""Guesses that need no formula, and the name that a guess is for."""

from collections.abc import Sequence

import numpy as np

from pbf_core.problem.formulas.spelling import spelled_out
from pbf_core.problem.messages import did_you_mean, listing, quote
from pbf_core.problem.model import GuessFunction, ProblemError


def evenly_spaced(values: Sequence[float]) -> GuessFunction:
    """Straight lines through values spread over the horizon; one value is a constant."""
    heights = np.array(values)
    knots = np.arange(len(values)) / max(len(values) - 1, 1)
    return lambda times, fractions, parameters: np.interp(fractions, knots, heights)


def find_unknown(word: str, unknowns: Sequence[str]) -> str:
    if word in unknowns:
        return word
    for name in unknowns:
        if spelled_out(name) == spelled_out(word):
            return name
    if "[" in word and any(name.startswith(word.partition("[")[0] + "[") for name in unknowns):
        raise ProblemError(
            f"There is a guess for {quote(word)}, which is not a member of its family. Use the "
            'bare name for all members, or a key such as "T[3]" or "T[i]".'
        )
    advice = did_you_mean(word, unknowns) or f" The unknowns are: {listing(unknowns)}."
    raise ProblemError(f"There is a guess for {quote(word)}, which is not an unknown.{advice}")
