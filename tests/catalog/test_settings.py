"""Each problem opens at settings that solve it. Automatic mode has tests of its own."""

import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.errors import signed_gap
from pbf_core.catalog.entries import file_of

ON_A_MESH = [name for name in catalog.names() if catalog.entry(name).settings]
WITH_SLIDERS = [name for name in ON_A_MESH if "[ranges]" in file_of(name).read_text("utf-8")]


@pytest.mark.parametrize("name", ON_A_MESH)
def test_a_problem_opens_solved(name):
    problem = pbf.load(name)
    solution = pbf.solve(problem, **catalog.entry(name).settings)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(problem.reference.objective, rel=2e-4, abs=1e-8)


# Reorientation alone would take longer than all the others together.
@pytest.mark.parametrize("name", [name for name in WITH_SLIDERS if name != "reorientation"])
def test_both_ends_of_each_range_are_solved(name):
    problem = pbf.load(name)
    for constant, ends in problem.ranges.items():
        for end in ends:
            moved = problem.with_constants(**{constant: end})
            solution = pbf.solve(moved, **catalog.entry(name).settings)
            assert solution.status == "solved", (constant, end)
            assert abs(signed_gap(solution) or 0) < 1e-3, (constant, end)
