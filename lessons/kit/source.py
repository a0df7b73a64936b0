"""Reads a lesson's words.md. docs/writing-lessons.md gives the format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl

from lessons.kit import markup
from lessons.kit.answers import answer

Settings = dict[str, str]

_FIELD = re.compile(r"^(Problem|Ask|Show|Start|Answer|Tolerance|Hint|Why): ", re.MULTILINE)
_OPTION = re.compile(r"^- \[([ x])\] (.+)$", re.MULTILINE)
_STEP = re.compile(r"^\d+\. \[(.+?)\]\((\?\S*)\):? ", re.MULTILINE)
_VIEW = re.compile(r"(.+) \{#(\w+)\}")


@dataclass(frozen=True)
class View:
    label: str
    caption: str
    problem: str = ""  # the statement of the problem that it draws


@dataclass(frozen=True)
class Prediction:
    """The question is put at the preset `asked`, and answered by the preset `settings`."""

    question: str
    options: tuple[str, ...]
    right: str
    asked: Settings
    settings: Settings
    why: str


@dataclass(frozen=True)
class Exercise:
    """`answer` names a function in the lesson's answers.py. `tolerance` is relative."""

    title: str
    question: str
    options: tuple[str, ...]
    settings: Settings | None
    answer: str
    tolerance: float
    hint: str
    why: str


@dataclass(frozen=True)
class Step:
    """A preset, with what the lecturer does there."""

    label: str
    settings: Settings
    words: str


@dataclass(frozen=True)
class Source:
    slug: str
    views: dict[str, View]
    prediction: Prediction
    text: str
    exercises: tuple[Exercise, ...]
    goal: str
    script: tuple[Step, ...]
    misconception: str

    def filled(self, markdown: str, facts: Mapping[str, object] | None = None) -> str:
        """Plain Markdown. A name in double braces is one of the facts, or else an answer."""
        known = facts or {}
        return markup.fill(
            markdown, lambda name: known[name] if name in known else answer(self.slug, name)
        )

    def view_of(self, preset: Mapping[str, str]) -> str:
        return preset.get("view", next(iter(self.views)))


def path(slug: str) -> Path:
    return Path(__file__).parents[1] / slug / "words.md"


@cache
def read(slug: str) -> Source:
    try:
        return parse(slug, path(slug).read_text(encoding="utf-8"))
    except KeyError as missing:
        raise ValueError(f"lessons/{slug}/words.md lacks {missing}.") from None


def parse(slug: str, markdown: str) -> Source:
    parts = _sections(markdown, "##")
    notes = _sections(parts["Teaching notes"], "###")
    return Source(
        slug=slug,
        views=_views(parts["Views"]),
        prediction=_prediction(parts["Predict"]),
        text=parts["Text"],
        exercises=tuple(_exercise(*item) for item in _sections(parts["Exercises"], "###").items()),
        goal=notes["Goal"],
        script=_script(notes["Script"]),
        misconception=notes["Misconception"],
    )


def settings(query: str) -> Settings:
    """The controls' values in a link's query, such as ?elements=80."""
    return dict(parse_qsl(query.removeprefix("?")))


def _sections(markdown: str, marker: str) -> dict[str, str]:
    pieces = re.split(rf"^{marker} (.+)$", markdown, flags=re.MULTILINE)
    return dict(zip(pieces[1::2], map(str.strip, pieces[2::2]), strict=True))


def _fields(markdown: str) -> tuple[str, dict[str, str]]:
    """What comes before the first `Name:` line, and the text of each such field."""
    head, *pieces = map(str.strip, _FIELD.split(markdown))
    return head, dict(zip(pieces[::2], pieces[1::2], strict=True))


def _views(markdown: str) -> dict[str, View]:
    views = dict(_view(*item) for item in _sections(markdown, "###").items())
    for name, view in views.items():
        if view.problem.startswith("#"):
            views[name] = replace(view, problem=views[view.problem[1:]].problem)
    return views


def _view(heading: str, markdown: str) -> tuple[str, View]:
    match = _VIEW.fullmatch(heading)
    if not match:
        raise KeyError(f"a {{#name}} after the view {heading}")
    caption, fields = _fields(markdown)
    return match[2], View(match[1], caption, fields.get("Problem", ""))


def _prediction(markdown: str) -> Prediction:
    head, fields = _fields(markdown)
    options = _OPTION.findall(head)
    shown = settings(fields["Show"])
    its_view = {"view": shown["view"]} if "view" in shown else {}
    return Prediction(
        question=_OPTION.sub("", head).strip(),
        options=tuple(words for _, words in options),
        right={f"[{tick}]": words for tick, words in options}["[x]"],
        asked=settings(fields["Ask"]) if "Ask" in fields else its_view,
        settings=shown,
        why=fields["Why"],
    )


def _exercise(title: str, markdown: str) -> Exercise:
    head, fields = _fields(markdown)
    return Exercise(
        title=title,
        question=_OPTION.sub("", head).strip(),
        options=tuple(words for _, words in _OPTION.findall(head)),
        settings=settings(fields["Start"]) if "Start" in fields else None,
        answer=fields["Answer"],
        tolerance=float(fields.get("Tolerance", 0.05)),
        hint=fields["Hint"],
        why=fields["Why"],
    )


def _script(markdown: str) -> tuple[Step, ...]:
    pieces = _STEP.split(markdown)[1:]
    steps = zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
    return tuple(
        Step(label, settings(query), " ".join(words.split())) for label, query, words in steps
    )
