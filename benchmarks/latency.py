"""New pictures a second in Chromium, while the controls of a page's opening view are dragged.

    python -m benchmarks.latency [URL ...]        such as: explorer ringing

Each control is held and moved through values that the server has not been asked for, always with
the next one waiting, so the page sets the pace. A picture is an answer that changed a chart on the
screen. The processor times of the server and the browser, for each picture, depend less on the
machine's load than the rate does. `benchmarks.presses` times single key presses.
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

MOST_CONTROLS = 4
MOST_MOVES, MOST_SECONDS = 12, 2.0  # for each control
CONTROLS = ".slider input:visible:enabled, .grip:not(.grip + .grip):visible"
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
    server = psutil.Process(visitor.server.process.pid)
    servers = [server, *server.children(recursive=True)]
    browsers = [each for each in psutil.Process().children(recursive=True) if each not in servers]
    before = processor_seconds(servers), processor_seconds(browsers)
    pictures, seconds = control.evaluate(SWEEP, [MOST_MOVES, MOST_SECONDS])
    used = processor_seconds(servers) - before[0], processor_seconds(browsers) - before[1]
    control.dispatch_event("keyup")
    visitor.settle()
    return Drag(control.get_attribute("aria-label") or "", pictures, seconds, *used)


def drags(visitor: Visitor, url: str) -> list[Drag]:
    controls = visitor.open(url).page.locator(CONTROLS)
    found = []
    for place in range(min(controls.count(), MOST_CONTROLS)):
        if place < controls.count():
            found.append(drag(visitor, controls.nth(place)))
        if visitor.page.url != f"{visitor.server}/{url}":
            visitor.page.go_back()
            visitor.settle()
    return [each for each in found if each.pictures]


def row(url: str, found: list[Drag]) -> list[str]:
    if not found:
        return [url or "home", "0", "", "", "", "no control on the opening view changes a chart"]
    pictures = sum(each.pictures for each in found)
    slowest = min(found, key=lambda each: each.pictures / each.seconds)
    return [
        url or "home",
        str(pictures),
        f"{pictures / sum(each.seconds for each in found):.1f}",
        f"{1e3 * sum(each.server for each in found) / pictures:.0f}",
        f"{1e3 * sum(each.browser for each in found) / pictures:.0f}",
        f"{slowest.pictures / slowest.seconds:.1f}, {slowest.control}",
    ]


def main(urls: list[str]) -> None:
    print_header("page", "pictures", "a second", "server, ms", "browser, ms", "slowest control")
    with serving() as server, chromium() as browser:
        visitor = Visitor(browser.new_page(viewport={"width": 1366, "height": 768}), server)
        drags(visitor, "")  # so that neither the server nor the browser is still loading code
        for url in urls:
            print_row(row(url, drags(visitor, url)))


if __name__ == "__main__":
    main(sys.argv[1:] or ["explorer", *(lesson.url for lesson in registry.LESSONS)])
