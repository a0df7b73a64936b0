"""The numerical experiments of Neuenhofen and Kerrigan's section 5, recomputed.

Each gives a `Report`: the paper's numbers and claims beside ours, with a verdict that follows from
the computed numbers, and the data of the plots.
"""

from collections.abc import Callable
from difflib import get_close_matches

import pbf_core as pbf
from pbf_core.paper import (
    aly_chan,
    obstacle,
    pendulum,
    regulator,
    reorientation,
    singular_quadratic,
    sparsity,
    state_constrained,
    van_der_pol,
)
from pbf_core.paper.experiment import Experiment
from pbf_core.paper.report import Report

__all__ = ["EXPERIMENTS", "MISSING_PLOTS", "Experiment", "Report", "find", "reproduce"]

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        singular_quadratic.EXPERIMENT,
        regulator.EXPERIMENT,
        aly_chan.EXPERIMENT,
        state_constrained.EXPERIMENT,
        sparsity.EXPERIMENT,
        van_der_pol.EXPERIMENT,
        reorientation.EXPERIMENT,
        obstacle.EXPERIMENT,
        *pendulum.EXPERIMENTS,
    )
}
MISSING_PLOTS = (
    "Our copy of the paper lacks its plots, so only the numbers and claims in its text and table "
    "are quoted. An error agrees if it is within a factor of two of the paper's."
)

# Takes the solves that are finished, their total, and what is solved next.
Progress = Callable[[int, int, str], None]


def find(name: str) -> Experiment:
    if name not in EXPERIMENTS:
        close = get_close_matches(name.lower(), EXPERIMENTS, n=1)
        hint = f"Did you mean {close[0]}? " if close else ""
        raise pbf.ProblemError(
            f"There is no experiment {name!r}. {hint}They are: {', '.join(EXPERIMENTS)}."
        )
    return EXPERIMENTS[name]


def reproduce(name: str, progress: Progress | None = None) -> Report:
    """Run one experiment, a solve at a time."""
    experiment = find(name)
    planned, solutions = experiment.cases(), list[pbf.Solution]()
    for case in planned:
        if progress:
            about = f"{case.label} on {case.options['elements']} elements"
            progress(len(solutions), len(planned), about)
        solutions.append(pbf.solve(case.problem, **case.options))
    return experiment.report(solutions)
