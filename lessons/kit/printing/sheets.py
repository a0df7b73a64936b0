"""A lesson's handout, and the sheet of solutions."""

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

from lessons.kit import glossary, markup, source
from lessons.kit.answers import answer
from lessons.kit.printing import figures
from lessons.kit.printing.typesetting import html
from ui import address, text
from ui.course import CourseEntry

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_PROBLEM = re.compile(r"<p><strong>The problem\.</strong>.*?</p>", re.DOTALL)


def handout(entry: CourseEntry) -> str:
    """The prediction comes before the later views and the text, which may tell its answer."""
    lesson = source.read(entry.slug)
    asked = lesson.prediction
    body = [f'<p class="aside">PBF Lab · {escape(entry.part)}</p><h1>{escape(entry.label)}</h1>']
    drawn = figures.views(entry.slug, list(lesson.views))
    stated: set[str] = set()
    for (name, view), figure in zip(lesson.views.items(), drawn, strict=True):
        for problem in _PROBLEM.findall(figure):  # once is enough on paper
            figure = figure.replace(problem, "") if problem in stated else figure
            stated.add(problem)
        where = _in_the_app(entry.slug, {} if name == lesson.view_of({}) else {"view": name})
        body.append(f"<section><h2>{html(view.label, True)}{where}</h2>{figure}</section>")
        if name == lesson.view_of(asked.asked):
            question = html(lesson.filled(f"**Predict.** {asked.question}"))
            body.append(f'<section class="box">{question}{_choices(asked.options)}</section>')
    body += [html(lesson.filled(lesson.text)), "<h2>Exercises</h2>"]
    for number, task in enumerate(lesson.exercises, start=1):
        question = html(lesson.filled(f"**{number}. {task.title}.** {task.question}"))
        where = "" if task.settings is None else _in_the_app(entry.slug, task.settings)
        room = _choices(task.options) or '<p class="blank">Answer:</p>'
        body.append(f'<section class="box">{question}{where}{room}</section>')
    return _document(entry.label, [*body, _terms(entry.slug)])


def solutions(entries: Sequence[CourseEntry]) -> str:
    body = ['<p class="aside">PBF Lab</p><h1>Solutions</h1>']
    for entry in entries:
        lesson = source.read(entry.slug)
        lines = [f"**Prediction.** *{lesson.prediction.right}.* {lesson.prediction.why}"]
        for number, task in enumerate(lesson.exercises, start=1):
            value = _written(answer(entry.slug, task.answer), task.tolerance)
            lines.append(f"**{number}. {task.title}.** Answer: {value}. {task.why}")
        answers = html(lesson.filled("\n\n".join(lines)))
        body.append(f"<section><h2>{escape(entry.label)}</h2>{answers}</section>")
    return _document("Solutions", body)


def _written(value: float | str, tolerance: float) -> str:
    if isinstance(value, str):
        return f"**{value}**"
    margin = f"{100 * tolerance:g}%" if value else f"{tolerance:g}"
    number = f"{value:.0f}" if value.is_integer() and abs(value) < 1e9 else text.number(value, 4)
    return f"**{number}**" + (f" (the app allows {margin} either way)" if tolerance else "")


def _choices(options: Sequence[str]) -> str:
    items = "".join(f"<li>{html(option, True)}</li>" for option in options)
    return items and f'<ul class="choices">{items}</ul>'


def _in_the_app(slug: str, settings: source.Settings) -> str:
    return f' <span class="aside">In the app: {escape(address.link(slug, settings)[1:])}</span>'


def _terms(slug: str) -> str:
    """Paper has no links, so the terms that the lesson links are spelt out at its end."""
    words = source.path(slug).read_text(encoding="utf-8")
    linked = [glossary.find(target) for _, target in markup.LINK.findall(words)]
    lines = [f"**{term.title}.** {term.means}" for term in glossary.TERMS if term in linked]
    meanings = html("\n\n".join(lines))
    return f'<h2>Terms</h2><div class="terms">{meanings}</div>' if lines else ""


def _document(title: str, body: Sequence[str]) -> str:
    return (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style><main>{''.join(body)}</main></html>\n"
    )
