"""The controls and views of any problem, shared by the Explorer and the Workbench."""

from ui.explore.panel import Shown, explore, problem_parameters, show_results
from ui.explore.settings import explorer_preset

__all__ = ["Shown", "explore", "explorer_preset", "problem_parameters", "show_results"]
