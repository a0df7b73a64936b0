"""The numbers of each solve, side by side."""

from collections.abc import Sequence

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.analysis.errors import control_error, signed_gap
from ui import solving, statuses, text
from ui.charts import METHOD_LABELS
from ui.layout import show_table


def comparison_table(solutions: Sequence[pbf.Solution]) -> None:
    """Every method is measured in the same way, on a finer rule than it was solved on."""
    rows = [_measures(solution) for solution in solutions]
    heads = [head for head in rows[0] if any(row[head] != text.MISSING for row in rows)]
    show_table(heads, ([row[head] for head in heads] for row in rows), "comparison")


def _measures(solution: pbf.Solution) -> dict[str, str]:
    problem = solution.problem
    exact = catalog.exact_solution(problem, solution.trajectory)
    has_error = exact and problem.controls and set(problem.controls) <= set(exact.names)
    gap = signed_gap(solution)
    return {
        "Method": f"**{METHOD_LABELS[solution.method]}** {statuses.badge(solution.status)}",
        "Objective": text.number(solution.objective, 7),
        "Signed gap": ("+" if gap and gap > 0 else "") + text.number(gap, 2),
        "Control error": text.number(
            control_error(solution, exact) if exact and has_error else None, 2
        ),
        "Residual\u00a0r": text.number(solution.residual, 2),
        "Bound violation": text.number(solution.bound_violation, 2),
        "Unknowns": f"{solution.unknowns:,}",
        "Iterations": str(solution.iterations),
        "Time": text.duration(solution.seconds),
    }


def parameter_table(solutions: Sequence[pbf.Solution]) -> None:
    names = solutions[0].problem.parameters
    rows = (
        [
            text.plain(text.symbol(name)),
            *(text.number(solution.parameters[name], 7) for solution in solutions),
        ]
        for name in names
    )
    if names:
        show_table(["Parameter", *map(solving.label, solutions)], rows, "parameters")
