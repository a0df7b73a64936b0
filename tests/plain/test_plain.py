"""The plain PBF finds the same minimiser of Φ as the real solver, with which it shares no code."""

import ast
import doctest
import inspect

import autograd.numpy as np
import pytest

import pbf_core as pbf
from pbf_core import plain
from tests.problem.support import problem

# Each is stated twice: in the paper's form for the plain solver, and as a problem file.
TRACKING = (
    plain.Problem(
        f=lambda dy, y, z, t: (y[0] - t) ** 2 + (z[0] - 3) ** 2,
        c=lambda dy, y, z, t: [dy[0] + y[0] - (z[0] - 3)],
        b=lambda start, inner: [start[0] - 1, inner[0] - 0.5],
        times=[0, 0.7],
        states=1,
        controls=1,
    ),
    {
        "time": [0, 2],
        "minimize": "integral((x - t)^2 + (u - 3)^2)",
        "subject_to": ["x' + x = u - 3", "x(0) = 1", "x(0.7) = 0.5", "u >= 0"],
    },
    [0, 0.9, 2],
)
PENDULUM = (
    plain.Problem(
        f=lambda dy, y, z, t: (z[0] - 2) ** 2,
        c=lambda dy, y, z, t: [dy[0] - y[1], dy[1] + np.sin(y[0]) - (z[0] - 2)],
        b=lambda start, end: [start[0], start[1], end[0] - 2, end[1]],
        times=[0, 3],
        states=2,
        controls=1,
    ),
    {
        "states": ["x", "v"],
        "time": [0, 3],
        "minimize": "integral((u - 2)^2)",
        "subject_to": [
            *("x' = v", "v' + sin(x) = u - 2", "u >= 0"),
            *("x(0) = 0", "v(0) = 0", "x(3) = 2", "v(3) = 0"),
        ],
    },
    [0, 1.5, 3],
)
# The best control is u = max(0, 1 - t): it rests on its bound for half of the time. F = 2/3.
ON_A_BOUND = (
    plain.Problem(
        f=lambda dy, y, z, t: (z[0] - 1 + t) ** 2 + 1 / 6,
        c=lambda dy, y, z, t: [dy[0] - z[0]],
        b=lambda start, end: [start[0], end[0] - 0.5],
        times=[0, 2],
        states=1,
        controls=1,
    ),
    {
        "time": [0, 2],
        "minimize": "integral((u - 1 + t)^2 + 1/6)",
        "subject_to": ["x' = u", "x(0) = 0", "x(2) = 0.5", "u >= 0"],
    },
    [0, 0.5, 1, 2],
)


@pytest.mark.parametrize(("omega", "tau"), [(1e-2, 3e-3), (1e-5, 1e-5)])
@pytest.mark.parametrize(
    "case", [TRACKING, PENDULUM, ON_A_BOUND], ids=["tracking", "pendulum", "on a bound"]
)
def test_it_agrees_with_the_real_solver(case, omega, tau):
    """Large weights move the minimiser far, so agreeing there shows that Φ itself is the same."""
    stated, keys, mesh = case
    ours = plain.solve(stated, mesh, p=2, omega=omega, tau=tau)
    real = pbf.solve(problem(**keys), mesh=mesh, degree=2, omega=omega, tau=tau)
    times = np.linspace(0.013, mesh[-1], 50)
    curves = np.vstack([ours.y(times), ours.z(times)])
    assert curves == pytest.approx(real.trajectory.values(times), abs=1e-5)
    assert real.objective == pytest.approx(ours.F, rel=1e-6)
    # The real solver reports r from a finer rule than the 2p points that both minimise it on.
    assert real.residual == pytest.approx(ours.r, rel=0.05)


def test_it_finds_a_known_control_that_rests_on_its_bound():
    solution = plain.solve(ON_A_BOUND[0], [0, 1, 2], p=2, omega=1e-8, tau=1e-8)
    times = np.linspace(0, 2, 50)
    assert solution.z(times)[0] == pytest.approx(np.maximum(0, 1 - times), abs=1e-3)
    assert pytest.approx(2 / 3, abs=1e-6) == solution.F


def test_it_says_so_when_there_is_no_minimiser():
    with pytest.raises(RuntimeError, match="no minimiser"):
        plain.newton(lambda x: -np.sum(np.log(x)), np.ones(1))


def test_its_example_runs():
    results = doctest.testmod(plain)
    assert results.attempted and not results.failed


def test_it_imports_nothing_of_the_real_solver():
    nodes = ast.walk(ast.parse(inspect.getsource(plain)))
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports and not any("pbf_core" in line or "from ." in line for line in imports)
