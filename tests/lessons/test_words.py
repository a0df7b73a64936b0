"""The course reads in order: a term comes after its lesson or with a link, and links hold."""

import re

import pytest

from lessons.kit import glossary, markup, source
from ui.course import COURSE, LISTED

each_lesson = pytest.mark.parametrize("slug", [entry.slug for entry in COURSE])


def words(slug):
    return source.path(slug).read_text(encoding="utf-8")


def for_students(markdown):
    """Without teaching notes, code, formulas, URLs and the names of computed values."""
    unread = (
        r"```.*?```|`.*?`|\$\$.*?\$\$|\$.*?\$|\{\{.*?\}\}|\{#\w+\}|^(Ask|Show|Start|Answer): [^\n]*"
    )
    return re.sub(unread, " ", markdown.partition("## Teaching notes")[0], flags=re.S | re.M)


def used_too_early(slug, markdown):
    text = for_students(markdown)
    linked = [glossary.find(target) for _, target in markup.LINK.findall(text)]
    unlinked = markup.LINK.sub(" ", text).replace("Penalty-Barrier", "")
    return [
        term.name
        for term in glossary.TERMS
        if (not term.lesson or LISTED[term.lesson].number > LISTED[slug].number)
        and term not in linked
        and term.pattern.search(unlinked)
    ]


def test_an_early_term_would_be_noticed():
    assert used_too_early("steering", "It has Singular\narcs.") == ["singular arc"]
    assert used_too_early("steering", "A singular arc, or [[such|singular arc]].") == []
    assert used_too_early("ringing", "It has a singular arc.") == []


@each_lesson
def test_a_term_of_a_later_lesson_is_linked(slug):
    assert used_too_early(slug, words(slug)) == []


@each_lesson
def test_a_lesson_uses_the_terms_that_it_is_said_to_introduce(slug):
    introduced = [term for term in glossary.TERMS if term.lesson == slug]
    assert [term.name for term in introduced if not term.pattern.search(words(slug))] == []


@each_lesson
def test_links_name_terms_lessons_and_views_that_exist(slug):
    for _, target in markup.LINK.findall(words(slug)):
        if target.startswith(markup.LESSON):
            other, _, query = target.removeprefix(markup.LESSON).partition("?")
            assert other in LISTED, target
            if query:
                lesson = source.read(other)
                assert lesson.view_of(source.settings(query)) in lesson.views, target
        else:
            assert glossary.find(target), target


@each_lesson
def test_lessons_are_named_and_never_numbered(slug):
    assert re.findall(r"[Ll]essons?\s+\d+", words(slug)) == []


def test_each_term_has_a_lesson_and_names_of_its_own():
    for term in glossary.TERMS:
        assert term.lesson in (*LISTED, "")
        assert all(glossary.find(name) is term for name in (term.key, term.name, *term.also))


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("{{if yes}}a{{else}}b{{end}}", "a"),
        ("{{if not yes}}a{{else}}b{{end}}", "b"),
        ("{{if no}}{{absent}}{{end}}.", "."),
        ("{{if yes}}a\n{{if no}}b{{else}}c{{end}}{{else}}d{{end}}", "a\nc"),
        ("{{third}}, {{third:4}}, {{count}}", "0.33, 0.3333, 128"),
        ("$x^{{count}}$ and $[[0, 1]]$", "$x^128$ and $[[0, 1]]$"),
        ("[[lesson:barrier]]", "[*The barrier τ*](./barrier)"),
        ("[[the\nmap|lesson:penalty?view=map]]", "[the\nmap](./penalty?view=map)"),
    ],
)
def test_the_markup(written, shown):
    facts = {"yes": True, "no": False, "third": 1 / 3, "count": 128}
    assert markup.fill(written, facts.__getitem__) == shown


def test_a_term_links_to_its_entry_and_carries_its_meaning():
    link = markup.fill("[[Singular\narcs]]", str)
    assert link.startswith('[Singular\narcs](./glossary?term=singular-arc "Singular arc')
    assert "switching function" in link
