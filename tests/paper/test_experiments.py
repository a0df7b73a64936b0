"""Every experiment in full: its verdicts, and the evidence that its explanations cite."""

import json
from dataclasses import replace

import pytest

import pbf_core as pbf
from pbf_core import paper
from pbf_core.paper import ringing
from pbf_core.paper.experiment import HS, LGR, PBF, TR, Results
from pbf_core.paper.findings import UNEXPLAINED, converged, short
from pbf_core.paper.measures import error, gap, order, residual, rings


def run(name, differing):
    """Solve, check that just these subjects differ from the paper, and give the results."""
    experiment = paper.find(name)
    cases = experiment.cases()
    solutions = [pbf.solve(case.problem, **case.options) for case in cases]
    report = experiment.report(solutions)
    assert [each.subject for each in report.findings if each.verdict == "differs"] == differing
    assert all(each.why != UNEXPLAINED for each in report.findings)
    assert report.plots and report.tables
    json.dumps(report.to_dict(), allow_nan=False)
    # Whatever goes wrong with the solves, a report still comes out, and says so.
    failed = experiment.report([replace(each, status="failed") for each in solutions])
    assert {each.status for each in failed.runs} <= {"failed"}
    return Results(cases, solutions)


def test_singular_quadratic():
    results = run("singular_quadratic", [])
    for rival in (LGR, HS, TR):
        assert all(error(solution) > 0.5 for solution in results.by_label[rival])
    assert all(error(results[f"PBF, m = {m}"]) < 3e-2 for m in (2, 3, 4))


def test_regulator():
    results = run("regulator", ["PBF's error on [1.5, 5]", "LGR on [1.5, 5]"])
    arc = (1.5, 5)
    assert error(results[PBF], arc) == pytest.approx(2.8e-3, rel=0.05)
    assert error(results["PBF, 145 elements"], arc) < 1e-5
    assert error(results[ringing.CONTINUOUS], arc) > 1e-3
    assert rings(results[ringing.LIKE_IPOPT], arc) and not rings(results[ringing.WEIGHTED], arc)
    assert rings(results[HS], arc) and rings(results[TR], arc)


def test_aly_chan():
    results = run("aly_chan", ["LGR"])
    assert error(results[LGR]) < 3.7e-6
    assert rings(results[ringing.LIKE_IPOPT])
    assert error(results["PBF, IPOPT's τ"]) > 1e-2 and error(results["PBF, ω = τ = 1e-10"]) > 1e-4


def test_van_der_pol():
    results = run("van_der_pol", ["LGR on [2.5, 4]", "Second switch t₂"])
    arc = (2.5, 4)
    assert rings(results[ringing.LIKE_IPOPT], arc) and not rings(results[ringing.WEIGHTED], arc)
    assert rings(results[HS], arc) and rings(results[TR], arc)
    assert error(results[ringing.CONTINUOUS], arc) > 3 * error(results[PBF], arc)


def test_state_constrained():
    rivals = "LGR, Hermite-Simpson, trapezoidal"
    results = run(
        "state_constrained",
        ["PBF, ω = 1e-10, floor of r", f"Order of r for {rivals}", f"Objective of {rivals}"],
    )
    tight, loose = results["PBF, ω = 1e-10"], results["PBF, ω = 1e-5"]
    assert 0.5 < (tight.residual / 1e-20) / (loose.residual / 1e-10) < 2
    assert all(order(results.by_label[rival], residual) > 3.8 for rival in (LGR, HS, TR))
    assert all(gap(solution) > 0 for solution in results.by_label[TR])
    assert {gap(solution) > 0 for solution in results.by_label[LGR]} == {True, False}


def test_sparsity():
    """The regulator's and the obstacle's counts of non-zeros are the paper's to the last digit."""
    differing = ["Bandwidth of S for PBF, LGR", "Pendulum A: non-zeros of S"]
    run("sparsity", [*differing, "Bandwidth of S: regulator, obstacle, pendulum"])


def test_reorientation():
    results = run(
        "reorientation",
        ["Least time J*", "Order of the gap for LGR, PBF", "PBF, ω = 1e-3, gap", HS, TR],
    )
    assert all(abs(gap(results[label])) < 1e-3 for label in (LGR, HS, TR, "PBF, ω = 1e-10"))
    assert order(results.by_label[LGR], gap) > 1.7
    assert gap(results["PBF, ω = 1e-7"]) < 0


def test_obstacle():
    results = run("obstacle", [])
    assert results["PBF, above"].objective == pytest.approx(20.100764, abs=1e-5)
    assert results["PBF, below"].objective == pytest.approx(22.469510, abs=1e-5)


@pytest.mark.parametrize("name", ["pendulum_a", "pendulum_b"])
def test_pendulum_of_index_one(name):
    results = run(name, [TR])
    assert all(gap(each) > 30 for each in results.by_label[TR] if converged(each))
    freed = results.by_label["Trapezoidal, two end conditions"]
    assert order(freed[-3:], gap) == pytest.approx(2, abs=0.2) and abs(gap(freed[-1])) < 0.06
    assert abs(gap(results.on(PBF, 20))) > 10 * abs(gap(results.on(LGR, 20)))


def test_pendulum_of_index_three():
    results = run("pendulum_c", [LGR, HS, TR])
    assert rings(results.on(HS, 80), name="xi")
    assert not any(rings(results.on(label, 80), name="xi") for label in (PBF, LGR, TR))


@pytest.mark.parametrize(
    ("value", "text"),
    [(8.17e-4, "8.2e-4"), (0.5, "0.50"), (-14.6, "-15"), (99.7, "1.0e2"), (0.0999, "0.10")],
)
def test_numbers_keep_two_digits(value, text):
    assert short(value) == text
