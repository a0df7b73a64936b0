"""`pbf reproduce` and the Paper results page."""

import json
from dataclasses import replace

import pytest

from pbf_core import paper
from pbf_core.cli import main
from tests.app.running import open_page
from ui.paper_charts import typeset


@pytest.fixture
def cut_short(monkeypatch):
    """The obstacle experiment, as a long one whose solves all fail."""
    experiment = paper.find("obstacle")
    cases = [replace(c, options={**c.options, "max_iterations": 1}) for c in experiment.cases()]
    changed = replace(experiment, cases=lambda: cases, is_quick=False)
    monkeypatch.setitem(paper.EXPERIMENTS, "obstacle", changed)


def test_text_goes_to_standard_output_and_progress_to_standard_error(capsys):
    assert main(["reproduce", "obstacle"]) == 0
    out, err = capsys.readouterr()
    assert "lacks its plots" in out and "exact 22.469510" in out
    assert "obstacle 4/4: LGR, below on 100 elements" in err and "4/4" not in out


def test_json_is_one_object(capsys):
    assert main(["reproduce", "van_der_pol", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    (report,) = printed["experiments"]
    assert printed["version"] == 1 and report["name"] == "van_der_pol"
    assert report["findings"][2]["value"] == pytest.approx(7.9e-4, rel=0.05)
    assert len(report["plots"][0]["series"][1]["x"]) > 100


def test_a_wrong_name_is_refused_before_any_work(capsys):
    assert main(["reproduce", "obstacle", "vanderpol"]) == 2
    out, err = capsys.readouterr()
    assert not out and "Did you mean van_der_pol?" in err


def test_a_failed_solve_is_a_result_with_its_reason(capsys, cut_short):
    assert main(["reproduce", "obstacle"]) == 0
    out = " ".join(capsys.readouterr().out.split())
    assert "PBF from a guess above: differs" in out
    assert "PBF, above on 100 elements, iteration_limit: " in out and "max_iterations" in out


def test_the_page_opens_on_results():
    page = open_page("paper")
    assert not page.exception and not page.button
    assert any("agrees" in block.value for block in page.markdown)


def test_the_page_runs_a_long_experiment_on_request_and_shows_its_failures(cut_short):
    page = open_page("paper", experiment="obstacle")
    assert "runs on request" in page.info[0].value and not page.error
    page.button[0].click().run()
    assert not page.exception and "iteration limit" in page.error[0].value


def test_powers_of_ten_are_typeset():
    assert typeset("Aly-Chan: -8.0e-4 at ω = 1e-10") == "Aly-Chan: −8.0×10⁻⁴ at ω = 10⁻¹⁰"
