"""Gaussian rules on [0, 1], each as (points, weights). The arrays are shared and read-only."""

from functools import lru_cache

import numpy as np
from scipy.special import eval_legendre, roots_jacobi, roots_legendre

from pbf_core.arrays import Floats

Rule = tuple[Floats, Floats]


@lru_cache(maxsize=256)
def gauss(count: int) -> Rule:
    """Interior points only; exact up to degree 2·count − 1."""
    return _on_unit_interval(*roots_legendre(count))


@lru_cache(maxsize=64)
def radau(count: int) -> Rule:
    """With a point at the left end; exact up to degree 2·count − 2."""
    interior = roots_jacobi(count - 1, 0, 1)[0] if count > 1 else np.empty(0)
    points = np.concatenate([[-1.0], interior])
    return _on_unit_interval(points, (1 - points) / (count * eval_legendre(count - 1, points)) ** 2)


@lru_cache(maxsize=64)
def lobatto(count: int) -> Rule:
    """With points at both ends, so count ≥ 2; exact up to degree 2·count − 3."""
    interior = roots_jacobi(count - 2, 1, 1)[0] if count > 2 else np.empty(0)
    points = np.concatenate([[-1.0], interior, [1.0]])
    weights = 2 / (count * (count - 1) * eval_legendre(count - 1, points) ** 2)
    return _on_unit_interval(points, weights)


@lru_cache(maxsize=64)
def clustered(count: int) -> Rule:
    """Gauss's rule in s, where t = 3s² − 2s³, which makes 1/√t smooth at either end.

    Exact up to degree (2·count − 3)/3.
    """
    points, weights = gauss(count)
    return _on_unit_interval(
        2 * points**2 * (3 - 2 * points) - 1, 12 * weights * points * (1 - points)
    )


def with_ends(rule: Rule) -> Rule:
    """Its points and both ends, each end with half the weight of its neighbour. For a barrier."""
    points, weights = rule
    if points[0] == 0:
        return rule
    shared = np.concatenate([weights[:1] / 2, weights, weights[-1:] / 2])
    return np.concatenate([[0.0], points, [1.0]]), shared / shared.sum()


def _on_unit_interval(points: Floats, weights: Floats) -> Rule:
    rule = (points + 1) / 2, weights / 2
    for array in rule:
        array.flags.writeable = False
    return rule
