"""Readings from a file's text, a CSV or Python give the same problem."""

import numpy as np
import pandas as pd
import pytest

import pbf_core as pbf
from pbf_core.problem.files.linked import with_csv
from tests.problem.support import problem, text

FIT = text(minimize="sum((x - x_obs)^2)")
CLEAN = "t,x_obs\n0,1.5\n0.25,\n1,-1234.5\n"


def columns(csv):
    return pbf.loads(with_csv(FIT, csv)).data


@pytest.mark.parametrize(
    "csv",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        "Kühlung;;\n;;\nZeit (s);x_obs [°C];Ort\n0;1,5;a\n0,25;#NV;\n1;-1.234,5;\n;;\n".encode(
            "cp1252"
        ),
        "Run 3, of 2024\nTime\tX_obs\ns\tm\n0\t1,5\n0,25\tn/a\n1\t−1 234,5\n",
        'sep=,\n"t","x_obs"\n"0","1,5"\n"0,25","NA"\n"1","-1234,5"',
        '# exported\nt,x_obs,date\n0,1.5,2024-01-01\n0.25,-,\n1,"-1,234.5",2024-01-02',
        "# t x_obs\n0.0e+00   1.5e+00\n2.5e-01   nan\n1.0e+00  -1.2345e+03\n",
        ",t,x_obs\n0,0,1.5\n1,0.25,\n2,1,-1234.5\n",
    ],
    ids=range(9),
)
def test_spreadsheets_give_the_clean_result(csv):
    found = columns(csv)
    np.testing.assert_equal(dict(found), {"t": [0, 0.25, 1], "x_obs": [1.5, np.nan, -1234.5]})


@pytest.mark.parametrize(
    ("csv", "cause"),
    [
        ("t;x_obs\n0;1,234\n1;2,500", "decimals or mark thousands"),
        ("t;x_obs\n0;1,5\n1;2.5", "mixes decimal points and commas"),
        ("t,x_obs\n0,1,5\n1,2,5", "semicolons"),
        ("t,x_obs\n0,3 kg\n0.5,1\n1,2", 'Line 2, column "x_obs"'),
        ("t,x_obs\n#DIV/0!,3\n0.5,1\n1,2", 'Line 2, column "t"'),
        ("t,x_obs\n0,1\n,2\n1,3", "Line 3 has no time"),
        ("t,x_obs,x_obs\n0,1,2", "Two columns"),
        ("hour,x_obs\n0,1", 't = "hour"'),
        ("0,1\n1,2", "first row with the names"),
        ("t,x_obs\n", "no rows of numbers"),
        (b"PK\x03\x04", "CSV UTF-8"),
    ],
)
def test_a_doubtful_sheet_is_refused_with_its_cause(csv, cause):
    with pytest.raises(pbf.ProblemError, match=cause):
        columns(csv)


def test_only_a_problem_on_disk_reads_the_files_beside_it(tmp_path, monkeypatch):
    linked = '[data]\nfile = "a.csv"\nx_obs = "Height (m)"\n[tables.f]\nfile = "f.csv"\n'
    source = text("x <= f(t, u)", minimize="sum((x - x_obs)^2)", tables=linked)
    (tmp_path / "a.csv").write_text("time,Height (m),other\n0,1,5\n1,2,6")
    (tmp_path / "f.csv").write_text("t\\u,10,20\n0,1,2\n1,3,4")
    (tmp_path / "fit.toml").write_text(source)
    loaded = pbf.load(tmp_path / "fit.toml")
    assert loaded.data["x_obs"].tolist() == [1, 2] and loaded.tables["f"](1, 10) == 3
    assert "csv" not in loaded.text and pbf.loads(loaded.text) == loaded
    monkeypatch.chdir(tmp_path)
    with pytest.raises(pbf.ProblemError, match="names a file"):
        pbf.loads(source)
    (tmp_path / "fit.toml").write_text(source.replace("a.csv", "../a.csv"))
    with pytest.raises(pbf.ProblemError, match="not in the problem file's folder"):
        pbf.load(tmp_path / "fit.toml")


def test_a_missing_reading_drops_only_its_own_term():
    data = "[data]\nt = [0, 0.5, 1]\na = [1, nan, 3]\nb = [nan, 5, 6]\ns = [1, 2, nan]"
    model = problem(minimize="3*sum((x - a)^2 + (u - b)^2/s^2)", tables=data).model
    by_name = {each.observed[0]: each for each in model.readings}
    assert by_name["x"].times.tolist() == [0, 1] and by_name["u"].times.tolist() == [0.5]
    inputs = np.vstack([[[0], [0], [1], [0.5], [1]], by_name["u"].columns])
    assert by_name["u"].kernel.values(inputs)[0] == pytest.approx(12)
    assert by_name["u"].misfit.values(inputs)[0] == pytest.approx(-np.sqrt(12))


def test_ten_thousand_readings_from_a_data_frame_fit_as_least_squares_does():
    times = np.linspace(0, 1, 10_000)
    heights = 2 * times + np.random.default_rng(0).normal(size=len(times))
    tables = "[constants]\nw = 1\n[data]  # kept\nt = [0]\nx_obs = [0]"
    line = problem(
        controls=[],
        parameters=["k"],
        minimize="sqrt(sum(w*(x - x_obs)^2))",
        subject_to=["x' = k"],
        tables=tables,
    )
    fit = line.with_data(pd.DataFrame({"t": times, "x_obs": heights, "note": "a"}))
    assert len(fit.model.readings) == 1 and not fit.model.probes
    moved = fit.with_constants(w=2)
    assert "# kept" in moved.text and pbf.loads(moved.text) == moved
    slope = pbf.solve(fit, elements=2).parameters["k"]
    assert slope == pytest.approx(np.polyfit(times, heights, 1)[0], rel=1e-5)
