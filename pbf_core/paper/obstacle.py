"""Section 5.7: two guesses lead to two local minima."""

import numpy as np

from pbf_core.catalog import exact_solution, load
from pbf_core.paper.experiment import LGR, METHOD_OF, PBF, Case, Experiment, Part, Results, cases
from pbf_core.paper.findings import claim, iterations, marked, short
from pbf_core.paper.measures import exact_of, fine_times, gap
from pbf_core.paper.report import Finding, Plot, Series, Table
from pbf_core.solution import Solution

ROUTES = ("above", "below")


def _cases() -> list[Case]:
    return [
        case
        for route in ROUTES
        for label in (PBF, LGR)
        for case in cases(
            load(f"obstacle_{route}"), {f"{label}, {route}": {"method": METHOD_OF[label]}}
        )
    ]


def _read(results: Results) -> list[Part]:
    pbf, lgr = ([results[f"{label}, {route}"] for route in ROUTES] for label in (PBF, LGR))
    rows = tuple(
        (
            marked(label, each),
            f"{each.objective:.7f}",
            f"{exact_of(each).objective:.7f}",
            short(gap(each), "+"),
            short(each.bound_violation),
        )
        for label, (each,) in results.by_label.items()
    )
    return [
        *map(_plane, ROUTES, pbf),
        *map(_route, ROUTES, pbf),
        iterations("Iterations of PBF, the two routes", "52, 58", *pbf),
        iterations("Iterations of LGR, the two routes", "51, 51", *lgr),
        Table("Final times", ("Method", "Time", "Exact", "Gap", "Worst violation"), rows),
    ]


def _route(route: str, solution: Solution) -> Finding:
    intended = exact_solution(solution.problem)
    assert intended is not None
    ours = f"time {solution.objective:.6f}, exact {intended.objective:.6f}"
    found = solution.status == "solved" and abs(solution.objective - intended.objective) < 1e-3
    return claim(f"PBF from a guess {route}", "finds that route", marked(ours, solution), found)


def _plane(route: str, solution: Solution) -> Plot:
    problem, exact = solution.problem, exact_of(solution)
    fractions, turn = np.linspace(0, 1, 41), np.linspace(0, 2 * np.pi, 121)
    end = np.array([problem.model.parameter_guesses["tf"]])
    guess = [problem.model.function_guesses[n](end * fractions, fractions, end) for n in "xy"]
    times, radius = fine_times(solution), problem.constants["R"]
    series = (
        Series("Obstacle", "obstacle", radius * np.cos(turn), 8 + radius * np.sin(turn)),
        Series("Guess", "guess", guess[0], guess[1]),
        Series("Exact", "exact", exact.evaluate("x", times), exact.evaluate("y", times)),
        Series(PBF, "pbf", solution.evaluate("x", times), solution.evaluate("y", times)),
    )
    return Plot("plane", marked(f"From a guess {route}", solution), "x", "y", series)


EXPERIMENT = Experiment(
    "obstacle",
    "Obstacle avoidance",
    "5.7",
    "100 elements of degree 5 with ω = τ = 1e-10. The paper gives its guesses and final times only "
    "in the missing plot, so ours are checked against the exact tangents and arc.",
    _cases,
    _read,
)
