"""The claims of the lesson on free time and local minima."""

import numpy as np
import pytest

import pbf_core as pbf
from lessons.free_time import maths
from lessons.kit.answers import answer
from tests.lessons.captions import score

TIMES = {side: route.objective for side, route in maths.routes().items()}


@pytest.mark.parametrize("height", np.arange(0, 16.1, 1.0))
def test_there_are_two_outcomes_and_a_clear_guess_keeps_its_side(height):
    solution = maths.solve(float(height))
    side = maths.route(solution)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(TIMES[side], abs=2e-3)
    if abs(height - 8) >= maths.RADIUS:
        assert side == ("above" if height > 8 else "below")


def test_a_high_guess_scores_in_full():
    assert "**100.0%**" in score("free_time", height=13)
    assert "**89.5%**" in score("free_time")


@pytest.mark.parametrize("radius", [1, 3, 5])
def test_the_two_boats_of_the_race_take_different_routes(radius):
    boats = [maths.solve(height, radius) for height in maths.RACING_GUESSES]
    assert [(boat.status, maths.route(boat)) for boat in boats] == [
        ("solved", "above"),
        ("solved", "below"),
    ]


def test_the_route_above_is_a_tenth_faster():
    assert TIMES["above"] / TIMES["below"] == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize(
    "change", [*({"method": m} for m in pbf.METHODS[1:]), {"elements": 60}, {"omega": 1e-8}]
)
def test_no_method_mesh_or_omega_finds_the_other_route(change):
    solution = pbf.solve(maths.problem(3), **maths.OPTIONS | change)
    assert solution.objective == pytest.approx(TIMES["below"], abs=0.1)


def test_the_answers_match_the_exact_routes():
    wide, narrow = maths.routes(4), maths.routes(1)
    detour = wide["below"].objective - wide["above"].objective
    assert answer("free_time", "detour") == pytest.approx(detour, abs=3e-3)
    assert {maths.solve(height, 4).status for height in (2, 14)} == {"solved"}
    assert answer("free_time", "lgr_time") == pytest.approx(TIMES["below"], abs=2e-3)
    peg = answer("free_time", "needless_detour")
    assert peg == pytest.approx(narrow["below"].objective, abs=0.02)
    assert maths.solve(12, 1).objective == pytest.approx(20, abs=1e-3)
    assert answer("free_time", "time_as_state") == pytest.approx(TIMES["above"], abs=2e-3)


def test_without_a_fixed_sum_the_barrier_drives_both_parts_of_the_control_up():
    text = maths.converted(maths.LAST_STEP, 13).text
    loose = pbf.loads(text.replace('"u1 + u2 - pi = 0",', ""))
    solution = pbf.solve(loose, **maths.OPTIONS, max_iterations=40)
    assert min(solution.evaluate(name, 0.5) for name in ("u1", "u2")) > 30


# The mathematics behind the figure


@pytest.mark.parametrize("height", [0, 10, 16])
def test_a_guess_passes_through_its_height_at_unit_speed(height):
    guess = maths.guess(height, 101)
    assert (guess["x"][50], guess["y"][50]) == pytest.approx((0, height), abs=1e-9)
    times = np.linspace(0, guess["tf"], 101)
    for name, rate in (("x", np.cos), ("y", np.sin)):
        assert np.gradient(guess[name], times) == pytest.approx(rate(guess["u"]), abs=0.01)


@pytest.mark.parametrize("step", range(maths.LAST_STEP + 1))
@pytest.mark.parametrize(("height", "side"), [(3, "below"), (13, "above")])
def test_every_step_of_the_conversion_gives_the_same_time(step, height, side):
    solution = pbf.solve(maths.converted(step, height), **maths.OPTIONS)
    assert (solution.status, maths.route(solution)) == ("solved", side)
    assert solution.objective == pytest.approx(maths.routes()[side].objective, abs=2e-3)


def test_the_last_step_is_in_the_standard_form():
    problem = maths.converted(maths.LAST_STEP, 3)
    model = problem.model
    assert not (model.parameters or model.path_inequalities or model.point_inequalities)
    bounds = {(bound.name, bound.value, bound.is_lower) for bound in model.bounds}
    assert bounds == {(name, 0, True) for name in problem.controls + problem.algebraic}


def test_only_what_a_step_changes_is_coloured():
    assert "red" not in maths.typeset(0, "red")
    assert maths.typeset(1, "red").count("red") == 1
    assert r"\color{red} \dot{T} = 0" in maths.typeset(5, "red")
