"""The benchmark's optima, held against ones that are known in closed form."""

from dataclasses import replace
from math import e, inf, pi, sqrt

import numpy as np
import pytest

import pbf_core as pbf
from benchmarks.truth import FAMILIES, generate
from benchmarks.truth.__main__ import report
from benchmarks.truth.case import Truth
from benchmarks.truth.linear_program import LinearProblem, optimum
from benchmarks.truth.trial import Trial


def test_switches_between_the_nodes_are_found():
    """Least fuel for a cart: push for a time s, coast, and brake, with s(1 − s) = 0.2."""
    cart = LinearProblem(
        1, [[0, 1], [0, 0]], [[0, 0], [1, -1]], [0, 0], [(-inf, inf)] * 2, [1, 1], [1, 1],
        prices=lambda t: [np.ones_like(t)] * 2, end={0: (0.2, 0.2), 1: (0, 0)},
    )  # fmt: skip
    assert optimum(cart).objective == pytest.approx(1 - sqrt(0.2), rel=1e-9)


def test_a_control_that_varies_along_a_bound_is_extrapolated():
    """The price falls, so the empty tank is given just what is drawn from it."""
    tank = LinearProblem(
        1, [[-0.5]], [[1]], [0], [(0, 1)], [1], [3],
        prices=lambda t: [np.exp(-t)], inflow=lambda t: [-1 - np.sin(pi * t)],
    )  # fmt: skip
    exact = 1 - 1 / e + pi * (1 + 1 / e) / (1 + pi**2)
    assert optimum(tank).objective == pytest.approx(exact, rel=2e-8)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_fixes_a_problem_file(family):
    texts = [generate(family, seed).text for seed in (0, 0, 1)]
    assert texts[0] == texts[1] != texts[2]
    assert pbf.loads(texts[2]).reference is None


def test_the_report_misses_its_targets_for_a_false_or_a_missing_solved(capsys):
    right = Trial("tank", 0, Truth(1, 1e-12), "solved", "", 1.9e-6, 1e-6, 1e-6, 0.1)
    assert report([right] * 99 + [replace(right, status="inaccurate")])
    assert not report([right] * 9 + [replace(right, status="inaccurate")])
    assert not report([right] * 99 + [replace(right, seed=7, error=2.1e-6)])
    assert "| tank | 7 | solved | 2.1e-06 |" in capsys.readouterr().out
