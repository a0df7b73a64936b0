"""Phases, and known times of jumps."""

import pickle

import autograd.numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from pbf_core.analysis.simulation import simulate
from pbf_core.analysis.structure import structure
from pbf_core.transcription.methods import METHODS
from tests.solver.staged import bounce, push_coast_brake, refraction, tariff

STAGES = """
states = ["m", "v"]
controls = ["u"]
time = [0, 3]
maximize = "v(3)"
subject_to = [
  "v' = u/m", "m' = 0", "0 <= u <= top", "m(0) = 4", "v(0) = 0",
  "after(m, drop) = before(m, drop)/2",
]
[constants]
drop = 1.1
[[phase]]
name = "first"
until = "drop"
[phase.constants]
top = 8
[[phase]]
name = "second"
[phase.constants]
top = 1
[guess]
m = 3
"""
GEARS = """
states = ["x"]
controls = ["u"]
parameters = ["t1", "tf"]
time = [0, "tf"]
minimize = "tf"
subject_to = ["x' = gear*u", "0 <= u <= 1", "x(0) = 0", "x(tf) = 6"]
[[phase]]
until = "t1"
[phase.constants]
gear = 1
[[phase]]
[phase.constants]
gear = 2
"""
ROAD = """
states = ["x"]
controls = ["u"]
parameters = ["tf"]
time = [0, "tf"]
minimize = "tf"
subject_to = ["x' = u*speed(t)", "0 <= u <= 1", "x(0) = 0", "x(tf) = 7"]
[tables.speed]
x = [0, 1, 2, 3, 5, 8]
y = [1, 2, 1, 3, 1, 2]
interpolation = "step"
"""


def stages_optimum(drop):
    return 2 * drop + (3 - drop) / 2


@pytest.fixture(scope="module")
def bounced():
    return pbf.solve(bounce()[0])


@pytest.fixture(scope="module")
def staged():
    return pbf.solve(pbf.loads(STAGES))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("example", [refraction, tariff, lambda: push_coast_brake(fuel=1.0)])
def test_every_method_is_exact_on_polynomial_arcs(example, method):
    problem, optimum = example()
    solution = pbf.solve(problem, method, elements=5)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        *({"method": method} for method in METHODS),
        {"continuous_controls": True},
        {"strict_bounds": True},
        {"control_penalty": 1e-9},
    ],
)
def test_a_state_and_a_control_jump_at_a_join_that_the_given_mesh_gains(options):
    solution = pbf.solve(pbf.loads(STAGES), elements=2, **options)
    assert solution.mesh.tolist() == [0, 1.1, 3]
    assert solution.objective == pytest.approx(stages_optimum(1.1), rel=1e-5)
    for name, before, after in (("m", 4, 2), ("u", 8, 1)):
        assert solution.evaluate(name, 1.1, before=True) == pytest.approx(before, rel=1e-4)
        assert solution.evaluate(name, 1.1) == pytest.approx(after, rel=1e-4)
    assert solution.bound_violation < 1e-6


def test_a_node_far_from_a_join_stays():
    assert pbf.solve(pbf.loads(STAGES), mesh=[0, 2.5, 3]).mesh == pytest.approx([0, 1.1, 2.5, 3])


def test_a_solution_names_its_phases(bounced):
    assert bounced.status == "solved"
    assert bounced.objective == pytest.approx(bounce()[1], rel=1e-6)
    impact = bounced.parameters["t1"]
    assert impact == pytest.approx(0.454716, abs=1e-5)
    assert bounced.phases == (("fall", 0, impact), ("rise", impact, 1))


def test_the_costates_and_the_simulation_follow_a_jump(bounced):
    times, impact = np.array([0.1, 0.4, 0.5, 0.9]), bounced.parameters["t1"]
    found = costates(bounced, times)
    assert found.costates["v"] == pytest.approx(-2 * bounced.evaluate("u", times), abs=1e-4)
    assert np.ptp(found.hamiltonian) < 1e-3  # since the time of the impact is free
    before, after = costates(bounced, [impact - 1e-9, impact]).costates["v"]
    assert before == pytest.approx(-0.7 * after, rel=1e-4)
    assert max(simulate(bounced).drift.values()) < 1e-6


def test_a_bound_holds_up_to_the_instant_of_a_jump():
    problem = pbf.from_functions(
        states=["c"],
        parameters=["dose"],
        time=(0, 2),
        terminal_cost=lambda at: at.dose,
        dynamics=lambda at: -at.c,
        bounds={"c": (1, None)},
        point_equations=lambda at: [at.c(0) - at.dose, at.after.c(1) - 9],
        phases=[{"until": 1}, {}],
    )
    assert pbf.solve(problem, elements=4).objective == pytest.approx(np.e, rel=1e-6)


def test_a_phase_that_is_no_use_shrinks_to_nothing():
    solution = pbf.solve(pbf.loads(GEARS))
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(3, rel=1e-6)
    assert 0 < solution.phases[0].end < 1e-5


def test_a_fixed_phase_may_have_no_length():
    text = GEARS.replace('["t1", "tf"]', '["tf"]') + "[constants]\nt1 = 0"
    assert pbf.solve(pbf.loads(text), elements=3).objective == pytest.approx(3, rel=1e-6)


def test_a_warm_start_survives_a_join_that_has_moved(staged):
    assert staged.status == "solved"
    moved = pbf.solve(staged.problem.with_constants(drop=2), warm_start=staged)
    assert moved.status == "solved"
    assert moved.objective == pytest.approx(stages_optimum(2), rel=1e-6)


def test_phases_survive_saving_and_pickling(staged, tmp_path):
    pbf.save(staged, tmp_path / "staged.json")
    for copy in (pbf.open_result(tmp_path / "staged.json"), pickle.loads(pickle.dumps(staged))):
        assert copy.phases == (("first", 0, 1.1), ("second", 1.1, 3))
        assert copy.evaluate("m", 1.1, before=True) == pytest.approx(4)
        assert copy.bound_violations == staged.bound_violations


def test_a_jump_adds_one_unknown_and_keeps_the_band():
    with_jump = structure(pbf.loads(STAGES), mesh=[0, 1.1, 2, 3], degree=2)
    without = structure(
        pbf.loads(STAGES.replace('"after(m, drop) = before(m, drop)/2",', "")),
        mesh=[0, 1.1, 2, 3],
        degree=2,
    )
    assert with_jump.normal.shape[0] == without.normal.shape[0] + 1
    assert with_jump.border == 0 and with_jump.bandwidth <= without.bandwidth + 1


@pytest.mark.parametrize("options", [{}, {"elements": 6, "method": "hermite-simpson"}])
@pytest.mark.parametrize("guess", [0.5, 2, 20])
def test_a_free_end_moves_past_the_jumps_of_a_table(guess, options):
    solution = pbf.solve(pbf.loads(ROAD).with_guess(tf=guess), **options)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(4, rel=1e-6)


def test_the_corners_of_a_table_of_time_become_nodes_inside_a_phase():
    price = pbf.Table([0, 0.74, 5], [1, 4, 9], interpolation="step")
    problem, optimum = tariff(
        tables={"price": price},
        breaks=[],
        running_cost=lambda at: 4 * at.u**2,
        phases=[{"until": 0.6, "running_cost": lambda at: at.price(2 * at.t) * at.u**2}, {}],
    )
    solution = pbf.solve(problem, "trapezoidal", elements=1)
    assert solution.mesh.tolist() == [0, 0.37, 0.6, 1]
    assert solution.objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"phases": [{}, {}]}, 'needs "until"'),
        ({"phases": [{"untill": "t1"}, {}]}, '"until"'),
        ({"phases": [{"until": "t1"}, {"until": 0.9}]}, "lasts to the end"),
        ({"phases": [{"until": "t1", "guess": {"t1": 1}}, {}]}, "one value in all phases"),
        ({"phases": [{"until": 0.7}, {"until": "t1"}, {"until": 0.6}, {}]}, "out of order"),
        ({"phases": [{"until": 0.5}, {}]}, "takes the time at which a phase ends"),
        ({"point_equations": lambda at: at.after.v("t1") - at.v("t1")}, "ambiguous"),
        (
            {"phases": [{"until": "t1", "bounds": {"h": (0, 1)}}, {"bounds": {"h": (2, 3)}}]},
            "cannot both hold",
        ),
    ],
)
def test_bad_phases_are_refused(changes, words):
    with pytest.raises(pbf.ProblemError, match=words):
        bounce(**changes)
