"""Opens a problem file, a saved result or a saved sweep on the page that can show it.

What is uploaded stays in its own session: it never enters a cache that other visitors read.
"""

from dataclasses import replace
from typing import Any

import streamlit as st

import pbf_core as pbf
from pbf_core.problem.files.decoding import decode
from pbf_core.storage import envelope
from pbf_core.studies.plan import Plan
from ui import address, frame, hosting, text
from ui.sharing import pins
from ui.sharing.source import Source

SAVED = "saved"  # in the URL, with the number of the upload, while a saved file is shown


def open_button() -> None:
    turn = st.session_state.get("_uploads", 0)
    with st.popover("Open a file", icon=":material/upload_file:", key=f"open-{turn}"):
        upload = st.file_uploader(
            "A problem file, a saved result or a saved sweep",
            key=f"upload-{turn}",
            max_upload_size=hosting.UPLOAD_MEGABYTES,
        )
        if upload is None:
            return
        if upload.name.lower().endswith((".csv", ".tsv")):
            st.info("To use a spreadsheet's numbers, press **Add data** in the Workbench.")
            return
        try:
            page, preset = _destination(upload.getvalue())
        except pbf.ProblemError as error:
            st.error(text.plain(str(error)), icon=":material/error:")
            return
    st.session_state["_uploads"] = turn + 1  # new keys close the menu and empty it
    frame.go(page, preset)


def opened(kind: type) -> Any:
    """The uploaded result, if the URL asks for it and it is of this kind."""
    if SAVED not in st.query_params:
        return None
    number, result = st.session_state.get("_opened", ("", None))
    if number == st.query_params[SAVED] and isinstance(result, kind):
        return result
    address.apply({SAVED: None}, reset=False)
    st.toast("The saved file is no longer open, so this view is solved afresh.")
    return None


def _destination(data: bytes) -> tuple[str, dict[str, object]]:
    if not envelope.is_saved(data):
        return "workbench", Source(custom=decode(data)).preset()
    result = hosting.uploaded_result(data)
    if isinstance(result, pbf.Sweep):
        return "study", _plan_preset(result.plan) | _keep(result)
    solutions = result if isinstance(result, list) else [result]
    first, methods = solutions[0], [solution.method for solution in solutions]
    if len(set(methods)) < len(methods) or any(s.problem != first.problem for s in solutions):
        pins.add(solutions)
        return "study", {"view": "pinned"}
    _, preset = Source.of(first.problem).solve_view(first.options, {})
    return "workbench", preset | {"methods": methods} | _keep(solutions)


def _keep(result: object) -> dict[str, str]:
    number = str(st.session_state.get("_uploads", 0) + 1)
    st.session_state["_opened"] = number, result
    return {SAVED: number}


def _plan_preset(plan: Plan) -> dict[str, object]:
    """The URL of a study like this one."""
    _, preset = Source.of(plan.problem).solve_view(replace(plan.options, method="pbf"), {})
    preset |= {"method": plan.options.method, "warm": plan.chain > 1}
    for axis, suffix in zip(plan.axes, ("", "2"), strict=False):
        preset |= {f"vary{suffix}": axis.option or axis.key, f"values{suffix}": axis.written}
    return preset
