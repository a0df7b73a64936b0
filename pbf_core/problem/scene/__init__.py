"""The [scene] table of a problem file: read, checked, and its formulas made ready to evaluate."""

from collections.abc import Mapping
from typing import Any

from pbf_core.problem.statement import Formulas


def check_scene(table: Mapping[str, Any], formulas: Formulas) -> None:
    """Raises a `ProblemError` unless the table describes a drawing of this problem."""
