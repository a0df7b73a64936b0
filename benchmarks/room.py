"""Check every view and step of every lesson as a room would meet it, in Chromium.

    python -m benchmarks.room [PAGE ...] [--only projector|laptop|phone] [--pictures FOLDER]

On a projector of 1280 × 720 each must fit. On a laptop each view must pass axe-core, have names
that can be said, and its main control within a few Tab stops. On a phone that control must stay
in sight of every chart. The other pages get axe-core and the check of names. It prints
what falls short, and then fails.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from lessons.kit import slides, source
from tests.browser import room
from tests.browser.driving import Visitor, chromium, serving
from ui import address, registry
from ui.course import LISTED

Check = Callable[[Visitor], list[str]]
SCREENS = {"projector": room.PROJECTOR, "laptop": room.PROJECTOR, "phone": room.PHONE}


def visits(slug: str, screen: str) -> Iterator[tuple[address.Preset, Sequence[Check]]]:
    if slug not in LISTED:
        yield from [({}, (room.axe, room.names))] if screen == "laptop" else []
        return
    lesson = source.read(slug)
    views: list[dict[str, str]] = [{}, *({"view": name} for name in list(lesson.views)[1:])]
    if screen == "laptop":
        yield from ((view, (room.axe, room.names, room.keyboard)) for view in views)
    elif screen == "phone":
        yield from ((view, (room.phone,)) for view in views)
    else:
        steps = slides.slides(lesson)
        for step in steps:
            checks = (room.fit, room.axe, room.names) if step.shows == "question" else (room.fit,)
            yield step.preset | {"present": "true"}, checks
        for view in views:
            if not slides.matching(steps, view):
                yield view | {"present": "true"}, (room.fit,)


def tour(visitor: Visitor, screen: str, slugs: Sequence[str], pictures: Path | None) -> int:
    """Print each complaint and a summary, and give the number of views with a complaint."""
    visitor.page.set_viewport_size(SCREENS[screen])
    visitor.open("/glossary?present=true" if screen == "projector" else "/glossary")
    seen, failed, zooms = 0, 0, []
    for slug in slugs:
        for number, (preset, checks) in enumerate(visits(slug, screen), start=1):
            room.move_to(visitor, "" if slug == "home" else slug, preset)
            if pictures:
                visitor.page.screenshot(path=pictures / f"{screen}-{slug}-{number}.png")
            complaints = visitor.faults() + [found for check in checks for found in check(visitor)]
            visitor.script_errors.clear()
            for complaint in complaints:
                print(f"{screen} {address.link(slug, preset)[1:]}: {complaint}", flush=True)
            seen, failed = seen + 1, failed + bool(complaints)
            zooms += [room.zoom(visitor)] if screen == "projector" else []
    shrunk = [zoom for zoom in zooms if zoom < 1]
    smallest = f"; {len(shrunk)} shrank to fit, to {min(shrunk):.0%} at least" if shrunk else ""
    print(f"{screen}: {seen - failed} of {seen} pass{smallest}", flush=True)
    return failed


def main() -> int:
    slugs = [page.url or "home" for page in registry.pages()]
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("pages", nargs="*", metavar="PAGE", help="default: all")
    parser.add_argument("--only", choices=SCREENS)
    parser.add_argument("--pictures", type=Path, help="a folder for a screenshot of each")
    arguments = parser.parse_args()
    if unknown := set(arguments.pages) - set(slugs):
        parser.error(f"no page {', '.join(unknown)}; choose from {', '.join(slugs)}")
    if arguments.pictures:
        arguments.pictures.mkdir(parents=True, exist_ok=True)
    with serving() as server, chromium() as browser:
        # Scenes then hold still, which spares the processor.
        visitor = Visitor(browser.new_page(reduced_motion="reduce"), server)
        failures = [
            tour(visitor, screen, arguments.pages or slugs, arguments.pictures)
            for screen in ([arguments.only] if arguments.only else SCREENS)
        ]
    return int(any(failures))


if __name__ == "__main__":
    sys.exit(main())
