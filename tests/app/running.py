"""Run a page without a browser."""

from functools import cache

import pyarrow as pa
import streamlit as st
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from ui import address, registry, slider
from ui.binding import held

# Each AppTest would search all installed packages for components, which costs more than most pages.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)

LIVE_SLIDER = slider.draw


def plain_slider(given):
    """AppTest cannot move a component, so Streamlit's own sliders stand in for the live one."""
    stops = list(given.stops)
    with held(given.name, given.value, given.default) as bound:
        bound |= {"help": given.help, "disabled": given.disabled}
        if given.step is None:
            st.select_slider(given.label, stops, given.value, given.stops.get, **bound)
        else:
            low, high = map(type(given.step), (stops[0], stops[-1]))
            st.slider(given.label, low, high, given.value, given.step, **bound)


slider.draw = plain_slider


def open_page(url, **preset):
    """The page with this URL, run once at a preset. A control's key is its URL parameter."""
    return unopened_page(url, **preset).run()


def unopened_page(url, **preset):
    app = AppTest.from_file(str(registry.ROOT / "app.py"), default_timeout=180)
    if url:
        app.switch_page(registry.find(url).script)
    app.query_params.update(address.parameters(preset))
    return app


def query(app):
    """The page's URL parameters."""
    return {name: v if isinstance(v, str) else v[0] for name, v in app.query_params.items()}


def datasets(chart):
    """A drawn chart's tables by name, each as a list of records."""
    return {
        dataset.name: pa.ipc.open_stream(dataset.data.data).read_all().to_pylist()
        for dataset in chart.proto.datasets
    }


def legend(chart):
    [settings] = datasets(chart)["settings"]
    return [words for name, words in settings.items() if name.startswith("label")]


def click(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def move_to_end(app, sliders, end):
    """Run with these sliders at their low (0) or high (1) end. Listed values go by their labels."""
    states = app._tree.get_widget_states()
    by_id = {state.id: state for state in states.widgets}
    for each in sliders:
        if each.type == "slider":
            by_id[each.id].double_array_value.data[:] = [(each.min, each.max)[end]]
        else:
            by_id[each.id].string_array_value.data[:] = [each.options[-end]]
    return app._run(states)
