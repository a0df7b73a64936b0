"""With many states, derivatives stay sparse and the work of building them grows in proportion."""

import numpy as np
import pytest

import pbf_core as pbf
from benchmarks.many_states import rod
from pbf_core.problem.kernels.nodes import Nodes
from tests.problem.support import hessian, jacobian, problem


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
