"""Time per iteration and peak memory from 100 to 10,000 elements of degree 5, as ratios.

    python -m benchmarks.growth

The time is the median over the iterations of a whole solve, and the least of several solves. It
is processor time: on a busy machine a wall clock slows long iterations more than short ones.
Memory is the peak that `tracemalloc` sees in another, which covers all of NumPy's arrays.
"""

import tracemalloc
from itertools import pairwise
from time import process_time

import numpy as np

import pbf_core as pbf
from benchmarks.report import print_header, print_row

SIZES = {100: 10, 1_000: 4, 10_000: 2}  # elements, and how many solves are timed
ALL_AT_ONCE = """
title = "The cheapest cycle of an oscillator with a given swing"
states = ["x", "v"]
controls = ["u"]
parameters = ["tf"]
time = [0, "tf"]
minimize = "integral(u^2) + tf/10"
subject_to = [
  "x' = v", "v' = u - x - x^3/10 - v/5", "-2 <= u <= 2",
  "x(0) = 0", "x(tf) = x(0)", "v(tf) = v(0)", "integral(x^2) = 3",
]
[guess]
tf = 6
x = "sin(2*pi*t/6)"
v = "cos(2*pi*t/6)"
"""


def seconds_per_iteration(problem: pbf.Problem, elements: int) -> float:
    stamps: list[float] = []
    pbf.solve(problem, elements=elements, callback=lambda _: stamps.append(process_time()))
    return float(np.median(np.diff(stamps)))


def cost(problem: pbf.Problem, elements: int) -> tuple[float, float, str]:
    """Milliseconds per iteration, megabytes, and the status."""
    seconds = min(seconds_per_iteration(problem, elements) for _ in range(SIZES[elements]))
    tracemalloc.start()
    status = pbf.solve(problem, elements=elements).status
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1e3 * seconds, peak / 1e6, status


def main() -> None:
    print_header("problem", "ms per iteration", "growth", "peak MB", "growth", "status")
    for label, problem in {
        "fixed time (Van der Pol)": pbf.load("van_der_pol"),
        "free time (brachistochrone)": pbf.load("brachistochrone"),
        "integral (hanging chain)": pbf.load("hanging_chain"),
        "free time, periodic and integral": pbf.loads(ALL_AT_ONCE),
    }.items():
        *series, statuses = zip(*(cost(problem, elements) for elements in SIZES), strict=True)
        cells = [label]
        for values in series:
            cells.append(", ".join(f"{value:.3g}" for value in values))
            cells.append(", ".join(f"{b / a:.1f}" for a, b in pairwise(values)))
        print_row([*cells, ", ".join(dict.fromkeys(statuses))])


if __name__ == "__main__":
    main()
