"""How a study names its axes, values, metrics and runs."""

from collections.abc import Sequence

from pbf_core.options import Options
from pbf_core.plotting.styles import METHOD_LABELS
from pbf_core.plotting.typesetting import number, symbol
from pbf_core.problem import Problem
from pbf_core.studies.axes import Axis, Value
from pbf_core.studies.plan import Plan
from pbf_core.studies.point import Point

OPTION_TITLES = {
    "degree": "degree p",
    "elements": "elements N",
    "omega": "penalty ω",
    "tau": "barrier τ",
    "method": "method",
}
METRIC_TITLES = {
    "objective": "objective",
    "gap": "signed gap",
    "residual": "residual r",
    "control_error": "control error",
    "bound_violation": "bound violation",
    "iterations": "iterations",
    "seconds": "time in seconds",
    "unknowns": "unknowns",
}
FAILED = "✕"
_SIGNS = {"solved": "", "": "", "inaccurate": "△"}  # no status: not solved yet


def sign(status: str) -> str:
    return _SIGNS.get(status, FAILED)


def axis_title(axis: Axis) -> str:
    return OPTION_TITLES[axis.option] if axis.option else symbol(axis.constant or "")


def metric_title(name: str, log: bool = False) -> str:
    if name == "gap" and log:
        return "size of the gap"
    return METRIC_TITLES.get(name) or f"parameter {symbol(name.removeprefix('p.'))}"


def value_label(axis: Axis, value: Value) -> str:
    """With just enough digits to tell it from the other values of its axis."""
    if isinstance(value, str):
        return METHOD_LABELS[value]
    if isinstance(value, int):
        return str(value)
    numbers = [float(each) for each in axis.values]
    near = sorted(numbers, key=lambda each: abs(each - value))[:3]
    enough = (d for d in range(3, 17) if len({number(n, d) for n in near}) == len(near))
    return number(value, next(enough, 17))


def setting(axis: Axis, value: Value) -> str:
    """Such as "η = 2", "N = 40" or "LGR"."""
    label = value_label(axis, value)
    is_shadowed = axis.option and axis.name == axis.key  # by a constant of the same name
    name = axis_title(axis) if is_shadowed else axis_title(axis).split()[-1]
    return f"{name} = {label}" if axis.is_numeric else label


def point_label(plan: Plan, point: Point) -> str:
    return ", ".join(setting(axis, point.values[axis.name]) for axis in plan.axes)


def capital(title: str) -> str:
    """Unlike `str.capitalize`, this leaves a symbol such as N as it is."""
    return title[0].upper() + title[1:]


def differences(runs: Sequence[tuple[Problem, Options]]) -> list[str]:
    """For each run, only what sets it apart from the others."""
    settings = [_settings(*run) for run in runs]

    def differs(name: str, value: str) -> bool:
        return any(other.get(name, value) != value for other in settings)

    return [
        ", ".join(value for name, value in own.items() if value and differs(name, value))
        or own["method"]
        for own in settings
    ]


def _settings(problem: Problem, options: Options) -> dict[str, str]:
    settings = {"title": problem.title, "method": METHOD_LABELS[options.method]}
    numbers = {symbol(name): value for name, value in problem.constants.items()}
    settings |= {f"c.{name}": f"{name} = {number(v, 6)}" for name, v in numbers.items()}
    symbols = {"degree": "p", "elements": "N", "omega": "ω", "tau": "τ", "control_penalty": "ε"}
    for name, letter in (symbols | {"quadrature_points": "points"}).items():
        value = getattr(options, name)
        settings[name] = f"{letter} = {number(value, 6)}" if value else ""
    settings["mesh"] = f"automatic to {number(options.tolerance)}" * options.is_automatic
    for name in ("continuous_controls", "strict_bounds"):
        settings[name] = name.replace("_", " ") * getattr(options, name)
    return settings
