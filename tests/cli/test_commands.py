"""`pbf list`, `pbf solve` and the arguments of `pbf app`."""

import argparse
import io
import json
import socket

import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.cli import app, main

SMALL = ["--degree", "4", "--elements", "20", "--omega", "1e-8", "--tau", "1e-8"]
RAMP = """
title = "Ramp to ω"
states = ["x"]
controls = ["u"]
time = [0, 1]
minimize = "integral(u^2)"
subject_to = ["x' = u", "x(0) = 0", "x(1) = goal"]
[constants]
goal = 1
"""


@pytest.fixture
def command(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def ramp(tmp_path):
    path = tmp_path / "ramp.toml"
    path.write_text(RAMP, encoding="utf-8")
    return path


def strict_json(output):
    return json.loads(output, parse_constant=pytest.fail)


def test_list_names_the_whole_catalogue(command):
    status, output, _ = command("list")
    assert status == 0
    assert [line.split()[0] for line in output.splitlines()] == list(catalog.names())
    assert [row["name"] for row in strict_json(command("list", "--json")[1])] == [*catalog.names()]


def test_list_is_narrowed_by_words_field_and_topic(command):
    output = command("list", "battery", "--field", "energy", "--topic", "tables")[1]
    assert [line.split()[0] for line in output.splitlines()] == ["home_battery"]
    assert "No problem matches" in command("list", "unicorn")[2]


def test_json_holds_what_the_library_computes(command):
    status, output, errors = command("solve", "bryson_denham", "--method", "lgr", *SMALL, "--json")
    options = {"method": "lgr", "degree": 4, "elements": 20, "omega": 1e-8, "tau": 1e-8}
    solution = pbf.solve(pbf.load("bryson_denham"), **options)
    fields = strict_json(output)
    for name in ("status", "message", "objective", "residual", "iterations"):
        assert fields[name] == getattr(solution, name)
    assert (status, errors) == (solution.status != "solved", "")


def test_a_file_with_a_changed_constant_in_automatic_mode(command, ramp):
    extra = ["--set", "goal=3", "--tolerance", "1e-7", "--strict-bounds", "--json"]
    status, output, _ = command("solve", ramp, *extra)
    assert status == 0
    assert strict_json(output)["objective"] == pytest.approx(9, rel=1e-6)


FIT = """
states = ["x"]
parameters = ["rate"]
time = [0, 2]
minimize = "sum((x - seen)^2)"
subject_to = ["x' = rate", "x(0) = 0"]
[data]
t = [1, 2]
seen = [1.2, 1.9]
[[phase]]
name = "early"
until = 0.5
[[phase]]
name = "late"
"""


def test_standard_errors_and_phases_are_reported(command, ramp):
    """The line through the origin has the slope 1, and the error √(0.05/5)."""
    ramp.write_text(FIT)
    report = command("solve", ramp)[1]
    assert "± 0.1\n" in report and "late, from 0.5 to 2" in report
    fields = strict_json(command("solve", ramp, "--json")[1])
    assert fields["standard_errors"] == {"rate": pytest.approx(0.1, rel=1e-3)}
    assert fields["phases"][0] == {"name": "early", "start": 0, "end": 0.5}


def test_any_other_status_exits_with_one(command):
    status, output, _ = command("solve", "van_der_pol", *SMALL, "--time-limit", "0")
    assert status == 1
    assert "time_limit" in output


def test_json_stays_valid_when_a_number_is_not_finite(command, ramp):
    ramp.write_text(RAMP.replace("u^2", "log(-1 - u^2)"), encoding="utf-8")
    status, output, _ = command("solve", ramp, *SMALL, "--json")
    assert status == 1
    assert strict_json(output)["objective"] is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "usage"),
        (["solve", "van_der_poll"], "van_der_pol'"),
        (["solve", "no/such/file.toml"], "file.toml"),
        (["solve", "."], "is a folder"),
        (["solve", "van_der_pol", "--degree", "0"], "degree"),
        (["solve", "van_der_pol", "--omega", "nan"], "omega"),
        (["solve", "van_der_pol", "--method", "euler"], "euler"),
        (["solve", "van_der_pol", "--set", "nonsense=1"], "nonsense"),
        (["solve", "van_der_pol", "--set", "self=1"], "self"),
        (["solve", "van_der_pol", "--set", "a=1,5"], "NAME=NUMBER"),
        (["solve", "van_der_pol", "--element", "5"], "--element"),
        (["app", "--port", "70000"], "65535"),
    ],
)
def test_bad_input_exits_with_two_and_names_the_cause(command, arguments, cause):
    status, output, errors = command(*arguments)
    assert (status, output) == (2, "")
    assert cause in errors


def test_a_console_without_greek_gets_it_spelt_out(ramp, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr("sys.stdout", console)
    assert main(["solve", str(ramp), *SMALL]) == 0
    assert b"Ramp to omega" in console.buffer.getvalue()


@pytest.mark.parametrize(
    ("title", "spelt"),
    [("θ λ Ω ϑ₁ µ", "theta lambda Omega theta1 µ"), ("ẋ ≠ 10⁻¹⁰ é ő", "x' != 10^-10 é o")],
)
def test_any_symbol_is_spelt_out_in_reports_and_in_errors(ramp, monkeypatch, title, spelt):
    ramp.write_text(RAMP.replace("Ramp to ω", title), encoding="utf-8")
    out, err = (io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2))
    monkeypatch.setattr("sys.stdout", out)
    monkeypatch.setattr("sys.stderr", err)
    assert (main(["solve", str(ramp), *SMALL]), main(["solve", "θ.toml"])) == (0, 2)
    assert spelt in out.buffer.getvalue().decode("cp1252")
    assert b"theta.toml" in err.buffer.getvalue()


def test_a_port_in_use_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, errors = command("app", "--port", port)
    assert status == 2
    assert f"port {port}" in errors


def test_the_app_listens_on_loopback_and_opens_a_browser_unless_asked():
    parser = argparse.ArgumentParser()
    app.add_arguments(parser)
    arguments = app.streamlit_arguments(parser.parse_args([]))
    assert arguments == ["run", str(app.home_page()), "--server.address=127.0.0.1"]
    assert app.home_page().is_file()
