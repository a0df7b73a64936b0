"""Files and links of every released version open for ever. Never regenerate a fixture."""

from pathlib import Path

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from pbf_core.sharing import links

FIXTURES = Path(__file__).with_name("fixtures")


def test_a_result_of_version_1():
    """Reach x = 2 at the least ∫ u² + 1: u = 1 until tf = 2."""
    solution = pbf.open_result(FIXTURES / "result_v1.json")
    assert (solution.status, solution.method, solution.elements) == ("solved", "pbf", 2)
    assert (solution.objective, solution.parameters["tf"]) == pytest.approx((4, 2), rel=1e-6)
    assert solution.evaluate("x", [0.5, 1.5]) == pytest.approx([0.5, 1.5], rel=1e-6)
    assert abs(solution.residuals(1.0)["x' = u"]) < 1e-6
    assert costates(solution, np.array([1.0])).costates["x"] == pytest.approx([-2], rel=1e-4)
    again = pbf.solve(solution.problem, elements=3, warm_start=solution)
    assert again.objective == pytest.approx(4, rel=1e-6)


def test_several_results_of_version_1():
    """The hanging chain, with its integral constraint: in automatic mode, and under LGR."""
    refined, rival = pbf.open_result(FIXTURES / "results_v1.json")
    assert refined.objective == pytest.approx(5.06848, abs=1e-3) and refined.refinements
    assert refined.options.is_automatic and (rival.method, rival.elements) == ("lgr", 2)


def test_an_unfinished_sweep_of_version_1():
    sweep = pbf.open_result(FIXTURES / "sweep_v1.json")
    assert sweep.axes == {"T": (1, 2, -1, 4)} and not sweep.complete
    assert [point.status for point in sweep] == ["solved", "solved", "failed"]
    assert sweep.metric("objective")[:2] == pytest.approx([1, 0.5], rel=1e-6)


def test_a_link_of_version_1():
    token = (FIXTURES / "link_v1.txt").read_text().strip()
    assert pbf.loads(links.unpack(token)).constants == {"a": 1, "T": 1}
