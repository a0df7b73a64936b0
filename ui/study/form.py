"""The controls that define a study. All of them are held in the URL."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.options import Options
from pbf_core.studies.axes import OPTIONS, SOLVER, read_axes
from pbf_core.studies.plan import CHAIN, Plan
from pbf_core.studies.words import OPTION_TITLES, capital
from ui import address, binding, controls, frame, hosting, text
from ui.charts import METHOD_LABELS
from ui.explore.constants import CONSTANT
from ui.explore.settings import solve_controls
from ui.sharing.source import Source
from ui.workbench.memory import own_source

DEFAULT_PROBLEM = "bryson_denham"
_NONE, _CUSTOM = "none", "custom"
_VALUES = {
    "degree": "1 to 6",
    "elements": "5 values from 5 to 80 log",
    "omega": "1e-10 to 1e-2",
    "tau": "1e-10 to 1e-2",
    "method": "all",
}
_SYNTAX = """A list, a range, or both:
- `0.5, 1, 2`
- `5 values from 0 to 2`, or `0..2:5` for short
- `5 values from 10 to 160 log` doubles each time
- `1 to 6` is every degree or number of elements
- `1e-8 to 1e-2` is every power of ten, for ω and τ
- `all` or `pbf, lgr` for the method"""


def restore() -> None:
    """Call before the frame. The navigation's bare link leads back to the visitor's last study.

    So does the back button after a cell was opened, though Streamlit has by then written the
    cell's parameters over the study's.
    """
    current = address.view()
    has_arrived = st.session_state.get("_page") != "study"
    if has_arrived and current in ({}, st.session_state.pop("_study_left_for", None)):
        address.apply(st.session_state.get("_study_address", {}))
    else:
        st.session_state["_study_address"] = current


def leave_for(page: str, preset: dict[str, object]) -> None:
    st.session_state["_study_left_for"] = address.parameters(preset)
    frame.go(page, preset)


def problem_menu(source: Source) -> None:
    own = own_source() if source.is_built_in else source
    titles = {_CUSTOM: _custom_title(own)} if own else {}
    titles |= catalog.titles()
    st.session_state["study-problem"] = source.name if source.is_built_in else _CUSTOM

    def change() -> None:
        name = st.session_state["study-problem"]
        address.apply((own if own and name == _CUSTOM else Source(name)).preset())

    st.selectbox(
        "Problem",
        list(titles),
        format_func=titles.__getitem__,
        key="study-problem",
        on_change=change,
        label_visibility="collapsed",
        width=340,
    )


def _custom_title(source: Source) -> str:
    try:
        return f"Yours: {source.load().title[:60]}"
    except pbf.ProblemError:
        return "Yours, which has a mistake"


def axis_controls(problem: pbf.Problem) -> dict[str, str]:
    """What is swept, by its URL name, with its values as typed."""
    names = [*problem.ranges, *problem.constants]
    labels = {CONSTANT + name: f"Constant {text.symbol(name)}" for name in names}
    labels |= {name: capital(OPTION_TITLES[name]) for name in OPTIONS}
    default = CONSTANT + names[0] if names else "elements"
    columns = st.columns([1, 1.3, 1, 1.3])
    with columns[0]:
        first = controls.choice("Vary", "vary", default, labels, kind="menu", clears=["values"])
    if st.query_params.get("vary2") == first:
        address.apply({"vary2": None, "values2": None}, reset=False)
    others = {_NONE: "Nothing else"} | {key: labels[key] for key in labels if key != first}
    with columns[2]:
        second = controls.choice(
            "and", "vary2", _NONE, others, kind="menu", clears=["values2", "view"]
        )
    with columns[1]:
        axes = {first: _values_field("values", _default_values(problem, first))}
    if second != _NONE:
        with columns[3]:
            axes[second] = _values_field("values2", _default_values(problem, second))
    return axes


def fixed_controls(
    problem: pbf.Problem, source: Source, swept: Sequence[str]
) -> tuple[dict[str, Any], dict[str, float], bool]:
    """The options and constants that all points share, and whether they start warm."""
    method = "pbf"
    if "method" not in swept:
        method = controls.choice("Method", "method", method, METHOD_LABELS, kind="menu")
    fixed_mesh = ["auto"] if set(swept) & (set(OPTIONS) - {"method"}) else []
    settings = solve_controls(problem, source.defaults, without=["methods", *swept, *fixed_mesh])
    warm = controls.toggle(
        "Warm starts",
        "warm",
        True,
        help="Each point starts from its neighbour's solution. Without, each starts from the "
        "problem's guess, as in the Explorer; where there are several local minima, the two "
        "can differ.",
    )
    return settings.options | {"method": method}, settings.constants, warm


def build_plan(
    problem: pbf.Problem, typed: dict[str, str], options: dict[str, Any], warm: bool
) -> Plan:
    axes = {SOLVER + key if key in OPTIONS else key: values for key, values in typed.items()}
    settings = Options.from_keywords(**options)
    read = read_axes(problem, axes, hosting.SWEEP_POINTS)
    return hosting.hosted_plan(Plan(problem, read, settings, CHAIN if warm else 1))


def _default_values(problem: pbf.Problem, key: str) -> str:
    if key in _VALUES:
        return _VALUES[key]
    name = key.removeprefix(CONSTANT)
    value = problem.constants[name]
    low, high = problem.ranges.get(name) or (sorted((value / 2, value * 2)) if value else (-1, 1))
    ends = " to ".join(address.encode(float(f"{end:.6g}")) for end in (low, high))
    return f"7 values from {ends}" + (" log" if low > 0 and high >= 100 * low else "")


def _values_field(name: str, default: str) -> str:
    def commit(written: str) -> None:
        given = written.strip()
        address.apply({name: given if given not in ("", default) else None}, reset=False)

    values = st.query_params.get(name, default)
    with binding.typed(name, values, commit) as bound:
        st.text_input("over the values", help=_SYNTAX, autocomplete="off", **bound)
    return values
