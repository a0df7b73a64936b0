"""Section 5.6: the table of residuals and gaps on a bang-bang problem."""

from math import sqrt

from pbf_core.catalog import load
from pbf_core.paper.experiment import HS, LGR, TR, Case, Experiment, Part, Results, cases, methods
from pbf_core.paper.findings import claim, converged, iterations, marked, short
from pbf_core.paper.measures import exact_of, gap, has_settled, order
from pbf_core.paper.plots import convergence
from pbf_core.paper.report import Finding, Table
from pbf_core.paper.slopes import fit_slope

MESHES = (8, 32, 128, 512)
TIGHT, MIDDLE, LOOSE = "PBF, ω = 1e-10", "PBF, ω = 1e-7", "PBF, ω = 1e-3"
PENALTIES = {TIGHT: 1e-10, MIDDLE: 1e-7, LOOSE: 1e-3}
PAPER_OPTIMUM = 28.6298010321
# The paper's table: on each mesh, the L² norm of the residual and the gap.
PAPER_TABLE = {
    HS: ((3.2e-2, -1.3e-1), (3.6e-3, -1.3e-1), (1.4e-3, -1.3e-1), (7.0e-4, -1.3e-1)),
    LGR: ((6.1e-3, 1.2), (6.6e-5, 2.2e-2), (1.0e-6, 5.7e-4), (2.1e-6, 9.2e-5)),
    LOOSE: ((4.5e-3, -4.4e-1), (4.2e-3, -4.5e-1), (4.1e-3, -4.5e-1), (4.1e-3, -4.5e-1)),
    MIDDLE: ((1.9e-4, 1.4), (2.5e-5, 3.6e-2), (1.7e-6, 6.9e-4), (1.4e-6, 7.4e-5)),
    TIGHT: ((1.8e-4, 1.4), (7.7e-6, 4.2e-1), (3.4e-7, 9.5e-3), (1.1e-8, 6.1e-4)),
}


def _cases() -> list[Case]:
    variants = {label: {"omega": value, "tau": value} for label, value in PENALTIES.items()}
    return cases(load("reorientation"), {**variants, **methods(LGR, HS, TR)}, MESHES, degree=3)


def _read(results: Results) -> list[Part]:
    both = [each for label in (TIGHT, MIDDLE, LGR) for each in results.by_label[label]]
    return [
        *convergence(results, list(results.by_label))[:2],
        *_optimum_findings(results),
        *_penalty_findings(results),
        *(_infeasibility(results, label) for label in (HS, TR)),
        iterations("Iterations of PBF and LGR", "about 200", *both),
        _table(results),
    ]


def _optimum_findings(results: Results) -> list[Finding]:
    optimum = exact_of(results[TIGHT]).objective
    slopes = [order(results.by_label[label], gap) for label in (LGR, TIGHT)]
    own_slope = fit_slope([1 / n for n in MESHES], [cell[1] for cell in PAPER_TABLE[LGR]])
    return [
        claim(
            "Least time J*",
            f"{PAPER_OPTIMUM:.7f}",
            f"{optimum:.7f}",
            abs(optimum - PAPER_OPTIMUM) < 1e-6,
            "Ours comes from shooting on the switching times. The paper's comes from a penalised "
            f"solve, which undercuts the optimum, here by {short(optimum - PAPER_OPTIMUM)}. That "
            "is just the gap that its table gives for ω = 1e-10 on 512 elements.",
        ),
        claim(
            "Order of the gap for LGR, PBF",
            "at most 1",
            ", ".join(f"{slope:.1f}" for slope in slopes),
            max(slopes) < 1.2,
            "The switching function is zero at a switch, so misplacing one by h costs only h². "
            f"The paper's own LGR column has order {own_slope:.1f}.",
        ),
    ]


def _penalty_findings(results: Results) -> list[Finding]:
    loose, early = results[LOOSE], results.on(LOOSE, 32)
    paper_gap = PAPER_TABLE[LOOSE][-1][1]
    return [
        claim(
            LOOSE,
            "settles early, far from feasible",
            marked(
                f"√r = {short(sqrt(early.residual))} on 32 elements, "
                f"{short(sqrt(loose.residual))} on {loose.elements}",
                loose,
            ),
            has_settled(early, loose) and converged(loose),
        ),
        claim(
            f"{LOOSE}, gap",
            short(paper_gap),
            marked(short(gap(loose)), loose),
            0.5 < gap(loose) / paper_gap < 2,
            "What a value of ω means depends on how the equations are scaled, and the paper does "
            "not print them. Ours are in seconds, with the torque divided by the inertia. So the "
            "table's entries can be compared in their trends only.",
        ),
    ]


def _infeasibility(results: Results, label: str) -> Finding:
    solutions, finest = results.by_label[label], results[label]
    count = sum(map(converged, solutions))
    return claim(
        label,
        "ends at an infeasible point",
        f"converges on {count} of {len(solutions)} meshes, to a gap of {short(gap(finest))}",
        count == 0,
        "The textbook program is feasible: CasADi with IPOPT solves it too. The paper does not "
        "print its equations, end conditions or guess, so what made its own fail is not known.",
    )


def _table(results: Results) -> Table:
    rows = []
    for label, cells in PAPER_TABLE.items():
        for each, (norm, paper_gap) in zip(results.by_label[label], cells, strict=True):
            norms = short(norm), short(sqrt(each.residual))
            gaps = short(paper_gap, "+"), short(gap(each), "+")
            rows.append((label, str(each.elements), *norms, *gaps, each.status.replace("_", " ")))
    columns = ("Method", "Elements", "√r, paper", "√r, ours", "Gap, paper", "Gap, ours", "Status")
    return Table("The paper's table beside ours, each gap from its own J*", columns, tuple(rows))


EXPERIMENT = Experiment(
    "reorientation",
    "Reorientation of a rigid body",
    "5.6",
    f"{MESHES[0]} to {MESHES[-1]} elements, of degree 3 for PBF and LGR. PBF has τ = ω, and "
    "collocation τ = 1e-10. The equations are those of Betts, whom the paper cites.",
    _cases,
    _read,
    is_quick=False,
)
