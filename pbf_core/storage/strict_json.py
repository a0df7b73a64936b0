"""Values as strict JSON can hold them. It has no arrays of NumPy's, no NaN and no infinity."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np


def json_ready(value: Any, stand_in: Callable[[float], Any] = lambda _: None) -> Any:
    """Dicts, lists, numbers and text, with `stand_in` of each number that is not finite."""
    if isinstance(value, np.ndarray) and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return json_ready(value.tolist(), stand_in)
    if isinstance(value, dict):
        return {name: json_ready(item, stand_in) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item, stand_in) for item in value]
    return stand_in(value) if isinstance(value, float) and not math.isfinite(value) else value
