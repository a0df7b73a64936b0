"""The claims of the lesson on the optimiser. Iteration counts are held only loosely."""

import inspect

import mpmath
import numpy as np
import pytest

from lessons.kit import source
from lessons.kit.answers import answer
from lessons.optimiser import conditioning, iterates, valley
from pbf_core import plain
from pbf_core.analysis.structure import structure
from pbf_core.paper.slopes import fit_slope
from tests.lessons.captions import caption

OMEGAS = conditioning.OMEGAS[2:-2]


def test_a_million_times_steeper_takes_only_a_few_times_the_iterations():
    assert iterates.record(1e-10).solution.status == "solved"
    assert answer("optimiser", "stiff_iterations") < 6 * answer("optimiser", "mild_iterations")


def test_tau_comes_down_while_the_control_sharpens():
    recording = iterates.record(1e-4)
    taus = [each.tau for each in recording.solution.history]
    assert taus[0] > 1e-3
    assert taus[-1] == pytest.approx(1e-4)
    times = np.linspace(0, 4, 401)
    early, late = (recording.iterates[k].evaluate("u", times) for k in (1, -1))
    assert np.abs(np.diff(late)).max() > 2 * np.abs(np.diff(early)).max()


@pytest.mark.parametrize("weight", [1e-4, 1e-10])
def test_the_caption_owns_up_whenever_tau_goes_back_up(weight):
    taus = [each.tau for each in iterates.record(weight, "pbf").solution.history]
    rises = taus != sorted(taus, reverse=True)
    assert ("goes back *up*" in caption("optimiser", omega=weight)) == rises


def test_pbf_pays_for_an_omega_far_too_small():
    ours = iterates.record(1e-12, "pbf").solution
    optimum = ours.problem.reference.objective
    assert ours.objective - optimum > 2 * (iterates.record(1e-8).solution.objective - optimum)


def test_the_minimiser_hardly_moves_as_omega_falls():
    costs = [iterates.record(weight).solution.objective for weight in (1e-6, 1e-8, 1e-10)]
    assert np.ptp(costs) < 1e-3


@pytest.mark.parametrize("degree", [2, 5])
def test_twice_the_rows_and_a_band_one_wider(degree):
    ours, rival = (iterates.patterns(method, degree, 6) for method in ("pbf", "lgr"))
    assert ours.jacobian.shape[0] / rival.jacobian.shape[0] == pytest.approx(2, abs=0.1)
    assert ours.bandwidth == rival.bandwidth + 1


def test_the_band_is_as_narrow_on_1000_elements():
    large = structure(iterates.van_der_pol(), degree=5, elements=1000)
    assert answer("optimiser", "bandwidth") == large.bandwidth == 17


@pytest.mark.parametrize("points", [4, 6])
def test_s_loses_a_digit_for_each_tenfold_cut_and_the_primal_dual_step_does_not(points):
    errors = [conditioning.step_errors(points, omega) for omega in OMEGAS]
    assert fit_slope(OMEGAS, [each.normal for each in errors]) == pytest.approx(-1, abs=0.1)
    assert max(each.primal_dual for each in errors) < (1e-14 if points == 4 else 1e-9)
    assert 3 <= answer("optimiser", "digits_left") <= 5


def test_the_primal_dual_matrix_is_ill_conditioned_only_with_nearly_dependent_rows():
    assert conditioning.condition_numbers(4, 1e-10).primal_dual < 1e3
    assert conditioning.condition_numbers(6, 1e-10).primal_dual > 1e8
    step = conditioning.newton_step(6)
    weakest = np.linalg.svd(step.primal_dual(1e-10))[2][-1]
    dx, multipliers = np.split(weakest, [len(step.hessian)])
    assert max(np.linalg.norm(dx), np.linalg.norm(step.jacobian.T @ multipliers)) < 1e-4


def test_in_the_valley_only_plain_newton_slows_down():
    assert max(valley.steps(omega, True) for omega in valley.OMEGAS) <= 6
    assert valley.steps(1e-10, False) > 3 * valley.steps(1e-1, False)
    assert answer("optimiser", "downhill_steps") > 20 * answer("optimiser", "primal_dual_steps")


def test_the_text_shows_every_line_of_the_plain_solver_in_order():
    lesson = source.read("optimiser")
    blocks = lesson.filled(lesson.text).split("```")[1::2]
    shown = "".join(block.removeprefix("python") for block in blocks)
    written = inspect.getsource(plain)
    assert shown.split() == written[written.index("def solve(") :].split()


# The mathematics behind the figure


@pytest.mark.parametrize("points", [4, 6])
def test_the_exact_step_agrees_with_fifty_digit_arithmetic(points):
    step, omega = conditioning.newton_step(points), 1e-12
    with mpmath.workdps(50):
        hessian, jacobian = mpmath.matrix(step.hessian), mpmath.matrix(step.jacobian)
        normal = hessian + jacobian.T * jacobian / omega
        expected = np.array(list(mpmath.lu_solve(normal, step.gradients[:, 0].tolist())), float)
    error = np.linalg.norm(step.exact(omega)[:, 0] - expected) / np.linalg.norm(expected)
    assert error < (1e-14 if points == 4 else 1e-9)


def test_a_recording_runs_from_the_guess_to_the_solution():
    recording = iterates.record(1e-8)
    solution, times = recording.solution, np.linspace(0, 4, 99)
    assert len(recording.iterates) == len(solution.history)
    assert recording.iterates[0].evaluate("u", times) == pytest.approx(0, abs=1e-9)
    last = recording.iterates[-1].evaluate("u", times)
    assert last == pytest.approx(solution.evaluate("u", times), abs=1e-3)
    assert recording.peak_residuals(-1).max() < 1e-3 * recording.peak_residuals(0).max()


@pytest.mark.parametrize("matrix", ["jacobian", "normal"])
def test_the_rectangles_cover_each_non_zero_once(matrix):
    pattern = getattr(iterates.patterns("pbf", 3, 4), matrix)
    painted = np.zeros(pattern.shape, int)
    for left, right, top, bottom in iterates.rectangles(pattern).T.astype(int):
        painted[top:bottom, left:right] += 1
    assert (painted == pattern.toarray()).all()


def test_plain_newton_is_the_textbook_step_on_the_penalised_cost():
    omega = 1e-2
    point, following = valley.path(omega, primal_dual=False)[:2]
    violation = point @ point - 1
    gradient = [-1, 0] + 2 * point * violation / omega
    hessian = (2 * violation * np.eye(2) + 4 * np.outer(point, point)) / omega
    assert following == pytest.approx(point - np.linalg.solve(hessian, gradient))


@pytest.mark.parametrize("variant", [(True, False), (False, False), (False, True)])
def test_every_variant_reaches_the_same_minimiser(variant):
    assert valley.path(1e-4, *variant)[-1] == pytest.approx([1 + 1e-4 / 4, 0], abs=2e-8)
