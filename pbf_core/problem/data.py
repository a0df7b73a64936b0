"""Readings: named columns of numbers, with a time for each row."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.problem import limits
from pbf_core.problem.formulas.spelling import plain
from pbf_core.problem.formulas.tokens import NAME
from pbf_core.problem.messages import check_count, listing
from pbf_core.problem.model import ProblemError
from pbf_core.problem.numeric import numbers_in, wrong


class Data:
    """Made from a mapping or a data frame. NaN is a missing reading."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        check_count(len(given.keys()), limits.DATA_COLUMNS, "columns of data")
        self.columns: dict[str, Floats] = {}
        for word, values in given.items():
            name = plain(str(word)).strip()
            if not NAME.fullmatch(name) or len(name) > limits.NAME_CHARACTERS:
                raise wrong("A column's name", word, "a short word of letters, digits or _")
            label = f"the column {name}"
            self.columns[name] = numbers_in(values, label, limits.DATA_ROWS, may_miss=True)
        if "t" not in self.columns:
            raise ProblemError(
                "[data] needs a column t with the time of each row, such as t = [0, 1.5, 4]. Its "
                f"columns are: {listing(self.columns)}."
            )
        times = self.columns["t"]
        if not len(times):
            raise ProblemError("[data] has no rows.")
        for name, values in self.columns.items():
            if len(values) != len(times):
                raise ProblemError(
                    f"In [data], t has {len(times):,} values and {name} has {len(values):,}. "
                    "Write nan for a reading that is missing."
                )
        if np.isnan(times).any():
            row = np.isnan(times).argmax() + 1
            raise ProblemError(f"Row {row} of [data] has no time. Give it one, or remove the row.")

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Data)
            and self.columns.keys() == other.columns.keys()
            and all(np.array_equal(v, other.columns[n], True) for n, v in self.columns.items())
        )
