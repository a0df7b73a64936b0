"""Section 5.3: a control that is singular throughout."""

from math import pi

from pbf_core.catalog import load
from pbf_core.paper import ringing
from pbf_core.paper.experiment import LGR, PBF, Case, Experiment, Part, Results, cases
from pbf_core.paper.findings import claim, figure, iterations, marked, short
from pbf_core.paper.measures import error

ARC = (0.0, pi / 2)
LOOSE, LOOSER = "PBF, ω = τ = 1e-10", "PBF, IPOPT's τ"


def _cases() -> list[Case]:
    problem = load("aly_chan")
    variants = {LOOSE: {}, LOOSER: {"tau": ringing.ipopt_tau(problem)}}
    return ringing.comparison(problem, omega=1e-12, tau=1e-14) + cases(problem, variants)


def _read(results: Results) -> list[Part]:
    pbf, lgr = results[PBF], results[LGR]
    return [
        *ringing.control_plots(results, ARC),
        figure("PBF's error", 3.7e-6, error(pbf), pbf),
        claim(
            "LGR",
            "does not converge",
            marked(f"error {short(error(lgr))}", lgr),
            error(lgr) > 10 * error(pbf),
            f"{ringing.barrier_explanation(results)} PBF needs a small τ just as much: its error "
            f"is {short(error(results[LOOSER]))} at that τ, and {short(error(results[LOOSE]))} at "
            "ω = τ = 1e-10.",
        ),
        iterations("Iterations of PBF, LGR", "48, 43", pbf, lgr),
        ringing.error_table(results, [ARC], ARC),
    ]


EXPERIMENT = Experiment(
    "aly_chan",
    "Aly-Chan problem",
    "5.3",
    "100 elements of degree 5. The paper states no ω or τ; here ω = 1e-12 and τ = 1e-14, for "
    f"every method. {ringing.DEFINITION}",
    _cases,
    _read,
)
