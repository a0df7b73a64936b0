"""Pinned runs side by side, and pinned metric curves."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

import pbf_core as pbf
from pbf_core.analysis.errors import signed_gap
from pbf_core.options import Options
from pbf_core.sharing import tables
from pbf_core.studies.trends import Curve
from ui import charts, controls, text
from ui.explore.table import show_table
from ui.sharing import downloads, pins
from ui.study import figures, words

_MOST_STUDIES = 4


def function_choice(problems: Sequence[pbf.Problem]) -> list[str]:
    """Controls come first. A choice that these problems do not have is forgotten."""
    groups = [group for each in problems for group in (each.controls, each.model.functions)]
    names = list(dict.fromkeys(name for group in groups for name in group))
    if not set(st.query_params.get("functions", names[0]).split(",")) <= set(names):
        del st.query_params["functions"]
    labels = {name: text.plain(text.symbol(name)) for name in names}
    return controls.choices(
        "Functions", "functions", names[:2], labels, label_visibility="collapsed"
    )


def status_badge(status: str) -> str:
    color = {"solved": "green", "inaccurate": "orange"}.get(status, "red")
    return (
        f":{color}-badge[{words.SIGNS.get(status, words.FAILED) or '✓'} {status.replace('_', ' ')}]"
    )


def show() -> list[downloads.Download]:
    runs = list(pins.pinned())
    if not runs:
        st.info(
            "Nothing is pinned yet. Choose a run below and press **Pin this run**, or press "
            "**Pin to compare** in the Explorer or the Workbench. Pins stay while you change the "
            "study or the problem.",
            icon=":material/keep:",
        )
        return []
    labels = [f"{n}: {label}" for n, label in enumerate(_differences(runs), start=1)]
    members = [
        (run, words.with_status(label[:48], run.status), charts.style(place))
        for place, (run, label) in enumerate(zip(runs, labels, strict=True))
    ]
    stack = figures.trajectories(members, function_choice([run.problem for run in runs]))
    charts.stack(stack)
    heads = ["Run", "Status", "Objective", "Signed gap", "Residual r", "Bound violation"]
    show_table([*heads, "Iterations", "Time"], map(_row, labels, runs), "pinned")
    with st.container(horizontal=True, gap="xsmall"):
        for number, run in enumerate(runs, start=1):
            st.button(f"Unpin {number}", on_click=_unpin, args=([run],), icon=":material/close:")
        st.button("Unpin all", on_click=_unpin, args=(runs,))
    named = [({"run": label}, run) for label, run in zip(labels, runs, strict=True)]
    return [
        downloads.table("Trajectories", "_pinned.csv", partial(tables.trajectories_csv, named)),
        *downloads.images(stack),
        downloads.saved(runs),
    ]


def curve_buttons(sweep: pbf.Sweep, metric: str) -> list[tuple[str, Curve]]:
    """Offer to pin this study's curves, and give the pinned ones that share its horizontal axis."""
    studies: list[pbf.Sweep] = st.session_state.setdefault("_pinned_studies", [])
    is_pinned = any(study.plan == sweep.plan for study in studies)
    st.button(
        "Pinned" if is_pinned else "Pin curve",
        icon=":material/keep:",
        on_click=studies.append,
        args=(sweep,),
        disabled=is_pinned or len(studies) >= _MOST_STUDIES,
        help="Keeps it in this chart while you change the settings or the problem.",
    )
    if studies:
        st.button(f"Unpin {len(studies)}", on_click=studies.clear, icon=":material/close:")
    along = sweep.plan.curve_axes[0]
    others = [
        study
        for study in studies
        if study.plan != sweep.plan
        and (study.plan.curve_axes[0].key, metric in study.metrics) == (along.key, True)
        and (along.is_numeric or study.plan.curve_axes[0] == along)
    ]
    settings = [_settings(study.problem, study.plan.options) for study in (sweep, *others)]
    found = []
    for study, label in zip(others, _distinct(settings)[1:], strict=True):
        for curve in study.curves(metric)[: figures.MOST_CURVES // len(others)]:
            member = study.plan.curve_axes[-1], curve.member
            suffix = "" if member[1] is None else f", {words.setting(member[0], member[1])}"
            found.append((f"Pinned {label[:36]}{suffix}", curve))
    return found


def _unpin(runs: Sequence[pbf.Solution]) -> None:
    pins.pinned()[:] = [run for run in pins.pinned() if run not in runs]


def _row(label: str, run: pbf.Solution) -> list[str]:
    errors = (signed_gap(run), run.residual, run.bound_violation)
    return [
        text.plain(label),
        status_badge(run.status),
        text.number(run.objective, 7),
        *(text.number(error, 2) for error in errors),
        str(run.iterations),
        text.duration(run.seconds),
    ]


def _differences(runs: Sequence[pbf.Solution]) -> list[str]:
    return _distinct([_settings(run.problem, run.options) for run in runs])


def _settings(problem: pbf.Problem, options: Options) -> dict[str, str]:
    settings = {"title": problem.title, "method": charts.METHOD_LABELS[options.method]}
    numbers = {text.symbol(name): value for name, value in problem.constants.items()}
    settings |= {f"c.{name}": f"{name} = {text.number(v, 6)}" for name, v in numbers.items()}
    symbols = {"degree": "p", "elements": "N", "omega": "ω", "tau": "τ", "control_penalty": "ε"}
    for name, symbol in (symbols | {"quadrature_points": "points"}).items():
        value = getattr(options, name)
        settings[name] = f"{symbol} = {text.number(value, 6)}" if value else ""
    settings["mesh"] = f"automatic to {text.number(options.tolerance)}" * options.is_automatic
    for name in ("continuous_controls", "strict_bounds"):
        settings[name] = name.replace("_", " ") * getattr(options, name)
    return settings


def _distinct(settings: Sequence[dict[str, str]]) -> list[str]:
    """For each, only what sets it apart from the others."""

    def differs(name: str, value: str) -> bool:
        return any(other.get(name, value) != value for other in settings)

    return [
        ", ".join(value for name, value in own.items() if value and differs(name, value))
        or own["method"]
        for own in settings
    ]
