"""A cold PBF solve against CasADi with IPOPT on Radau collocation: same mesh, degree and guess.

    python -m benchmarks.speed

The two sides take turns, in rounds over all problems so that a busy spell spoils only a few runs,
and each counts with its fastest. Ours includes the guess, scaling, transcription and all
measurements of the answer. Loading a problem is timed once, by itself.
"""

from statistics import geometric_mean
from time import perf_counter

import pbf_core as pbf
from benchmarks.peer import solve_with_peer
from benchmarks.peer.solve import PeerSolution
from benchmarks.report import names_in, print_header, print_row, relative_error

ELEMENTS, DEGREE, WEIGHT = 40, 5, 1e-8
ROUNDS = 15


class Contest:
    def __init__(self, name: str) -> None:
        self.name = name
        began = perf_counter()
        self.problem = pbf.load(name)
        self.load = perf_counter() - began
        self.times: list[float] = []
        self.peers: list[PeerSolution] = []

    def run(self) -> None:
        began = perf_counter()
        self.ours = pbf.solve(
            self.problem, degree=DEGREE, elements=ELEMENTS, omega=WEIGHT, tau=WEIGHT
        )
        self.times.append(perf_counter() - began)
        self.peers.append(solve_with_peer(self.problem.text or "", "lgr", DEGREE, ELEMENTS))


def compare(contest: Contest) -> tuple[float, float]:
    """Prints a row, and returns the peer's time over ours: with its set-up, and without."""
    name, problem, load, ours = contest.name, contest.problem, contest.load, contest.ours
    peer, best = min(contest.peers, key=lambda run: run.solve_seconds), min(contest.times)
    setup, solve = min(run.setup_seconds for run in contest.peers), peer.solve_seconds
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
    contests = [Contest(name) for name in names_in("paper")]
    for contest in contests * ROUNDS:
        contest.run()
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
    both, alone = zip(*map(compare, contests), strict=True)
    means = (f"**{geometric_mean(ratios):.2f}**" for ratios in (both, alone))
    print_row(["geometric mean", "", "", "", *means, "", ""])


if __name__ == "__main__":
    main()
