"""Section 5.1: collocation rings on a convex quadratic problem."""

from pbf_core.catalog import load
from pbf_core.paper.experiment import (
    LGR,
    METHOD_OF,
    PBF,
    Case,
    Experiment,
    Part,
    Results,
    cases,
    methods,
)
from pbf_core.paper.findings import claim, converged, marked, short
from pbf_core.paper.measures import error, order, rings
from pbf_core.paper.plots import function_plot
from pbf_core.paper.report import Table
from pbf_core.paper.ringing import DEFINITION, ringing_claim
from pbf_core.solution import Solution

MESHES = (10, 20, 40)
CHAINS = (2, 3, 4)
# Ringing gains so little cost that a larger barrier would damp it, and hide what the method does.
TAU = 1e-14


def _cases() -> list[Case]:
    found = cases(load("singular_quadratic"), methods(), MESHES, degree=2, tau=TAU)
    for m in CHAINS:
        variants = {f"{label}, m = {m}": options for label, options in methods(PBF, LGR).items()}
        problem = load(f"singular_quadratic_m{m}")
        found += cases(problem, variants, MESHES[-1:], degree=m + 1, tau=TAU)
    return found


def _read(results: Results) -> list[Part]:
    def cell(solution: Solution) -> str:
        return marked(short(error(solution)), solution)

    pbf, slope = results[PBF], order(results.by_label[PBF], error)
    longer = [results[f"{LGR}, m = {m}"] for m in CHAINS]
    return [
        *(function_plot(label, results[label]) for label in METHOD_OF),
        claim(
            "PBF, m = 1",
            "converges",
            marked(f"error {short(error(pbf))}, falling with order {slope:.1f}", pbf),
            converged(pbf) and slope > 0.5 and not rings(pbf),
        ),
        *(ringing_claim(f"{label}, m = 1", results[label]) for label in METHOD_OF if label != PBF),
        claim(
            "LGR of degree m + 1, for m = 2, 3, 4",
            "rings",
            marked("errors " + ", ".join(short(error(each)) for each in longer), *longer),
            all(converged(each) and rings(each) for each in longer),
        ),
        Table(
            "L² errors of the control for m = 1",
            ("Method", *(f"{elements} elements" for elements in MESHES)),
            tuple((label, *map(cell, results.by_label[label])) for label in METHOD_OF),
        ),
        Table(
            f"L² errors of the control behind more integrators, on {MESHES[-1]} elements",
            ("Method", *(f"m = {m}, degree {m + 1}" for m in CHAINS)),
            tuple(
                (label, *(cell(results[f"{label}, m = {m}"]) for m in CHAINS))
                for label in (PBF, LGR)
            ),
        ),
    ]


EXPERIMENT = Experiment(
    "singular_quadratic",
    "Convex quadratic problem",
    "5.1",
    f"{MESHES[-1]} elements, of degree 2 for PBF and LGR, with ω = 1e-10 and τ = 1e-14. The paper "
    "states no mesh, and no end conditions, without which the problem is unbounded: here both "
    f"ends are pinned to the exact solution. {DEFINITION}",
    _cases,
    _read,
)
