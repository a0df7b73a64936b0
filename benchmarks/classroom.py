"""Thirty visitors on one local server, beside a single visitor.

    python -m benchmarks.classroom [--visitors 30] [--minutes 5]

Each visitor speaks Streamlit's own protocol and nudges a slider every two to six seconds; half are
in the Explorer and half in the lessons. A time runs from the move to the end of the page's script,
without the browser's drawing. For the last two fifths, two more visitors keep starting a heavy
solve and a sweep. The single visitor repeats some of the same moves on a fresh server.
"""

import argparse
import asyncio
import random
import time
from dataclasses import dataclass, field
from itertools import count

import numpy as np
import psutil
from threadpoolctl import threadpool_info

import pbf_core as pbf
from benchmarks.session import Session, visit
from pbf_core import catalog
from tests.browser.driving import Server, serving
from ui import registry, text
from ui.solving.pool import Task
from ui.solving.solves import pool

PAUSE = (2, 6)  # seconds
QUIET_SHARE = 0.6
# Each new number of elements is new work, so the sweep must vary something else.
HEAVY = {
    "explorer": "problem=reorientation&auto=false&elements={}",
    "study": "problem=van_der_pol&vary=omega&warm=false&elements={}",
}


@dataclass
class Log:
    moves: list[tuple[float, float]] = field(default_factory=list)  # when, and how long
    faults: list[str] = field(default_factory=list)
    tables: list[tuple[dict[str, str], str]] = field(default_factory=list)  # URL, and page
    heavy: dict[str, list[float]] = field(default_factory=lambda: {page: [] for page in HEAVY})

    def row(self, name: str, start: float = 0, end: float = np.inf) -> float:
        times = [1e3 * seconds for when, seconds in self.moves if start <= when < end]
        median, slow = np.percentile(times, [50, 95])
        print(f"{name:<28}{len(times):>7}{median:>11.0f}{slow:>9.0f}")
        return float(median)


def page_of(number: int) -> str:
    return registry.LESSONS[number // 2 % len(registry.LESSONS)].url if number % 2 else "explorer"


async def nudge(session: Session, chance: random.Random, log: Log) -> None:
    started = time.monotonic()
    await session.nudge(chance)
    log.moves.append((started, time.monotonic() - started))
    log.faults += session.faults
    if session.page == "explorer":
        log.tables.append((session.query, session.markdown))


async def student(server: str, number: int, until: float, log: Log) -> None:
    chance, pauses = random.Random(number), random.Random(-number)
    await asyncio.sleep(pauses.uniform(0, PAUSE[1]))
    async with visit(server, page_of(number)) as session:
        while time.monotonic() < until:
            await asyncio.sleep(pauses.uniform(*PAUSE))
            await nudge(session, chance, log)


async def hog(server: str, page: str, start: float, log: Log) -> None:
    await asyncio.sleep(start - time.monotonic())
    async with visit(server, page) as session:
        for elements in count(900):
            started = time.monotonic()
            await session.open(HEAVY[page].format(elements))
            log.heavy[page].append(time.monotonic() - started)
            log.faults += session.faults


async def lesson(server: Server, visitors: int, seconds: float, log: Log) -> float:
    """Run the class, print its memory, and give the time at which the heavy work began."""
    start = time.monotonic()
    heavy_from = start + QUIET_SHARE * seconds
    hogs = [asyncio.create_task(hog(server, page, heavy_from, log)) for page in HEAVY]
    students = asyncio.gather(*(student(server, n, start + seconds, log) for n in range(visitors)))
    process = psutil.Process(server.process.pid)
    for tenth in range(1, 11):
        await asyncio.sleep(start + seconds * tenth / 10 - time.monotonic())
        workers = [child.memory_info().rss >> 20 for child in process.children()]
        size = process.memory_info().rss >> 20
        print(f"{seconds * tenth / 10:4.0f} s: server {size} MB, workers {workers} MB", flush=True)
    await students
    for task in hogs:
        task.cancel()
    return heavy_from


async def alone(server: str, visitors: int, moves: int, log: Log) -> None:
    for number in range(visitors):
        chance = random.Random(number)
        async with visit(server, page_of(number)) as session:
            for _ in range(moves):
                await nudge(session, chance, log)


def wrong_answers(log: Log, sample: int = 60) -> int:
    """How many pages showed another objective than their visitor's own settings give."""
    problem, settings = pbf.load("van_der_pol"), catalog.entry("van_der_pol").settings
    wrong = 0
    for query, shown in random.Random(0).sample(log.tables, min(sample, len(log.tables))):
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
    return f"BLAS threads: {here} in the server, {there} in a worker"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--minutes", type=float, default=5)
    arguments = parser.parse_args()
    seconds, together, single = 60 * arguments.minutes, Log(), Log()
    with serving() as server:
        heavy_from = asyncio.run(lesson(server, arguments.visitors, seconds, together))
    with serving() as server:
        moves = round(QUIET_SHARE * seconds / np.mean(PAUSE))
        asyncio.run(
            alone(server, min(arguments.visitors, 2 * len(registry.LESSONS)), moves, single)
        )
    print(f"{'':<28}{'moves':>7}{'median ms':>11}{'95% ms':>9}")
    base = single.row("one visitor")
    quiet = together.row("the class", end=heavy_from)
    busy = together.row("the class, with heavy work", start=heavy_from)
    print(f"median ratios: {quiet / base:.2f} and {busy / base:.2f}")
    for page, times in together.heavy.items():
        print(f"heavy work in the {page}: {len(times)} finished in {sum(times):.0f} s")
    print(f"errors: {len(together.faults)}; wrong answers in a sample: {wrong_answers(together)}")
    print(blas_threads())
    print(*set(together.faults), sep="\n")


if __name__ == "__main__":
    main()
