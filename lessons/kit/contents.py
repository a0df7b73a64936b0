"""The home page's ways into the course, and its list of lessons with the student's progress."""

from html import escape
from pathlib import Path

from ui import registry
from ui.course import COURSE, PARTS, SHORT_WAY
from ui.navigation import link, progress

STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")

# Who comes, what they are told, and the pages that they should take in turn.
WAYS_IN = (
    (
        "New to the field",
        "You need calculus and differential equations, and nothing else.",
        (COURSE[0].slug,),
    ),
    ("Here for PBF", "The idea in three lessons.", SHORT_WAY),
    (
        "Here to solve a problem",
        "Type in your own, or start from one of ours.",
        ("workbench", "explorer"),
    ),
)

ANSWERS = """<div class="answers">
<p>Your answers to the predictions and exercises are kept in this browser, and nowhere else.</p>
<input id="student-name" aria-label="Your name, for the file" placeholder="Your name, for the file">
<button id="download-answers">Download my answers</button>
<button id="forget-answers">Forget them</button>
</div>"""


def ways_in(presenting: bool) -> str:
    cards = (
        f"<section><h2>{who}</h2><p>{about}</p><div>"
        + "".join(link(url, escape(registry.find(url).title), presenting) for url in urls)
        + "</div></section>"
        for who, about, urls in WAYS_IN
    )
    return f'<nav class="pages cards ways" aria-label="Three ways in">{"".join(cards)}</nav>'


def lessons(presenting: bool) -> str:
    cards = (
        f"<section><h3>{escape(part)}</h3>"
        + "".join(
            link(
                entry.slug,
                f"<span>{entry.number}</span><div><b>{escape(entry.title)}</b><br>"
                f"{escape(entry.summary)}</div>{progress(entry.slug)}",
                presenting,
            )
            for entry in entries
        )
        + "</section>"
        for part, entries in PARTS.items()
    )
    return f'<nav class="pages cards" aria-label="The course">{"".join(cards)}</nav>'
