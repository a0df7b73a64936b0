"""Key press to redrawn chart in Chromium, as a ratio to a bare Streamlit page.

    python -m benchmarks.presses [URL ...]        such as: explorer ringing

Each enabled slider of a page is stepped through values that nobody has asked the server for,
though a page may solve ahead between presses. After each press the bare page gets one too, so that
both meet the same load on the machine. Some sliders have few stops, so all is repeated on new
servers.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.report import print_header, print_row
from tests.browser.driving import Visitor, chromium, serving
from ui import registry

STEPS = 5  # in each direction
ROUNDS = 3
# The app's sliders and the bare page's. A film's scrubber asks nothing of the server.
SLIDERS = ':is(.slider, [data-testid="stSlider"]) :is([role="slider"], input):visible:enabled'
# The time of the last key press, and of the frame after the last change to any chart.
STOPWATCH = """() => {
  addEventListener('keydown', () => { window.pressed = performance.now(); window.drawn = 0 }, true);
  const inChart = ({target}) => target.closest?.('[data-testid="stVegaLiteChart"]');
  new MutationObserver(changes => changes.some(inChart) && requestAnimationFrame(
    () => setTimeout(() => window.drawn = performance.now())
  )).observe(document.body, {subtree: true, childList: true, attributes: true});
}"""


def press(visitor: Visitor, slider: int, key: str) -> float | None:
    """Milliseconds until the charts were redrawn, or None if they stayed as they were."""
    visitor.page.bring_to_front()
    visitor.page.locator(SLIDERS).nth(slider).press(key)
    visitor.page.wait_for_timeout(150)
    visitor.settle()
    return visitor.page.evaluate("window.drawn ? window.drawn - window.pressed : null")


def open_timed(visitor: Visitor, url: str) -> Visitor:
    visitor.open(url).page.evaluate(STOPWATCH)
    return visitor


def unseen_values(visitor: Visitor, url: str) -> Iterator[float]:
    """Steps all sliders one way, and from a new start the other, so that no setting comes twice."""
    for key in ("ArrowRight", "ArrowLeft"):
        count = open_timed(visitor, url).page.locator(SLIDERS).count()
        for step in range(STEPS if count else 0):
            if (milliseconds := press(visitor, step % count, key)) is not None:
                yield milliseconds


def one_round(urls: list[str]) -> Iterator[tuple[str, float, float]]:
    """For each press the page, its milliseconds, and the bare page's."""
    bare_script = Path(__file__).with_name("bare_page.py")
    with serving() as app, serving(bare_script) as bare_app, chromium() as browser:
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        visitor, bare = Visitor(context.new_page(), app), Visitor(context.new_page(), bare_app)
        for url in urls:
            open_timed(bare, "")
            for milliseconds in unseen_values(visitor, url):
                if (yardstick := press(bare, 0, "ArrowRight")) is not None:
                    yield url, milliseconds, yardstick


def main(urls: list[str]) -> None:
    presses = [timed for _ in range(ROUNDS) for timed in one_round(urls)]
    print_header("page", "presses", "median, ms", "bare page, ms", "ratio")
    for url in urls:
        pairs = [times for page, *times in presses if page == url]
        if not pairs:  # some lessons open on points to drag, with no slider
            print_row([url, 0, "", "", ""])
            continue
        ours, bare = map(median, zip(*pairs, strict=True))
        print_row([url, str(len(pairs)), f"{ours:.0f}", f"{bare:.0f}", f"{ours / bare:.2f}"])


if __name__ == "__main__":
    main(sys.argv[1:] or ["explorer", *(lesson.url for lesson in registry.LESSONS)])
