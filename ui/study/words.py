"""How a study names its axes, values and metrics."""

from pbf_core.studies.axes import Axis, Value
from pbf_core.studies.plan import Plan
from pbf_core.studies.point import Point
from ui import text
from ui.charts import METHOD_LABELS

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
SIGNS = {"solved": "", "": "", "inaccurate": "△"}
FAILED = "✕"


def axis_title(axis: Axis) -> str:
    return OPTION_TITLES[axis.option] if axis.option else text.symbol(axis.constant or "")


def metric_title(name: str, log: bool = False) -> str:
    if name == "gap" and log:
        return "size of the gap"
    return METRIC_TITLES.get(name) or f"parameter {text.symbol(name.removeprefix('p.'))}"


def value_label(axis: Axis, value: Value) -> str:
    """With just enough digits to tell it from the other values of its axis."""
    if isinstance(value, str):
        return METHOD_LABELS[value]
    if isinstance(value, int):
        return str(value)
    numbers = [float(each) for each in axis.values]
    near = sorted(numbers, key=lambda each: abs(each - value))[:3]
    enough = (d for d in range(3, 17) if len({text.number(n, d) for n in near}) == len(near))
    return text.number(value, next(enough, 17))


def setting(axis: Axis, value: Value) -> str:
    """Such as "η = 2", "N = 40" or "LGR"."""
    label = value_label(axis, value)
    return f"{axis_title(axis).split()[-1]} = {label}" if axis.is_numeric else label


def point_label(plan: Plan, point: Point) -> str:
    return ", ".join(setting(axis, point.values[axis.name]) for axis in plan.axes)


def with_status(label: str, status: str) -> str:
    return label if status == "solved" else f"{label} ({status.replace('_', ' ')})"
