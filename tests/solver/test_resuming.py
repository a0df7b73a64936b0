"""A warm start that brings its multipliers, and the set-up that it shares with the last solve."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.solving import recent
from pbf_core.trajectory import Trajectory


def moved(problem, name, factor):
    return problem.with_constants(**{name: factor * problem.constants[name]})


@pytest.mark.parametrize("method", ["pbf", "lgr"])
@pytest.mark.parametrize(
    ("name", "constant"), [("cart_pole", "m2"), ("brachistochrone", "g"), ("hanging_chain", "L")]
)
def test_a_small_change_takes_few_steps_to_the_cold_answer(name, constant, method):
    problem, options = pbf.load(name), {"method": method, "elements": 10}
    earlier, problem = pbf.solve(problem, **options), moved(problem, constant, 1.01)
    warm, cold = (pbf.solve(problem, warm_start=start, **options) for start in (earlier, None))
    assert warm.iterations <= 4 < cold.iterations
    assert (warm.status, warm.objective) == (cold.status, pytest.approx(cold.objective, rel=1e-7))


@pytest.mark.parametrize(
    ("name", "constant", "factor"),
    [("bryson_denham", "l", 0.9), ("bryson_denham", "l", 1.1), ("singular_regulator", "eta", 2)],
)
def test_a_moved_bound_or_a_large_change_still_reaches_the_cold_answer(name, constant, factor):
    problem = pbf.load(name)
    earlier, problem = pbf.solve(problem, elements=10), moved(problem, constant, factor)
    warm, cold = (pbf.solve(problem, warm_start=start, elements=10) for start in (earlier, None))
    assert (warm.status, warm.objective) == (cold.status, pytest.approx(cold.objective, rel=1e-7))


def test_neither_the_kept_set_up_nor_a_pickle_nor_a_thread_changes_the_answer():
    problem = pbf.load("brachistochrone")
    earlier = pbf.solve(problem, elements=6)
    stored = pickle.dumps(earlier)

    def solve(factor, start=earlier):
        found = pbf.solve(moved(problem, "g", factor), warm_start=start, elements=6)
        return found.trajectory.coefficients.tobytes(), found.multipliers.coefficients.tobytes()

    factors = [0.98, 0.99, 1.01, 1.02]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solve, factors))
    for factor, found in zip(factors, together, strict=True):
        recent.forget()
        assert solve(factor, pickle.loads(stored)) == found
    kept = pickle.loads(stored).optimum
    assert np.array_equal(kept.multipliers, earlier.optimum.multipliers)
    assert np.array_equal(kept.x, earlier.optimum.x)


def test_multipliers_read_late_are_those_read_at_once():
    problem = pbf.load("van_der_pol")
    at_once = pbf.solve(problem, elements=6).multipliers.coefficients
    late = pbf.solve(problem, elements=6)
    recent.forget()
    copied = pickle.loads(pickle.dumps(late)).multipliers
    assert type(copied) is Trajectory
    assert np.array_equal(copied.coefficients, at_once)


def test_a_solution_without_an_optimum_or_on_another_mesh_still_warm_starts():
    problem = pbf.load("hanging_chain")
    cold = pbf.solve(problem, elements=8)
    for start in (replace(cold, optimum=None), pbf.solve(problem, elements=7)):
        warm = pbf.solve(problem, warm_start=start, elements=8)
        assert warm.iterations < cold.iterations
        assert warm.objective == pytest.approx(cold.objective, rel=1e-7)


def test_other_formulas_are_scaled_anew():
    earlier = pbf.solve(pbf.load("hanging_chain"), elements=4)
    other = pbf.loads(earlier.problem.text.replace('minimize = "', 'minimize = "1000*', 1))
    assert (
        pbf.solve(other, warm_start=earlier, elements=4).optimum.scaling
        is not earlier.optimum.scaling
    )


def test_a_long_chain_of_small_changes_is_scaled_anew():
    problem = pbf.load("hanging_chain")
    first = last = pbf.solve(problem, elements=6)
    for step in range(1, 4):
        last = pbf.solve(moved(problem, "L", 1.08**step), warm_start=last, elements=6)
        assert (last.optimum.scaling is first.optimum.scaling) == (step < 3)


def test_automatic_mode_takes_up_the_earlier_meshes_and_checks_them_again():
    earlier = pbf.solve(pbf.load("hanging_chain"))
    problem = moved(earlier.problem, "L", 1.01)
    warm, cold = (pbf.solve(problem, warm_start=start) for start in (earlier, None))
    assert 2 * warm.iterations <= cold.iterations
    assert (warm.status, warm.objective) == ("solved", pytest.approx(cold.objective, rel=1e-6))
    assert 0 < warm.refinements[-1].error <= warm.options.tolerance


def test_a_pulse_that_has_moved_off_the_earlier_mesh_is_found_again():
    problem = pbf.loads(
        """
        title = "A brief push"
        states = ["x"]
        controls = ["u"]
        time = [0, 1]
        minimize = "integral(u^2) + x(1)^2"
        subject_to = ["x' = u + 1000*exp(-(1000*(t - c))^2)", "x(0) = 0"]
        constants = {c = 0.4}
        """
    )
    warm = pbf.solve(problem.with_constants(c=0.46), warm_start=pbf.solve(problem))
    assert (warm.status, warm.objective) == ("solved", pytest.approx(np.pi / 2, rel=1e-5))
