"""Our collocation methods against the same textbook programs in CasADi with IPOPT."""

import numpy as np
import pytest
from scipy.linalg import null_space

import pbf_core as pbf
from pbf_core import catalog

ca = pytest.importorskip("casadi", reason="the cross-check needs the optional peer, CasADi")

from benchmarks.peer import solve_with_peer  # noqa: E402
from benchmarks.peer.formulas import read_formulas  # noqa: E402
from benchmarks.peer.program import Program  # noqa: E402
from benchmarks.peer.schemes import scheme_for  # noqa: E402

RIVALS = ("trapezoidal", "hermite-simpson", "lgr")
TIGHT = {"tol": 1e-12, "bound_relax_factor": 0}


def both(name, method, degree, elements):
    problem = pbf.load(name)
    ours = pbf.solve(problem, method=method, degree=degree, elements=elements, tau=1e-13)
    peer = solve_with_peer(problem.text, method, degree, elements, TIGHT)
    assert peer.solved and ours.status in ("solved", "inaccurate")
    return ours, peer


def largest_difference(ours, peer, names, until=np.inf):
    # A little past each point, since the two free final times differ in their last digits.
    return max(
        np.abs(ours.evaluate(name, peer.times[name] + 1e-9) - peer.values[name])[
            peer.times[name] < until
        ].max()
        for name in names
    )


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize(
    "name",
    [
        "state_constrained",  # bounds on a state and a control, a terminal cost
        "bryson_denham",  # a state bound of second order
        "obstacle_above",  # a free time, a nonlinear path inequality
        "pendulum_b",  # a DAE of index 1 with a bounded algebraic variable
        "pendulum_c",  # a DAE of index 3
        "gas_oil",  # parameters, and values between the nodes
        "orbit_raising",  # explicit time, a nonlinear end condition
    ],
)
def test_a_rival_gives_the_peers_solution(name, method):
    # Finer LGR meshes make case B's redundant end conditions so nearly dependent that IPOPT stalls.
    ours, peer = both(name, method, 3 if name == "pendulum_b" else 5, 20)
    assert largest_difference(ours, peer, peer.values) < 1e-4
    assert ours.parameters == pytest.approx(peer.parameters, rel=1e-6)
    assert ours.history[-1].objective == pytest.approx(peer.objective, rel=1e-6)


@pytest.mark.parametrize("method", RIVALS)
@pytest.mark.parametrize("name", ["singular_quadratic", "van_der_pol"])
def test_the_peer_rings_just_as_ours_does(name, method):
    ours, peer = both(name, method, 2, 20)
    assert ours.history[-1].objective == pytest.approx(peer.objective, abs=1e-9)
    # The minimiser is not unique, least of all on the last element, and the two barriers differ.
    assert largest_difference(ours, peer, ours.problem.states, until=ours.mesh[-2]) < 1e-4
    assert largest_difference(ours, peer, ["u"], until=ours.mesh[-2]) < 0.1


def test_the_peer_too_misses_the_optimum_of_pendulum_a_under_the_trapezoidal_rule():
    ours, peer = both("pendulum_a", "trapezoidal", 2, 20)
    assert ours.history[-1].objective == pytest.approx(peer.objective, rel=1e-6)
    assert peer.objective > 50


@pytest.mark.parametrize("method", RIVALS[:2])
def test_ipopt_solves_the_reorientation_programs_that_the_paper_found_infeasible(method):
    ours, peer = both("reorientation", method, 3, 8)
    assert ours.objective == pytest.approx(peer.objective, rel=1e-3)  # local minima lie close


@pytest.mark.parametrize("name", ["aly_chan", "singular_regulator", "van_der_pol"])
def test_lgr_rings_under_ipopts_defaults(name):
    problem = pbf.load(name)
    peer, exact = solve_with_peer(problem.text, "lgr", 5, 100), catalog.exact_solution(problem)
    on_arc = peer.times["u"] > max(exact.breaks, default=0) + 0.04
    controls = peer.values["u"][on_arc], exact.evaluate("u", peer.times["u"][on_arc])
    computed, true = (np.abs(np.diff(u)).sum() for u in controls)
    assert peer.solved and computed > 2 * true


@pytest.mark.parametrize("method", RIVALS)
def test_without_bounds_only_lgr_has_one_minimiser_on_the_singular_quadratic_problem(method):
    formulas = read_formulas(pbf.load("singular_quadratic").text)
    program = Program(formulas, scheme_for(method, 2), np.linspace(0, 1, 11))
    x, free = program.unknowns, program.lower != program.upper
    hessian, gradient = ca.hessian(program.objective, x)
    matrices = ca.vertcat(hessian, gradient.T, ca.jacobian(ca.vertcat(*program.rows), x))
    flat_directions = null_space(ca.Function("at", [x], [matrices])(0).full()[:, free])
    assert flat_directions.shape[1] == (0 if method == "lgr" else 1)


def test_the_peer_takes_a_graded_mesh_and_an_integral_constraint():
    mesh = np.linspace(0, 1, 31) ** 0.8
    problem = pbf.load("hanging_chain")
    ours = pbf.solve(problem, method="trapezoidal", mesh=mesh, tau=1e-13)
    peer = solve_with_peer(problem.text, "trapezoidal", 2, mesh, TIGHT)
    assert largest_difference(ours, peer, peer.values) < 1e-4
