"""The controls of a solve. Their URL parameters are named like the options of `pbf.solve`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

import pbf_core as pbf
from pbf_core.options import MAX_DEGREE, MAX_QUADRATURE_POINTS
from ui import controls, text
from ui.charts import METHOD_LABELS

FIXED_MESH = {"degree": 5, "elements": 40, "omega": 1e-8, "tau": 1e-8}
MAX_ELEMENTS = 5000
CONSTANT = "c."  # before the name of a constant in the URL
_ELEMENTS = (*range(1, 7), 8, 10, 12, 15, *range(20, 51, 5), *range(60, 101, 10), 120, 145, 200)
_ELEMENTS += (300, 500, 1000)
_OPEN_CONSTANTS = 2  # more are folded away
_MOST_CONSTANTS = 30

PARAMETERS = (
    "auto", "tolerance", *FIXED_MESH, "control_penalty", "quadrature_points",
    "continuous_controls", "strict_bounds",
)  # fmt: skip


@dataclass(frozen=True)
class Settings:
    """`constants` holds only those that were moved; `options` are those of `pbf.solve`."""

    methods: tuple[str, ...]
    options: dict[str, Any]
    constants: dict[str, float]


def explorer_preset(
    name: str, options: Mapping[str, Any], constants: Mapping[str, float] | None = None
) -> dict[str, object]:
    """The preset at which the Explorer repeats `pbf.solve` of a built-in problem."""
    preset = {key: value for key, value in options.items() if key in PARAMETERS}
    return (
        {"problem": name, "methods": options.get("method"), "auto": options.get("elements") is None}
        | preset
        | {CONSTANT + key: float(value) for key, value in (constants or {}).items()}
    )


def solve_controls(problem: pbf.Problem, defaults: Mapping[str, Any]) -> Settings:
    """Draw the controls. `defaults` are options of `pbf.solve`; none means automatic mode."""
    methods = controls.choices("Methods", "methods", ["pbf"], METHOD_LABELS)
    automatic = controls.toggle(
        "Automatic",
        "auto",
        "elements" not in defaults,
        help="The solver chooses the scaling, ω and τ, and refines the mesh to a tolerance.",
    )
    with st.container(gap="xxsmall"):
        if automatic:
            default = defaults.get("tolerance", 1e-6)
            options = {"tolerance": _log_slider("Tolerance", "tolerance", default, 1e-10, 1e-2)}
        else:
            options = _mesh_controls(methods, FIXED_MESH | dict(defaults))
    constants = _constant_controls(problem)
    options |= _further_controls(problem, methods, defaults)
    return Settings(tuple(methods), {**({} if automatic else defaults), **options}, constants)


def _mesh_controls(methods: list[str], defaults: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "degree": controls.steps(
            "Degree p",
            "degree",
            defaults["degree"],
            range(1, 13),
            limits=(1, MAX_DEGREE),
            disabled=not {"pbf", "lgr"} & set(methods),
            help="Of the polynomials on each element, for PBF and LGR.",
        ),
        "elements": controls.steps(
            "Elements N", "elements", defaults["elements"], _ELEMENTS, limits=(1, MAX_ELEMENTS)
        ),
        "omega": _log_slider(
            "Penalty ω",
            "omega",
            defaults["omega"],
            disabled="pbf" not in methods,
            help="A residual r costs PBF r/2ω. Too large undercuts the optimum; too small locks.",
        ),
        "tau": _log_slider(
            "Barrier τ",
            "tau",
            defaults["tau"],
            help="The weight of the logarithmic barrier that keeps the solution inside its bounds.",
        ),
    }


def _log_slider(
    label: str, name: str, default: float, low: float = 1e-14, high: float = 1.0, **widget: Any
) -> float:
    widget.setdefault("limits", (1e-12, 0.1) if name == "tolerance" else (1e-20, 1e6))
    return controls.log_slider(label, name, default, low, high, **widget)


def _further_controls(
    problem: pbf.Problem, methods: list[str], defaults: Mapping[str, Any]
) -> dict[str, Any]:
    names = PARAMETERS[-4:]
    with st.expander("More options", expanded=_opens("options", names)):
        penalty = _log_slider(
            "Control penalty ε",
            "control_penalty",
            defaults.get("control_penalty", 0.0),
            1e-10,
            zero=True,
            limits=(0, 1e6),
            disabled=not problem.controls,
            help="Adds ε∫u², the usual remedy for ringing. The objective shown leaves it out.",
        )
        count = controls.steps(
            "Quadrature points",
            "quadrature_points",
            defaults.get("quadrature_points", 0),
            range(25),
            limits=(0, MAX_QUADRATURE_POINTS),
            format_func=lambda count: str(count or "2p"),
            disabled="pbf" not in methods,
            help="Gauss points on each element, for PBF.",
        )
        switches = {
            name: controls.toggle(label, name, defaults.get(name, False), help=about)
            for name, label, about in (
                ("continuous_controls", "Continuous controls", "Otherwise they may jump at nodes."),
                ("strict_bounds", "Strict bounds", "Simple bounds then hold at every instant."),
            )
        }
    return {"control_penalty": penalty, "quadrature_points": count or None, **switches}


def _constant_controls(problem: pbf.Problem) -> dict[str, float]:
    """A file that gives ranges has chosen which of its constants get sliders."""
    linked = [name for name in problem.constants if CONSTANT + name in st.query_params]
    offered = list(problem.ranges or problem.constants)[:_MOST_CONSTANTS]
    names = [name for name in problem.constants if name in offered or name in linked]
    moved = {}
    is_open = len(names) <= _OPEN_CONSTANTS or _opens("constants", [CONSTANT + n for n in names])
    with st.expander("Constants", expanded=is_open) if names else st.empty():
        for name in names:
            given = float(problem.constants[name])
            stops = _stops(given, problem.ranges.get(name))
            value = controls.steps(
                text.plain(text.symbol(name)), CONSTANT + name, given, stops, limits=(-1e300, 1e300)
            )
            if value != given:
                moved[name] = value
    return moved


def _stops(value: float, limits: tuple[float, float] | None) -> list[float]:
    """Some forty round numbers over a constant's range, or around its value."""
    low, high = limits or (sorted((value / 4, value * 2)) if value else (-1.0, 1.0))
    if not 1e-300 < high - low < 1e300:
        return [value, 0.0, 1.0]
    if low > 0 and high / low >= 100:
        inner = [float(f"{stop:.2g}") for stop in np.geomspace(low, high, 41)]
    else:
        power = 10.0 ** math.floor(math.log10((high - low) / 50))
        step = next(power * m for m in (1, 2, 5, 10) if (high - low) / (power * m) <= 50)
        counts = range(math.ceil(low / step), math.floor(high / step) + 1)
        inner = [float(f"{count * step:.12g}") for count in counts]
    return [float(low), *(stop for stop in inner if low < stop < high), float(high)]


def _opens(group: str, names: list[str] | tuple[str, ...]) -> bool:
    """A fold opens when the link sets something inside it, and does not close by itself."""
    key = f"_opened_{group}"
    if any(name in st.query_params for name in names):
        st.session_state[key] = True
    return bool(st.session_state.get(key))
