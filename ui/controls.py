"""Controls held in the URL.

Each takes a label, the name of its URL parameter (also its widget key) and a default, which the
URL leaves out. The URL is the authority: moving a control writes to it, and each run reads from
it, so links, presets and the browser's back button all act alike. Further keywords (`help`,
`disabled`, `label_visibility`) go to the widget. The page follows a slider while it is dragged.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ui import slider as sliders
from ui import text
from ui.address import Preset, apply, catch_up, encode, link
from ui.binding import Number, held, read, read_number

__all__ = [
    "apply", "button", "choice", "choices", "fold", "link", "log_slider", "preset_button",
    "preset_menu", "reset_button", "slider", "steps", "toggle",
]  # fmt: skip

T = TypeVar("T")
_TRUTH = {"true": True, "1": True, "on": True, "false": False, "0": False, "off": False}


def slider(
    label: str, name: str, default: Number, low: Number, high: Number, **widget: Any
) -> Number:
    """A linear slider, of integers if the default and both ends are. It takes `step`, `format`."""
    whole = all(isinstance(value, int) for value in (default, low, high))
    kind: Any = int if whole else float
    value = read_number(name, kind(default), low, high)
    usual = 1 if whole else 10.0 ** math.floor(math.log10((high - low) / 50))
    step: float = kind(widget.pop("step", usual))
    form = widget.pop("format", "%d" if whole else "%g")
    stops = {stop: form % stop for stop in sorted({*_even(low, high, step), default, value})}
    sliders.draw(sliders.Slider(label, name, value, kind(default), stops, step, **widget))
    return value


def steps(
    label: str, name: str, default: Number, options: Sequence[Number], **widget: Any
) -> Number:
    """A slider over the given numbers. A link may hold any between them, or within `limits`."""
    limits = widget.pop("limits", (min(*options, default), max(*options, default)))
    value = read_number(name, default, *limits)
    show = widget.pop("format_func", lambda option: text.number(option, 6))
    # Stops that read alike are one stop.
    by_label: dict[str, Any] = {show(option): option for option in (*options, default, value)}
    stops = dict(sorted((stop, shown) for shown, stop in by_label.items()))
    sliders.draw(sliders.Slider(label, name, value, default, stops, **widget))
    return value


def log_slider(
    label: str, name: str, default: float, low: float, high: float, **widget: Any
) -> float:
    """A slider over powers of ten. It takes `zero`, which adds a stop at 0."""
    powers = range(math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9) + 1)
    options = [float(f"1e{power}") for power in powers]
    options += [float(low), float(high), *([0.0] if widget.pop("zero", False) else [])]
    widget.setdefault("format_func", lambda option: text.scientific(option, 3))
    return steps(label, name, float(default), options, **widget)


def choice(
    label: str,
    name: str,
    default: T,
    options: Mapping[T, str] | Sequence[T],
    *,
    kind: Literal["buttons", "menu", "radio"] = "buttons",
    clears: Sequence[str] = (),
    **widget: Any,
) -> T:
    """One of the options (values, or values with labels). A change resets the `clears` controls."""
    labels = _labels(options)
    by_text = {encode(option): option for option in labels}
    value = read(name, default, by_text.__getitem__, _one_of(by_text))
    values = list(labels)
    with held(name, value, default, clears) as bound:
        widget |= bound | {"format_func": labels.get}
        if kind == "buttons":
            st.segmented_control(label, values, default=value, required=True, **widget)
        else:
            menu: Any = st.selectbox if kind == "menu" else st.radio
            menu(label, values, values.index(value), **widget)
    return value


def choices(
    label: str,
    name: str,
    default: Sequence[T],
    options: Mapping[T, str] | Sequence[T],
    **widget: Any,
) -> list[T]:
    """One or more of the options, in the options' order."""
    labels = _labels(options)
    by_text = {encode(option): option for option in labels}

    def ordered(chosen: Sequence[T]) -> list[T]:
        return [option for option in labels if option in chosen]

    def parse(given: str) -> list[T]:
        return ordered([by_text[part.strip()] for part in given.split(",")])

    value = read(name, ordered(default), parse, f"{_one_of(by_text)}, or several with commas")
    with held(name, value, ordered(default)) as bound:
        widget |= bound | {"format_func": labels.get}
        widget.setdefault("wrap", True)
        st.pills(label, list(labels), selection_mode="multi", default=value, **widget)
    return value


def toggle(label: str, name: str, default: bool = False, **widget: Any) -> bool:
    value = read(name, default, lambda given: _TRUTH[given.lower()], "true or false")
    with held(name, value, default) as bound:
        st.toggle(label, value, **bound, **widget)
    return value


def fold(label: str, names: Sequence[str], is_open: bool = False) -> DeltaGenerator:
    """A fold for the named controls. It opens when the link sets one, and never closes itself."""
    key = f"_opened_{names[0]}"
    if any(name in st.query_params for name in names):
        st.session_state[key] = True
    return st.expander(label, expanded=is_open or key in st.session_state)


def button(label: str, action: Callable[[], object] = lambda: None, **widget: Any) -> bool:
    """Use this for `st.button`, whose click may carry the URL from before the last move."""

    def click() -> None:
        catch_up()
        action()

    return st.button(label, on_click=click, **widget)


def preset_button(label: str, preset: Preset, *, reset: bool = True, **widget: Any) -> bool:
    """A button that moves the controls to a preset, and with `reset` the others to default."""
    return button(label, lambda: apply(preset, reset=reset), **widget)


def reset_button(label: str = "Reset", *, keep: Sequence[str] = (), **widget: Any) -> bool:
    """A button that moves every control to its default, but for those named in `keep`."""
    widget.setdefault("icon", ":material/restart_alt:")
    return button(label, lambda: apply({n: st.query_params.get(n) for n in keep}), **widget)


def preset_menu(
    label: str, key: str, titles: Mapping[str, str], preset: Callable[[str], Preset], **widget: Any
) -> None:
    """A menu that moves all controls to the preset of the chosen name, and is then empty again."""

    def choose() -> None:
        name, st.session_state[key] = st.session_state[key], None
        if name:
            apply(preset(name))

    widget |= {"key": key, "on_change": choose, "label_visibility": "collapsed"}
    st.selectbox(label, list(titles), index=None, format_func=titles.__getitem__, **widget)


@lru_cache(maxsize=256, typed=True)
def _even(low: float, high: float, step: float) -> tuple[float, ...]:
    count = math.floor((high - low) / step + 1e-9)
    digits = 12 - math.floor(math.log10(step))
    return (*(round(low + place * step, digits) for place in range(count + 1)), high)


def _labels(options: Mapping[T, str] | Sequence[T]) -> Mapping[T, str]:
    return options if isinstance(options, Mapping) else {item: str(item) for item in options}


def _one_of(texts: Mapping[str, object]) -> str:
    return "one of " + ", ".join(texts) if len(texts) <= 8 else "one of the listed choices"
