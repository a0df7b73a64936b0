"""The script on the page: which step the URL is at, and the row of links to the others."""

from html import escape

from lessons.kit import slides, source
from lessons.kit.slides import SLIDE, Slide
from ui import address, binding, labels, navigation, registry

_SIGNS = {"predict": "?", "answer": "!"}


class Script:
    """`named` is the step that the URL names, and `current` the one that it names or shows."""

    def __init__(self, lesson: source.Source) -> None:
        self._lesson = lesson
        self.slides = slides.slides(lesson)
        by_name = {slide.name: slide for slide in self.slides}
        expected = "one of " + ", ".join(by_name)
        name = binding.read(SLIDE, "none", lambda given: by_name[given].name, expected)
        self.settings = {key: value for key, value in address.view().items() if key != SLIDE}
        self.named = by_name.get(name)
        self.current = self.named or slides.matching(self.slides, self.settings)

    @property
    def has_revealed(self) -> bool:
        """Whether the URL alone asks for the prediction's answer."""
        if self.named:
            return slides.is_past_the_question(self.slides, self.named)
        asked = self._lesson.prediction
        return asked.asked != asked.settings == self.settings

    def buttons(self) -> str:
        """The steps, under the figure."""
        links = (self._link(slide, False) for slide in self.slides if slide.name.isdigit())
        return f'<nav class="pages script" aria-label="Steps">{"".join(links)}</nav>'

    def bar(self) -> str:
        """The projector's steps, between links to the neighbouring lessons, for PageDown."""
        slug = self._lesson.slug
        previous, following = navigation.before_and_after(slug)
        back, onward = self._turns()
        return (
            f'<nav class="pages script" aria-label="Steps" data-clicker="{slug}" '
            f'data-previous="{back}" data-next="{onward}">'
            + _to_page(previous, -1, "Previous", "arrow_back")
            + "".join(self._link(slide, True) for slide in self.slides)
            + _to_page(following, 0, "Next", "arrow_forward")
            + "</nav>"
        )

    def _turns(self) -> tuple[int, int]:
        """Where PageUp and PageDown lead, as places among the bar's links."""
        if self.current:
            place = self.slides.index(self.current) + 1
            return place - 1, place + 1
        # Off the script, rejoin it at this view.
        view_of = self._lesson.view_of
        views = [view_of(slide.settings) for slide in self.slides]
        place = views.index(view_of(self.settings)) + 1 if view_of(self.settings) in views else 1
        return place - 1, place

    def _link(self, slide: Slide, presenting: bool) -> str:
        href = address.link(
            self._lesson.slug, {**slide.preset, address.PRESENT: presenting or None}
        )
        here = ' aria-current="step"' if slide == self.current else ""
        return (
            f'<a href="{escape(href)}" data-slide="{slide.name}"{here}>'
            f"<b>{_SIGNS.get(slide.name, slide.name)}</b> "
            f"<i>{escape(labels.words(slide.label))}</i></a>"
        )


def _to_page(page: registry.Page, slide: int, word: str, arrow: str) -> str:
    is_lesson = page in registry.LESSONS
    preset = slides.slides(source.read(page.url))[slide].preset if is_lesson else {}
    href = escape(address.link(page.url, {**preset, address.PRESENT: True}))
    return f'<a href="{href}">{navigation.icon(arrow)}<i>{word}: {escape(page.title)}</i></a>'
