"""Every public name of release 026f917, where it was imported from, and how it was called."""

import inspect
from importlib import import_module
from operator import attrgetter

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.costates import costates
from pbf_core.analysis.errors import control_error, signed_gap, state_error
from pbf_core.analysis.simulation import simulate
from pbf_core.analysis.structure import structure
from tests.promises.released import BRYSON_DENHAM, recorded

SIGNATURES = {
    "pbf_core": {
        "load": lambda name_or_path: ...,
        "loads": lambda text: ...,
        "from_functions": lambda **parts: ...,
        "from_standard_form": (
            lambda f, c, b, *, y, z, time, instants=None, guess=None, title="Untitled problem": ...
        ),
        "solve": lambda problem, method="pbf", *, callback=None, warm_start=None, **options: ...,
        "sweep": (
            lambda problem, axes, executor=None, output=None, *,
            progress=None, warm_start=True, chain=10, **options: ...
        ),
        "save": lambda result, path: ...,
        "open_result": lambda path, problem=None: ...,
        "Problem.with_constants": lambda self, /, **values: ...,
        "Problem.with_guess": lambda self, guess=None, /, **more: ...,
        "Problem.latex": lambda self: ...,
        "Solution.evaluate": lambda self, name, times: ...,
        "Solution.residuals": lambda self, times: ...,
        "Trajectory.evaluate": lambda self, name, times: ...,
        "Trajectory.derivative": lambda self, name, times: ...,
        "Trajectory.sample_times": lambda self, per_element=12: ...,
        "Iteration.trajectory": lambda self: ...,
        "Sweep.table": lambda self: ...,
        "Sweep.to_csv": lambda self, path=None: ...,
        "Sweep.metric": lambda self, name: ...,
        "Sweep.slope": lambda self, metric: ...,
    },
    "pbf_core.catalog": {
        "names": lambda: ...,
        "entry": lambda name: ...,
        "exact_solution": lambda problem, near=None: ...,
    },
    "pbf_core.analysis.errors": {
        "control_error": lambda solution, exact, interval=None: ...,
        "state_error": lambda solution, exact, interval=None: ...,
        "signed_gap": lambda solution: ...,
    },
    "pbf_core.analysis.costates": {"costates": lambda solution, times: ...},
    "pbf_core.analysis.simulation": {"simulate": lambda solution: ...},
    "pbf_core.analysis.structure": {"structure": lambda problem, method="pbf", **options: ...},
}  # fmt: skip

MEMBERS = {
    "problem": "title description states controls algebraic parameters constants ranges text"
    " reference.objective reference.source _repr_html_",
    "solution": "status message objective residual bound_violation bound_violations parameters"
    " element_residuals horizon mesh sample_times problem options method degree elements omega tau"
    " unknowns iterations seconds trajectory history refinements _repr_html_",
    "trajectory": "names nodes parameters coefficients",
    "iteration": "number seconds elements objective infeasibility optimality omega tau step shift",
    "refinement": "mesh degree omega tau objective residual error iterations",
    "entry": "title group teaches settings",
    "exact": "objective evaluate",
    "costates": "costates hamiltonian switching",
    "simulation": "times states drift message",
    "structure": "jacobian normal bandwidth",
}
OPTIONS = {
    "degree": 3, "omega": 1e-9, "tau": 1e-9, "quadrature_points": 7, "continuous_controls": True,
    "strict_bounds": True, "control_penalty": 1e-9, "weighted_barrier": False, "tolerance": 1e-4,
    "max_elements": 50, "max_iterations": 200, "time_limit": 600, "mesh": (0, 0.375, 0.625, 1),
}  # fmt: skip


@pytest.fixture(scope="module")
def problem():
    return pbf.load("bryson_denham").with_constants(l=0.125)


@pytest.fixture(scope="module")
def objects():
    problem = pbf.load("bryson_denham")
    solution = pbf.solve(problem, tolerance=1e-3)
    return {
        "problem": problem,
        "solution": solution,
        "trajectory": solution.trajectory,
        "iteration": solution.history[-1],
        "refinement": solution.refinements[-1],
        "entry": catalog.entry("bryson_denham"),
        "exact": catalog.exact_solution(problem, near=solution.trajectory),
        "costates": costates(solution, np.array([0.1, 0.5])),
        "simulation": simulate(solution),
        "structure": structure(problem, elements=2, degree=2),
    }


@pytest.mark.parametrize(("module", "name"), [(m, n) for m in SIGNATURES for n in SIGNATURES[m]])
def test_every_call_that_was_valid_still_is(module, name):
    """A function may gain arguments, if they have defaults and displace none."""
    then = inspect.signature(SIGNATURES[module][name]).parameters
    now = inspect.signature(attrgetter(name)(import_module(module))).parameters
    for place, old in enumerate(then.values()):
        if old.kind is old.VAR_KEYWORD:
            assert any(new.kind is old.kind for new in now.values())
            continue
        assert old.default is old.empty or now[old.name].default == old.default
        if old.kind is not old.KEYWORD_ONLY:
            assert (list(now)[place], now[old.name].kind) == (old.name, old.kind)
        assert old.name in now
    for new in (now[added] for added in now.keys() - then.keys()):
        assert new.default is not new.empty or new.kind in (new.VAR_KEYWORD, new.VAR_POSITIONAL)


@pytest.mark.parametrize("kind", MEMBERS)
def test_every_member_is_there(objects, kind):
    assert all(attrgetter(name)(objects[kind]) is not None for name in MEMBERS[kind].split())


def test_the_classes_and_the_lists(objects):
    assert issubclass(pbf.ProblemError, ValueError)
    for name in ("Problem", "Solution", "Trajectory", "Iteration"):
        assert isinstance(objects[name.lower()], getattr(pbf, name))
    assert {"pbf", "lgr", "hermite-simpson", "trapezoidal"} <= set(pbf.METHODS)
    assert set(recorded("problems")) <= set(catalog.names())


def test_the_degree_is_one_number_and_the_coefficients_one_array(objects):
    solution = objects["solution"]
    trajectory = solution.trajectory
    assert isinstance(solution.degree, int) and isinstance(objects["refinement"].degree, int)
    assert trajectory.coefficients.shape[:2] == (len(trajectory.names), solution.elements)
    # Every Legendre polynomial is 1 at the element's right end.
    ends = trajectory.coefficients[trajectory.names.index("v")].sum(axis=1)
    assert ends == pytest.approx(solution.evaluate("v", solution.mesh[1:]), abs=1e-9)


def test_every_option_is_taken_and_kept(problem):
    seen = []
    solution = pbf.solve(problem, callback=lambda step: seen.append(step.trajectory()), **OPTIONS)
    assert {name: getattr(solution.options, name) for name in OPTIONS} == OPTIONS
    assert solution.objective == pytest.approx(BRYSON_DENHAM, abs=1e-3)
    assert isinstance(seen[-1], pbf.Trajectory)


def test_the_errors_are_numbers(problem):
    solution, exact = pbf.solve(problem, elements=8, degree=4), catalog.exact_solution(problem)
    assert signed_gap(solution) == pytest.approx(solution.objective - BRYSON_DENHAM)
    assert 0 < control_error(solution, exact, (0, 0.5)) < control_error(solution, exact) < 1e-2
    assert 0 < state_error(solution, exact) < 1e-3


def test_every_part_of_a_python_problem_is_taken():
    problem = pbf.from_functions(
        title="Ramp",
        description="Reach x = 1 with the least effort.",
        states=["x"],
        controls=["u"],
        algebraic=["w"],
        parameters=["p"],
        constants={"k": 2.0},
        time=(0, 1),
        bounds={"u": (None, "k")},
        guess={"x": [0, 1], "u": 1, "w": lambda t: t},
        maximize=True,
        running_cost=lambda at: -(at.u**2),
        dynamics=lambda at: {"x": at.w},
        equations=lambda at: at.w - at["u"],
        inequalities=lambda at: [3 - at.dot.x - at.t],
        integrals={"area": lambda at: at.x},
        terminal_cost=lambda at: -((at.p - at.area) ** 2),
        point_equations=lambda at: [at.x(0)],
        point_inequalities=lambda at: {"far enough": at.x(1) - 1},
    )
    solution = pbf.solve(problem, elements=2, degree=2)
    assert (solution.objective, solution.parameters["p"]) == pytest.approx((-1, 0.5), abs=1e-5)
