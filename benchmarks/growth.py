"""Time per iteration and peak memory from 100 to 10,000 elements of degree 5, as ratios.

    python -m benchmarks.growth

The time is the median over the iterations of a whole solve, and the least of several solves. It
is processor time: on a busy machine a wall clock slows long iterations more than short ones.
Memory is the peak that `tracemalloc` sees in another, which covers all of NumPy's arrays.

A second table has whole solves with no options, for ten times the readings and the phases.
"""

import json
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


def fit(rows: int) -> pbf.Problem:
    random = np.random.default_rng(0)
    times = random.uniform(0, 10, rows)
    seen = np.exp(-times / 4) * np.cos(2 * times) + random.normal(0, 0.05, rows)
    return pbf.loads(f"""
        states = ["x", "v"]
        parameters = ["k", "c"]
        time = [0, 10]
        minimize = "sum((x - seen)^2)"
        subject_to = ["x' = v", "v' = -k*x - c*v"]
        data = {{ t = {times.tolist()}, seen = {seen.tolist()} }}
    """)


def crossing(layers: int, free: bool) -> pbf.Problem:
    """Through layers of different speeds: by the quickest way, or on time with least steering."""
    joins = [f"t{k}" for k in range(1, layers)]
    lines = ["x' = speed*sin(a)", "y' = speed*cos(a)", "x(0) = 0", "y(0) = 0", "-1.5 <= a <= 1.5"]
    if free:
        lines += [f"y({join}) = {k / layers}" for k, join in enumerate(joins, 1)]
        lines += ["x(tf) = 0.5", "y(tf) = 1"]
        text = f'parameters = {[*joins, "tf"]}\ntime = [0, "tf"]\nminimize = "tf"\n'
    else:
        lines += ["x(1) = 0.5"]
        text = 'time = [0, 1]\nminimize = "integral(a^2)"\n'
    text += f'states = ["x", "y"]\ncontrols = ["a"]\nsubject_to = {json.dumps(lines)}\n'
    for k in range(1, layers + 1):
        until = f'until = "{f"t{k}" if free else k / layers}"\n' if k < layers else ""
        text += f"[[phase]]\n{until}constants = {{ speed = {1 + 0.3 * np.sin(k):.4f} }}\n"
    return pbf.loads(text)


def whole_solve(problem: pbf.Problem) -> tuple[float, int, str]:
    """Milliseconds at best, iterations, and the status."""
    seconds = []
    for _ in range(3):
        started = process_time()
        solution = pbf.solve(problem)
        seconds.append(process_time() - started)
    return 1e3 * min(seconds), solution.iterations, solution.status


def by_rows_and_phases() -> None:
    print_header("problem", "ms", "growth", "iterations", "status")
    for label, problems in {
        "100, 1,000 and 10,000 readings": [fit(rows) for rows in (100, 1_000, 10_000)],
        "5 and 50 phases, fixed ends": [crossing(layers, False) for layers in (5, 50)],
        "5 and 50 phases, free ends": [crossing(layers, True) for layers in (5, 50)],
    }.items():
        times, iterations, statuses = zip(*map(whole_solve, problems), strict=True)
        growth = ", ".join(f"{b / a:.1f}" for a, b in pairwise(times))
        cells = [label, ", ".join(f"{each:.0f}" for each in times), growth]
        print_row([*cells, ", ".join(map(str, iterations)), ", ".join(dict.fromkeys(statuses))])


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
    print()
    by_rows_and_phases()


if __name__ == "__main__":
    main()
