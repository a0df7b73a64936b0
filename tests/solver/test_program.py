"""The transcription's derivatives, and the linear algebra against dense matrices."""

from dataclasses import replace

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.structure import structure
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.options import Options
from pbf_core.solving import recent
from pbf_core.solving.fixed_mesh import plan_for
from pbf_core.transcription.start import starting_point
from tests.solver.building import everything, problem

VARIANTS = [{"method": method} for method in pbf.METHODS] + [
    {"continuous_controls": True, "strict_bounds": True, "control_penalty": 0.3},
    {"degree": 1, "quadrature_points": 5},
]


@pytest.fixture(params=["whole", "in pieces", "a block for each equation", "mixed degrees"])
def transcribed(request, monkeypatch):
    if request.param == "in pieces":
        monkeypatch.setattr("pbf_core.optimizer.derivatives.CACHE_NUMBERS", 1)
    if request.param == "a block for each equation":
        monkeypatch.setattr("pbf_core.transcription.blocks.WIDE", 0)
        monkeypatch.setattr("pbf_core.transcription.blocks.MOST_ENTRIES", np.inf)

    def transcribe(options):
        asked = Options(**{"degree": 3, "mesh": (0, 0.2, 0.55, 0.7, 1), **options})
        plan, guess = plan_for(everything().model, asked)
        if request.param == "mixed degrees":
            plan = replace(plan, degrees=np.array([3, 1, 3, 2]))
        program = plan.transcribe(guess.parameter_values)
        random = np.random.default_rng(1)
        x = starting_point(program, guess, 0.01)
        return program, x + 0.01 * random.standard_normal(len(x)), random

    return transcribe


def differences(function, x):
    steps = 1e-6 * np.eye(len(x))
    return np.array([(function(x + step) - function(x - step)) / 2e-6 for step in steps]).T


def dense_hessian(program, hessian):
    return np.array([hessian.times(unit) for unit in np.eye(program.sparsity.unknowns)])


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_derivatives_agree_with_differences(options, transcribed):
    program, x, random = transcribed(options)
    multipliers = random.standard_normal(program.sparsity.rows)
    gradient, jacobian = program.at(x).derivatives()

    def lagrangian_gradient(x):
        gradient, jacobian = program.at(x).derivatives()
        return gradient + jacobian.transposed_times(multipliers)

    rows = np.array([jacobian.times(unit) for unit in np.eye(len(x))]).T
    hessian = dense_hessian(program, program.at(x).hessian(multipliers))
    np.testing.assert_allclose(
        gradient, differences(lambda x: program.at(x).objective, x), atol=1e-7
    )
    np.testing.assert_allclose(rows, differences(lambda x: program.at(x).rows, x), atol=1e-6)
    np.testing.assert_allclose(
        jacobian.transposed_times(multipliers), multipliers @ rows, atol=1e-10
    )
    np.testing.assert_allclose(hessian, differences(lagrangian_gradient, x), rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("precise", [False, True])
@pytest.mark.parametrize("method", ["pbf", "hermite-simpson"])
@pytest.mark.parametrize("banded", [True, False])
def test_every_linear_solver_solves_the_newton_system(
    method, precise, banded, transcribed, monkeypatch
):
    monkeypatch.setattr("pbf_core.optimizer.linear._suits_a_band", lambda _: banded)
    program, x, random = transcribed({"method": method})
    point, rows = program.at(x), program.sparsity.rows
    entries, jacobian = (
        point.hessian(300 * random.standard_normal(rows)),
        point.derivatives()[1],
    )
    regularisation = 10 ** random.uniform(-3, 0, rows)
    dual, primal = random.standard_normal(len(x)), random.standard_normal(rows)
    system = NewtonSystem(program)
    system.precise = precise
    dx, change = system.factorise(entries, jacobian, regularisation, 0.0, 0.1)(dual, primal)

    matrix = np.array([jacobian.times(unit) for unit in np.eye(len(x))]).T
    shifted = dense_hessian(program, entries) + np.diag(system.shifts)
    assert system.shift > 0
    assert np.linalg.eigvalsh(shifted + matrix.T @ (matrix / regularisation[:, None])).min() > 0
    np.testing.assert_allclose(shifted @ dx + change @ matrix, -dual, atol=1e-7)
    np.testing.assert_allclose(matrix @ dx - regularisation * change, -primal, atol=1e-7)


def test_the_solution_minimises_the_papers_functional_as_written():
    """Φ is rebuilt here from the returned curves alone, in awkward units."""
    omega, tau = 3e-2, 2e-3
    stated = problem("integral(40*x^2 + u^2)", "30*x' = u*x - 9; x(0) = 0.2; u <= 5", time=(0, 7))
    solution = pbf.solve(stated, degree=3, elements=4, omega=omega, tau=tau)
    times = solution.sample_times
    weights = np.tile(np.polynomial.legendre.leggauss(6)[1], 4) * 7 / 8

    def functional(dx, du):
        x = solution.evaluate("x", times) + dx(times)
        rate = solution.trajectory.derivative("x", times) + dx.deriv()(times)
        u = solution.evaluate("u", times) + du(times)
        r = weights @ (30 * rate - u * x + 9) ** 2 + (solution.evaluate("x", 0) + dx(0) - 0.2) ** 2
        return weights @ (40 * x**2 + u**2 - tau * np.log(5 - u)) + r / (2 * omega)

    random = np.random.default_rng(0)
    for _ in range(4):
        dx, du = (np.polynomial.Legendre(1e-7 * random.standard_normal(4), (0, 7)) for _ in "xu")
        assert abs(functional(dx, du) - functional(-dx, -du)) / 2e-7 < 1e-3


def test_the_band_does_not_widen_with_free_time_periodicity_or_integrals():
    coarse, fine = (structure(everything(), elements=count, degree=3) for count in (10, 80))
    assert coarse.bandwidth == fine.bandwidth < 30
    assert coarse.border == fine.border < 16
    assert fine.nonzeros < 8.2 * coarse.nonzeros


def rod(states):
    def name(i):
        return f"T{min(i, states)}" if i else "u"

    cells = range(1, states + 1)
    lines = [
        f"T{i}' = {states**2}*({name(i - 1)} - 2*T{i} + {name(i + 1)}); T{i}(0) = 0" for i in cells
    ]
    cost = " + ".join(f"(T{i} - 1)^2" for i in cells)
    return problem(
        f"integral(({cost})/{states} + 0.01*u^2)",
        ";".join([*lines, "0 <= u <= 2"]),
        states=" ".join(map(name, cells)),
    )


def test_the_stored_derivatives_grow_in_step_with_the_states():
    def stored(states):
        plan, guess = plan_for(rod(states).model, Options(elements=4))
        program = plan.transcribe(guess.parameter_values)
        return sum(b.size for b in program.at(program.typical).derivatives()[1].blocks)

    assert stored(80) < 4.1 * stored(20)


@pytest.mark.parametrize(
    ("name", "options", "agreement"),
    [
        ("rod", {}, 1e-7),
        ("van_der_pol", {"elements": 20, "omega": 1e-10}, 1e-7),
        # This ω needs LU, and rounding then decides the seventh digit of F on either route.
        ("van_der_pol", {"elements": 20, "omega": 1e-12}, 2e-6),
    ],
)
def test_a_sparse_factorisation_gives_the_answer_of_a_banded_one(
    name, options, agreement, monkeypatch
):
    found = []
    for banded in (True, False):
        monkeypatch.setattr("pbf_core.optimizer.linear._suits_a_band", lambda _, b=banded: b)
        recent.forget()
        found.append(pbf.solve(rod(6) if name == "rod" else pbf.load(name), **options))
    assert found[0].status == found[1].status == "solved"
    assert found[0].objective == pytest.approx(found[1].objective, rel=agreement)
