"""Thirty visitors on one local server, beside a single visitor.

    python -m benchmarks.classroom [--visitors 30] [--minutes 1] [--nudge]

Each visitor speaks Streamlit's own protocol, drags a slider for two seconds, lets go, and rests for
two to six; half are in the Explorer and half in the lessons. With --nudge they move it by one stop
instead. A time runs from a move to its answer, without the browser's drawing. For the last two
fifths, two more visitors keep starting a heavy solve and a sweep. The single visitor makes the same
kind of moves on a fresh server. The command fails if a page did, or showed another's answer, or
gave none within two minutes.
"""

import argparse
import asyncio
import random
import time
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any

import numpy as np
import psutil
from threadpoolctl import threadpool_info

import pbf_core as pbf
from benchmarks.report import print_header, print_row
from benchmarks.session import Session, visit
from pbf_core import catalog
from tests.browser.driving import Server, serving
from ui import registry, text
from ui.solving.pool import Task
from ui.solving.solves import pool

PAUSE = (2, 6)  # seconds
DRAG_SECONDS = 2.0
HAND_SECONDS = 0.1  # from one stop to the next
REACH = 4  # stops to either side of where the slider began
ALONE_SECONDS = 12
QUIET_SHARE = 0.6
SAMPLE = 40  # released pages that are checked against a solve of their own
# Each new number of elements is new work, so the sweep must vary something else.
HEAVY = {
    "explorer": "problem=reorientation&auto=false&elements={}",
    "study": "problem=van_der_pol&vary=omega&warm=false&elements={}",
}


@dataclass
class Log:
    moves: list[tuple[float, float]] = field(default_factory=list)  # when, and how long
    patches: int = 0
    overtime: float = 0  # seconds from the end of the class to its last answer
    megabytes: list[tuple[int, int]] = field(default_factory=list)  # the server's, all workers'
    faults: list[str] = field(default_factory=list)
    tables: list[tuple[dict[str, str], str]] = field(default_factory=list)  # URL, and page
    heavy: dict[str, list[float]] = field(default_factory=lambda: {page: [] for page in HEAVY})

    def row(self, name: str, start: float = 0, end: float = np.inf) -> None:
        times = [1e3 * seconds for when, seconds in self.moves if start <= when < end]
        figures = [len(times), *np.percentile(times or [np.nan], [50, 95, 100])]
        print_row([name, *(f"{figure:,.0f}" for figure in figures)])


def page_of(number: int) -> str:
    return registry.LESSONS[number // 2 % len(registry.LESSONS)].url if number % 2 else "explorer"


async def move(session: Session, slider: dict[str, Any], place: int, held: bool, log: Log) -> None:
    name, value = slider["name"], slider["stops"][place]
    started, query, patches = time.monotonic(), session.query, session.patches
    await session.move(slider, value, held)
    log.moves.append((started, time.monotonic() - started))
    log.patches += session.patches - patches
    log.faults += session.faults
    shown = session.sliders.get(name)
    if not shown or shown["stops"][shown["place"]] != value:
        log.faults.append(f"{session.page}: {name} was moved to {value}, and is not there")
    strays = {key for key, _ in query.items() ^ session.query.items()} - (set() if held else {name})
    if strays:
        log.faults.append(f"{session.page}: moving {name} changed {strays} in the URL")
    if session.page == "explorer" and not held:
        log.tables.append((session.query, session.markdown))


async def gestures(
    session: Session, chance: random.Random, nudge: bool, log: Log
) -> AsyncIterator[None]:
    """One drag or nudge for each step. The hand keeps its pace, so a slow page misses stops."""
    homes = session.sliders
    while names := [name for name in session.sliders if name in homes]:
        slider = homes[chance.choice(names)]
        now = session.sliders[slider["name"]]
        home = min(slider["place"], len(now["stops"]) - 1)
        places = range(max(home - REACH, 0), min(home + REACH + 1, len(now["stops"])))
        route, began = [*places, *places[-2:0:-1]], time.monotonic()
        first = chance.randrange(len(route))
        place = first if not nudge else route.index(_beside(now["place"], places, chance))
        while not nudge and time.monotonic() - began < DRAG_SECONDS:
            await move(session, now, route[place % len(route)], True, log)
            await asyncio.sleep(began + (place - first + 1) * HAND_SECONDS - time.monotonic())
            place = max(place + 1, first + int((time.monotonic() - began) / HAND_SECONDS))
        await move(session, now, route[place % len(route)], False, log)
        yield
    log.faults += [f"{session.page} {session.query} has no slider left", *session.faults]


def _beside(place: int, places: range, chance: random.Random) -> int:
    return chance.choice([each for each in (place - 1, place + 1) if each in places] or places)


async def student(server: str, number: int, until: float, nudge: bool, log: Log) -> None:
    pauses = random.Random(-number)
    await asyncio.sleep(pauses.uniform(0, PAUSE[1]))
    async with visit(server, page_of(number)) as session:
        if not session.sliders:  # this lesson opens on a figure with points only
            session.page = "explorer"
            await session.open("")
        async for _ in gestures(session, random.Random(number), nudge, log):
            if time.monotonic() + PAUSE[0] > until:
                return
            await asyncio.sleep(pauses.uniform(*PAUSE))


async def hog(server: str, page: str, start: float, log: Log) -> None:
    await asyncio.sleep(start - time.monotonic())
    async with visit(server, page) as session:
        for elements in count(900):
            started = time.monotonic()
            await session.open(HEAVY[page].format(elements))
            log.heavy[page].append(time.monotonic() - started)
            log.faults += session.faults


async def load_code(server: str) -> None:
    """As the lecturer does by opening the home page before the class comes."""
    async with visit(server, ""):
        pass


async def lesson(server: Server, visitors: int, seconds: float, nudge: bool, log: Log) -> float:
    """Run the class, and give the time at which the heavy work began."""
    await load_code(server)
    start = time.monotonic()
    heavy_from = start + QUIET_SHARE * seconds
    hogs = [asyncio.create_task(hog(server, page, heavy_from, log)) for page in HEAVY]
    students = asyncio.gather(
        *(student(server, n, start + seconds, nudge, log) for n in range(visitors))
    )
    process = psutil.Process(server.process.pid)
    while not students.done():
        workers = (child.memory_info().rss for child in process.children())
        log.megabytes.append((process.memory_info().rss >> 20, sum(workers) >> 20))
        await asyncio.wait([students], timeout=1)
    await students
    log.overtime = max(when + took for when, took in log.moves) - start - seconds
    for task in hogs:
        if not task.cancel():
            task.result()  # a hog ends early only by an error
    return heavy_from


async def alone(server: str, nudge: bool, log: Log) -> None:
    await load_code(server)
    until = time.monotonic() + ALONE_SECONDS
    for number in takewhile(lambda _: time.monotonic() < until, count()):
        async with visit(server, page_of(number)) as session:
            if session.sliders:
                await anext(gestures(session, random.Random(number), nudge, log), None)


def wrong_answers(log: Log) -> int:
    """How many released pages showed another objective than their visitor's own settings give."""
    problem, settings = pbf.load("van_der_pol"), catalog.entry("van_der_pol").settings
    wrong = 0
    for query, shown in random.Random(0).sample(log.tables, min(SAMPLE, len(log.tables))):
        moved = {name: (int if v.isdigit() else float)(v) for name, v in query.items()}
        wrong += text.number(pbf.solve(problem, **settings | moved).objective, 7) not in shown
    return wrong


def blas_threads() -> str:
    """In this process, which has loaded `ui.solving` as a server does, and in a worker."""
    with pool.watch(object(), Task(threadpool_info, (), {}, False, 60)) as job:
        job.done.wait()
    here, there = (
        max(library["num_threads"] for library in found)
        for found in (threadpool_info(), job.result())
    )
    return f"BLAS threads: {here} in the server, {there} in a worker."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--minutes", type=float, default=1.0)
    parser.add_argument("--nudge", action="store_true")
    arguments = parser.parse_args()
    seconds, together, single = 60 * arguments.minutes, Log(), Log()
    with serving() as server:
        class_time = lesson(server, arguments.visitors, seconds, arguments.nudge, together)
        heavy_from = asyncio.run(class_time)
    with serving() as server:
        asyncio.run(alone(server, arguments.nudge, single))
    print_header("who", "moves", "median, ms", "95th percentile, ms", "longest, ms")
    single.row("one visitor")
    together.row(f"{arguments.visitors} visitors", end=heavy_from)
    together.row("the same, while two more keep starting heavy solves and sweeps", heavy_from)
    faults, wrong = together.faults + single.faults, wrong_answers(together)
    print(f"\nErrors: {len(faults)}.")
    print(f"Wrong answers: {wrong} of {min(SAMPLE, len(together.tables))} pages checked.")
    print(f"The last answer came {max(together.overtime, 0):.1f} s after the end of the class.")
    print(f"Answers that were patches: {together.patches} of {len(together.moves)}.")
    peaks = np.max(together.megabytes, axis=0)
    print(f"Peak memory: {peaks[0]} MB in the server, and {peaks[1]} MB in all its workers.")
    for page, times in together.heavy.items():
        print(f"Heavy work in the {page}: {len(times)} finished in {sum(times):.0f} s.")
    print(blas_threads())
    if faults or wrong:
        raise SystemExit("\n".join(set(faults)) or "A page showed a wrong answer.")


if __name__ == "__main__":
    main()
