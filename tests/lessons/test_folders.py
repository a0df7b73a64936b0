"""A lesson is one folder, one page, one test and one line in the course."""

import subprocess
import sys
from importlib import import_module

import pytest

from lessons.kit import source
from ui.course import COURSE
from ui.registry import ROOT

FOLDER = ROOT / "lessons"
SUPPORT = {"common", "kit"}
SLUGS = [entry.slug for entry in COURSE]


def test_every_folder_is_in_the_course():
    assert {path.parent.name for path in FOLDER.glob("*/*.py")} - SUPPORT == set(SLUGS)


@pytest.mark.parametrize("entry", COURSE, ids=SLUGS)
def test_a_lesson_has_its_files(entry):
    slug = entry.slug
    for name in ("__init__.py", "words.md", "figure.py", "answers.py"):
        assert (FOLDER / slug / name).is_file()
    assert (ROOT / "tests" / "lessons" / f"test_{slug}.py").is_file()
    assert f'show("{slug}")' in (ROOT / "pages" / f"{slug}.py").read_text(encoding="utf-8")
    assert source.path(slug).read_text(encoding="utf-8").startswith(f"# {entry.title}\n")


@pytest.mark.parametrize("slug", SLUGS)
def test_the_figure_draws_the_views_that_the_words_name(slug):
    assert set(import_module(f"lessons.{slug}.figure").VIEWS) == set(source.read(slug).views)


def test_words_mathematics_and_answers_need_no_streamlit():
    """Worker processes and commands load them outside any page."""
    modules = [
        f"lessons.{slug}.{path.stem}"
        for slug in SLUGS
        for path in (FOLDER / slug).glob("*.py")
        if path.stem not in ("__init__", "figure")
    ]
    script = (
        f"import sys, {', '.join(modules)}; from lessons.kit import marking, source;"
        f"[source.read(slug) for slug in {SLUGS}]; print('streamlit' in sys.modules)"
    )
    ran = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert ran.stdout.strip() == "False", ran.stderr
