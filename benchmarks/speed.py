"""A cold PBF solve against CasADi with IPOPT on Radau collocation: same mesh, degree and guess.

    python -m benchmarks.speed

The two sides take turns, and each counts with its fastest run. Ours includes the guess, scaling,
transcription and all measurements of the answer. Loading a problem is timed once, by itself.
"""

from statistics import geometric_mean
from time import perf_counter

import pbf_core as pbf
from benchmarks.peer import solve_with_peer
from benchmarks.report import names_in, print_header, print_row, relative_error

ELEMENTS, DEGREE, WEIGHT = 40, 5, 1e-8
RUNS = 7


def compare(name: str) -> tuple[float, float]:
    """Prints a row, and returns the peer's time over ours: with its set-up, and without."""
    began = perf_counter()
    problem = pbf.load(name)
    load = perf_counter() - began
    assert problem.text is not None
    times, peers = [], []
    for _ in range(RUNS):
        began = perf_counter()
        ours = pbf.solve(problem, degree=DEGREE, elements=ELEMENTS, omega=WEIGHT, tau=WEIGHT)
        times.append(perf_counter() - began)
        peers.append(solve_with_peer(problem.text, "lgr", DEGREE, ELEMENTS))
    peer, best = peers[0], min(times)
    setup, solve = min(p.setup_seconds for p in peers), min(p.solve_seconds for p in peers)
    print_row(
        [
            name
            + ("" if ours.status == "solved" else f" (ours {ours.status})")
            + ("" if peer.solved else f" (peer {peer.status})"),
            f"{1e3 * load:.0f}",
            f"{1e3 * best:.1f}",
            f"{1e3 * setup:.0f} + {1e3 * solve:.0f}",
            f"{(setup + solve) / best:.1f}",
            f"{solve / best:.1f}",
            f"{ours.iterations} / {peer.iterations}",
            " / ".join(f"{relative_error(side.objective, problem):.0e}" for side in (ours, peer)),
        ]
    )
    return (setup + solve) / best, solve / best


def main() -> None:
    print_header(
        "problem",
        "our load, ms",
        "our solve, ms",
        "peer set-up + solve, ms",
        "ratio to both",
        "ratio to solve",
        "iterations, ours / peer",
        "error in F, ours / peer",
    )
    both, alone = zip(*map(compare, names_in("paper")), strict=True)
    means = (f"**{geometric_mean(ratios):.1f}**" for ratios in (both, alone))
    print_row(["geometric mean", "", "", "", *means, "", ""])


if __name__ == "__main__":
    main()
