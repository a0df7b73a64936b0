"""Charts on the left, controls on the right; on a phone the controls follow the charts."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import pbf_core as pbf
from pbf_core import catalog
from ui import controls, frame, layout, live, solving, text
from ui.charts import Chart
from ui.explore import effects, evidence, refinement, trajectories
from ui.explore.constants import CONSTANT
from ui.explore.settings import PARAMETERS, Settings, solve_controls
from ui.explore.stage import beside_scene
from ui.explore.table import comparison_table, parameter_table, phase_table

View = Callable[[Sequence[pbf.Solution]], list[Chart]]

# Only the chosen view is computed and sent.
VIEWS: dict[str, tuple[str, View]] = {
    "solution": ("Solution", trajectories.overlaid),
    "side": ("Side by side", trajectories.side_by_side),
    "phase": ("Phase plot", trajectories.phase_plot),
    "equations": ("Equations", evidence.equations),
    "bounds": ("Bounds", evidence.bounds),
    "simulation": ("Simulation", evidence.simulation),
    "costates": ("Costates", evidence.optimality),
    "mesh": ("Mesh", refinement.mesh),
}


@dataclass(frozen=True)
class Shown:
    """What is on the page. `problem` has the sliders' constants.

    The page may add to `actions`, under the controls, and to `notes`, under the results.
    """

    problem: pbf.Problem
    settings: Settings
    solutions: list[pbf.Solution]
    view: str
    charts: list[Chart]
    actions: DeltaGenerator
    notes: DeltaGenerator


def problem_parameters() -> list[str]:
    """The URL parameters that mean nothing once the problem is another."""
    constants = [name for name in st.query_params if name.startswith(CONSTANT)]
    return [*PARAMETERS, *trajectories.FUNCTION_PARAMETERS, *constants]


def explore(problem: pbf.Problem, defaults: Mapping[str, Any]) -> Shown:
    """Draw the controls, solve, and draw the chosen view with the table of measures.

    `defaults` are the options of `pbf.solve` at which the controls open; none means automatic
    mode.
    """
    results, side = layout.results_and_controls()
    notes: dict[str, DeltaGenerator] = {}
    with side:
        settings = solve_controls(problem, defaults, beside=partial(effects.reserve, notes))
        actions = st.container()
    with results:
        view = _choose_view()
        stated, problem = problem.constants, _with_constants(problem, settings.constants)
        cases = [(problem, settings.options | {"method": method}) for method in settings.methods]
        solutions = solving.solve_all(cases, warm=True)
        drawn, details = _results(view, solutions, stated)
        effects.show(notes, solutions, {**stated, **settings.constants})
    return Shown(problem, settings, solutions, view, drawn, actions, details)


def show_results(solutions: list[pbf.Solution]) -> list[Chart]:
    """The views of solutions that are already at hand."""
    return _results(_choose_view(), solutions, {})[0]


def _choose_view() -> str:
    labels = {name: label for name, (label, _) in VIEWS.items()}
    return controls.choice(
        "View", "view", "solution", labels, label_visibility="collapsed", wrap=True
    )


def _with_constants(problem: pbf.Problem, constants: dict[str, float]) -> pbf.Problem:
    try:
        return problem.with_constants(**constants) if constants else problem
    except pbf.ProblemError as error:
        st.error(text.plain(str(error)), icon=":material/error:")
        st.stop()


def _results(
    view: str, solutions: list[pbf.Solution], draggable: Mapping[str, float]
) -> tuple[list[Chart], DeltaGenerator]:
    # The legend marks an inaccurate curve, so its note can wait below. A failure's waits only
    # during a drag, where it would push the picture from under the hand.
    waiting = [each for each in solutions if each.status == "inaccurate" or live.is_dragging()]
    with st.container(key="failures"):
        solving.show_status(*(each for each in solutions if each not in waiting))
    with (
        st.container(key=f"view-{view}"),
        beside_scene(solutions, draggable) if view == "solution" else nullcontext(),
    ):
        drawn = VIEWS[view][1](solutions)
    details = st.container(key="details")
    with details:
        comparison_table(solutions)
        solving.show_status(*waiting)
        parameter_table(solutions)
        phase_table(solutions)
        if view == "solution":
            drawn += trajectories.remaining_functions(solutions)
        frame.caption(_key_to_measures(solutions[0]))
    return drawn, details


def _key_to_measures(solution: pbf.Solution) -> str:
    key = "The residual r is the squared error of all the equations, integrated between the nodes."
    problem = solution.problem
    exact = catalog.exact_solution(problem, solution.trajectory)
    if exact:
        key += " The control error is the L² distance from the exact control."
    if (known := exact or problem.reference) is None:
        return f"{key} No optimum is on record for this problem with these constants."
    source = problem.reference.source if problem.reference and not exact else "exact solution"
    side = "below" if problem.model.sense > 0 else "above"
    return (
        f"{key} The optimum is {text.number(known.objective, 10)} ({text.plain(source)}); the "
        f"signed gap is the objective minus it. Only breaking a constraint gets {side} the optimum."
    )
