"""Answers of the lesson on the finite element space."""

from lessons.common.cases import error
from lessons.element_space.maths import ScalarSpace, moved_node


def gain_from_node() -> float:
    return error(moved_node(0.1, 4).solve()) / error(moved_node(0.0, 4).solve())


def state_unknowns() -> float:
    return ScalarSpace(4, 3, continuous=True).size


def regulator_unknowns() -> float:
    return moved_node(0.0, 4).solve().unknowns


def continuous_error() -> float:
    return error(moved_node(0.0, 4, continuous=True).solve())
