"""Section 5.5: two bang arcs, then a singular arc."""

from pbf_core.catalog import load
from pbf_core.paper import ringing
from pbf_core.paper.experiment import LGR, PBF, Case, Experiment, Part, Results
from pbf_core.paper.findings import claim, figure
from pbf_core.paper.measures import error, exact_of

ARC, PAST_THE_JUMP = (2.5, 4.0), (2.6, 4.0)


def _cases() -> list[Case]:
    return ringing.comparison(load("van_der_pol"))


def _read(results: Results) -> list[Part]:
    pbf = results[PBF]
    first, second = exact_of(pbf).breaks
    stated = ("0", 0, 7.0e-2), ("t₂", second, 1.2e-2), ("2.5", 2.5, 8.17e-4), ("2.6", 2.6, 9.6e-5)
    return [
        *ringing.control_plots(results, PAST_THE_JUMP),
        *(
            figure(f"PBF's error on [{name}, 4]", paper, error(pbf, (start, 4)), pbf)
            for name, start, paper in stated
        ),
        ringing.ringing_claim(
            "LGR on [2.5, 4]", results[LGR], ARC, ringing.barrier_explanation(results, ARC)
        ),
        claim("First switch t₁", "1.3667", f"{first:.6f}", abs(first - 1.3667) < 1e-4),
        claim(
            "Second switch t₂",
            "2.4601",
            f"{second:.6f}",
            abs(second - 2.4601) < 1e-4,
            "Ours satisfies the minimum principle. At the paper's time the state has not yet "
            "reached the singular arc.",
        ),
        ringing.error_table(results, [(0, 4), ARC, PAST_THE_JUMP], ARC),
    ]


EXPERIMENT = Experiment(
    "van_der_pol",
    "Van der Pol controller",
    "5.5",
    f"100 elements of degree 5 with ω = τ = 1e-10, as in the paper. {ringing.DEFINITION}",
    _cases,
    _read,
)
