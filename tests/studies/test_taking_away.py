"""A sweep's charts, and results under the name of a table."""

import csv

import pytest

import pbf_core as pbf
from pbf_core.plotting.output import altair_chart
from pbf_core.sharing.results import to_bytes
from pbf_core.studies import figures, views
from tests.studies.support import run


@pytest.fixture(scope="module")
def line():
    return run({"a": [1, 2, 4]})


@pytest.fixture(scope="module")
def grid():
    return run({"a": [1, 2], "T": [-1, 2]})


def figure(sweep, *names, view=None, at=None, log=None, log_x=None):
    return views.figure(sweep, names, view, at, log, log_x)


def test_plot_gives_the_chart_of_the_study_page(line):
    page = altair_chart(figures.metric_chart(line, "objective", (True, True)))
    assert line.plot("objective", log=True, log_x=True).to_dict() == page.to_dict()
    assert "slope 2.00" in page.to_json()


def test_the_names_and_the_axes_choose_the_view(line, grid):
    assert [len(chart.marks) for chart in figure(line)] == [3, 3]
    assert figure(grid).notes == [["✕", "✕"], ["0.5", "2"]]
    [chart] = figure(grid, "u", at=2)
    assert [mark.label for mark in chart.marks] == ["a = 1", "a = 2"]


@pytest.mark.parametrize(
    ("names", "keywords", "cause"),
    [
        (["objectiv"], {}, "objective"),
        (["u", "objective"], {}, "either functions"),
        (["gap"], {}, "true optimum"),
        (["u"], {}, "T = -1"),
        (["u"], {"at": 7}, "Choose at from"),
        ([], {"view": "pie"}, "heat"),
    ],
)
def test_what_cannot_be_plotted_is_explained(grid, names, keywords, cause):
    with pytest.raises(pbf.ProblemError, match=cause):
        grid.plot(*names, **keywords)


def test_a_name_that_ends_in_csv_gets_a_table(line, tmp_path):
    path = tmp_path / "f.CSV"
    for result, column, last in ((line, "objective", 16), (line[1].solution, "x", 2)):
        pbf.save(result, path)
        *_, row = csv.DictReader(path.read_text().splitlines())
        assert float(row[column]) == pytest.approx(last, rel=1e-5)
    with pytest.raises(pbf.ProblemError, match="is a table"):
        pbf.open_result(path)
    with pytest.raises(pbf.ProblemError, match="cannot be saved as .xlsx"):
        pbf.save(line, tmp_path / "f.xlsx")


def test_json_that_was_once_saved_as_csv_still_opens(line, tmp_path):
    (tmp_path / "old.csv").write_bytes(to_bytes(line))
    assert len(pbf.open_result(tmp_path / "old.csv")) == 3
