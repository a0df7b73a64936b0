"""Few directions from which a sparse derivative can be read (Curtis, Powell and Reid, 1974).

Inputs that never meet in a row get one colour, and are varied together. A row that holds most
inputs, such as a cost over all states, would leave nothing to share, so it is treated apart.
"""

from typing import NamedTuple

import numpy as np

from pbf_core.arrays import Floats, Ints


class Directions(NamedTuple):
    """Entry k of a pattern is at [rows[k], columns[k]] in the derivative times `seeds`."""

    seeds: Floats
    rows: Ints
    columns: Ints

    @property
    def size(self) -> int:
        return int(self.seeds.shape[1])


def one_for_each_column(pattern: Ints, inputs: int) -> Directions:
    used, columns = np.unique(pattern[:, 1], return_inverse=True)
    return Directions(np.eye(inputs)[:, used], pattern[:, 0], columns)


def coloured(pattern: Ints, inputs: int) -> Directions:
    return _directions(pattern, _greedy_colours(pattern, inputs))


def coloured_symmetric(lower: Ints, inputs: int) -> Directions:
    """For a Hessian's lower triangle. A long row is read from its mirror image, a column."""
    both = np.unique(np.vstack([lower, lower[:, ::-1]]), axis=0)
    is_long = in_long_row(both, inputs)
    colours, alone = _greedy_colours(both[~is_long], inputs), np.unique(both[is_long, 0])
    colours[alone] = inputs + alone
    return _directions(np.where(np.isin(lower[:, :1], alone), lower[:, ::-1], lower), colours)


def in_long_row(pattern: Ints, inputs: int) -> np.ndarray:
    """For each entry, whether its row has so many that it is cheaper to treat by itself."""
    return np.asarray(np.bincount(pattern[:, 0])[pattern[:, 0]] > 2 * np.sqrt(inputs))


def _greedy_colours(pattern: Ints, inputs: int) -> Ints:
    """Each input in turn takes the first colour that none of its rows has yet."""
    colours = np.zeros(inputs, np.intp)
    taken = np.zeros((pattern[:, 0].max(initial=0) + 1, inputs), bool)
    for column in range(inputs):
        rows = pattern[pattern[:, 1] == column, 0]
        colours[column] = np.argmin(taken[rows].any(axis=0))
        taken[rows, colours[column]] = True
    return colours


def _directions(entries: Ints, colours: Ints) -> Directions:
    used, columns = np.unique(colours[entries[:, 1]], return_inverse=True)
    return Directions((colours[:, None] == used).astype(float), entries[:, 0], columns)
