"""The problem's scene, beside its curves."""

from collections.abc import Mapping, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import pbf_core as pbf
from ui import scenes, text
from ui.explore.constants import CONSTANT


def beside_scene(
    solutions: Sequence[pbf.Solution], draggable: Mapping[str, float]
) -> DeltaGenerator:
    """Draws the scene if there is one, and gives the place for the curves.

    `draggable` holds the constants that its handles may move, with the file's values.
    """
    if not solutions[0].problem.scene:
        return st.container()
    picture, curves = st.columns(2)
    with picture:
        try:
            handles = {name: CONSTANT + name for name in draggable}
            scenes.show(solutions, handles=handles, defaults=draggable)
        except pbf.ProblemError as error:
            st.error(text.plain(str(error)), icon=":material/error:")
    return curves
