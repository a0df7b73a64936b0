"""New pictures a second in Chromium, while the controls of a page's opening view are dragged.

    python -m benchmarks.latency [URL ...]        such as: explorer ringing

Each control is held and moved through values that the server has not been asked for, always with
the next one waiting, so the page sets the pace. A picture is an answer that changed a chart on the
screen, and the time runs from the first move to the last picture. The processor times of the server
and the browser, for each picture, depend less on the machine's load than the rate does.
`benchmarks.presses` times single key presses.
"""

import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import Locator

from benchmarks.report import print_header, print_row
from tests.browser.driving import Visitor, chromium, serving
from ui import registry

TARGETS = (8, 3)  # pictures a second
MOST_CONTROLS = 4
MOST_MOVES, MOST_SECONDS = 12, 1.0  # for each control
CONTROLS = ".slider input:visible:enabled, .grip:not(.grip + .grip):visible"
# A slider first goes back to where it began, which spares a step back in the history.
LET_GO = """control => {
  if (control.scale) control.value = control.scale.place;
  control.dispatchEvent(new Event("keyup"));
}"""
SWEEP = Path(__file__).with_name("sweep.js").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Drag:
    """Seconds on the clock, and of the processor in the server and in the browser."""

    control: str
    pictures: int
    seconds: float
    server: float
    browser: float


def processor_seconds(processes: list[psutil.Process]) -> float:
    total = 0.0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:2])
    return total


def drag(visitor: Visitor, control: Locator) -> Drag:
    name = (control.get_attribute("aria-label") or "").replace("|", r"\|")  # for a table's cell
    server = psutil.Process(visitor.server.process.pid)
    servers = [server, *server.children(recursive=True)]
    browsers = [each for each in psutil.Process().children(recursive=True) if each not in servers]
    before = processor_seconds(servers), processor_seconds(browsers)
    pictures, seconds = control.evaluate(SWEEP, [MOST_MOVES, MOST_SECONDS])
    used = processor_seconds(servers) - before[0], processor_seconds(browsers) - before[1]
    return Drag(name, pictures, seconds, *used)


def put_back(visitor: Visitor, control: Locator, url: str) -> None:
    """Let go, and return to the opening view."""
    control.evaluate(LET_GO)
    if visitor.settle().page.url != f"{visitor.server}/{url}":
        visitor.page.go_back()
        visitor.settle()


def drags(visitor: Visitor, url: str) -> list[Drag]:
    controls = visitor.open(url).page.locator(CONTROLS)
    found = []
    for place in range(min(controls.count(), MOST_CONTROLS)):
        if place:
            put_back(visitor, controls.nth(place - 1), url)
        found.append(drag(visitor, controls.nth(place)))
    return [each for each in found if each.pictures]


def rate(found: list[Drag]) -> float:
    return sum(each.pictures for each in found) / (sum(each.seconds for each in found) or 1)


def row(url: str, found: list[Drag]) -> list[str]:
    if not found:
        return [url or "home", "0", "", "", "", "no control on the opening view changes a chart"]
    pictures = sum(each.pictures for each in found)
    slowest = min(found, key=lambda each: each.pictures / each.seconds)
    return [
        url or "home",
        str(pictures),
        f"{rate(found):.1f}",
        f"{1e3 * sum(each.server for each in found) / pictures:.0f}",
        f"{1e3 * sum(each.browser for each in found) / pictures:.0f}",
        f"{slowest.pictures / slowest.seconds:.1f}, {slowest.control}",
    ]


def main(urls: list[str]) -> None:
    print_header("page", "pictures", "a second", "server, ms", "browser, ms", "slowest control")
    with serving() as server, chromium() as browser:
        visitor = Visitor(browser.new_page(viewport={"width": 1366, "height": 768}), server)
        drags(visitor, "")  # so that neither the server nor the browser is still loading code
        rates = {}
        for url in urls:
            found = drags(visitor, url)
            print_row(row(url, found))
            rates[url or "home"] = rate(found)
    print()
    for target in TARGETS:
        below = [url for url, reached in rates.items() if reached < target]
        print(f"Below {target} a second: {', '.join(below) or 'none'}.")


if __name__ == "__main__":
    main(sys.argv[1:] or ["explorer", *(lesson.url for lesson in registry.LESSONS)])
