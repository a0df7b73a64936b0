"""Section 5.2: a bang arc, then a singular arc."""

from pbf_core.catalog import load
from pbf_core.paper.experiment import (
    HS,
    LGR,
    PBF,
    TR,
    Case,
    Experiment,
    Part,
    Results,
    cases,
    methods,
)
from pbf_core.paper.findings import figure, iterations, short
from pbf_core.paper.measures import error, exact_of
from pbf_core.paper.ringing import (
    CONTINUOUS,
    DEFINITION,
    UNWEIGHTED,
    VARIANTS,
    control_plots,
    error_table,
    ringing_claim,
)

ON_THE_SWITCH = "PBF, 145 elements"
ARC, PAST_THE_JUMP = (1.5, 5.0), (1.7, 5.0)


def _cases() -> list[Case]:
    return cases(
        load("singular_regulator"), {**methods(), **VARIANTS, ON_THE_SWITCH: {"elements": 145}}
    )


def _read(results: Results) -> list[Part]:
    def off(label: str, interval: tuple[float, float] = ARC) -> str:
        return short(error(results[label], interval))

    pbf = results[PBF]
    return [
        *control_plots(results),
        figure(
            "PBF's error on [1.5, 5]",
            1.5e-4,
            error(pbf, ARC),
            pbf,
            f"The jump at t = {exact_of(pbf).breaks[0]:.4f} lies inside an element and disturbs "
            f"the next few, so the error depends on where the nodes fall. On [1.7, 5] it is "
            f"{off(PBF, PAST_THE_JUMP)}, and 145 elements, which put a node on the jump, give "
            f"{off(ON_THE_SWITCH)} on [1.5, 5]. The paper's continuous control does not close the "
            f"difference: it gives {off(CONTINUOUS)}.",
        ),
        ringing_claim(
            "LGR on [1.5, 5]",
            results[LGR],
            ARC,
            "Textbook LGR, whose control has degree p − 1 on each element, follows the arc, also "
            f"with an unweighted barrier (error {off(UNWEIGHTED)}). The paper's LGR has a "
            f"continuous control, which we have not built. Hermite-Simpson ({off(HS)}) and the "
            f"trapezoidal rule ({off(TR)}), whose controls are continuous, do ring.",
        ),
        iterations("Iterations of PBF, LGR", "40, 41", pbf, results[LGR]),
        error_table(results, [(0, 5), ARC, PAST_THE_JUMP]),
    ]


EXPERIMENT = Experiment(
    "regulator",
    "Singular regulator",
    "5.2",
    f"100 elements of degree 5. The paper states no ω or τ; both are 1e-10 here. {DEFINITION}",
    _cases,
    _read,
)
