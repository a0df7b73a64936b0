"""What can be swept, and how its values are written."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pbf_core as pbf
from pbf_core.studies.axes import read_axes
from tests.studies.support import RAMP, SEEDED, ramp, run


@pytest.mark.parametrize(
    ("name", "typed", "values"),
    [
        ("a", "0.5, 1,2", (0.5, 1, 2)),
        ("a", "0..0.4:5", (0, 0.1, 0.2, 0.3, 0.4)),
        ("a", "3 values from −0.3 to 0.3", (-0.3, 0, 0.3)),
        ("a", "3 from 100 to 1 LOG, 0", (100, 10, 1, 0)),
        ("a", "-1..1", tuple(np.arange(-4, 5) / 4)),
        ("degree", "1..4", (1, 2, 3, 4)),
        ("degree", "2 to 4", (2, 3, 4)),
        ("elements", "10..80:log", (10, 20, 40, 80)),
        ("elements", "1..3:9", (1, 2, 3)),
        ("elements", np.geomspace(10, 40, 3), (10, 20, 40)),
        ("ω", "1e-2..1e-5", (1e-2, 1e-3, 1e-4, 1e-5)),
        ("tau", "1..3:3:lin", (1, 2, 3)),
        ("method", "all", pbf.METHODS),
        ("method", "PBF, lgr", ("pbf", "lgr")),
        ("T", (each for each in (2, 1)), (2, 1)),
    ],
)
def test_values(name, typed, values):
    (axis,) = read_axes(ramp(), {name: typed})
    assert axis.values == values
    assert read_axes(ramp(), {name: axis.written}) == (axis,)


@pytest.mark.parametrize(
    ("axes", "complaint"),
    [
        ({}, "one or two axes"),
        ({"a": [1], "T": [1], "degree": [1]}, "one or two axes"),
        ({"elemnts": [1]}, 'Did you mean "elements"'),
        ({"omega": [1], "ω": [2]}, "Both axes"),
        ({"a": []}, "no values"),
        ({"a": 3}, "must be a list"),
        ({"a": b"1,2"}, "must be a list"),
        ({"a": {"from": 1, "to": 2}}, "must be a list"),
        ({"a": np.array([1, np.inf], np.float32)}, "finite"),
        ({"a": [1, 2, 1.0]}, "twice"),
        ({"a": [float("nan")]}, "finite"),
        ({"a": [10**400]}, "finite"),
        ({"a": "0:0.1:1"}, "11 values from 0 to 1"),
        ({"a": "0..1:5:log"}, "cannot reach zero"),
        ({"a": "0..1:999999999"}, "count of 2 to 100,000"),
        ({"a": "0..1:1000", "T": "1..2:1000"}, "Too many points"),
        ({"a": range(10**12)}, "Too many values"),
        ({"degree": [2.5]}, "whole number"),
        ({"omega": [0]}, "omega must be"),
        ({"method": ["euler"]}, "no method"),
    ],
)
def test_bad_axes_are_refused_before_any_solve(axes, complaint):
    with pytest.raises(pbf.ProblemError, match=complaint):
        run(axes)


PIECES = [
    "0", "1", "-2", "1e300", "-1e300", "1e-320", "nan", "..", ":", ",", " to ", "log", "7", "²",
]  # fmt: skip


@SEEDED
@given(st.sampled_from(["a", "degree", "omega", "method"]), st.lists(st.sampled_from(PIECES)))
def test_any_typing_gives_distinct_finite_values_or_a_message(name, pieces):
    try:
        (axis,) = read_axes(ramp(), {name: "".join(pieces)})
    except pbf.ProblemError:
        return
    assert np.isfinite(axis.values).all() and len(set(axis.values)) == len(axis.values) > 0


def test_a_constant_with_an_options_name_is_told_apart():
    problem = pbf.loads(RAMP.replace("= a", "= omega").replace("a = 1", "omega = 1"))
    with pytest.raises(pbf.ProblemError, match="c.omega for the constant or solver.omega"):
        run({"omega": [1]}, problem)
    sweep = run({"c.omega": [1, 2], "solver.omega": [1e-8, 1e-9]}, problem)
    assert sweep.metric("objective") == pytest.approx(np.array([[1, 1], [4, 4]]), rel=1e-6)
    assert [point.solution.omega for point in sweep] == [1e-8, 1e-9] * 2
    assert sweep.columns[:2] == ("c.omega", "solver.omega")
    greek = pbf.loads(RAMP.replace("= a", "= ω").replace("a = 1", '"ω" = 1'))
    assert run({"c.omega": [1]}, greek).axes == {"c.ω": (1,)}


def test_names_do_not_collide_with_the_tables_columns():
    text = RAMP.replace("= a", "= gap").replace("a = 1", "gap = 1").replace("T = 1\n", "")
    text = text.replace("T)", "seconds)").replace('"T"]', '"seconds"]\nparameters = ["seconds"]')
    problem = pbf.loads(text.replace("(u^2)", "(u^2 + 1)"))
    (row,) = run({"gap": [2]}, problem).table()
    assert (row["c.gap"], row["p.seconds"]) == pytest.approx((2, 2), rel=1e-4)
    assert np.isnan(row["gap"])


def test_a_range_of_a_familys_size_has_whole_numbers():
    family = pbf.loads(
        'controls = ["u[1..N]"]\ntime = [0, 1]\nminimize = "integral(sum(u[i]^2 for i in 1..N))"\n'
        "[constants]\nN = 2"
    )
    assert read_axes(family, {"N": "2..5"})[0].values == (2, 3, 4, 5)
