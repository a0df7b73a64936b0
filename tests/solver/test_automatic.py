import re
from functools import cache
from math import exp, pi, sqrt
from pathlib import Path

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.errors import control_error
from pbf_core.analysis.simulation import simulate
from pbf_core.solving.switches import find_switches
from tests.catalog.sample import SAMPLE
from tests.solver.building import problem

OTHERS = sorted((Path(__file__).parent / "problems").glob("*.toml"))


@cache
def solved(name):
    return pbf.solve(pbf.load(name))


def assert_reaches(solution, reference):
    assert solution.status == "solved", solution.message
    assert abs(solution.objective - reference) <= 1e-5 * (abs(reference) or 1)


@pytest.mark.parametrize("name", SAMPLE)
def test_the_catalogue_is_solved_with_no_options(name):
    assert_reaches(solved(name), pbf.load(name).reference.objective)


@pytest.mark.parametrize("path", OTHERS, ids=lambda path: path.stem)
def test_other_standard_problems_in_odd_units_and_with_poor_guesses(path):
    stated = pbf.load(path)
    solution = pbf.solve(stated)
    if stated.reference:
        assert_reaches(solution, stated.reference.objective)
        return
    assert solution.status == "solved"
    simulation = simulate(solution)
    for name, values in simulation.states.items():
        assert simulation.drift[name] < 1e-3 * np.abs(values).max()


@pytest.mark.parametrize(
    "name", ["obstacle_above", "pendulum_c", "cart_pole", "gas_oil", "goddard", "hanging_chain"]
)
def test_a_guess_is_made_where_there_is_none(name):
    stated = pbf.load(name)
    unguessed = pbf.loads(re.sub(r"\[guess\].*?(?=\n\[|\Z)", "", stated.text, flags=re.DOTALL))
    assert not unguessed.model.function_guesses
    assert_reaches(pbf.solve(unguessed), stated.reference.objective)


@pytest.mark.parametrize(
    ("stated", "optimum"),
    [
        (
            problem(
                "integral(u^2)", "x' = u - (x - 1e6)/10; x(0) = 1e6; x(10) = 1000001", time=(0, 10)
            ),
            0.2 / (1 - exp(-2)),
        ),
        (problem("integral(u^2 + x^2)", "x' = 3*x + u; x(0) = 1", time=(0, 50)), 3 + sqrt(10)),
        (problem("integral((x - sin(t))^2)", "x' = u; x(0) = 0"), 0),
        (
            problem("integral(x'^2)/integral(x^2)", "x(0) = 0; x(1) = 0; x(0.5) = 1", controls=""),
            pi**2,
        ),
    ],
    ids=["large offset", "unstable", "zero cost", "quotient of integrals"],
)
def test_awkward_scales(stated, optimum):
    assert_reaches(pbf.solve(stated), optimum)


@pytest.mark.parametrize(
    ("name", "interval", "most"),
    [
        ("van_der_pol", None, 7e-3),
        ("singular_regulator", None, 7e-3),
        ("singular_regulator", (1.5, 5), 1.5e-4),
    ],
)
def test_the_control_is_accurate_across_its_jumps(name, interval, most):
    assert control_error(solved(name), catalog.exact_solution(pbf.load(name)), interval) <= most


@pytest.mark.parametrize("name", ["van_der_pol", "singular_regulator", "catalyst_mixing"])
def test_nodes_land_on_the_switches(name):
    for switch in catalog.exact_solution(pbf.load(name)).breaks:
        assert np.abs(solved(name).mesh - switch).min() < 5e-5


def test_a_jump_is_located_within_its_element_and_a_smooth_rise_is_none():
    nodes = np.linspace(0, 1, 41)
    stepped = np.diff(np.sin(nodes) + np.maximum(nodes - 0.4137, 0)) * 40
    (switch,) = find_switches(nodes, stepped, 1.0)
    assert (switch.time, switch.jump) == pytest.approx((0.4137, 1), abs=1e-6)
    assert find_switches(nodes, np.diff(np.cos(5 * nodes)) * 8, 2.0) == []


def test_the_history_shows_size_and_degree_being_refined():
    layers, smooth = solved("hypersensitive"), solved("pendulum_a")
    assert np.diff(layers.mesh).max() > 1000 * np.diff(layers.mesh).min()
    assert smooth.refinements[-1].degree == smooth.degree > smooth.refinements[0].degree
    for solution in (layers, smooth):
        assert solution.refinements[0].error > 1e-6 >= solution.refinements[-1].error
        assert solution.refinements[-1].mesh == tuple(solution.mesh)
        assert solution.refinements[-1].omega == solution.omega


@pytest.mark.parametrize("tolerance", [1e-3, 1e-9])
def test_the_tolerance_is_honoured(tolerance):
    stated = pbf.load("hanging_chain")
    solution = pbf.solve(stated, tolerance=tolerance)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(stated.reference.objective, rel=tolerance)


@pytest.mark.parametrize("name", ["hypersensitive", "bryson_denham", "cart_pole", "reorientation"])
def test_the_same_refinement_serves_lgr(name):
    assert_reaches(pbf.solve(pbf.load(name), "lgr"), pbf.load(name).reference.objective)


def test_what_the_caller_fixes_stays_fixed():
    stated = pbf.load("pendulum_a")
    assert {record.degree for record in pbf.solve(stated, degree=6).refinements} == {6}
    biased = pbf.solve(stated, omega=1e-4)
    assert (biased.status, biased.omega) == ("inaccurate", 1e-4)
    assert "Leave ω" in biased.message


@pytest.mark.parametrize("page", ["solver.md", "inside-the-solver.md"])
def test_the_examples_in_the_docs_run(page):
    text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", text, flags=re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})


def test_the_penalty_is_not_tightened_further_once_that_locks_the_mesh():
    problem = pbf.load("heat_rod")
    solution = pbf.solve(problem)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(problem.reference.objective, rel=1e-6)
    assert max(each.error for each in solution.refinements[2:]) < 1e-4
    assert solution.elements < 100
