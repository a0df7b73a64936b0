"""What the four comparisons on a singular arc have in common."""

from collections.abc import Sequence

from pbf_core.analysis.errors import Interval
from pbf_core.paper.experiment import METHOD_OF, Results
from pbf_core.paper.findings import claim, converged, marked, short
from pbf_core.paper.measures import RINGING, error, rings, travel
from pbf_core.paper.plots import function_plot
from pbf_core.paper.report import Finding, Plot, Table
from pbf_core.solution import Solution

CONTINUOUS, UNWEIGHTED = "PBF, continuous control", "LGR, unweighted barrier"
VARIANTS = {
    CONTINUOUS: {"continuous_controls": True},
    UNWEIGHTED: {"method": "lgr", "weighted_barrier": False},
}
DEFINITION = (
    f"A control counts as ringing if its total variation is over {RINGING:g} times the exact one's."
)


def ringing_claim(
    subject: str, solution: Solution, interval: Interval | None = None, why: str = ""
) -> Finding:
    """The paper's claim that a method rings."""
    does = rings(solution, interval)
    ours = f"{'rings' if does else 'does not ring'}: error {short(error(solution, interval))}"
    return claim(subject, "rings", marked(ours, solution), does and converged(solution), why)


def control_plots(results: Results, interval: Interval | None = None) -> list[Plot]:
    return [function_plot(label, results[label], "u", interval) for label in METHOD_OF]


def error_table(results: Results, intervals: Sequence[Interval]) -> Table:
    """Every variant's error on each interval, and its total variation on the last."""
    spans = [f"[{start:.3g}, {end:.3g}]" for start, end in intervals]
    rows = tuple(
        (
            marked(label, results[label]),
            *(short(error(results[label], interval)) for interval in intervals),
            f"{travel(results[label], intervals[-1]):.2f}",
        )
        for label in results.by_label
    )
    columns = ("Method", *(f"Error on {span}" for span in spans), f"Variation on {spans[-1]}")
    return Table("L² errors of the control, and its variation over the exact one's", columns, rows)
