"""Exact solutions, found by a problem's mathematics and never by its title."""

from collections.abc import Callable, Hashable
from functools import cache, lru_cache, partial
from math import pi

import numpy as np

from pbf_core.catalog import former
from pbf_core.catalog.entries import file_of
from pbf_core.catalog.exact import constrained, reorientation, singular, smooth
from pbf_core.catalog.exact.curve import Exact
from pbf_core.catalog.exact.fingerprint import fingerprint
from pbf_core.problem import Problem
from pbf_core.trajectory import Trajectory

__all__ = ["Exact", "exact_solution", "exact_solutions"]

# For each file, a function of its constants that gives the local minima known in closed form.
_SOLUTIONS: dict[str, Callable[..., Exact | tuple[Exact, ...] | None]] = {
    "singular_quadratic": partial(singular.singular_quadratic, 1),
    **{f"singular_quadratic_m{m}": partial(singular.singular_quadratic, m) for m in (2, 3, 4)},
    "singular_regulator": partial(singular.regulator, 5.0),
    "aly_chan": partial(singular.regulator, pi / 2),
    "state_constrained": constrained.state_constrained,
    "van_der_pol": singular.van_der_pol,
    "reorientation": reorientation.reorientation,
    "obstacle_above": constrained.obstacle,  # obstacle_below differs only in its guess
    "pendulum_a": smooth.pendulum,
    "pendulum_c": smooth.pendulum,
    "brachistochrone": smooth.brachistochrone,
    "bryson_denham": constrained.bryson_denham,
    "catalyst_mixing": singular.catalyst_mixing,
    "fuller": singular.fuller,
    "hanging_chain": smooth.hanging_chain,
    "hypersensitive": smooth.hypersensitive,
}


def exact_solution(problem: Problem, near: Trajectory | None = None) -> Exact | None:
    """The exact solution, or None where none is known for these formulas and constants.

    Of several local minima, it is the one closest to the trajectory `near`, or else to the guess.
    """
    optima = exact_solutions(problem)
    if len(optima) < 2:
        return optima[0] if optima else None
    fractions = np.linspace(0.01, 0.99, 50)

    def distance(exact: Exact) -> float:
        times = np.interp(fractions, (0, 1), exact.horizon)
        if near is None:
            parameters = np.array([exact.parameters[name] for name in problem.parameters])
            guesses = problem.model.function_guesses.items()
            curves = {name: guess(times, fractions, parameters) for name, guess in guesses}
        else:
            own_times = np.interp(fractions, (0, 1), near.nodes[[0, -1]])
            curves = dict(zip(near.names, near.values(own_times), strict=True))
        names = [name for name in curves if name in exact.names]
        pairs = zip(names, exact.values(names, times), strict=True)
        return sum(float(np.sum((values - curves[name]) ** 2)) for name, values in pairs)

    with np.errstate(all="ignore"):
        return min(optima, key=distance)


def exact_solutions(problem: Problem) -> tuple[Exact, ...]:
    """All local minima that are known exactly, the best first."""
    name = None if problem.text is None else _name_of(problem.text)
    return () if name is None else _solutions(name, tuple(problem.constants.items()))


@lru_cache(maxsize=64)
def _name_of(text: str) -> str | None:
    return _names_by_fingerprint().get(fingerprint(text))


@cache
def _names_by_fingerprint() -> dict[Hashable, str]:
    files = [(name, file_of(name)) for name in _SOLUTIONS]
    files += [(name, file) for name, file in former.FILES.items() if name in _SOLUTIONS]
    return {fingerprint(file.read_text(encoding="utf-8")): name for name, file in files}


@lru_cache(maxsize=128)
def _solutions(name: str, constants: tuple[tuple[str, float], ...]) -> tuple[Exact, ...]:
    found = _SOLUTIONS[name](**dict(constants))
    return (found,) if isinstance(found, Exact) else found or ()
