"""Small problems written in one line."""

import json

import pbf_core as pbf


def problem(objective, lines, states="x", controls="u", time=(0, 1), **more):
    """`lines` are separated by semicolons; `more` holds `parameters`, `algebraic` or `guess`."""
    guess = more.pop("guess", {})
    keys = {"title": "Test", "time": list(time), "minimize": objective}
    keys |= {"subject_to": [line.strip() for line in lines.split(";") if line.strip()]}
    for key, names in {"states": states, "controls": controls, **more}.items():
        keys[key] = names.split()
    rows = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    rows += ["[guess]", *(f"{name} = {json.dumps(value)}" for name, value in guess.items())]
    return pbf.loads("\n".join(rows))


def regulator():
    """x = cosh(1 − t)/cosh(1), λ = −2u = 2 sinh(1 − t)/cosh(1) and F = tanh(1)."""
    return problem("integral(x^2 + u^2)", "x' = u; x(0) = 1")


def everything():
    """One of each kind of term, all nonlinear, with instants that move against each other."""
    return problem(
        "integral(x^2*u^2 + sin(t)*y)*p + x(tf)^2*y(t0) + sqrt(1 + integral(exp(u)*z^2))",
        "x'*(1 + y^2) = sin(u)*p + t*x; y' = x*z - y'^3; z^3 + z = x*y; x^2 + u^2*t <= 4*tf;"
        "x(t0)*y(tf) = 1; x(1.3)^2 + u(1.3)*y(tf) <= 5; integral(x*y*t) = p^2; y(tf) = y(t0);"
        "-3 <= u <= 3; x >= -5; p >= 0.1",
        states="x y",
        time=("t0", "tf"),
        algebraic="z",
        parameters="t0 tf p",
        guess={"t0": 0.2, "tf": 2, "x": [1, 2], "y": 0.7, "u": [0.3, -0.4], "z": 0.5},
    )
