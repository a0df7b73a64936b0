"""Turn computed numbers into verdicts. No verdict is written by hand."""

from dataclasses import replace
from math import isfinite

from pbf_core.paper.report import Finding
from pbf_core.solution import Solution
from pbf_core.solution.records import CONVERGED

UNEXPLAINED = "The cause is not established."


def short(value: float, sign: str = "") -> str:
    """Two significant digits: 0.57, 3.2 or 8.2e-4. A `sign` of "+" shows it always."""
    if not isfinite(value):
        return "no number"
    if value == 0 or 0.0995 <= abs(value) < 99.5:
        return f"{value:{sign}#.2g}".rstrip(".")
    mantissa, exponent = f"{value:{sign}.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def converged(solution: Solution) -> bool:
    return solution.status in CONVERGED


def marked(text: str, *solutions: Solution) -> str:
    """The text, with the status of any solve behind it that did not end as solved."""
    statuses = dict.fromkeys(each.status for each in solutions if each.status != "solved")
    return f"{text} ({', '.join(statuses).replace('_', ' ')})" if statuses else text


def claim(subject: str, paper: str, ours: str, holds: bool, why: str = "") -> Finding:
    """`why` explains a difference, and is dropped where there is none."""
    if holds:
        return Finding(subject, paper, ours, "agrees")
    return Finding(subject, paper, ours, "differs", why or UNEXPLAINED)


def figure(subject: str, paper: float, ours: float, source: Solution, why: str = "") -> Finding:
    """An error agrees if it is within a factor of two of the paper's."""
    holds = converged(source) and paper / 2 <= ours <= 2 * paper
    found = claim(subject, short(paper), marked(short(ours), source), holds, why)
    return replace(found, value=ours)


def iterations(subject: str, paper: str, *solutions: Solution) -> Finding:
    """The optimisers are not the same, so their counts get no verdict."""
    counts = sorted(each.iterations for each in solutions)
    if len(solutions) > 3:
        ours = f"{counts[0]} to {counts[-1]}, median {counts[len(counts) // 2]}"
    else:
        ours = ", ".join(marked(str(each.iterations), each) for each in solutions)
    return Finding(subject, paper, ours, "for information")
