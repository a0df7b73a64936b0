"""The claims of the lesson on the penalty."""

import pytest

import pbf_core as pbf
from lessons.common.pendulum import real_swing
from lessons.kit.answers import answer
from lessons.penalty import maths
from lessons.penalty.maths import MESHES, OMEGAS, measure
from pbf_core.paper.slopes import fit_slope
from pbf_core.plotting.building.heat import heat_chart
from pbf_core.plotting.heat import HeatMap, cells_table, heat_layout

OPTIMUM = 12.8738889


def test_the_opening_view_cheats_down_to_a_quarter_of_the_optimum():
    opening = measure(24, 1e-2)
    assert opening.regime == "cheats"
    assert 1 + opening.gap / OPTIMUM == pytest.approx(0.25, abs=0.02)


def test_a_cheat_misses_its_ends_and_leaves_the_real_pendulum_swinging():
    cheat, good = (pbf.solve(maths.pendulum(), **maths.options(24, w)) for w in (1e-2, 1e-6))
    assert maths.end_miss(cheat) > 0.1 > 1e-3 > maths.end_miss(good)
    assert cheat.evaluate("x", 0) < 0.95 and cheat.evaluate("y", 0) < 0
    for solution, least, most in ((cheat, 0.5, 10), (good, 0, 0.02), (maths.exact(), 0, 1e-3)):
        end = {name: values[-1] for name, values in real_swing(solution).items()}
        assert least <= abs(end["x"]) + abs(end["vx"]) < most


def test_lowering_omega_lowers_the_residual_and_ruins_the_control():
    good, locked = measure(24, 1e-6), measure(24, 1e-10)
    assert (good.regime, locked.regime) == ("good", "locks")
    assert locked.residual < good.residual
    assert locked.error > 10 * good.error
    assert answer("penalty", "locked_cost") > 1.15 * OPTIMUM


@pytest.mark.parametrize("omega", OMEGAS[4:])
def test_proposition_1_holds_while_the_mesh_is_fine_enough(omega):
    outcome = measure(32, omega)
    assert outcome.gap + outcome.residual / (2 * omega) <= 0
    assert outcome.residual <= maths.residual_bound(omega)


def test_the_gap_falls_like_omega_and_the_residual_like_its_square():
    omegas = (1e-5, 1e-4)
    outcomes = [measure(32, omega) for omega in omegas]
    assert fit_slope(omegas, [each.gap for each in outcomes]) == pytest.approx(1, abs=0.05)
    assert fit_slope(omegas, [each.residual for each in outcomes]) == pytest.approx(2, abs=0.05)
    assert outcomes[0].gap == pytest.approx(-1e-5 * maths.multiplier_size(), rel=0.05)
    assert answer("penalty", "residual_factor") == pytest.approx(100, rel=0.06)


def test_then_the_residual_levels_off_and_the_cost_climbs():
    omegas = OMEGAS[:3]
    outcomes = [measure(32, omega) for omega in omegas]
    assert fit_slope(omegas, [each.residual for each in outcomes]) < 0.7
    assert outcomes[0].gap > outcomes[1].gap > outcomes[2].gap > 0


def test_adding_r_over_omega_undoes_the_cheating():
    assert answer("penalty", "correction") > 0.3
    assert answer("penalty", "corrected_cost") == pytest.approx(OPTIMUM, abs=0.01)


def test_collocation_needs_no_tuning():
    assert answer("penalty", "lgr_cost") == pytest.approx(OPTIMUM, rel=1e-3)


def test_the_good_region_has_a_level_top_and_a_sloping_bottom():
    good = [[w for w in OMEGAS if measure(n, w).regime == "good"] for n in MESHES[2:]]
    assert {max(column) for column in good} == {1e-5}
    lowest = [min(column) for column in good]
    assert lowest == sorted(set(lowest), reverse=True)


def test_the_map_colours_each_cell_by_its_verdict():
    kinds = {"good": "#0f0", "cheats": "#ff0", "locks": "#f00"}
    heat = HeatMap([[2, 0, 1]], ("h", "abc"), ("ω", "d"), "verdict", log=False, kinds=kinds)
    assert cells_table(heat)["value"].to_pylist() == ["locks", "good", "cheats"]
    colour = heat_chart(heat_layout(heat)).to_dict()["layer"][0]["encoding"]["color"]
    assert colour["scale"] == {"domain": [*kinds], "range": [*kinds.values()]}


def test_every_coarser_mesh_locks_at_1e_8():
    assert answer("penalty", "coarsest_good_mesh") == 32
    assert {measure(n, 1e-8).regime for n in MESHES if n < 32} == {"locks"}


# The mathematics behind the figure


@pytest.mark.parametrize(
    ("gap", "error", "converged", "regime"),
    [
        (0.01, 0.01, True, "good"),
        (-1.0, 0.01, True, "cheats"),
        (1.0, 0.01, True, "locks"),
        (0.001, 0.5, True, "locks"),
        (0.0, 0.0, False, "failed"),
    ],
)
def test_the_regime_follows_from_gap_and_error(gap, error, converged, regime):
    assert maths.Outcome(gap, 0.0, error, converged).regime == regime


def test_a_solve_that_was_cut_short_is_in_no_regime():
    stopped = pbf.solve(maths.pendulum(), **maths.options(10, 1e-6), max_iterations=1)
    assert maths.outcome(stopped).regime == "failed"


def test_doing_nothing_has_a_relative_error_of_one():
    assert maths.measure(16, 10.0).error == pytest.approx(1, abs=0.02)
