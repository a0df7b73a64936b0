"""The layout that all lessons share: the figure beside its controls, then the words."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import ParamSpec

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import pbf_core as pbf
from lessons.kit import questions, source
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
    each view opens on its effect and may give a control its own range.
    """

    def __init__(self, slug: str) -> None:
        self._entry = next(entry for entry in COURSE if entry.slug == slug)
        self._source = source.read(slug)
        frame.start(slug, self._entry.label.replace(".", r"\.", 1))
        with st.container(key="lesson"):
            self.view = self._choose_view()
            main, side = st.columns([5, 2], gap="medium")
        panel = main.container(key="lesson-figure", gap=None)
        self._readings = panel.container(key="lesson-readings")
        self.figure = panel.container(gap="xsmall")
        self.controls = side.container(key="lesson-controls", gap="xsmall")
        self._buttons = side.container(horizontal=True, key="lesson-buttons")
        self._main, self._side = main, side
        self._facts: dict[str, object] = {}
        self._notes: list[str] = []
        self._problem = self._source.views[self.view].problem
        self.revealed = questions.is_revealed(self._source)
        self._deferred: list[Callable[[], object]] = []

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
            controls.reset_button(keep=[_VIEW], key="_reset")
        with self._side:
            if self.view == self._source.view_of(self._source.prediction.asked):
                questions.prediction(self._source)
        with self._main:
            caption = " ".join([self._source.views[self.view].caption, *self._notes])
            problem = self._problem and f"\n\n**The problem.** {self._problem}"
            frame.prose(self._filled(caption + problem))
            self._presets()
        with st.container(key="lesson-words"):
            if not frame.presenting():
                st.markdown(self._source.filled(self._source.text), anchors=False)
                st.subheader("Exercises", anchor=False)
                questions.exercises(self._source)
                self._teaching_notes()
            st.html(neighbours(self._entry.slug, frame.presenting()))
        st.html(f"<style>{_STYLE}{_PRESENTING if frame.presenting() else ''}</style>")
        self._scroll_if_asked()
        for work in self._deferred:
            work()

    def _filled(self, markdown: str) -> str:
        given = {"opening": not set(address.view()) - {_VIEW}, "revealed": self.revealed}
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

    def _presets(self) -> None:
        with st.container(horizontal=True, gap="xsmall", key="lesson-presets"):
            for number, step in enumerate(self._source.script, start=1):
                label = f"**{number}** {step.label}"
                controls.preset_button(label, step.settings, key=f"_preset-{number}")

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
