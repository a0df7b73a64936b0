"""With many states, derivatives stay sparse and the work of building them grows in proportion."""

from itertools import pairwise

import autograd
import autograd.numpy as anp
import numpy as np
import pytest

import pbf_core as pbf
from benchmarks.many_states import rod
from pbf_core.problem.kernels.nodes import Nodes
from pbf_core.problem.python import colouring
from tests.problem.support import assert_same_model, hessian, jacobian, problem


def chain(n, term="(x{} - 1)^2", objective="integral({})", **keys):
    lines = [f"x{i}' = sin(x{i - 1} - x{i})" for i in range(1, n)]
    return problem(
        states=[f"x{i}" for i in range(n)],
        minimize=objective.format(" + ".join(term.format(i) for i in range(n))),
        subject_to=["x0' = u", *lines, *(f"x{i}(0) = 0" for i in range(n))],
        **keys,
    )


def test_a_rod_of_300_states_has_only_the_entries_that_are_not_zero():
    n = 300
    kernel, inputs = pbf.loads(rod(n)).model.path, np.full(2 * n + 3, 0.25)
    first, second = np.zeros((1 + n, len(inputs))), np.zeros(len(inputs))
    first[0, n : 2 * n + 1] = [*[-1.5 / n] * n, 0.005]
    first[1:, :n] = np.eye(n)
    first[1:, n : 2 * n] = n**2 * (2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1))
    first[n, 2 * n - 1], first[1, 2 * n] = n**2, -(n**2)
    second[n : 2 * n + 1] = [*[2 / n] * n, 0.02]
    np.testing.assert_allclose(jacobian(kernel, inputs), first)
    np.testing.assert_allclose(hessian(kernel, inputs, np.ones(1 + n)), np.diag(second))
    assert len(kernel.jacobian_pattern) == np.count_nonzero(first) == 5 * n
    assert len(kernel.hessian_pattern) == n + 1


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"parameters": ["tf"], "time": [0, "tf"]},
        {"objective": "integral(exp(-t)*(1 + u^2)*({}))"},
        {"objective": "{}", "term": "(x{}(1) - 1)^2"},
        {"objective": "{}", "term": "integral((x{} - 1)^2)/3"},
    ],
    ids=["running cost", "free time", "common factor", "terminal cost", "an integral each"],
)
def test_three_times_the_states_take_three_times_the_steps(keys, monkeypatch):
    steps = []
    monkeypatch.setattr(Nodes, "spend", lambda self, count: steps.append(count))
    chain(30, **keys)
    few = sum(steps)
    chain(90, **keys)
    assert 2.8 * few < sum(steps) - few < 3.2 * few


@pytest.mark.parametrize(("n", "own_rows"), [(100, 0), (103, 3), (300, 0)])
def test_a_sum_of_integrals_is_a_running_cost_but_for_the_rows_of_saved_results(n, own_rows):
    model = chain(n, "integral((x{} - 1)^2)/2", "{}").model
    assert len(model.integrands) == own_rows
    assert model.path.values(np.zeros(2 * n + 3))[0] == (n - own_rows) / 2


def python_chain(n, link=anp.sin, **keys):
    states = [f"x{i}" for i in range(n)]
    return pbf.from_functions(
        states=states,
        controls=["u"],
        dynamics=lambda at: [at.u, *(link(at[a] - at[b]) for a, b in pairwise(states))],
        running_cost=lambda at: (1 + at.u**2) * sum((at[name] - 1) ** 2 for name in states),
        point_equations=lambda at: [at[name](0) for name in states],
        **{"time": [0, 1]} | keys,
    )


@pytest.mark.parametrize("keys", [{}, {"parameters": ["tf"], "time": [0, "tf"]}])
@pytest.mark.parametrize("link", [anp.sin, autograd.elementwise_grad(lambda x: -anp.cos(x))])
def test_python_functions_give_the_same_sparse_derivatives(keys, link):
    """The first link is traced, and the second is left to autograd."""
    written = chain(30, objective="integral((1 + u^2)*({}))", **keys).model
    coded = python_chain(30, link, **keys).model
    assert_same_model(written, coded)
    assert coded.path.jacobian_pattern.tolist() == written.path.jacobian_pattern.tolist()


@pytest.mark.parametrize("link", [anp.sqrt, lambda x: anp.sqrt(anp.fmax(x, x))])
def test_a_slope_that_is_not_finite_does_not_spread_to_the_cost(link):
    kernel, inputs = python_chain(30, link).model.path, np.zeros(63)
    with np.errstate(all="ignore"):
        is_finite = np.isfinite(jacobian(kernel, inputs)).all(axis=1)
    assert is_finite.tolist() == [True, True, *[False] * 29]


@pytest.mark.parametrize("seed", range(5))
def test_few_directions_recover_a_sparse_matrix(seed):
    random, n = np.random.default_rng(seed), 100
    matrix = random.normal(size=(n, n)) * (random.random((n, n)) < 0.02)
    general = np.argwhere(matrix)
    cases = [(matrix.copy(), general, colouring.coloured(general, n))]
    matrix[random.choice(n, 3)] = random.normal(size=(3, n))
    lower = np.argwhere(np.tril(matrix + matrix.T))
    cases.append((matrix + matrix.T, lower, colouring.coloured_symmetric(lower, n)))
    for dense, pattern, (seeds, rows, columns) in cases:
        assert seeds.shape[1] < n / 4
        assert (dense @ seeds)[rows, columns] == pytest.approx(dense[tuple(pattern.T)])
