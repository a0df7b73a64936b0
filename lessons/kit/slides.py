"""A lesson's script as the projector steps through it, with the prediction and its answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from lessons.kit.source import Settings, Source

SLIDE = "slide"  # the URL parameter


@dataclass(frozen=True)
class Slide:
    """`name` stands in the URL: the number of a step of the script, "predict" or "answer"."""

    name: str
    label: str
    settings: Settings
    shows: Literal["figure", "question", "answer"] = "figure"

    @property
    def preset(self) -> Settings:
        return self.settings | {SLIDE: self.name}


def slides(source: Source) -> list[Slide]:
    """The question follows the first step that shows its preset, or else its view."""
    asked = source.prediction
    found = [Slide(str(n), step.label, step.settings) for n, step in enumerate(source.script, 1)]
    at_preset = [n for n, slide in enumerate(found, 1) if slide.settings == asked.asked]
    view = source.view_of(asked.asked)
    on_view = [n for n, slide in enumerate(found, 1) if source.view_of(slide.settings) == view]
    place = [*at_preset, *on_view, 0][0]
    # No earlier step may show the answer.
    if asked.settings != asked.asked:
        place = min(
            [place, *(n for n, each in enumerate(found) if each.settings == asked.settings)]
        )
    if place < len(found) and found[place].settings == asked.settings:
        found[place] = replace(found[place], shows="answer")
    else:
        found.insert(place, Slide("answer", "The answer", asked.settings, "answer"))
    found.insert(place, Slide("predict", "Predict", asked.asked, "question"))
    return found


def matching(among: Sequence[Slide], settings: Mapping[str, str]) -> Slide | None:
    """The step of the script that a link shows although it names none."""
    return next((s for s in among if s.name.isdigit() and s.settings == settings), None)


def is_past_the_question(among: Sequence[Slide], slide: Slide) -> bool:
    return any(earlier.shows == "question" for earlier in among[: among.index(slide)])
