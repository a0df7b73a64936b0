"""A solution draws and tabulates itself, and the example notebook runs."""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pbf_core as pbf
from pbf_core.cli import main
from pbf_core.plotting import overview

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def chain():
    return pbf.solve(pbf.load("hanging_chain"), elements=6)


def stack_of(template, method="pbf", **constants):
    problem = pbf.load(ROOT / "ui/workbench/templates" / template).with_constants(**constants)
    solution = pbf.solve(problem, method, elements=6, degree=3)
    return solution, overview.overview(solution, (), ())


def marks(chart, kind):
    return [mark for mark in chart.marks if mark.kind == kind]


def test_the_plot_is_valid_and_has_the_exact_curve_and_the_status(chain):
    spec = chain.plot("y").to_dict()  # which validates it
    [settings] = spec["datasets"]["settings_0"]
    assert len(spec["vconcat"]) == 1 and "Exact" in settings.values()
    failed = pbf.solve(chain.problem, elements=6, max_iterations=1).plot()
    assert "iteration limit" in failed.datasets["settings_0"][0]["title"]
    with pytest.raises(pbf.ProblemError, match="cannot be plotted"):
        chain.plot("why")


def test_only_a_plot_loads_altair():
    program = (
        "import sys, pbf_core as pbf; s = pbf.solve(pbf.load('bryson_denham'), elements=4);"
        "s.table(); s.to_csv(); s.sensitivities(); assert 'altair' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ROOT)


def test_a_family_is_one_chart():
    _, stack = stack_of("family.toml", "trapezoidal", N=99)
    assert [chart.y for chart in stack[:2]] == ["control u", "state T[i]"] and len(stack) == 3
    assert [mark.words for mark in marks(stack[1], "text-center")] == [("T[1]",), ("T[99]",)]


def test_phases_are_named_and_a_jump_and_a_phases_bound_are_drawn():
    solution, (u, _, v, _) = stack_of("phases.toml")
    join = solution.phases[1].start
    assert marks(u, "text-center")[0].words == ("empty", "loaded")
    assert marks(v, "vline")[0].columns["x"] == [join]
    curve = marks(v, "line")[0].columns
    before, after = curve["y"][np.abs(curve["x"] - join) < 1e-12]
    assert after == pytest.approx(before / 2, rel=1e-4)
    [bound] = [mark.columns for mark in marks(u, "line") if mark.label == "Bound"]
    assert bound["x"][:2].tolist() == [0, join] and bound["y"][0] == 1.5


def test_readings_and_their_misfit_are_drawn():
    solution, (curve, misfit, _) = stack_of("data.toml")
    [readings], [left] = marks(curve, "points"), marks(misfit, "points")
    assert readings.columns["x"].tolist() == [0, 2, 5, 12, 16, 20]  # one is missing
    fitted = solution.evaluate("y", readings.columns["x"])
    assert left.columns["y"] == pytest.approx(fitted - readings.columns["y"])


def test_the_table_and_the_csv_agree(chain, tmp_path):
    table = pd.DataFrame(chain.table())
    assert table["y"].to_numpy() == pytest.approx(chain.evaluate("y", table["t"]))
    text = chain.to_csv(tmp_path / "chain.csv")
    assert (tmp_path / "chain.csv").read_text() == text
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(text)), table)
    assert [row["t"] for row in chain.table([0, 0.5])] == [0, 0.5]
    with pytest.raises(pbf.ProblemError, match="in the horizon"):
        chain.table([1e6])


def test_a_series_is_a_guess(chain):
    def guessed(series):
        guess = chain.problem.with_guess(y=series).model.function_guesses["y"]
        return guess(*[np.array([0, 0.1, 0.5, 1])] * 2, np.empty(0))

    assert guessed(pd.Series([1, None, 3])) == pytest.approx([1, 1.2, 2, 3])
    assert guessed(pd.Series([0, 1, 1], index=[0, 0.2, 2])) == pytest.approx([0, 1, 1, 1])
    assert guessed(pd.Series(np.linspace(0, 1, 9000))) == pytest.approx([0, 0.1, 0.5, 1])
    with pytest.raises(pbf.ProblemError, match="does not hold numbers"):
        guessed(pd.Series(["a", "b"]))


def test_the_command_writes_a_picture(tmp_path, capsys):
    command = ["solve", "bryson_denham", "--elements", "12", "--plot"]
    assert main([*command, str(tmp_path / "plot.pdf")]) == 2
    assert ".png or .svg" in capsys.readouterr().err
    main([*command, str(tmp_path / "plot.svg")])
    assert "control u" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = json.loads((ROOT / "examples/first_steps.ipynb").read_text(encoding="utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["solution"].objective == pytest.approx(12 * 3**2 / 2**3, rel=1e-5)
    assert names["slopes"] == pytest.approx({"d": 9, "T": -20.25, "top": 0}, abs=1e-3)
    assert {point.status for point in names["sweep"]} == {"solved"}
    fitted = names["fitted"]
    assert abs(fitted.parameters["c"] - 0.4) < 2 * fitted.fit.standard_errors["c"] < 0.05
