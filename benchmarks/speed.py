"""The solver against CasADi with IPOPT on Radau collocation, and a warm start against a cold one.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.speed [mesh] [accuracy] [automatic] [warm]

Times are the processor's. The sides take turns, and each counts with its fastest run. Neither is
charged for imports. A ratio above one is in our favour. docs/performance.md explains each table.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import inf
from statistics import geometric_mean
from time import process_time
from typing import Any

import pbf_core as pbf
from benchmarks.peer import solve_with_peer
from benchmarks.peer.solve import PeerSolution
from benchmarks.report import names_in, print_header, print_row, relative_error
from pbf_core.solving import recent

ELEMENTS, DEGREE, WEIGHT = 40, 5, 1e-8
TARGET = 1e-5
MESHES = [10 * 2**doubling for doubling in range(6)]
MOVE = 1.01
MOST_ROUNDS, SECONDS = 7, 0.5  # for each row: turns are taken until either is used up
SLOW = ("dynamic_soaring", "shuttle_reentry")  # their warm starts would double the whole run

# A row's cells, and its ratios; None where there is none.
Row = tuple[list[object], list[float | None]]


def fastest(*sides: Callable[[], Any]) -> list[tuple[float, Any]]:
    """For each side, its least time and the result of that run."""
    best: list[tuple[float, Any]] = [(inf, None)] * len(sides)
    deadline = process_time() + SECONDS
    for _ in range(MOST_ROUNDS):
        for index, side in enumerate(sides):
            began = process_time()
            result = side()
            if (seconds := process_time() - began) < best[index][0]:
                best[index] = seconds, result
        if process_time() > deadline:
            break
    return best


@cache
def formula_caches() -> list[Any]:
    modules = [each for name, each in sys.modules.items() if name.startswith("pbf_core.problem")]
    found = {id(m): m for each in modules for m in vars(each).values() if hasattr(m, "cache_clear")}
    return [each for each in found.values() if each.__module__.startswith("pbf_core.problem")]


def from_text(text: str, **options: Any) -> pbf.Solution:
    """As if the problem had never been seen: only the tables of the reference element are kept."""
    recent.forget()
    for each in formula_caches():
        each.cache_clear()
    return pbf.solve(pbf.loads(text), **options)


def on_mesh(elements: int) -> dict[str, Any]:
    return {"degree": DEGREE, "elements": elements, "omega": WEIGHT, "tau": WEIGHT}


def milliseconds(*seconds: float) -> str:
    return " / ".join(f"{1e3 * each:.1f}" for each in seconds)


def errors(problem: pbf.Problem, ours: pbf.Solution, peer: PeerSolution) -> str:
    sides = (ours, ours.status == "solved"), (peer, peer.solved)
    return " / ".join(
        f"{relative_error(side.objective, problem):.0e}" + ("" if solved else f" ({side.status})")
        for side, solved in sides
    )


def duel(problem: pbf.Problem, our_elements: int, peer_elements: int) -> Row:
    text, options, alone = problem.text or "", on_mesh(our_elements), []

    def run_peer() -> PeerSolution:
        peer = solve_with_peer(text, "lgr", DEGREE, peer_elements)
        alone.append(peer.solve_seconds)
        return peer

    (whole, ours), (solve, _), (peer_whole, peer) = fastest(
        partial(from_text, text, **options), partial(pbf.solve, problem, **options), run_peer
    )
    cells: list[object] = [milliseconds(whole, peer_whole), milliseconds(solve, min(alone))]
    cells += [f"{ours.iterations} / {peer.iterations}", errors(problem, ours, peer)]
    return cells, [peer_whole / whole, min(alone) / solve]


def same_mesh(name: str) -> Row:
    return duel(pbf.load(name), ELEMENTS, ELEMENTS)


def same_accuracy(name: str) -> Row:
    """Each side has the coarsest of `MESHES` on which it comes within `TARGET` of the reference."""
    problem = pbf.load(name)
    ours = coarsest(problem, lambda elements: pbf.solve(problem, **on_mesh(elements)))
    peer = coarsest(problem, partial(solve_with_peer, problem.text or "", "lgr", DEGREE))
    meshes = f"{ours or 'none'} / {peer or 'none'}"
    if not (ours and peer):
        return [meshes, *[""] * 4], [None, None]
    cells, ratios = duel(problem, ours, peer)
    return [meshes, *cells], ratios


def coarsest(problem: pbf.Problem, solve: Callable[[int], Any]) -> int | None:
    return next((n for n in MESHES if relative_error(solve(n).objective, problem) <= TARGET), None)


def refining_peer(text: str) -> Iterator[tuple[int, PeerSolution]]:
    """Doubles its mesh, each time from the last solution, until two objectives agree."""
    last = None
    for elements in MESHES:
        peer = solve_with_peer(text, "lgr", DEGREE, elements, earlier=last)
        yield elements, peer
        if last and peer.solved and abs(peer.objective / last.objective - 1) <= TARGET:
            return
        last = peer if peer.solved else None


def automatic(name: str) -> Row:
    """Both sides must find their mesh and check it. Then the peer is told its mesh beforehand."""
    problem = pbf.load(name)
    text = problem.text or ""
    (seconds, ours), (peer_seconds, runs) = fastest(
        partial(from_text, text, tolerance=TARGET), lambda: list(refining_peer(text))
    )
    enough = [n for n, run in runs if relative_error(run.objective, problem) <= TARGET]
    cells: list[object] = [f"{ours.elements} / {runs[-1][0]}", errors(problem, ours, runs[-1][1])]
    if not enough:
        return [*cells, f"{milliseconds(seconds)} / not reached", ""], [None, None]
    [(told, _)] = fastest(partial(solve_with_peer, text, "lgr", DEGREE, enough[0]))
    cells += [milliseconds(seconds, peer_seconds), milliseconds(told)]
    return cells, [peer_seconds / seconds, told / seconds]


def warm_start(name: str) -> Row:
    problem = pbf.load(name)
    constant = next(iter(problem.constants))
    moved = problem.with_constants(**{constant: MOVE * problem.constants[constant]})
    cells: list[object] = [constant]
    ratios: list[float | None] = []
    for options in (on_mesh(ELEMENTS), {}):
        solve = partial(pbf.solve, moved, **options)
        earlier = pbf.solve(problem, **options)
        (quick, warm), (slow, cold) = fastest(partial(solve, warm_start=earlier), solve)
        remark = "" if warm.status == cold.status else f" ({warm.status} / {cold.status})"
        cells += [milliseconds(quick, slow), f"{warm.iterations} / {cold.iterations}{remark}"]
        ratios.append(slow / quick)
    return cells, ratios


def print_table(row_of: Callable[[str], Row], names: list[str], titles: list[str]) -> None:
    print_header("problem", *titles)
    found = []
    for name in names:
        cells, ratios = row_of(name)
        print_row([name, *cells, *(f"{ratio:.1f}" if ratio else "" for ratio in ratios)])
        found.append(ratios)
    means = [geometric_mean(filter(None, column)) for column in zip(*found, strict=True)]
    print_row(["geometric mean", *[""] * len(cells), *(f"**{mean:.2f}**" for mean in means)])
    print()


def main() -> None:
    paper, outside = names_in("paper"), names_in("outside")
    duels = ["text to answer, ms", "solve alone, ms", "iterations", "error in F"]
    duels += ["ratio from text", "ratio alone"]
    refined = ["elements", "error in F", "text to answer, ms", "peer told its mesh, ms"]
    warm = ["constant", "given mesh, ms", "iterations", "automatic, ms", "iterations"]
    tables = {
        "mesh": (same_mesh, paper, duels),
        "accuracy": (same_accuracy, paper, ["elements", *duels]),
        "automatic": (automatic, outside, [*refined, "ratio", "ratio if told"]),
        "warm": (
            warm_start,
            [name for name in paper + outside if pbf.load(name).constants and name not in SLOW],
            [*warm, "ratio on the mesh", "ratio automatic"],
        ),
    }
    parser = argparse.ArgumentParser(description="Pairs are ours / the peer's, or warm / cold.")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=" or ".join(tables))
    chosen = parser.parse_args().tables or list(tables)
    if unknown := set(chosen) - set(tables):
        parser.error(f"there is no table {min(unknown)}")
    for name in chosen:
        print_table(*tables[name])


if __name__ == "__main__":
    main()
