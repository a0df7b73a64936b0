"""The problem's scene, beside its curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import pbf_core as pbf
from ui import scenes, text
from ui.explore.constants import CONSTANT


@dataclass(frozen=True)
class Stage:
    """`problem` has the scene: a cached solution may be of an earlier one with the same formulas.

    `stated` is the problem before any slider moved. Without it nothing can be dragged.
    """

    problem: pbf.Problem
    stated: pbf.Problem | None = None

    def beside(self, solutions: Sequence[pbf.Solution]) -> DeltaGenerator:
        """Draws the scene if there is one, and gives the place for the curves."""
        if not self.problem.scene:
            return st.container()
        picture, curves = st.columns(2)
        defaults = self.stated.constants if self.stated else {}
        with picture:
            try:
                scenes.show(
                    solutions,
                    problem=self.problem,
                    handles={name: CONSTANT + name for name in defaults},
                    defaults=defaults,
                )
            except pbf.ProblemError as error:
                st.error(text.plain(str(error)), icon=":material/error:")
        return curves
