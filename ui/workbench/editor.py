"""The problem as text beside the problem as mathematics."""

from base64 import b64encode
from contextlib import suppress
from functools import partial
from pathlib import Path

import streamlit as st

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.plotting.families import members
from ui import address, binding, controls, text
from ui.explore.constants import CONSTANT
from ui.explore.trajectories import FUNCTION_PARAMETERS
from ui.sharing.source import Source
from ui.sharing.uploads import SAVED
from ui.workbench import memory

_BLANK = "blank"
TEMPLATES = {
    "kinks.toml": "Template with kinks: abs, max and if",
    "table.toml": "Template with a table",
    "data.toml": "Template with data to fit",
    "phases.toml": "Template with phases and a jump",
    "delay.toml": "Template with a delay",
    "family.toml": "Template with a family of states",
}
_GUIDE = Path(__file__).with_name("guide.md").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("editor.css").read_text(encoding="utf-8")
_MOST_NUMBERED = 1000
_LINE_PIXELS = 18


def start_menu() -> None:
    titles = {_BLANK: "Blank template"} | TEMPLATES | catalog.titles()
    controls.preset_menu(
        "Start from",
        "start",
        titles,
        lambda name: _start(name).preset(),
        placeholder="Start from a template or an example…",
        width=340,
    )


def template(name: str) -> str:
    return (Path(__file__).with_name("templates") / name).read_text(encoding="utf-8")


def _start(name: str) -> Source:
    if name in TEMPLATES:
        return Source(custom=template(name))
    return Source(None if name == _BLANK else name)


def guide() -> None:
    with st.popover("How to write it", icon=":material/help:"):
        st.markdown(_GUIDE)


def edit(source: Source) -> pbf.Problem | None:
    """Draw the editor, and give its problem unless that has a mistake."""
    height = round(_LINE_PIXELS * min(max(source.text.count("\n") + 1, 10), 17)) + 28
    written, typeset = st.columns(2, gap="medium")
    with written, binding.typed("editor", source.text, partial(_edited, source)) as bound:
        st.text_area("Problem file", height=height, label_visibility="collapsed", **bound)
    with typeset, st.container(key="typeset", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            controls.button(
                "Solve",
                lambda: _edited(source, st.session_state["editor"]),
                type="primary",
                icon=":material/play_arrow:",
            )
            heading = st.empty()
        try:
            problem = source.load()
        except pbf.ProblemError as error:
            heading.caption("Mend the text, then press Solve or Ctrl+Enter.", width="content")
            st.error(text.plain(str(error)), icon=":material/error:")
            return None
        finally:
            st.html(_style(source.text))
        heading.markdown(f"**{text.plain(problem.title[:70]) or 'Untitled'}**", width="content")
        formulas = _with_sliders(problem).latex()
        is_long = formulas.count("\\\\") > 9
        with st.container(height=height - 48 if is_long else "content", border=False):
            st.latex(formulas)
    return problem


def _style(written: str) -> str:
    """Messages give line numbers, so the editor's background shows them."""
    count = min(50 * (written.count("\n") // 50 + 2), _MOST_NUMBERED)
    numbers = "".join(f'<text x="26" y="{20 * n - 5}">{n}</text>' for n in range(1, count + 1))
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 30 {20 * count}" fill="#858b94" '
        f'font-family="monospace" font-size="12" text-anchor="end">{numbers}</svg>'
    )
    image = f"url(data:image/svg+xml;base64,{b64encode(picture.encode()).decode()})"
    return f"<style>{_STYLE}.st-key-editor textarea {{ background-image: {image}; }}</style>"


def _with_sliders(problem: pbf.Problem) -> pbf.Problem:
    """The sliders come later on the page, but the formulas should not wait for the solve."""
    given = st.query_params
    with suppress(ValueError):
        moved = {n: float(given[CONSTANT + n]) for n in problem.constants if CONSTANT + n in given}
        return problem.with_constants(**moved)
    return problem


def replace_text(before: Source, written: str) -> None:
    """Unlike typing, this can be undone."""
    _edited(before, written, typed=False)


def _edited(before: Source, written: str, typed: bool = True) -> None:
    after = Source(before.name, written)
    if after.text == Source(before.name).text:
        after = Source(before.name)
    address.apply(after.preset() | dict.fromkeys([SAVED, *_outdated(before, after)]), reset=False)
    memory.remember(after, typed=typed)


def _outdated(before: Source, after: Source) -> list[str]:
    """The URL parameters that the edit overrules: a typed constant wins over its slider."""
    with suppress(pbf.ProblemError):
        st.session_state["_typed_constants"] = before.load().constants
    old, given = st.session_state.get("_typed_constants", {}), st.query_params
    moved = [name for name in old if CONSTANT + name in given]
    chosen = [name for name in FUNCTION_PARAMETERS if name in given]
    # Reading the text takes long enough for a click on a link to end the run before it is kept.
    if not moved and not chosen:
        return []
    try:
        new = after.load()
    except pbf.ProblemError:
        return []
    changed = [CONSTANT + name for name in moved if new.constants.get(name) != old[name]]
    return changed + [name for name in chosen if not members(given[name], new.model.functions)]
