"""Section 5.5: two bang arcs, then a singular arc."""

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
from pbf_core.paper.findings import claim, figure, short
from pbf_core.paper.measures import error, exact_of
from pbf_core.paper.ringing import (
    DEFINITION,
    UNWEIGHTED,
    VARIANTS,
    control_plots,
    error_table,
    ringing_claim,
)

ARC = (2.5, 4.0)


def _cases() -> list[Case]:
    return cases(load("van_der_pol"), {**methods(), **VARIANTS})


def _read(results: Results) -> list[Part]:
    def off(label: str) -> str:
        return short(error(results[label], ARC))

    pbf = results[PBF]
    first, second = exact_of(pbf).breaks
    stated = ("0", 0, 7.0e-2), ("t₂", second, 1.2e-2), ("2.5", 2.5, 8.17e-4), ("2.6", 2.6, 9.6e-5)
    return [
        *control_plots(results),
        *(
            figure(f"PBF's error on [{name}, 4]", paper, error(pbf, (start, 4)), pbf)
            for name, start, paper in stated
        ),
        ringing_claim(
            "LGR on [2.5, 4]",
            results[LGR],
            ARC,
            "Textbook LGR, whose control has degree p − 1 on each element, follows the arc and "
            "errs only next to the jump and the final time, also with an unweighted barrier "
            f"(error {off(UNWEIGHTED)}). The paper's LGR has a continuous control, which we have "
            f"not built. Hermite-Simpson ({off(HS)}) and the trapezoidal rule ({off(TR)}), whose "
            "controls are continuous, do ring.",
        ),
        claim("First switch t₁", "1.3667", f"{first:.6f}", abs(first - 1.3667) < 1e-4),
        claim(
            "Second switch t₂",
            "2.4601",
            f"{second:.6f}",
            abs(second - 2.4601) < 1e-4,
            "Ours solves the minimum principle. At the paper's time the state has not yet reached "
            "the singular arc.",
        ),
        error_table(results, [(0, 4), ARC, (2.6, 4)]),
    ]


EXPERIMENT = Experiment(
    "van_der_pol",
    "Van der Pol controller",
    "5.5",
    f"100 elements of degree 5 with ω = τ = 1e-10, as in the paper. {DEFINITION}",
    _cases,
    _read,
)
