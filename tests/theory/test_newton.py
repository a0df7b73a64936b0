"""The computations behind the lesson on the optimiser."""

import mpmath
import numpy as np
import pytest

from pbf_core.theory import conditioning, iterates, valley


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
