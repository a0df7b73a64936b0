"""Each exact solution against the problem's own equations, with no solver involved."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pbf_core import catalog
from pbf_core.catalog.exact import exact_solutions
from pbf_core.elements import gauss
from tests.catalog.sample import RELEASED

WITHOUT = {
    "pendulum_b", "cart_pole", "dynamic_soaring", "gas_oil", "goddard", "orbit_raising",
    "shuttle_reentry",
}  # fmt: skip
CASES = [(name, {}) for name in RELEASED if name not in WITHOUT] + [
    ("singular_regulator", {"eta": 0.0}),
    ("singular_regulator", {"eta": 0.1}),
    ("singular_regulator", {"eta": 2.9}),
    ("aly_chan", {"eta": -0.9}),
    ("aly_chan", {"eta": 1.0}),
    ("obstacle_above", {"R": 1.0}),
    ("obstacle_above", {"R": 2.0}),
    ("obstacle_below", {"R": 7.5}),
    ("obstacle_above", {"xc": -3.0, "yc": 10.5, "xf": 9.0, "yf": 5.0}),
    ("obstacle_below", {"R": 1.0, "xc": 2.0, "yc": 11.0, "yf": 6.0}),
    ("brachistochrone", {"g": 1.62}),
    ("brachistochrone", {"xf": 3.0, "yf": 8.5}),
    ("hanging_chain", {"L": 3.0, "yf": 0.5}),
    *(("bryson_denham", {"l": height}) for height in (0.06, 1 / 6, 0.2, 0.3)),
]


def path_values(model, exact):
    """Quadrature weights, the functions, and the path kernel's outputs along the solution."""
    cuts = np.unique([*np.linspace(*exact.horizon, 41), *exact.breaks, *exact.layers])
    wide = np.diff(cuts) > 1e-5
    starts, lengths = cuts[:-1][wide, None], np.diff(cuts)[wide, None]
    points, weights = gauss(8)
    times = (starts + lengths * points).ravel()
    step = np.minimum(lengths * 0.009 + 0 * points, 1e-3).ravel()
    stencil = {-2: 1 / 12, -1: -2 / 3, 1: 2 / 3, 2: -1 / 12}
    rates = [
        sum(c * exact.evaluate(name, times + k * step) for k, c in stencil.items()) / step
        for name in model.states
    ]
    functions = {name: exact.evaluate(name, times) for name in model.functions}
    parameters = [np.full_like(times, exact.parameters[name]) for name in model.parameters]
    inputs = np.array([*rates, *functions.values(), *parameters, times, np.ones_like(times)])
    return (lengths * weights).ravel(), functions, model.path.values(inputs)


@pytest.mark.parametrize(("name", "constants"), CASES, ids=str)
def test_exact_solution_is_feasible_and_has_its_stated_cost(name, constants):
    problem = catalog.load(name).with_constants(**constants)
    model, optima = problem.model, exact_solutions(problem)
    assert optima
    for exact in optima:
        weights, functions, outputs = path_values(model, exact)
        sizes = np.cumsum([1, len(model.integrands), len(model.path_equations)])
        cost, integrands, equations, inequalities = np.split(outputs, sizes)
        assert np.abs(equations).max() < 2e-7
        assert np.all(inequalities > -1e-11)
        for bound in model.bounds:
            slack = {**functions, **exact.parameters}[bound.name] - bound.value
            assert np.all((slack if bound.is_lower else -slack) > -1e-11), bound.line

        parameters = np.array([exact.parameters[name] for name in model.parameters])
        assert exact.horizon == pytest.approx(
            (model.start.at(parameters), model.end.at(parameters))
        )
        probes = [
            exact.evaluate(model.functions[probe.function], probe.instant.at(parameters))
            for probe in model.probes
        ]
        static = model.static.values(np.array([*probes, *(integrands @ weights), *parameters]))
        assert static[1:] == pytest.approx(0, abs=1e-9)
        assert cost[0] @ weights + static[0] == pytest.approx(exact.objective, abs=1e-10)
        for state in model.states:
            before = exact.evaluate(state, np.nextafter(exact.breaks, 0))
            assert before == pytest.approx(exact.evaluate(state, exact.breaks), abs=1e-10)


@pytest.mark.parametrize("name", [name for name in RELEASED if name not in WITHOUT])
def test_exact_objective_is_the_reference(name):
    problem = catalog.load(name)
    digits = 1e-8 if name.startswith(("pendulum", "reorientation")) else 1e-11
    expected = pytest.approx(problem.reference.objective, rel=digits, abs=1e-13)
    assert catalog.exact_solution(problem).objective == expected


@pytest.mark.parametrize("name", sorted(WITHOUT))
def test_the_other_problems_have_no_exact_solution(name):
    assert catalog.exact_solution(catalog.load(name)) is None


def test_van_der_pol_switches_where_the_minimum_principle_says():
    """The paper's second switch, 2.4601, misses the singular surface."""
    exact = catalog.exact_solution(catalog.load("van_der_pol"))
    first, second = exact.breaks

    def states(t):
        return float(exact.evaluate("y1", t)), float(exact.evaluate("y2", t))

    def costate_rates(t, costates):
        (y1, y2), (p1, p2) = states(t), costates
        return -y1 + p2 * (1 + 2 * y1 * y2), -y2 - p1 - p2 * (1 - y1**2)

    back = solve_ivp(costate_rates, (4, 0), (0, 0), "DOP853", None, True, rtol=1e-11, atol=1e-12)

    def switching(start, end):
        return back.sol(np.linspace(start, end, 30))[1]

    assert np.abs(switching(second, 4)).max() < 1e-9
    assert np.all(switching(first + 1e-6, second - 0.01) < 0)
    assert np.all(switching(0, first - 1e-6) > 0)
    assert second == pytest.approx(2.460874, abs=1e-6)

    def off_surface(t):
        return states(t)[1] + states(t)[0] * np.tanh(4 - t)

    assert abs(off_surface(second - 1e-12)) < 1e-10 and abs(off_surface(2.4601)) > 1e-4


def test_reorientation_has_four_distinct_optima_slower_than_the_papers():
    optima = exact_solutions(catalog.load("reorientation"))
    plans = {
        tuple(exact.evaluate(u, t).item() for u in ("u2", "u3") for t in (1, 5, 8, 20, 27))
        for exact in optima
    }
    assert len(plans) == 4
    assert [exact.objective for exact in optima] == pytest.approx([28.6304065] * 4, abs=1e-7)


def test_the_state_constrained_control_leaves_its_bound_at_036():
    leave, land = catalog.exact_solution(catalog.load("state_constrained")).breaks
    assert (round(leave, 2), round(land, 2)) == (0.36, 0.88)


@pytest.mark.parametrize(("height", "cost"), [(0.1, 4 / 0.9), (0.2, 2 + 6 * 0.2**2), (0.3, 2)])
def test_bryson_denham_has_the_textbook_cost_in_all_three_regimes(height, cost):
    problem = catalog.load("bryson_denham").with_constants(l=height)
    assert catalog.exact_solution(problem).objective == pytest.approx(cost)


def test_fullers_switches_pile_up_at_the_known_time():
    assert catalog.exact_solution(catalog.load("fuller")).breaks[-1] == pytest.approx(2.9199325)


def test_sample_times_draw_both_sides_of_a_jump():
    exact = catalog.exact_solution(catalog.load("van_der_pol"))
    times = exact.sample_times(10)
    jump = np.argmax(np.diff(exact.evaluate("u", times)))
    assert times[jump + 1] - times[jump] < 1e-12
