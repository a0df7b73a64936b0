"""Puts an uploaded or pasted CSV into the problem's text, as its data or as a table."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import streamlit as st

import pbf_core as pbf
from pbf_core.problem import limits
from pbf_core.problem.files.linked import sections, with_csv
from pbf_core.problem.files.spreadsheet import Sheet, read_sheet
from pbf_core.problem.formulas.tokens import NAME
from pbf_core.problem.messages import listing
from pbf_core.sharing import columns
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
_ERROR, _TURN, _READ = "_csv_error", "_csv_turn", "_csv_read"
_sections = lru_cache(maxsize=8)(sections)


def menu(source: Source) -> None:
    entries: dict[str | None, Mapping[str, Any]] = {}
    with suppress(pbf.ProblemError):
        entries = _sections(source.text)
    targets = {_DATA: "Readings to fit"} | {name: f"The table {name}" for name in entries if name}
    targets[_NEW] = "A new table"
    with (
        st.popover("Add data", icon=":material/table:", key=_key("menu")),
        st.container(width=460, gap="xsmall"),
    ):
        target = _select("Use the numbers as", "target", targets)
        if target == _NEW:
            name, between = st.columns([1, 2])
            name.text_input("Its name", placeholder="price", **_field("name"))
            with between:
                _select("Between the entries", "between", _BETWEEN)
        megabytes = limits.FILE_BYTES_WITH_NUMBERS // 10**6
        st.file_uploader("A CSV file", max_upload_size=megabytes, **_field("file"))
        example = "t, y_obs" if target == _DATA else "hour, price"
        st.text_area(
            "Or paste the cells, with their headings",
            placeholder=f"{example}\n0, 1.2\n0.5, 1.9",
            **_field("cells"),
        )
        with suppress(pbf.ProblemError), st.container(horizontal=True):  # the button says why
            sheet = _sheet()[1]
            for key, (word, place) in _columns(sheet, source.text, target).items():
                labels = dict(enumerate(_headings(sheet)))
                _select(f"The column for {text.plain(word)}", key, labels, index=place, width=215)
        controls.button("Put them into the problem", lambda: _put(source), type="primary")
        if error := st.session_state.get(_ERROR):
            st.error(text.plain(error), icon=":material/error:")


def _key(name: str) -> str:
    """After a success the keys are new, which closes the menu and empties it."""
    return f"csv-{name}-{st.session_state.get(_TURN, 0)}"


def _given(name: str, default: Any = None) -> Any:
    return st.session_state.get(_key(name), default)


def _field(name: str) -> dict[str, Any]:
    def changed() -> None:
        address.catch_up()
        st.session_state.pop(_ERROR, None)

    return {"key": _key(name), "on_change": changed}


def _select(label: str, name: str, labels: Mapping[Any, str], **widget: Any) -> Any:
    return st.selectbox(
        label, list(labels), format_func=lambda key: labels[key], **_field(name), **widget
    )


def _sheet() -> tuple[str | bytes, Sheet]:
    """It is read once, since the page runs again at each move of a slider."""
    upload, cells = _given("file"), _given("cells", "")
    if upload and cells.strip():
        raise pbf.ProblemError("There are both a file and pasted cells. Remove one of them.")
    if not (upload or cells.strip()):
        raise pbf.ProblemError("Choose a file or paste some cells first.")
    csv = upload.getvalue() if upload else cells
    if st.session_state.get(_READ, [None])[0] != csv:
        try:
            st.session_state[_READ] = csv, read_sheet(csv)
        except pbf.ProblemError as error:
            st.session_state[_READ] = csv, str(error)
    if isinstance(sheet := st.session_state[_READ][1], str):
        raise pbf.ProblemError(sheet)
    return csv, sheet


def _headings(sheet: Sheet) -> list[str]:
    heads = sheet.header or [""] * len(sheet.rows[0][1])
    return [head[:40] or f"column {number}" for number, head in enumerate(heads, start=1)]


def _columns(sheet: Sheet, written: str, target: str) -> dict[str, tuple[str, int | None]]:
    """By the key of its menu: each name that needs a column, and the one proposed."""
    entries = _sections(written).get(None if target == _DATA else target, {})
    places = columns.proposed(sheet, written, entries, is_table=target != _DATA)
    about = hash((target, *_headings(sheet)))
    return {f"column-{word}-{about}": (word, place) for word, place in places.items()}


def _put(source: Source) -> None:
    try:
        written, note = _filled(st.session_state.get("editor", source.text))
    except pbf.ProblemError as error:
        st.session_state[_ERROR] = str(error)
        return
    for name in (_ERROR, _READ):
        st.session_state.pop(name, None)
    st.session_state[_TURN] = st.session_state.get(_TURN, 0) + 1
    editor.replace_text(source, written)
    st.toast(text.plain(note), icon=":material/table:", duration="long")


def _filled(written: str) -> tuple[str, str]:
    """The new text, and a note on which columns were taken."""
    (csv, sheet), target = _sheet(), _given("target", _DATA)
    try:
        wanted = _columns(sheet, written, target)
    except pbf.ProblemError as error:
        raise pbf.ProblemError(f"Mend the problem's text first. {error}") from None
    chosen = {word: _given(key, place) for key, (word, place) in wanted.items()}
    if missing := [word for word, place in chosen.items() if place is None]:
        raise pbf.ProblemError(
            f"Choose the column for {listing(missing)} above, or add it to the sheet."
        )
    taken = ", ".join(f"{word} from “{_headings(sheet)[k]}”" for word, k in chosen.items())
    note = f"Took {taken or 'a grid'}. The numbers are now in the problem's text."
    if target == _DATA:
        chosen |= columns.others_named(sheet, written, chosen) if len(chosen) > 1 else {}
        return with_csv(written, csv, None, chosen), note
    if target == _NEW:
        target, chosen["interpolation"] = _given("name", "").strip(), _given("between")
        if not NAME.fullmatch(target):
            raise pbf.ProblemError(
                "Give the table a name for your formulas to use, such as price: a letter, and "
                "then letters, digits or _."
            )
    return with_csv(written, csv, target, chosen), note
