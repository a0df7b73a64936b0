"""The [scene] table of a problem file: read, checked, and its formulas made ready to evaluate.

`pbf_core.scene` does the drawing.
"""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from pbf_core.problem.model import ProblemError
from pbf_core.problem.scene.reading import Part, Scene, read_scene
from pbf_core.problem.statement import Formulas

__all__ = ["Part", "Scene", "check_scene", "scene_of"]


def check_scene(table: Mapping[str, Any], formulas: Formulas) -> None:
    """Raises a `ProblemError` unless the table is empty or describes a drawing of this problem."""
    if table:
        scene_of(table, formulas)


def scene_of(table: Mapping[str, Any], formulas: Formulas) -> Scene:
    """Cached, since a problem is made anew at every move of a slider."""
    try:
        return _cached(json.dumps(dict(table), default=str), formulas)
    except ProblemError:
        raise
    except (ValueError, RecursionError):
        raise ProblemError("[scene] holds a number or a nesting past any limit.") from None


@lru_cache(maxsize=64)
def _cached(table: str, formulas: Formulas) -> Scene:
    return read_scene(json.loads(table), formulas)
