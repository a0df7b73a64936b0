"""Section 5.8: a pendulum as a differential-algebraic system, in three forms."""

from functools import partial

from pbf_core.catalog import load
from pbf_core.paper.experiment import (
    HS,
    LGR,
    METHOD_OF,
    PBF,
    TR,
    Case,
    Experiment,
    Part,
    Results,
    cases,
    methods,
)
from pbf_core.paper.findings import claim, converged, iterations, marked, short
from pbf_core.paper.measures import error, gap, order, residual, rings
from pbf_core.paper.plots import convergence, function_plot
from pbf_core.paper.report import Finding
from pbf_core.problem import Problem, loads
from pbf_core.solution import Solution

MESHES = (10, 20, 40, 80, 160)
DRAWN = 80
FREED = "Trapezoidal, two end conditions"
INDEX_ONE = "PBF, case A"


def without_redundant_ends(problem: Problem) -> Problem:
    """The rod's length fixes y(3) and vy(3) once x(3) and vx(3) are given."""
    assert problem.text is not None
    return loads(problem.text.replace(' "y(3) = -1",', "").replace(' "vy(3) = 0",', ""))


def _cases(form: str) -> list[Case]:
    problem = load(f"pendulum_{form}")
    found = cases(problem, methods(), MESHES)
    if form == "c":
        return found + cases(load("pendulum_a"), {INDEX_ONE: {}}, MESHES)
    return found + cases(
        without_redundant_ends(problem), {FREED: {"method": "trapezoidal"}}, MESHES
    )


def _last_converged(results: Results, label: str) -> Solution:
    return next(filter(converged, reversed(results.by_label[label])), results[label])


def _outcome(results: Results, label: str) -> str:
    last = _last_converged(results, label)
    text = marked(f"gap {short(gap(last), '+')} on {last.elements} elements", last)
    finest = results[label]
    return text if last is finest else f"{text}; {finest.status.replace('_', ' ')} on {MESHES[-1]}"


def _converges(results: Results, label: str, paper: str = "converges") -> Finding:
    last = _last_converged(results, label)
    holds = converged(last) and abs(gap(last)) < 0.05 and order(results.by_label[label], gap) > 1
    why = ""
    if label == TR:
        why = (
            "Two of the four end conditions follow from the rod's length, which the equations of "
            "index 1 keep exactly and the trapezoidal rule does not. It buys them back with "
            "control effort, which a finer mesh does not reduce. Without those two, its gap is "
            f"{short(gap(results[FREED]))} and falls with order "
            f"{order(results.by_label[FREED][-3:], gap):.1f}."
        )
    return claim(label, paper, _outcome(results, label), holds, why)


def _iterations(results: Results, paper: int) -> Finding:
    subject = f"Iterations of PBF, LGR on {MESHES[-1]} elements"
    return iterations(subject, f"{paper}, about 30", results[PBF], results[LGR])


def _locking(results: Results) -> Finding:
    """Where PBF loses: with so small an ω it spends a coarse mesh's freedom on the residual."""
    both = [results.on(label, MESHES[1]) for label in (PBF, LGR)]
    ours = ", ".join(marked(short(gap(each), "+"), each) for each in both)
    return Finding(
        f"Gap of PBF, LGR on {MESHES[1]} elements", "not stated", ours, "for information"
    )


def _read_a(results: Results) -> list[Part]:
    return [
        *convergence(results, [*METHOD_OF, FREED]),
        *(_converges(results, label, "converges fast") for label in (PBF, LGR, HS)),
        _converges(results, TR, "converges slowly"),
        _locking(results),
        _iterations(results, 66),
    ]


def _read_b(results: Results) -> list[Part]:
    drawn = results.on(PBF, DRAWN)
    return [
        *convergence(results, [*METHOD_OF, FREED]),
        *(function_plot(f"PBF, {DRAWN} elements", drawn, name) for name in ("u", "xi")),
        *(_converges(results, label) for label in METHOD_OF),
        _iterations(results, 51),
    ]


def _read_c(results: Results) -> list[Part]:
    def slope(label: str) -> float:
        return order(results.by_label[label], residual)

    def force(label: str) -> str:
        solution = results.on(label, DRAWN)
        does = "rings" if rings(solution, name="xi") else "does not ring"
        return f"the beam force {does} (error {short(error(solution, name='xi'))})"

    solvable = sum(map(converged, results.by_label[HS]))
    early = order(results.by_label[LGR][:3], residual)
    setup = (
        "The paper ran collocation in ICLOCS2 and does not say how it places the algebraic "
        "equation. Ours is the textbook form, on which CasADi with IPOPT agrees with us."
    )
    return [
        *convergence(results, list(METHOD_OF)),
        *(function_plot(f"{n}, {DRAWN} elements", results.on(n, DRAWN), "xi") for n in METHOD_OF),
        claim(
            PBF,
            "converges as fast as in case A",
            f"r falls with order {slope(PBF):.1f}, and {slope(INDEX_ONE):.1f} in case A",
            converged(results[PBF]) and slope(PBF) > 0.8 * slope(INDEX_ONE),
        ),
        claim(
            LGR,
            "r converges only on fine meshes",
            f"r falls with order {early:.1f} from {MESHES[0]} to {MESHES[2]} elements",
            not early > 1,
            setup,
        ),
        claim(
            HS,
            "infeasible on every mesh",
            f"feasible on {solvable} of {len(MESHES)} meshes; {force(HS)}",
            solvable == 0,
            setup,
        ),
        claim(
            TR,
            "r does not converge; the beam force rings",
            f"r falls with order {slope(TR):.1f}; {force(TR)}",
            not slope(TR) > 0.5,
            setup,
        ),
        _iterations(results, 66),
    ]


_SETUP = (
    f"{MESHES[0]} to {MESHES[-1]} elements, of degree 5 for PBF and LGR, with ω = τ = 1e-10. The "
    "sign of the beam force is corrected: as printed, cases A and B are infeasible."
)
EXPERIMENTS = tuple(
    Experiment(
        f"pendulum_{form}", title, "5.8", _SETUP, partial(_cases, form), read, is_quick=False
    )
    for form, title, read in (
        ("a", "Pendulum A: index 1", _read_a),
        ("b", "Pendulum B: bounded beam force", _read_b),
        ("c", "Pendulum C: index 3", _read_c),
    )
)
