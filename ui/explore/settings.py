"""The controls of a solve. Their URL parameters are named like the options of `pbf.solve`."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

import pbf_core as pbf
from pbf_core.options import MAX_DEGREE, MAX_QUADRATURE_POINTS
from ui import controls
from ui.charts import METHOD_LABELS
from ui.explore.constants import CONSTANT, constant_controls

FIXED_MESH = {"degree": 5, "elements": 40, "omega": 1e-8, "tau": 1e-8}
MAX_ELEMENTS = 5000
_ELEMENTS = (*range(1, 7), 8, 10, 12, 15, *range(20, 51, 5), *range(60, 101, 10), 120, 145, 200)
_ELEMENTS += (300, 500, 1000)
_FOLDED = {
    "control_penalty": 0.0,
    "quadrature_points": 0,
    "continuous_controls": False,
    "strict_bounds": False,
}
_DEFAULTS = FIXED_MESH | _FOLDED | {"tolerance": 1e-6}
PARAMETERS = ("auto", *_DEFAULTS)

_weight = partial(controls.log_slider, low=1e-14, high=1.0, limits=(1e-20, 1e6))
# For each option: its label, its control and its help.
_CONTROLS: dict[str, tuple[str, Any, str | None]] = {
    "tolerance": (
        "Tolerance",
        partial(controls.log_slider, low=1e-10, high=1e-2, limits=(1e-12, 0.1)),
        None,
    ),
    "degree": (
        "Degree p",
        partial(controls.steps, options=range(1, 13), limits=(1, MAX_DEGREE)),
        "Of the polynomials on each element, for PBF and LGR.",
    ),
    "elements": (
        "Elements N",
        partial(controls.steps, options=_ELEMENTS, limits=(1, MAX_ELEMENTS)),
        None,
    ),
    "omega": (
        "Penalty ω",
        _weight,
        "A residual r costs PBF r/2ω. Too large undercuts the optimum; too small locks.",
    ),
    "tau": (
        "Barrier τ",
        _weight,
        "The weight of the logarithmic barrier that keeps the solution inside its bounds.",
    ),
    "control_penalty": (
        "Control penalty ε",
        partial(_weight, low=1e-10, zero=True, limits=(0, 1e6)),
        "Adds ε∫u², the usual remedy for ringing. The objective shown leaves it out.",
    ),
    "quadrature_points": (
        "Quadrature points",
        partial(
            controls.steps,
            options=range(25),
            limits=(0, MAX_QUADRATURE_POINTS),
            format_func=lambda count: str(count or "2p"),
        ),
        "Gauss points on each element, for PBF.",
    ),
    "continuous_controls": ("Continuous controls", controls.toggle, None),
    "strict_bounds": ("Strict bounds", controls.toggle, "Simple bounds hold at every instant."),
}
_USED_BY = {"degree": {"pbf", "lgr"}, "omega": {"pbf"}, "quadrature_points": {"pbf"}}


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


def solve_controls(
    problem: pbf.Problem,
    defaults: Mapping[str, Any],
    without: Collection[str] = (),
    beside: Callable[[str], None] | None = None,
) -> Settings:
    """Draw the controls. `defaults` are options of `pbf.solve`; none means automatic mode.

    Controls whose URL parameters are in `without` are left out, and keep their defaults. Leaving
    out "elements", "omega" or "auto" means a fixed mesh. `beside` draws under a constant's slider.
    """
    methods = ["pbf"]
    if "methods" not in without:
        methods = controls.choices("Methods", "methods", methods, METHOD_LABELS)
    automatic = not {"elements", "omega", "auto"} & set(without) and controls.toggle(
        "Automatic",
        "auto",
        "elements" not in defaults,
        help="The solver chooses the scaling, ω and τ, and refines the mesh to a tolerance.",
    )
    in_play = set(METHOD_LABELS if "methods" in without else methods)

    def draw(name: str) -> Any:
        label, control, about = _CONTROLS[name]
        default = defaults.get(name) or _DEFAULTS[name]
        if name in without:
            return default
        is_idle = not in_play & _USED_BY.get(name, in_play)
        return control(label, name, default, help=about, disabled=is_idle)

    with st.container(gap="xxsmall"):
        options = {name: draw(name) for name in (["tolerance"] if automatic else FIXED_MESH)}
    constants = constant_controls(problem, without, beside)
    with controls.fold("More options", list(_FOLDED)):
        options |= {name: draw(name) for name in _FOLDED}
    options["quadrature_points"] = options["quadrature_points"] or None
    return Settings(tuple(methods), {**({} if automatic else defaults), **options}, constants)
