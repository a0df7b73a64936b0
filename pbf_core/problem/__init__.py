"""Problems: stated in a file of formulas or as Python functions, and lowered to one `Model`."""

from pbf_core.problem.formulas.latex import latex_name
from pbf_core.problem.from_python import from_functions
from pbf_core.problem.from_text import loads, read_file
from pbf_core.problem.model import ProblemError
from pbf_core.problem.problem import Problem
from pbf_core.problem.standard_form import from_standard_form
from pbf_core.problem.statement import Reference
from pbf_core.problem.tables import Table

__all__ = [
    "Problem",
    "ProblemError",
    "Reference",
    "Table",
    "from_functions",
    "from_standard_form",
    "latex_name",
    "loads",
    "read_file",
]
