"""The claims of the lesson on free time and local minima."""

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.theory import obstacle
from pbf_core.theory.answers import answer

TIMES = {side: route.objective for side, route in obstacle.routes().items()}


@pytest.mark.parametrize("height", np.arange(0, 16.1, 1.0))
def test_there_are_two_outcomes_and_a_clear_guess_keeps_its_side(height):
    solution = obstacle.solve(float(height))
    side = obstacle.route(solution)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(TIMES[side], abs=2e-3)
    if abs(height - 8) >= obstacle.RADIUS:
        assert side == ("above" if height > 8 else "below")


def test_the_route_above_is_a_tenth_faster():
    assert TIMES["above"] / TIMES["below"] == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize(
    "change", [*({"method": m} for m in pbf.METHODS[1:]), {"elements": 60}, {"omega": 1e-8}]
)
def test_no_method_mesh_or_omega_finds_the_other_route(change):
    solution = pbf.solve(obstacle.problem(3), **obstacle.OPTIONS | change)
    assert solution.objective == pytest.approx(TIMES["below"], abs=0.1)


def test_the_answers_match_the_exact_routes():
    wide, narrow = obstacle.routes(4), obstacle.routes(1)
    detour = wide["below"].objective - wide["above"].objective
    assert answer("free_time", "detour") == pytest.approx(detour, abs=3e-3)
    assert {obstacle.solve(height, 4).status for height in (2, 14)} == {"solved"}
    assert answer("free_time", "lgr_time") == pytest.approx(TIMES["below"], abs=2e-3)
    peg = answer("free_time", "needless_detour")
    assert peg == pytest.approx(narrow["below"].objective, abs=0.02)
    assert obstacle.solve(12, 1).objective == pytest.approx(20, abs=1e-3)
    assert answer("free_time", "time_as_state") == pytest.approx(TIMES["above"], abs=2e-3)


def test_without_a_fixed_sum_the_barrier_drives_both_parts_of_the_control_up():
    text = obstacle.converted(obstacle.LAST_STEP, 13).text
    loose = pbf.loads(text.replace('"u1 + u2 - pi = 0",', ""))
    solution = pbf.solve(loose, **obstacle.OPTIONS, max_iterations=40)
    assert min(solution.evaluate(name, 0.5) for name in ("u1", "u2")) > 30
