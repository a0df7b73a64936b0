"""Problems from public questions and other solvers' suites, each with no options.

    python -m benchmarks.reported

The exit status is 1 unless each is solved within its allowed error and 30 s.
"""

import sys
import time
from pathlib import Path

import pbf_core as pbf
from benchmarks.report import print_header, print_row

FOLDER = Path(__file__).parents[1] / "tests" / "solver" / "reported"
# The relative error allowed, which is as much as each reference is good for.
ALLOWED = {
    "alp_rider": 1e-5,
    "brachistochrone_integral": 1e-4,
    "cyclist_from_rest": 1e-5,
    "digester_month": 2e-2,
    "discount_firm": 1e-5,
    "fit_lynx_good_guess": 1e-5,
    "mountain_car": 3e-6,
    "penicillin": 1e-3,
    "price_four_steps": 3e-6,
    "price_hourly_tanh": 3e-6,
    "quadrotor": 1e-4,
    "seir_cap": 1e-3,
    "seir_cap_quadratic": 1e-5,
    "sled": 1e-5,
    "switch_six_tariffs": 3e-6,
    "switch_two_peaks": 3e-6,
}
FROM_COARSE_MESHES = ("digester_month", "penicillin")  # doing better than these is no error
# These take several seconds, or have several local minima between which rounding can choose.
SLOW = (*FROM_COARSE_MESHES, "alp_rider", "cyclist_from_rest", "quadrotor", "seir_cap", "sled")
MOST_SECONDS = 30


def error_of(name: str, solution: pbf.Solution) -> float:
    problem = solution.problem
    assert problem.reference is not None
    reference = problem.reference.objective
    worse = problem.model.sense * (solution.objective - reference) / abs(reference)
    return max(worse, 0.0) if name in FROM_COARSE_MESHES else abs(worse)


def main() -> int:
    print_header("problem", "status", "error", "allowed", "elements", "iterations", "CPU seconds")
    missed = 0
    for name, allowed in ALLOWED.items():
        problem, started = pbf.load(FOLDER / f"{name}.toml"), time.process_time()
        s = pbf.solve(problem, time_limit=MOST_SECONDS)
        seconds, error = time.process_time() - started, error_of(name, s)
        missed += s.status != "solved" or error > allowed
        figures = f"{error:.0e}", f"{allowed:.0e}", s.elements, s.iterations, f"{seconds:.1f}"
        print_row([name, s.status, *figures])
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
