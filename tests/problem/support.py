"""Small problems written on the spot, and kernels as dense arrays."""

import json

import numpy as np

from pbf_core import load, loads


def text(*lines, tables="", **keys):
    """A problem file: x' = u with these further lines, unless the keys say otherwise."""
    keys = {
        "states": ["x"],
        "controls": ["u"],
        "time": [0, 1],
        "minimize": "integral(u^2)",
        "subject_to": ["x' = u", *lines],
    } | keys
    rows = [
        f"{key} = {json.dumps(value, ensure_ascii=False)}"
        for key, value in keys.items()
        if value is not None
    ]
    return "\n".join([*rows, tables])


def problem(*lines, **keys):
    return loads(text(*lines, **keys))


def edited(name, *replacements):
    """A built-in problem, with each (old, new) pair replaced in its text."""
    source = load(name).text
    for old, new in replacements:
        assert old in source
        source = source.replace(old, new)
    return loads(source)


def input_counts(model):
    return {
        "path": len(model.states) + len(model.functions) + len(model.parameters) + 2,
        "static": len(model.probes) + len(model.integrands) + len(model.parameters),
    }


def jacobian(kernel, inputs):
    dense = np.zeros((len(kernel.values(inputs)), *inputs.shape))
    dense[tuple(kernel.jacobian_pattern.T)] = kernel.jacobian(inputs)
    return dense


def hessian(kernel, inputs, weights):
    dense = np.zeros((len(inputs), *inputs.shape))
    rows, columns = kernel.hessian_pattern.T
    dense[rows, columns] = dense[columns, rows] = kernel.hessian(inputs, weights)
    return dense


def assert_same_model(first, second):
    """The same instants, bounds, values and derivatives, whatever the names."""
    assert (first.start, first.end, first.probes) == (second.start, second.end, second.probes)
    bounds = [
        sorted(((*m.functions, *m.parameters).index(b.name), b.is_lower, b.value) for b in m.bounds)
        for m in (first, second)
    ]
    assert bounds[0] == bounds[1]
    assert first.sense == second.sense
    random = np.random.default_rng(1)
    for name, count in input_counts(first).items():
        one, other = getattr(first, name), getattr(second, name)
        inputs = random.uniform(0.3, 0.9, (count, 4) if name == "path" else count)
        weights = random.normal(size=one.values(inputs).shape)
        for mine, theirs in (
            (one.values(inputs), other.values(inputs)),
            (jacobian(one, inputs), jacobian(other, inputs)),
            (hessian(one, inputs, weights), hessian(other, inputs, weights)),
        ):
            np.testing.assert_allclose(mine, theirs, rtol=1e-10, atol=1e-12, equal_nan=False)
