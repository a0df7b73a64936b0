"""Puts an uploaded or pasted CSV into the problem's text, as its data or as a table."""

from contextlib import suppress

import streamlit as st

import pbf_core as pbf
from pbf_core.problem import limits
from pbf_core.problem.files import fields
from pbf_core.problem.files.linked import table_names, with_csv
from pbf_core.problem.files.reading import read_document
from ui import address, controls, text
from ui.sharing.source import Source
from ui.workbench import editor

_DATA, _NEW = "[data]", "[new]"  # which no table can be named
_BETWEEN = {
    "cubic": "A smooth curve",
    "monotone": "A smooth curve that never overshoots",
    "linear": "Straight lines",
    "step": "Steps",
}
_ERROR, _TURN = "_csv_error", "_csv_turn"


def menu(source: Source) -> None:
    turn = st.session_state.get(_TURN, 0)  # new keys close the menu and empty it
    targets = {_DATA: "Readings to fit"}
    with suppress(pbf.ProblemError):
        targets |= {name: f"The table {name}" for name in table_names(source.text)}
    targets[_NEW] = "A new table"

    def field(name: str) -> dict[str, object]:
        return {"key": f"csv-{name}-{turn}", "on_change": _changed}

    with (
        st.popover("Add data", icon=":material/table:", key=f"csv-{turn}"),
        st.container(width=460, gap="xsmall"),
    ):
        target = st.selectbox(
            "Use the numbers as", list(targets), format_func=targets.__getitem__, **field("target")
        )
        if target == _NEW:
            name, between = st.columns([1, 2])
            name.text_input("Its name", placeholder="price", **field("name"))
            between.selectbox(
                "Between the entries",
                list(_BETWEEN),
                format_func=_BETWEEN.__getitem__,
                **field("between"),
            )
        megabytes = limits.FILE_BYTES_WITH_NUMBERS // 10**6
        st.file_uploader("A CSV file", max_upload_size=megabytes, **field("file"))
        example = "t, y_obs" if target == _DATA else "hour, price"
        st.text_area(
            "Or paste the cells, with their headings",
            placeholder=f"{example}\n0, 1.2\n0.5, 1.9",
            **field("cells"),
        )
        controls.button("Put them into the problem", lambda: _put(source, turn), type="primary")
        if error := st.session_state.get(_ERROR):
            st.error(text.plain(error), icon=":material/error:")


def _changed() -> None:
    address.catch_up()
    st.session_state.pop(_ERROR, None)


def _put(source: Source, turn: int) -> None:
    try:
        written = _filled(st.session_state.get("editor", source.text), turn)
    except pbf.ProblemError as error:
        st.session_state[_ERROR] = str(error)
        return
    st.session_state.pop(_ERROR, None)
    st.session_state[_TURN] = turn + 1
    editor.replace_text(source, written)


def _filled(written: str, turn: int) -> str:
    target, name, between, upload, cells = (
        st.session_state.get(f"csv-{field}-{turn}")
        for field in ("target", "name", "between", "file", "cells")
    )
    cells = cells if cells and cells.strip() else ""
    if upload and cells:
        raise pbf.ProblemError("There are both a file and pasted cells. Remove one of them.")
    if not (upload or cells):
        raise pbf.ProblemError("Choose a file or paste some cells first.")
    try:
        read_document(written)
    except pbf.ProblemError as error:
        raise pbf.ProblemError(f"Mend the problem's text first. {error}") from None
    csv = upload.getvalue() if upload else cells
    if target != _NEW:
        return with_csv(written, csv, None if target == _DATA else target)
    try:
        table = fields.name(name, "tables")
    except pbf.ProblemError:
        raise pbf.ProblemError(
            "Give the table a name for your formulas to use, such as price: a letter, and then "
            "letters, digits or _."
        ) from None
    return with_csv(written, csv, table, between)
