"""The menu of what can be taken away. Nothing is built until it is asked for."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import streamlit as st

import pbf_core as pbf
from pbf_core import scene
from pbf_core.sharing import links, results, script
from pbf_core.storage import files, tables
from ui import address, charts, controls, solving

_TYPES = {
    "toml": "application/toml",
    "csv": "text/csv",
    "svg": "image/svg+xml",
    "png": "image/png",
    "gif": "image/gif",
    "py": "text/x-python",
    "json": "application/json",
}


@dataclass(frozen=True)
class Download:
    """`ending` follows the problem's title in the file name.

    One that is slow has a `key` that tells its content. It is built on a button of its own, so that
    the page can show the progress, and drop the work when a control moves.
    """

    label: str
    ending: str
    build: Callable[[], str | bytes]
    key: Hashable = None


def problem_file(problem: pbf.Problem) -> Download:
    return Download("Problem file", ".toml", lambda: problem.text or "")


def table(label: str, ending: str, build: Callable[[], str]) -> Download:
    return Download(label, ending, lambda: tables.csv_bytes(build()))


def images(drawn: Sequence[charts.Chart] | charts.HeatMap) -> list[Download]:
    kinds: tuple[Literal["svg", "png"], ...] = ("svg", "png") if drawn else ()
    return [Download("Chart", f".{kind}", partial(charts.image, drawn, kind)) for kind in kinds]


def animations(solutions: list[pbf.Solution]) -> list[Download]:
    film = partial(scene.film, solutions)

    def gif() -> bytes:
        return solving.compute(scene.Film.gif, film(), label="Drawing the frames")

    offered = [
        Download("Animation, for slides", "_scene.gif", gif, key=tuple(solutions)),
        Download("Scene", "_scene.svg", lambda: film().svg()),
    ]
    return offered if solutions[0].problem.scene else []


def saved(result: results.Result) -> Download:
    ending = "_sweep.json" if isinstance(result, pbf.Sweep) else "_result.json"
    return Download("Saved result, to reopen", ending, partial(results.to_bytes, result))


def sweep_script(sweep: pbf.Sweep, view: script.View) -> Download:
    return Download("Python script", "_view.py", partial(script.sweep_script, sweep.plan, view))


def of_solutions(
    solutions: list[pbf.Solution], view: str, drawn: Sequence[charts.Chart]
) -> list[Download]:
    functions = solutions[0].problem.model.functions
    names = [
        given if (given := st.query_params.get(axis)) in functions else default
        for axis, default in zip("xy", functions if view == "phase" else (), strict=False)
    ]
    return [
        problem_file(solutions[0].problem),
        table("Trajectories", ".csv", partial(tables.solutions_csv, solutions)),
        *images(drawn),
        *animations(solutions),
        Download("Python script", "_view.py", partial(script.solve_script, solutions, view, names)),
        saved(solutions[0] if len(solutions) == 1 else solutions),
    ]


def menu(title: str, offered: Callable[[], Sequence[Download]]) -> None:
    """The downloads, and the link to the current view."""
    popover = st.popover(
        "Download or share",
        icon=":material/download:",
        key="downloads",
        on_change=address.catch_up,
        width="stretch",
    )
    if not popover.open:
        return
    with popover, st.container(gap="xsmall", width=300):
        for download in offered():
            kind = download.ending.rpartition(".")[2]
            if (content := _built(download) if download.key else download.build) is None:
                continue
            st.download_button(
                f"{download.label} ({kind.upper()})" if kind != "py" else download.label,
                content,
                files.file_stem(title) + download.ending,
                _TYPES[kind],
                key=f"download{download.ending}",
                on_click="ignore",
                width="stretch",
            )
        _link()


def _built(download: Download) -> str | bytes | None:
    """A visitor keeps the latest one only."""
    kept: dict[Hashable, str | bytes] = st.session_state.get("_slow_download", {})
    if download.key in kept:
        return kept[download.key]
    slot, label = st.empty(), f"Make the {download.label.partition(',')[0].lower()}"
    with slot.container():
        if not controls.button(label, icon=":material/movie:", width="stretch"):
            return None
        built = download.build()
    slot.empty()
    st.session_state["_slow_download"] = {download.key: built}
    return built


def _link() -> None:
    if "draft" in st.query_params:
        st.warning(
            f"This problem is too long for a link (over {links.LINK_CHARACTERS:,} characters "
            "when compressed). Share the problem file instead."
        )
        return
    preset = st.query_params.to_dict()
    again = ", which solves it again" if preset.pop("saved", None) else ""
    st.caption(f"Link to this view{again}")
    st.code(address.link(st.session_state["_page"], preset, absolute=True), language=None)
