"""Problems as people wrote them, and their neighbours. Slow ones are in benchmarks/reported.py."""

import re
from math import cos, sin, sqrt

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import pbf_core as pbf
from benchmarks.reported import ALLOWED, FOLDER, SLOW, error_of
from tests.solver.building import problem


def changed(name, *pairs):
    text = (FOLDER / f"{name}.toml").read_text().split("[reference]")[0]
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return pbf.loads(text)


@pytest.mark.parametrize("name", [name for name in ALLOWED if name not in SLOW])
def test_it_is_solved_with_no_options(name):
    solution = pbf.solve(pbf.load(FOLDER / f"{name}.toml"))
    assert solution.status == "solved", solution.message
    assert error_of(name, solution) <= ALLOWED[name]


def test_a_cycloid_to_another_point():
    stated = changed("brachistochrone_integral", ("[0, 1]", "[0, 3]"), ("y(1)", "y(3)"))
    angle = brentq(lambda a: a - sin(a) - 3 * (1 - cos(a)), 1, 6)
    solution = pbf.solve(stated)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(angle / sqrt(9.81 * (1 - cos(angle))), rel=2e-6)


def test_a_steeper_discount_neither_runs_away_nor_meets_the_pole():
    """The value is q·k, where q solves Riccati's equation backwards from zero."""

    def rate(_, q):
        best = 0.1 + (q - 1) / 2
        return 0.2 * q - (0.2 - best - (best - 0.1) ** 2 + q * (best - 0.1))

    value = solve_ivp(rate, (120, 0), [0.0], rtol=1e-11, atol=1e-13).y[0, -1]
    solution = pbf.solve(changed("discount_firm", ("r = 0.15", "r = 0.2")))
    assert (solution.status, solution.objective) == ("solved", pytest.approx(value, rel=2e-6))


def test_a_cost_of_zero_on_a_kink_is_solved():
    stated = problem("integral(abs(x - sin(t)))", "x' = u; x(0) = 0; abs(u) <= 2", time=(0, 6))
    solution = pbf.solve(stated)
    assert (solution.status, solution.objective) == ("solved", pytest.approx(0, abs=1e-9))


def test_an_inequality_needs_no_control():
    lines = "x(0) = -2; x(1) = 2; y(0) = 0; y(1) = 0; x^2 + y^2 >= 1"
    stated = problem("integral(x'^2 + y'^2)", lines, "x y", "", guess={"y": [0, 1.5, 0]})
    assert pbf.solve(stated).objective == pytest.approx((2 * sqrt(3) + np.pi / 3) ** 2, rel=2e-6)


@pytest.mark.parametrize(
    "stated",
    [
        pbf.load(FOLDER / "impulse_small.toml"),
        problem("integral(x^2)", "x' = -u; x(0) = 1; u >= 0", time=(0, 3)),
    ],
    ids=["at the end", "at the start"],
)
def test_an_impulse_is_named_and_a_bound_suggested(stated):
    message = pbf.solve(stated).message
    assert "impulse" in message and '"u <= ' in message


@pytest.mark.parametrize(
    ("line", "relaxed"),
    [
        ("u*(1 - u) = 0", "0 <= u <= 1"),
        ("u^2 = 1", "-1 <= u <= 1"),
        ("(u - 1)*(u - 2)*(u - 3) = 0", "1 <= u <= 3"),
        ("u*(1 - u) <= 0; 0 <= u <= 1", "0 <= u <= 1"),
    ],
)
def test_an_on_off_control_is_refused_with_the_line_to_write(line, relaxed):
    solution = pbf.solve(problem("-x(1)", f"x' = u; x(0) = 0; {line}"), elements=8)
    assert solution.status == "failed"
    assert f'relax the line to "{relaxed}"' in solution.message


def test_a_curved_line_that_leaves_one_range_is_no_on_off_control():
    solution = pbf.solve(problem("-x(1)", "x' = u; x(0) = 0; u^2 <= 4"))
    assert (solution.status, solution.objective) == ("solved", pytest.approx(-2, rel=2e-6))


def test_advice_follows_from_the_problem_and_counts_all_iterations(monkeypatch):
    monkeypatch.setattr("pbf_core.solving.search.PATIENCE", 2)
    solution = pbf.solve(pbf.load("pendulum_b"))
    assert solution.status == "iteration_limit"
    assert "abs" not in solution.message
    assert int(re.search(r"after (\d+) iterations", solution.message)[1]) == solution.iterations > 4


@pytest.mark.parametrize(
    ("error", "words"), [(KeyboardInterrupt, "Interrupted"), (MemoryError, "Out of memory")]
)
@pytest.mark.parametrize("mode", [{}, {"elements": 30}], ids=["automatic", "given mesh"])
def test_an_interruption_keeps_what_was_found(error, words, mode):
    stated = pbf.load("van_der_pol")
    last = pbf.solve(stated, **mode).iterations - 2

    def interrupt(iteration):
        if iteration.number == last:
            raise error

    solution = pbf.solve(stated, callback=interrupt, **mode)
    assert solution.status == "failed" and solution.message.startswith(words)
    assert solution.objective == pytest.approx(
        stated.reference.objective, rel=1e-3 if mode else 1e-5
    )


def test_a_limit_gives_the_best_mesh_so_far():
    stated = pbf.load("hypersensitive")
    whole = pbf.solve(stated)
    limits = np.cumsum([each.iterations for each in whole.refinements[:-1]]) + 1
    cut = [pbf.solve(stated, max_iterations=int(limit)) for limit in limits]
    errors = [abs(each.objective - stated.reference.objective) for each in cut]
    assert all("best answer so far" in each.message for each in cut)
    assert errors[-1] < 1e-3 < errors[0]


def test_each_element_has_its_own_degree_and_a_saved_result_keeps_them(tmp_path):
    solution = pbf.solve(pbf.load("pendulum_b"))
    degrees = np.array(solution.degrees)
    assert solution.degree == degrees.max() > degrees.min()
    assert len(solution.sample_times) == 2 * degrees.sum()
    low = solution.trajectory.coefficients[:, degrees == degrees.min()]
    assert not low[..., degrees.min() + 1 :].any()
    pbf.save(solution, tmp_path / "mixed.json")
    np.testing.assert_array_equal(
        pbf.open_result(tmp_path / "mixed.json").sample_times, solution.sample_times
    )
