"""The app's limits: above real use, and kept by whatever gets past them."""

from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pbf_core as pbf
from benchmarks.many_states import coupled, rod
from pbf_core.options import Options
from pbf_core.sharing import results
from pbf_core.studies.axes import read_axes
from pbf_core.studies.plan import Plan
from tests.catalog.sample import SAMPLE
from tests.studies.support import COARSE, RAMP, SEEDED, ramp, run
from ui import hosting


def wide(count):
    names = [f"x{number}" for number in range(count)]
    lines = [line for name in names for line in (f"{name}' = -{name}", f"{name}(0) = 1")]
    return pbf.loads(f'states={names}\ntime=[0,1]\nminimize="x0(1)"\nsubject_to={lines}')


def test_a_built_in_problem_may_have_a_fine_mesh_and_a_large_sweep():
    for name in SAMPLE:
        problem = pbf.load(name)
        assert hosting.hosted(problem, Options(elements=1000, degree=5)).elements == 1000
        assert hosting.hosted(problem, Options()).max_elements >= 500
        axes = read_axes(problem, {"elements": "5..100:20", "tau": "1e-9..1e-3:20"})
        assert hosting.hosted_plan(Plan(problem, axes, Options())).size == hosting.SWEEP_POINTS


@settings(SEEDED, max_examples=200)
@given(
    st.sampled_from([wide(1), wide(20), wide(100)]),
    st.builds(
        Options,
        method=st.sampled_from(pbf.METHODS),
        degree=st.none() | st.integers(1, 20),
        elements=st.none() | st.integers(1, 300) | st.integers(1, 100_000),
        quadrature_points=st.none() | st.integers(1, 100),
        max_elements=st.integers(4, 100_000),
        time_limit=st.none() | st.floats(0, 1e9),
    ),
)
def test_what_is_let_through_is_within_every_limit(problem, asked):
    try:
        options = hosting.hosted(problem, asked)
    except pbf.ProblemError as error:
        assert "the app's limit is" in str(error)
        return
    elements = options.elements or options.max_elements
    degree = {"trapezoidal": 2, "hermite-simpson": 3}.get(options.method, options.degree or 5)
    width = len(problem.states) * (degree + 1)
    assert elements <= hosting.ELEMENTS and elements * width <= hosting.UNKNOWNS
    assert elements * width * (degree + 1) <= hosting.MATRIX_ENTRIES
    assert options.time_limit <= hosting.SOLVE_SECONDS and options.elements == asked.elements


def test_many_states_count_as_large_only_if_they_all_meet():
    sparse, dense = (pbf.loads(model(30)) for model in (rod, coupled))
    assert hosting.hosted(sparse, Options(elements=1000, degree=5)).elements == 1000
    with pytest.raises(pbf.ProblemError, match="matrix entries"):
        hosting.hosted(dense, Options(elements=1000, degree=5))
    assert hosting.hosted(pbf.loads(rod(99)), Options()).max_elements >= 100


def test_few_unknowns_with_many_couplings_count_as_large():
    points = [f"x({k / 500}) + x({1 - k / 500}) <= 5" for k in range(1, 250)]
    integrals = [f"integral({k}*u^2 + x^2) <= 99" for k in range(1, 90)]
    for lines in (points, integrals):
        problem = pbf.loads(RAMP.replace('"x(0) = 0"', repr(lines)[1:-1]))
        with pytest.raises(pbf.ProblemError, match="matrix entries"):
            hosting.hosted(problem, Options(elements=2000))


def test_automatic_mode_keeps_to_the_limit_on_unknowns(monkeypatch):
    monkeypatch.setattr(hosting, "UNKNOWNS", 400)
    problem, sizes = pbf.load("fuller"), []
    options = hosting.hosted(problem, Options(tolerance=1e-10))
    solution = pbf.solve(problem, callback=lambda at: sizes.append(at.elements), **asdict(options))
    assert solution.unknowns <= 400 and max(sizes) <= options.max_elements


@pytest.mark.parametrize(
    ("axes", "complaint"),
    [
        ({"a": "0..1:401"}, "401 points"),
        ({"elements": [10, 5001]}, "5,001 elements"),
        ({"elements": "4000..5000:100"}, "unknowns together"),
    ],
)
def test_a_large_sweep_is_refused(axes, complaint):
    with pytest.raises(pbf.ProblemError, match=complaint):
        hosting.hosted_plan(Plan(ramp(), read_axes(ramp(), axes), Options(elements=4)))


def test_large_uploads_are_refused_by_the_app_only():
    many = results.to_bytes([pbf.solve(ramp(), **COARSE)] * 21)
    long = results.to_bytes(run({"a": "0..1:401"}, chain=401, progress=lambda *_: True))
    for data, complaint in ((many, "21"), (long, "401"), (many + b" " * 21 * 2**20, "bytes")):
        assert results.from_bytes(data)
        with pytest.raises(pbf.ProblemError, match=complaint):
            hosting.uploaded_result(data)
