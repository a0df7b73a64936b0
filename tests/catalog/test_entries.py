from dataclasses import asdict

import pytest

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.options import Options


def test_the_catalogue_holds_the_papers_problems_then_the_others():
    groups = [catalog.entry(name).group for name in catalog.names()]
    assert groups == ["paper"] * 14 + ["outside"] * 12 + ["further"] * (len(groups) - 26)
    assert len(groups) >= 70
    assert len({catalog.entry(name).title for name in catalog.names()}) == len(groups)


def test_every_field_and_topic_has_problems_and_every_problem_is_found():
    assert all(len(catalog.find(field)) >= 5 for field in catalog.FIELDS)
    assert all(len(catalog.find(topic=topic)) >= 2 for topic in catalog.TOPICS)
    assert {each.name for each in catalog.find()} == set(catalog.titles()) == set(catalog.names())


def test_filters_and_words_narrow_the_list_together():
    assert [each.name for each in catalog.find("biology", "delays")] == ["delayed_harvest"]
    assert [each.name for each in catalog.find(words="BATTERY tariff")] == ["home_battery"]
    with pytest.raises(pbf.ProblemError, match="no field 'bio'. Choose from flight"):
        catalog.find("bio")


@pytest.mark.parametrize("name", catalog.names())
def test_every_entry_is_complete(name):
    problem, entry = pbf.load(name), catalog.entry(name)
    assert entry.title == problem.title and problem.description and problem.reference.source
    assert entry.summary and entry.teaches and entry.summary != entry.teaches
    assert entry.field in catalog.FIELDS and 0 < entry.precision <= 1e-5
    assert entry.topics and set(entry.topics) <= set(catalog.TOPICS)
    assert problem.ranges or entry.group != "further"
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
