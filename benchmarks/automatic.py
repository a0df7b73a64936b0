"""Every catalogue problem with no options; with --peer, the outside ones beside CasADi and IPOPT.

    python -m benchmarks.automatic [--peer | --ranges] [NAME ...]

It exits with 1 unless each is solved within 1e-5 of its reference. --ranges instead solves each
problem at both ends of each of its sliders, and lists the ends that are not solved.

The peer has no refinement, so it is given uniform meshes of 10, 20, 40, … elements of degree 5
until its objective is within 1e-5 of the reference. Only that last set-up and solve is charged to
it, as if it had known the mesh. Ours runs at tolerance 1e-5 and never sees the reference.
"""

import sys
from collections.abc import Sequence
from statistics import geometric_mean

import pbf_core as pbf
from benchmarks.report import names_in, print_header, print_row, relative_error
from pbf_core import catalog

TARGET = 1e-5
PEER_MESHES = [10 * 2**doubling for doubling in range(8)]


def fastest(problem: pbf.Problem, **options: float) -> pbf.Solution:
    return min((pbf.solve(problem, "pbf", **options) for _ in range(2)), key=lambda s: s.seconds)


def catalogue_table(names: Sequence[str]) -> bool:
    print_header(
        "problem", "status", "error in F", "reference's precision", "elements", "degree",
        "iterations", "seconds",
    )  # fmt: skip
    right = 0
    for name in names:
        problem = pbf.load(name)
        s = fastest(problem)
        error = relative_error(s.objective, problem)
        right += s.status == "solved" and error <= TARGET
        errors = f"{error:.0e}", f"{catalog.entry(name).precision:.0e}"
        print_row([name, s.status, *errors, s.elements, s.degree, s.iterations, f"{s.seconds:.2f}"])
    print(f"\n{right} of {len(names)} are solved within {TARGET:g} of their reference.")
    return right == len(names)


def ranges_table(names: Sequence[str]) -> bool:
    print_header("problem", "constant", "value", "status")
    solved = []
    for name in names:
        problem = pbf.load(name)
        for constant, ends in problem.ranges.items():
            for end in ends:
                moved = problem.with_constants(**{constant: end})
                status = pbf.solve(moved, **catalog.entry(name).settings).status
                solved.append(status == "solved")
                if status != "solved":
                    print_row([name, constant, end, status])
    print(f"\n{sum(solved)} of {len(solved)} ends are solved.")
    return all(solved)


def peer_time(problem: pbf.Problem) -> tuple[int, float] | None:
    from benchmarks.peer import solve_with_peer

    assert problem.text is not None
    for elements in PEER_MESHES:
        peer = solve_with_peer(problem.text, "lgr", 5, elements, {"max_wall_time": 30.0})
        if peer.solved and relative_error(peer.objective, problem) <= TARGET:
            return elements, peer.setup_seconds + peer.solve_seconds
    return None


def peer_table() -> None:
    print_header(
        "problem", "our error", "our seconds", "peer's elements", "peer's seconds", "ratio"
    )
    ratios = []
    for name in names_in("outside"):
        problem = pbf.load(name)
        ours, peer = fastest(problem, tolerance=TARGET), peer_time(problem)
        error = f"{relative_error(ours.objective, problem):.0e}"
        cells = [name, error if ours.status == "solved" else ours.status, f"{ours.seconds:.2f}"]
        if peer is None:
            print_row([*cells, f"not reached by {PEER_MESHES[-1]}", "", ""])
            continue
        ratios.append(peer[1] / ours.seconds)
        print_row([*cells, peer[0], f"{peer[1]:.2f}", f"{ratios[-1]:.2f}"])
    print_row(["geometric mean", "", "", "", "", f"**{geometric_mean(ratios):.2f}**"])


if __name__ == "__main__":
    chosen = [word for word in sys.argv[1:] if not word.startswith("--")] or catalog.names()
    if "--peer" in sys.argv:
        peer_table()
    else:
        sys.exit(not (ranges_table if "--ranges" in sys.argv else catalogue_table)(chosen))
