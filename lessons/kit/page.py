"""The layout that all lessons share: the figure beside its controls, then the words."""

import re
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import ParamSpec

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import pbf_core as pbf
from lessons.kit import memory, questions, source
from lessons.kit.script import Script
from lessons.kit.slides import SLIDE
from ui import address, charts, controls, frame, solving, statuses, text
from ui.course import COURSE
from ui.navigation import neighbours

P = ParamSpec("P")

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_PRESENTING = Path(__file__).with_name("presenting.css").read_text(encoding="utf-8")
_VIEW = "view"
_SCROLL_UP = "document.querySelector('h1').scrollIntoView({behavior: 'smooth', block: 'center'})"


def show(slug: str) -> None:
    """Draw the whole page of the lesson in lessons/<slug>/."""
    views = import_module(f"lessons.{slug}.figure").VIEWS
    lesson = Lesson(slug)
    views[lesson.view](lesson)
    lesson.finish()


class Lesson:
    """One run of a lesson's page. The chosen view fills `controls`, `more` and `figure`.

    `view` names the figure that the reader chose. Choosing another resets the controls, so that
    each view opens on its effect and may give a control its own range. `revealed` says whether the
    figure may show the answer to the prediction.
    """

    def __init__(self, slug: str) -> None:
        self._entry = next(entry for entry in COURSE if entry.slug == slug)
        self._source = source.read(slug)
        frame.start(slug, self._entry.label.replace(".", r"\.", 1))
        self._script = Script(self._source)
        with st.container(key="lesson"):
            self.view = self._choose_view()
            # The controls come first for the keyboard, and page.css puts them on the right.
            side, main = st.columns([2, 5], gap="medium")
        self._main = main.container(key="lesson-main")
        self._side = side.container(key="lesson-side")
        panel = self._main.container(key="lesson-figure", gap=None)
        self._readings = panel.container(key="lesson-readings")
        self.figure = panel.container(gap="xsmall")
        self.controls = self._side.container(key="lesson-controls", gap="xsmall")
        self._buttons = self._side.container(horizontal=True, key="lesson-buttons", gap="xsmall")
        self._facts: dict[str, object] = {}
        self._notes: list[str] = []
        self._problem = self._source.views[self.view].problem
        self._deferred: list[Callable[[], object]] = []
        # What a lecturer has once answered must not spoil the vote in the room.
        has_predicted = not frame.presenting() and questions.is_revealed(self._source)
        self.revealed = has_predicted or self._script.has_revealed

    @cached_property
    def more(self) -> DeltaGenerator:
        """Where the controls go that are folded away."""
        return self._buttons.popover("More", icon=":material/tune:")

    def readings(self, values: Mapping[str, float | str | None]) -> None:
        """A line of large numbers on top of the figure. Labels are Markdown."""
        items = (
            f"- {label} **{value if isinstance(value, str) else text.number(value, 4)}**"
            for label, value in values.items()
        )
        self._readings.markdown("\n".join(items))

    def facts(self, **values: object) -> None:
        """What is true of the figure now, for the caption's {{name}} and {{if name}}."""
        self._facts |= values

    def note(self, markdown: str) -> None:
        """A computed sentence to end the caption with."""
        self._notes.append(markdown)

    def problem(self, markdown: str) -> None:
        """The statement of the problem, where a control chooses among several."""
        self._problem = markdown

    def status(self, *solutions: pbf.Solution, because: str = "") -> None:
        """Mark each solve that did not succeed. `because` replaces the solver's general advice."""
        troubled = [solution for solution in solutions if solution.status != "solved"]
        with self.figure:
            # Running out of time is the machine's doing, which no lesson can explain.
            if not (because and troubled) or any(s.status == "time_limit" for s in troubled):
                solving.show_status(*solutions)
                return
            marks = (
                f"**{charts.METHOD_LABELS[s.method]}** {statuses.badge(s.status)}" for s in troubled
            )
            st.markdown(" ".join([*dict.fromkeys(marks), self._filled(because)]))

    def afterwards(self, work: Callable[P, object], *args: P.args, **keywords: P.kwargs) -> None:
        """Call `work` once the page is drawn, such as to prepare the next move of a slider."""
        self._deferred.append(partial(work, *args, **keywords))

    def finish(self) -> None:
        with self._buttons:
            controls.reset_button(keep=[_VIEW, SLIDE], key="_reset")
        if frame.presenting():
            self._finish_for_the_room()
        else:
            self._finish_for_a_reader()
        st.html(f"<style>{_STYLE}{_PRESENTING if frame.presenting() else ''}</style>")
        self._scroll_if_asked()
        for work in self._deferred:
            work()

    def _finish_for_the_room(self) -> None:
        if self._problem:
            with self._buttons.popover("The problem", width="content"):
                st.markdown(self._filled(self._problem))
        slide = self._script.named
        if slide and slide.shows != "figure":
            with self._side:
                questions.vote(self._source, is_answered=slide.shows == "answer")
        st.html(self._script.bar())

    def _finish_for_a_reader(self) -> None:
        with self._side:
            if self.view == self._source.view_of(self._source.prediction.asked):
                questions.prediction(self._source)
        with self._main.container(key="lesson-caption"):
            caption = " ".join([self._source.views[self.view].caption, *self._notes])
            problem = self._problem and f"\n\n**The problem.** {self._problem}"
            st.markdown(self._filled(caption + problem))
        self._main.html(self._script.buttons())
        with st.container(key="lesson-words"):
            # The page's own title is the only heading above the text's.
            words = re.sub(r"^###(?= )", "##", self._source.text, flags=re.MULTILINE)
            st.markdown(self._source.filled(words), anchors=False)
            st.header("Exercises", anchor=False)
            questions.exercises(self._source)
            self._teaching_notes()
            st.html(neighbours(self._entry.slug))
            memory.keep(self._source, questions.restore)

    def _filled(self, markdown: str) -> str:
        is_opening = set(self._script.settings) <= {_VIEW} and not address.is_dragging()
        given = {"opening": is_opening, "revealed": self.revealed}
        return self._source.filled(markdown, given | self._facts)

    def _choose_view(self) -> str:
        labels = {name: view.label for name, view in self._source.views.items()}
        first = next(iter(labels))
        if len(labels) == 1:
            return first
        others = [name for name in address.view() if name != _VIEW]
        return controls.choice(
            "View", _VIEW, first, labels, clears=others, label_visibility="collapsed", wrap=True
        )

    def _teaching_notes(self) -> None:
        notes = self._source
        steps = []
        for number, step in enumerate(notes.script, start=1):
            link = controls.link(notes.slug, step.settings, absolute=True)
            steps.append(f"{number}. [{step.label}]({link}): {step.words}")
        paragraphs = [
            f"**Goal.** {notes.goal}",
            "**Five minutes.** The steps are the numbered buttons under the figure. "
            "Copy a link to paste that view into slides.",
            "\n".join(steps),
            f"**The usual misconception.** {notes.misconception}",
        ]
        with st.expander("Teaching notes", icon=":material/school:"):
            st.markdown(notes.filled("\n\n".join(paragraphs)))

    def _scroll_if_asked(self) -> None:
        """Bring the figure into sight after a button far below it has changed it."""
        requests = st.session_state.get(questions.SCROLL_REQUESTS, 0)
        if requests != st.session_state.get("_scrolled", 0):
            st.session_state["_scrolled"] = requests
            # The count makes each script differ from the last, so that the browser runs it.
            st.html(f"<script>{_SCROLL_UP} // {requests}</script>", unsafe_allow_javascript=True)
