"""`pbf handouts`, and the typesetting of every lesson's words for paper."""

import re
from base64 import b64decode

import pytest

from lessons.kit import glossary, source
from lessons.kit.answers import answer
from lessons.kit.printing import typesetting
from pbf_core.cli import main
from ui.course import COURSE, LISTED


def test_the_command_writes_figures_and_exercises_and_keeps_solutions_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["handouts", "norm_bound"]) == 0
    name = f"{LISTED['norm_bound'].number:02}-norm_bound.html"
    handout, solutions = (
        (tmp_path / "handouts" / file).read_text(encoding="utf-8")
        for file in (name, "solutions.html")
    )
    lesson = source.read("norm_bound")
    figures = re.findall(r"<figure>(.*?)</figure>", handout, re.DOTALL)
    assert len(figures) == len(lesson.views)
    for figure in figures:
        assert b"role-mark" in b64decode(re.search(r'base64,(.*?)"', figure)[1])
    for task in lesson.exercises:
        why = typesetting.html(lesson.filled(task.why), inline=True)
        assert task.title in handout and why in solutions and why not in handout
    assert f"<strong>{answer('norm_bound', 'tallest_quartic'):.4g}</strong>" in solutions
    assert not re.search(r'(src|href)="(?!data:)', handout)


def test_bad_input_is_named(tmp_path, capfd):
    assert main(["handouts", "ringin", "--out", str(tmp_path / "new")]) == 2
    assert "no lesson 'ringin'" in capfd.readouterr().err and not (tmp_path / "new").exists()
    (tmp_path / "file").touch()
    assert main(["handouts", "--out", str(tmp_path / "file")]) == 2
    assert "Cannot write to" in capfd.readouterr().err


@pytest.mark.parametrize("slug", [entry.slug for entry in COURSE])
def test_every_formula_can_be_printed(slug):
    page = typesetting.html(source.path(slug).read_text(encoding="utf-8"))
    assert typesetting.unknown_commands(page) == []
    assert "$" not in page


def test_the_glossary_can_be_printed_and_an_unknown_command_would_be_noticed():
    meanings = " ".join(term.means for term in glossary.TERMS)
    assert typesetting.unknown_commands(typesetting.html(meanings + r" $\wrong$")) == [r"\wrong"]
