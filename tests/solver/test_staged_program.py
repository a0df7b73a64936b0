"""The derivatives of programs with phases, delays and data, against differences."""

from dataclasses import replace

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.options import Options
from pbf_core.solving.fixed_mesh import plan_for
from pbf_core.transcription.start import starting_point

FIXED = """
states = ["x", "y"]
controls = ["u"]
parameters = ["k"]
time = [0, 2]
minimize = "integral(u^2*x(t - 0.7)) + sum(k*(x*u - seen)^2 + y'^2) + sum(sin(k*y + seen))^2"
subject_to = ["x' = y*u(t - 0.45)", "after(y, 0.9) = before(y, 0.9)^2"]
data = { t = [0, 0.1, 0.15, 0.15, 0.9, 1.3, 2], seen = [1, 2, 3, nan, 1, 0, 2] }
history = { x = "cos(t)", y = 2, u = 1 }
[[phase]]
until = 0.9
subject_to = ["y' = k*x", "x <= 1"]
[[phase]]
subject_to = ["y' = u*y(t - 0.7)", "x >= 1", "x*y <= 9"]
"""
FREE = """
states = ["x"]
controls = ["u"]
parameters = ["t1", "tf"]
time = [0, "tf"]
minimize = "integral(if(t < 0.4, t, 2)*u^2) + before(u, t1)*x(tf)"
subject_to = ["x' = gain*u*t", "after(x, t1) = t1*before(x, t1)", "integral(x^2) <= 4"]
phase = [{ until = "t1", constants = { gain = 1 } }, { constants = { gain = 3 } }]
"""


@pytest.mark.parametrize("method", ["pbf", "hermite-simpson"])
@pytest.mark.parametrize("text", [FIXED, FREE], ids=["fixed", "free"])
def test_derivatives_agree_with_differences(text, method):
    plan, guess = plan_for(pbf.loads(text).model, Options(method=method, elements=4))
    plan = replace(plan, degrees=2 + np.arange(len(plan.degrees)) % 2)
    program, random = plan.transcribe(guess.parameter_values), np.random.default_rng(0)
    x = starting_point(program, guess, 0.01)
    x += 0.05 * random.standard_normal(len(x))
    step, multipliers = (random.standard_normal(n) for n in (len(x), program.sparsity.rows))
    here, ahead, behind = (program.at(x + share * step) for share in (0, 1e-6, -1e-6))

    def slope(of):
        return pytest.approx((of(ahead) - of(behind)) / 2e-6, rel=1e-5, abs=1e-5)

    def lagrangian_gradient(point):
        gradient, jacobian = point.derivatives()
        return gradient + jacobian.transposed_times(multipliers)

    assert here.derivatives()[0] @ step == slope(lambda point: point.objective)
    assert here.derivatives()[1].times(step) == slope(lambda point: point.rows)
    assert here.hessian(multipliers).times(step) == slope(lagrangian_gradient)
