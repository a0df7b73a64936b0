"""Every page of the app. A page's script is pages/<url>.py, and its URL never changes."""

from dataclasses import dataclass
from pathlib import Path

from ui.course import COURSE

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Page:
    url: str
    title: str
    icon: str | None = None  # the name of a Material Symbol

    @property
    def script(self) -> str:
        """The path of the script, relative to the app's folder."""
        return f"pages/{self.url}.py" if self.url else "app.py"


HOME = Page("", "Home", "home")

LESSONS = tuple(Page(lesson.slug, lesson.title) for lesson in COURSE)

TOOLS = (
    Page("gallery", "Gallery", "gallery_thumbnail"),
    Page("explorer", "Explorer", "tune"),
    Page("workbench", "Workbench", "edit_note"),
    Page("study", "Study", "grid_on"),
    Page("paper", "Paper results", "article"),
    Page("glossary", "Glossary", "function"),
)


def pages() -> tuple[Page, ...]:
    return (HOME, *LESSONS, *TOOLS)


def find(url: str) -> Page:
    return {page.url: page for page in pages()}[url]
