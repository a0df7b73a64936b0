"""Every catalogue problem with no options; with --peer, the outside ones beside CasADi and IPOPT.

    python -m benchmarks.automatic [--peer]

The peer has no refinement, so it is given uniform meshes of 10, 20, 40, … elements of degree 5
until its objective is within 1e-5 of the reference. Only that last set-up and solve is charged to
it, as if it had known the mesh. Ours runs at tolerance 1e-5 and never sees the reference.
"""

import sys
from statistics import geometric_mean

import pbf_core as pbf
from benchmarks.report import names_in, print_header, print_row, relative_error
from pbf_core import catalog

TARGET = 1e-5
PEER_MESHES = [10 * 2**doubling for doubling in range(8)]


def fastest(problem: pbf.Problem, **options: float) -> pbf.Solution:
    return min((pbf.solve(problem, "pbf", **options) for _ in range(2)), key=lambda s: s.seconds)


def catalogue_table() -> None:
    print_header("problem", "status", "error in F", "elements", "degree", "iterations", "seconds")
    for name in catalog.names():
        problem = pbf.load(name)
        s = fastest(problem)
        error = f"{relative_error(s.objective, problem):.0e}"
        print_row([name, s.status, error, s.elements, s.degree, s.iterations, f"{s.seconds:.2f}"])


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
    peer_table() if "--peer" in sys.argv[1:] else catalogue_table()
