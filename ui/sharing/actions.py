"""What can be done with the solves that the Explorer or the Workbench shows."""

from functools import partial

import streamlit as st

from ui import controls, frame
from ui.explore import Shown
from ui.explore.constants import CONSTANT
from ui.explore.settings import PARAMETERS
from ui.sharing import downloads, pins
from ui.sharing.source import Source


def explorer_actions(shown: Shown, name: str) -> None:
    preset = st.query_params.to_dict() | {"problem": name}
    frame.page_link("workbench", "Edit this problem", preset)
    solve_actions(shown, Source(name))


def solve_settings() -> dict[str, str]:
    """The URL's options and constants, which mean the same on each page."""
    return {
        name: value
        for name, value in st.query_params.to_dict().items()
        if name in PARAMETERS or name.startswith(CONSTANT)
    }


def solve_actions(shown: Shown, source: Source) -> None:
    method = shown.settings.methods[0]
    preset = source.preset() | solve_settings() | {"method": None if method == "pbf" else method}
    # A button would see text not yet sent, but `frame.go` spoils the address that Back returns to.
    frame.page_link("study", "Sweep this problem", preset | {"view": "family"})
    pin = partial(pins.add, shown.solutions)
    controls.button("Pin to compare", pin, icon=":material/keep:", width="stretch")
    downloads.menu(
        shown.problem.title,
        lambda: downloads.of_solutions(shown.solutions, shown.view, shown.charts),
    )
