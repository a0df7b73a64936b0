"""Processor time and peak memory as the number of states grows, in automatic mode.

    python -m benchmarks.many_states               # every size
    python -m benchmarks.many_states --up-to 20    # the small ones

Each state of the heated rod touches two neighbours, and each of the coupled oscillators touches
all the others. Every solve has a new process with 3 GB of address space, so this needs Linux.
Loading is timed apart from solving. The ratio is of their sum, to that of the smallest size.
"""

import argparse
import json
import os
import subprocess
import sys
from time import process_time

import pbf_core as pbf
from benchmarks.report import print_header, print_row

ADDRESS_SPACE = 3 * 10**9


def rod(n: int) -> str:
    """A rod in n pieces, heated at one end and insulated at the other, to be brought to T = 1."""
    states = [f"T{i}" for i in range(1, n + 1)]
    T = ["u", *states, states[-1]]
    lines = [f"{T[i]}' = {n * n}*({T[i - 1]} - 2*{T[i]} + {T[i + 1]})" for i in range(1, n + 1)]
    lines += [*(f"{state}(0) = 0" for state in states), "0 <= u <= 2"]
    return _file(f"A heated rod in {n} pieces", states, lines)


def coupled(n: int) -> str:
    """Kuramoto's oscillators, each drawn towards all the others, to be brought to the phase 1."""
    states = [f"x{i}" for i in range(n)]
    lines = ["-2 <= u <= 2"]
    for i, own in enumerate(states):
        pulls = " + ".join(f"sin({other} - {own})" for other in states if other != own)
        lines += [f"{own}' = ({pulls})/{n} + u*{i + 1}/{n}", f"{own}(0) = {i}/{n}"]
    return _file(f"{n} coupled oscillators", states, lines)


def _file(title: str, states: list[str], lines: list[str]) -> str:
    misses = " + ".join(f"({state} - 1)^2" for state in states)
    keys = {
        "title": title,
        "states": states,
        "controls": ["u"],
        "time": [0, 1],
        "minimize": f"integral(({misses})/{len(states)} + 0.01*u^2)",
        "subject_to": lines,
    }
    return "\n".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())


MODELS = {"rod": (rod, (10, 20, 50, 99)), "coupled": (coupled, (10, 20))}


def measure_here(model: str, n: int) -> dict[str, float | str]:
    import resource  # Windows has none, and the tests import this module for its problems.

    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    source, start = MODELS[model][0](n), process_time()
    problem, loaded = pbf.loads(source), process_time()
    try:
        solution = pbf.solve(problem)
        status, objective = solution.status, f"{solution.objective:.9g}"
    except MemoryError:
        status, objective = "out of memory", ""
    return {
        "load": loaded - start,
        "solve": process_time() - loaded,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6,
        "objective": objective,
        "status": status,
    }


def report(model: str, sizes: list[int]) -> None:
    # Idle threads of the linear algebra would count as both time and address space.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    smallest = None
    for n in sizes:
        command = [sys.executable, "-m", "benchmarks.many_states", "--one", model, str(n)]
        run = subprocess.run(command, stdout=subprocess.PIPE, env=environment)
        if run.returncode:
            print_row([model, n, *[""] * 5, f"ended with exit status {run.returncode}"])
            continue
        result = json.loads(run.stdout)
        seconds = result["load"] + result["solve"]
        smallest = seconds if n == sizes[0] else smallest
        times = f"{result['load']:.3f}", f"{result['solve']:.2f}"
        ratio = f"{seconds / smallest:.1f}" if smallest else ""
        outcome = f"{result['megabytes']:.0f}", result["objective"], result["status"]
        print_row([model, n, *times, ratio, *outcome])


def main() -> None:
    parser = argparse.ArgumentParser(description="Time and memory as the number of states grows.")
    parser.add_argument("--up-to", type=int, default=sys.maxsize, metavar="STATES")
    parser.add_argument("--one", nargs=2, metavar=("MODEL", "STATES"), help="one solve, as JSON")
    arguments = parser.parse_args()
    if arguments.one:
        print(json.dumps(measure_here(arguments.one[0], int(arguments.one[1]))))
        return
    print_header("model", "states", "load s", "solve s", "ratio", "peak MB", "objective", "status")
    for model, (_, sizes) in MODELS.items():
        report(model, [n for n in sizes if n <= arguments.up_to])


if __name__ == "__main__":
    main()
