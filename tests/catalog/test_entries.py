from dataclasses import asdict

import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.options import Options


def test_the_catalogue_holds_the_papers_problems_then_the_others():
    groups = [catalog.entry(name).group for name in catalog.names()]
    assert groups == ["paper"] * 14 + ["outside"] * 12


@pytest.mark.parametrize("name", catalog.names())
def test_every_entry_is_complete(name):
    problem, entry = pbf.load(name), catalog.entry(name)
    assert (entry.title, entry.teaches) == (problem.title, problem.description)
    assert entry.teaches and problem.reference.source
    assert entry.settings.items() <= asdict(Options.from_keywords(**entry.settings)).items()
    assert bool(problem.ranges) == bool(problem.constants)
    for constant, (low, high) in problem.ranges.items():
        assert low <= problem.constants[constant] <= high


def test_a_caller_cannot_change_the_settings_for_others():
    catalog.entry("van_der_pol").settings.clear()
    assert catalog.entry("van_der_pol").settings


def test_a_name_is_compiled_once():
    assert pbf.load("aly_chan") is pbf.load("aly_chan")


def test_a_file_is_read_anew_by_path_or_string(tmp_path, monkeypatch):
    file, text = tmp_path / "mine.toml", pbf.load("aly_chan").text
    file.write_text(text, encoding="utf-8")
    assert pbf.load(file).title == pbf.load(str(file)).title == "Aly-Chan problem"
    file.write_text(text.replace("Aly-Chan problem", "Mine"), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert pbf.load("mine.toml").title == "Mine"


@pytest.mark.parametrize(
    ("wrong", "hint"),
    [
        ("vanderpol", "Did you mean 'van_der_pol'"),
        ("Aly-Chan", "Did you mean 'aly_chan'"),
        ("fuller.toml", "Did you mean 'fuller'"),
        ("pendulum", "'pendulum_a' or 'pendulum_b' or 'pendulum_c'"),
        ("", "pbf list"),
        ("x" * 5000, "pbf list"),
        ("no/such/file.toml", "file.toml"),
        ('title = "x"\nstates = []', "pbf.loads"),
        (None, "NoneType"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_name_gets_a_hint(wrong, hint):
    with pytest.raises(pbf.ProblemError, match=hint):
        pbf.load(wrong)


def test_entry_refuses_a_wrong_name():
    with pytest.raises(pbf.ProblemError, match="Did you mean 'goddard'"):
        catalog.entry("godard")
