import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.theory import obstacle


@pytest.mark.parametrize("height", [0, 10, 16])
def test_a_guess_passes_through_its_height_at_unit_speed(height):
    guess = obstacle.guess(height, 101)
    assert (guess["x"][50], guess["y"][50]) == pytest.approx((0, height), abs=1e-9)
    times = np.linspace(0, guess["tf"], 101)
    for name, rate in (("x", np.cos), ("y", np.sin)):
        assert np.gradient(guess[name], times) == pytest.approx(rate(guess["u"]), abs=0.01)


@pytest.mark.parametrize("step", range(obstacle.LAST_STEP + 1))
@pytest.mark.parametrize(("height", "side"), [(3, "below"), (13, "above")])
def test_every_step_of_the_conversion_gives_the_same_time(step, height, side):
    solution = pbf.solve(obstacle.converted(step, height), **obstacle.OPTIONS)
    assert (solution.status, obstacle.route(solution)) == ("solved", side)
    assert solution.objective == pytest.approx(obstacle.routes()[side].objective, abs=2e-3)


def test_the_last_step_is_in_the_standard_form():
    problem = obstacle.converted(obstacle.LAST_STEP, 3)
    model = problem.model
    assert not (model.parameters or model.path_inequalities or model.point_inequalities)
    bounds = {(bound.name, bound.value, bound.is_lower) for bound in model.bounds}
    assert bounds == {(name, 0, True) for name in problem.controls + problem.algebraic}


def test_only_what_a_step_changes_is_coloured():
    assert "red" not in obstacle.typeset(0, "red")
    assert obstacle.typeset(1, "red").count("red") == 1
    assert r"\color{red} \dot{T} = 0" in obstacle.typeset(5, "red")
