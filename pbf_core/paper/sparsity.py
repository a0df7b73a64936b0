"""The sparsity plots of section 5.4, and the sizes of S that the other sections quote."""

from functools import cache

from scipy.sparse import csr_array

from pbf_core.analysis.structure import Structure, structure
from pbf_core.catalog import load
from pbf_core.paper.experiment import LGR, METHOD_OF, PBF, Experiment, Part
from pbf_core.paper.findings import claim
from pbf_core.paper.report import Finding, Plot, Series, Table
from pbf_core.paper.ringing import CONTINUOUS
from pbf_core.problem import loads

DEGREE = 5
VARIANTS = {PBF: ("pbf", False), CONTINUOUS: ("pbf", True), LGR: ("lgr", False)}
# The catalogue's name and the mesh of each problem that the paper measures.
MEASURED = {
    "State-constrained": ("state_constrained", 10),
    "Regulator": ("singular_regulator", 100),
    "Obstacle": ("obstacle_above", 100),
    "Pendulum A": ("pendulum_a", 160),
    "Pendulum C": ("pendulum_c", 160),
}
OBSTACLE_IN_STANDARD_FORM = """
title = "Obstacle avoidance, with the final time as a state and a slack for the obstacle"
states = ["x", "y", "T"]
controls = ["u"]
algebraic = ["s"]
time = [0, 1]
minimize = "integral(T)"
subject_to = [
  "x' = T*cos(u)", "y' = T*sin(u)", "T' = 0", "x^2 + (y - 8)^2 - 9 = s", "s >= 0",
  "x(0) = -10", "y(0) = 10", "x(1) = 10", "y(1) = 10",
]
"""


def _structure(title: str, label: str) -> Structure:
    (name, elements), (method, continuous) = MEASURED[title], VARIANTS[label]
    return structure(
        load(name), method, degree=DEGREE, elements=elements, continuous_controls=continuous
    )


@cache
def _parts() -> tuple[Part, ...]:
    found = {(title, label): _structure(title, label) for title in MEASURED for label in VARIANTS}
    small = {label: found["State-constrained", label] for label in (PBF, LGR)}
    rows = tuple(
        (
            f"{title}, {MEASURED[title][1]} elements",
            label,
            *(f"{n:,}" for n in (each.normal.shape[0], each.jacobian.nnz, each.nonzeros)),
            str(each.bandwidth),
        )
        for (title, label), each in found.items()
    )
    columns = ("Problem", "Method", "Unknowns", "Non-zeros, Jacobian", "Non-zeros, S", "Bandwidth")
    return (
        *(_plot(label, "Jacobian", "equation", each.jacobian) for label, each in small.items()),
        *(_plot(label, "S", "unknown", each.normal) for label, each in small.items()),
        *_pbf_against_lgr(small[PBF], small[LGR]),
        *_counts({title: found[title, CONTINUOUS] for title in MEASURED}),
        Table("Sizes with degree 5", columns, rows),
    )


def _plot(label: str, matrix: str, row_label: str, pattern: csr_array) -> Plot:
    rows, columns = pattern.nonzero()
    series = Series(label, METHOD_OF[label], columns.astype(float), rows.astype(float))
    title = f"{label}: {matrix}, {pattern.nnz:,} non-zeros"
    return Plot("matrix", title, "unknown", row_label, (series,))


def _pbf_against_lgr(pbf: Structure, lgr: Structure) -> list[Finding]:
    rows = pbf.jacobian.shape[0], lgr.jacobian.shape[0]
    return [
        claim(
            "Rows of the Jacobian of PBF, LGR",
            "twice as many for PBF",
            f"{rows[0]}, {rows[1]}",
            round(rows[0] / rows[1], 1) == 2,
        ),
        claim(
            "Bandwidth of S for PBF, LGR",
            "the same",
            f"{pbf.bandwidth}, {lgr.bandwidth}",
            pbf.bandwidth == lgr.bandwidth,
            "The paper gives both methods a control of degree p. Textbook LGR's has degree p − 1, "
            "which is one unknown fewer on each element.",
        ),
    ]


def _counts(ours: dict[str, Structure]) -> list[Finding]:
    def count(title: str, paper: int, why: str = "") -> Finding:
        found = ours[title].nonzeros
        return claim(f"{title}: non-zeros of S", f"{paper:,}", f"{found:,}", found == paper, why)

    converted = structure(
        loads(OBSTACLE_IN_STANDARD_FORM), degree=DEGREE, elements=100, continuous_controls=True
    )
    per_pair = MEASURED["Pendulum A"][1] * ((DEGREE + 1) ** 2 - 1) + 1
    widths = [ours["Regulator"].bandwidth, converted.bandwidth, ours["Pendulum A"].bandwidth]
    return [
        count("Regulator", 24_507),
        claim(
            "Obstacle in standard form: non-zeros of S",
            "73,521",
            f"{converted.nonzeros:,}",
            converted.nonzeros == 73_521,
        ),
        count(
            "Pendulum A",
            44_964,
            f"S has a block of {per_pair:,} entries wherever two functions meet in an equation, "
            f"{ours['Pendulum A'].nonzeros // per_pair} in all. The paper's count has room for "
            f"{44_964 // per_pair}, so it cannot be that of this pattern on 160 elements.",
        ),
        claim(
            "Bandwidth of S: regulator, obstacle, pendulum",
            "15, 25, 30",
            ", ".join(map(str, widths)),
            widths == [15, 25, 30],
            "The paper's numbers are the degree times the number of functions. Ours is the largest "
            "|i − j| in S, which adds the distance between two functions at one node.",
        ),
    ]


EXPERIMENT = Experiment(
    "sparsity",
    "Sparsity",
    "5.4",
    "The plots are of the state-constrained problem on 10 elements of degree 5. S = H + JᵀJ/ω is "
    "the matrix that each iteration factorises. The counts that are compared with the paper's use "
    "its continuous control.",
    list,
    lambda _: _parts(),
)
