"""What the comparisons on a singular arc have in common."""

from collections.abc import Sequence

import numpy as np

from pbf_core.analysis.errors import Interval
from pbf_core.paper.experiment import (
    LGR,
    METHOD_OF,
    PAPER_SETTINGS,
    PBF,
    Case,
    Results,
    cases,
    methods,
)
from pbf_core.paper.findings import claim, converged, marked, short
from pbf_core.paper.measures import RINGING, error, exact_of, fine_times, rings, travel
from pbf_core.paper.plots import function_plot
from pbf_core.paper.report import Finding, Plot, Series, Table
from pbf_core.problem import Problem
from pbf_core.solution import Solution

CONTINUOUS = "PBF, continuous control"
LIKE_IPOPT, WEIGHTED = "LGR, IPOPT's barrier", "LGR, that barrier weighted"
# At its default tolerance IPOPT ends with about this barrier parameter on every point alike.
IPOPT_BARRIER = 2.5e-9
DEFINITION = (
    f"A control counts as ringing if its total variation is over {RINGING:g} times the exact one's."
)


def ipopt_tau(problem: Problem) -> float:
    """IPOPT's last barrier parameter as our τ, which is per unit of time and not per point."""
    points = PAPER_SETTINGS["degree"] * PAPER_SETTINGS["elements"]
    return float(IPOPT_BARRIER * points / (problem.model.end.offset - problem.model.start.offset))


def comparison(problem: Problem, **shared: float) -> list[Case]:
    """The four methods, and the variants that come closer to what the paper ran."""
    variants = {
        **methods(),
        CONTINUOUS: {"continuous_controls": True},
        LIKE_IPOPT: {"method": "lgr", "tau": ipopt_tau(problem), "weighted_barrier": False},
        WEIGHTED: {"method": "lgr", "tau": ipopt_tau(problem)},
    }
    return cases(problem, variants, (), **shared)


def behaviour(solution: Solution, arc: Interval | None = None) -> str:
    does = "rings" if rings(solution, arc) else "does not ring"
    return f"{does}, with error {short(error(solution, arc))}"


def ringing_claim(
    subject: str, solution: Solution, arc: Interval | None = None, why: str = ""
) -> Finding:
    """The paper's claim that a method rings."""
    holds = converged(solution) and rings(solution, arc)
    return claim(subject, "rings", marked(behaviour(solution, arc), solution), holds, why)


def barrier_explanation(results: Results, arc: Interval | None = None) -> str:
    like_ipopt = results[LIKE_IPOPT]
    return (
        "The optimiser's barrier makes the difference. The paper's collocation has one that "
        "weights all points alike, as IPOPT does, and IPOPT stops at what we would call "
        f"τ = {short(like_ipopt.tau)}. With that barrier our LGR {behaviour(like_ipopt, arc)}. "
        f"With the quadrature weights at the same τ it {behaviour(results[WEIGHTED], arc)}."
    )


def control_plots(results: Results, arc: Interval) -> list[Plot]:
    """Each method's control, and a closer look at the errors on the singular arc."""
    errors = []
    for label, variant in (LIKE_IPOPT, 1), (LGR, 0), (PBF, 0):
        solution = results[label]
        times = fine_times(solution, arc)
        off = np.subtract(solution.evaluate("u", times), exact_of(solution).evaluate("u", times))
        errors.append(Series(marked(label, solution), solution.method, times, off, variant))
    return [
        *(function_plot(label, results[label]) for label in METHOD_OF),
        function_plot(LIKE_IPOPT, results[LIKE_IPOPT], variant=1),
        Plot("curves", "Error on the singular arc", "time t", "u − u*", tuple(errors)),
    ]


def error_table(results: Results, intervals: Sequence[Interval], arc: Interval) -> Table:
    def span(interval: Interval) -> str:
        return f"[{interval[0]:.3g}, {interval[1]:.3g}]"

    rows = tuple(
        (
            marked(label, solution),
            *(short(error(solution, interval)) for interval in intervals),
            f"{travel(solution, arc):.1f}",
        )
        for label, (solution,) in results.by_label.items()
    )
    columns = ("Method", *(f"On {span(each)}" for each in intervals), "Variation")
    title = f"L² errors of the control, and its variation on {span(arc)} over the exact one's"
    return Table(title, columns, rows)
