"""Section 5.3: a control that is singular throughout."""

from math import pi

from pbf_core.catalog import load
from pbf_core.paper.experiment import LGR, PBF, Case, Experiment, Part, Results, cases, methods
from pbf_core.paper.findings import claim, figure, iterations, marked, short
from pbf_core.paper.measures import error, rings
from pbf_core.paper.plots import function_plot
from pbf_core.paper.ringing import DEFINITION, error_table

# IPOPT ends with about 1e-9 on each of the 500 points, which is this much per unit of time.
IPOPT_TAU = 1e-9 * 500 / (pi / 2)
LOOSE = "PBF, ω = τ = 1e-10"
LIKE_IPOPT, SAME_BUT_WEIGHTED = "LGR, barrier like IPOPT's", "LGR, that barrier weighted"


def _cases() -> list[Case]:
    variants = {
        **methods(),
        LOOSE: {"omega": 1e-10, "tau": 1e-10},
        LIKE_IPOPT: {"method": "lgr", "tau": IPOPT_TAU, "weighted_barrier": False},
        SAME_BUT_WEIGHTED: {"method": "lgr", "tau": IPOPT_TAU},
    }
    return cases(load("aly_chan"), variants, omega=1e-12, tau=1e-14)


def _read(results: Results) -> list[Part]:
    pbf, lgr, like_ipopt = results[PBF], results[LGR], results[LIKE_IPOPT]

    def behaviour(label: str) -> str:
        does = "rings" if rings(results[label]) else "does not ring"
        return f"{does} (error {short(error(results[label]))})"

    return [
        *(function_plot(each, results[each]) for each in (PBF, LGR, LIKE_IPOPT, SAME_BUT_WEIGHTED)),
        figure("PBF's error", 3.7e-6, error(pbf), pbf),
        claim(
            "LGR",
            "does not converge",
            marked(f"error {short(error(lgr))}", lgr),
            error(lgr) > 10 * error(pbf),
            "The barrier decides, not the transcription. With a barrier like IPOPT's, which "
            f"weights all points alike and stops at τ ≈ {short(like_ipopt.tau)}, LGR "
            f"{behaviour(LIKE_IPOPT)}. With the quadrature weights at the same τ it "
            f"{behaviour(SAME_BUT_WEIGHTED)}. PBF needs a small τ just as much: ω = τ = 1e-10 "
            f"gives {short(error(results[LOOSE]))}.",
        ),
        iterations("Iterations of PBF, LGR", "48, 43", pbf, lgr),
        error_table(results, [(0, pi / 2)]),
    ]


EXPERIMENT = Experiment(
    "aly_chan",
    "Aly-Chan problem",
    "5.3",
    "100 elements of degree 5. The paper states no ω or τ; here ω = 1e-12 and τ = 1e-14, for "
    f"every method. {DEFINITION}",
    _cases,
    _read,
)
