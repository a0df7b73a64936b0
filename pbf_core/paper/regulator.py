"""Section 5.2: a bang arc, then a singular arc."""

from pbf_core.catalog import load
from pbf_core.paper import ringing
from pbf_core.paper.experiment import LGR, PBF, Case, Experiment, Part, Results, cases
from pbf_core.paper.findings import figure, iterations, short
from pbf_core.paper.measures import error, exact_of

NEAR_THE_SWITCH = "PBF, 145 elements"
ARC, PAST_THE_JUMP = (1.5, 5.0), (1.7, 5.0)


def _cases() -> list[Case]:
    problem = load("singular_regulator")
    return ringing.comparison(problem) + cases(problem, {NEAR_THE_SWITCH: {"elements": 145}})


def _read(results: Results) -> list[Part]:
    def off(label: str, interval: tuple[float, float] = ARC) -> str:
        return short(error(results[label], interval))

    pbf, lgr = results[PBF], results[LGR]
    return [
        *ringing.control_plots(results, PAST_THE_JUMP),
        figure(
            "PBF's error on [1.5, 5]",
            1.5e-4,
            error(pbf, ARC),
            pbf,
            f"The jump at t = {exact_of(pbf).breaks[0]:.4f} lies inside an element and disturbs "
            "the next few, so the error depends on where the nodes fall. On [1.7, 5] it is "
            f"{off(PBF, PAST_THE_JUMP)}, and 145 elements, which put a node on the jump, give "
            f"{off(NEAR_THE_SWITCH)} on [1.5, 5]. The paper's continuous control does not explain "
            f"its figure: that gives {off(ringing.CONTINUOUS)}.",
        ),
        ringing.ringing_claim(
            "LGR on [1.5, 5]", lgr, ARC, ringing.barrier_explanation(results, ARC)
        ),
        iterations("Iterations of PBF, LGR", "40, 41", pbf, lgr),
        ringing.error_table(results, [(0, 5), ARC, PAST_THE_JUMP], ARC),
    ]


EXPERIMENT = Experiment(
    "regulator",
    "Singular regulator",
    "5.2",
    "100 elements of degree 5. The paper states no ω or τ; both are 1e-10 here. "
    + ringing.DEFINITION,
    _cases,
    _read,
)
