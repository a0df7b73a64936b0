"""The optimiser's short cuts give what the long way gives."""

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.options import Options
from pbf_core.solving.fixed_mesh import plan_for


def transcribed(name):
    plan, guess = plan_for(pbf.load(name).model, Options("pbf", 3, 4))
    return plan.transcribe(guess.parameter_values)


def step_solver(program, system, x, softness):
    return system.factorise(None, program.at(x).derivatives()[1], softness, 1.0, 0.1)


@pytest.mark.parametrize("precise", [False, True])
@pytest.mark.parametrize("name", ["van_der_pol", "obstacle_above", "pendulum_b", "reorientation"])
def test_a_response_is_the_step_for_a_residual_on_the_inequalities(name, precise):
    program, random = transcribed(name), np.random.default_rng(0)
    rows, first = program.sparsity.rows, program.equations
    system = NewtonSystem(program)
    system.precise = precise
    x = program.typical * random.uniform(0.5, 1, len(program.typical))
    solver = step_solver(program, system, x, 10 ** random.uniform(-2, 0, rows))
    primal = np.zeros(rows)
    primal[first:] = random.standard_normal(rows - first)

    dx, multipliers = solver(np.zeros(len(x)), primal)
    solution, on_inequalities = solver.response(-primal[first:])

    assert np.abs(dx).max() > 0
    np.testing.assert_allclose(solution[: len(x)], dx, atol=1e-9)
    np.testing.assert_allclose(on_inequalities, multipliers[first:], atol=1e-8)


@pytest.mark.parametrize("name", ["singular_regulator", "van_der_pol"])
def test_reused_slopes_and_products_are_never_stale(name):
    program, random = transcribed(name), np.random.default_rng(0)
    system = NewtonSystem(program)
    points = random.standard_normal((2, program.sparsity.unknowns))
    softnesses = random.uniform(0.1, 1, (2, program.sparsity.rows))
    for point, softness in (0, 0), (1, 0), (1, 1), (1, 1), (0, 1):
        fresh = transcribed(name)
        reused, anew = (
            step_solver(p, s, points[point], softnesses[softness])(points[0], softnesses[0])[0]
            for p, s in ((program, system), (fresh, NewtonSystem(fresh)))
        )
        np.testing.assert_allclose(reused, anew, rtol=1e-9, atol=1e-12)
