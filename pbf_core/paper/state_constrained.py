"""Section 5.4: convergence on a regular problem with a state constraint."""

from math import sqrt

from pbf_core.catalog import load
from pbf_core.paper.experiment import HS, LGR, TR, Case, Experiment, Part, Results, cases, methods
from pbf_core.paper.findings import claim, converged, iterations, marked, short
from pbf_core.paper.measures import exact_of, gap, has_settled, order, residual
from pbf_core.paper.plots import convergence, function_plot
from pbf_core.paper.report import Finding

MESHES = (5, 10, 20, 40, 80, 160)
TIGHT, LOOSE = "PBF, ω = 1e-10", "PBF, ω = 1e-5"
RIVALS = (LGR, HS, TR)


def _cases() -> list[Case]:
    variants = {TIGHT: {}, LOOSE: {"omega": 1e-5, "tau": 1e-5}, **methods(*RIVALS)}
    return cases(load("state_constrained"), variants, MESHES)


def _read(results: Results) -> list[Part]:
    optimum = exact_of(results[TIGHT]).objective
    everything = [each for solutions in results.by_label.values() for each in solutions]
    return [
        *convergence(results, (TIGHT, LOOSE, *RIVALS)),
        *(function_plot(f"{TIGHT}, {MESHES[-1]} elements", results[TIGHT], n) for n in ("y1", "u")),
        claim("Optimum", "2.0578660622", f"{optimum:.10f}", abs(optimum - 2.0578660622) < 1e-10),
        *_penalty_findings(results),
        *_collocation_findings(results),
        iterations("Iterations", "about 20", *everything),
    ]


def _penalty_findings(results: Results) -> list[Finding]:
    tight, loose, early = results[TIGHT], results[LOOSE], results.on(LOOSE, 20)
    lead = min(
        results.on(rival, each.elements).residual / each.residual if converged(each) else 0.0
        for each in results.by_label[TIGHT]
        for rival in (LOOSE, *RIVALS)
    )
    return [
        claim(
            LOOSE,
            "stagnates from 20 elements on",
            f"gap {short(gap(early))} on 20 elements, {short(gap(loose))} on {loose.elements}",
            has_settled(early, loose),
        ),
        claim(
            f"{TIGHT}, residual",
            "the smallest, even on the coarsest mesh",
            f"the next smallest is at least {lead:,.0f} times as large, on every mesh",
            lead > 1,
        ),
        claim(
            f"{TIGHT}, floor of r",
            "about 1e-10",
            marked(short(tight.residual), tight),
            1e-11 < tight.residual < 1e-9,
            f"The floor is proportional to ω²: r/ω² is {loose.residual / loose.omega**2:.0f} at "
            f"ω = 1e-5 and {tight.residual / tight.omega**2:.0f} at ω = 1e-10. The paper's "
            f"figure is nearer to √r, which is {short(sqrt(tight.residual))}, and its "
            "reorientation table does list that norm.",
        ),
    ]


def _collocation_findings(results: Results) -> list[Finding]:
    slopes = [order(results.by_label[label], residual) for label in RIVALS]
    below = [sum(gap(each) < 0 for each in results.by_label[label]) for label in RIVALS]
    return [
        claim(
            "Order of r for LGR, Hermite-Simpson, trapezoidal",
            "1",
            ", ".join(f"{slope:.1f}" for slope in slopes),
            all(abs(slope - 1) < 0.5 for slope in slopes),
            "The control has kinks but no jump, and kinks do not hold a method to first order. "
            f"Even √r falls with order {min(slopes) / 2:.1f} or more.",
        ),
        claim(
            "Objective of LGR, Hermite-Simpson, trapezoidal",
            "well below the optimum",
            f"below it on {', '.join(map(str, below))} of {len(MESHES)} meshes",
            all(count > 0.75 * len(MESHES) for count in below),
            "Here the sign changes with the method and the mesh. Why the paper's collocation "
            "falls short is not established.",
        ),
    ]


EXPERIMENT = Experiment(
    "state_constrained",
    "State-constrained problem",
    "5.4",
    f"{MESHES[0]} to {MESHES[-1]} elements, of degree 5 for PBF and LGR. PBF has τ = ω, and "
    "collocation τ = 1e-10.",
    _cases,
    _read,
)
