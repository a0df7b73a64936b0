"""Metric curves that stay in the chart while the study changes."""

from dataclasses import dataclass, replace

import streamlit as st

import pbf_core as pbf
from pbf_core.options import Options
from pbf_core.studies import figures, words
from pbf_core.studies.plan import Plan
from pbf_core.studies.trends import Curve
from ui import controls

_MOST_STUDIES = 3


@dataclass(frozen=True)
class _Pinned:
    plan: Plan
    curves: dict[str, list[Curve]]  # by metric


def offer(sweep: pbf.Sweep, metric: str) -> list[tuple[str, Curve]]:
    """Draw the buttons, and give the pinned curves that share this study's horizontal axis."""
    studies: list[_Pinned] = st.session_state.setdefault("_pinned_studies", [])
    plan = sweep.plan

    def pin() -> None:
        others = [study for study in studies if study.plan != plan][1 - _MOST_STUDIES :]
        studies[:] = [*others, _Pinned(plan, {name: sweep.curves(name) for name in sweep.metrics})]
        st.toast("Pinned. Now change a setting or the problem.", icon=":material/keep:")

    about = f"The last {_MOST_STUDIES} stay in this chart while you change the settings."
    controls.button("Pin curve", pin, icon=":material/keep:", help=about)
    if studies:
        controls.button("Unpin", studies.clear, icon=":material/close:")
    shown = [study for study in studies if metric in study.curves and _fits(study.plan, plan)]
    plans = [plan, *(study.plan for study in shown)]
    labels = words.differences([(each.problem, _shared(each, plan)) for each in plans])[1:]
    found = []
    for study, label in zip(shown, labels, strict=True):
        for curve in study.curves[metric][: figures.MOST_CURVES // len(shown)]:
            other = study.plan.curve_axes[-1]
            member = "" if curve.member is None else f", {words.setting(other, curve.member)}"
            found.append((f"Pinned {label[:36]}{member}", curve))
    return found


def _shared(pinned: Plan, current: Plan) -> Options:
    """A swept option is no difference, wherever its values start."""
    swept = {axis.option for axis in pinned.axes if axis.option} - {"method"}
    kept = {name: value for name in swept if (value := getattr(current.options, name))}
    return replace(pinned.options, **kept)


def _fits(pinned: Plan, current: Plan) -> bool:
    own, along = pinned.curve_axes[0], current.curve_axes[0]
    return pinned != current and (own.key == along.key if along.is_numeric else own == along)
