"""Run a page without a browser."""

from streamlit.testing.v1 import AppTest

from ui import address, registry


def open_page(url, **preset):
    """The page with this URL, run once at a preset. A control's key is its URL parameter."""
    return unopened_page(url, **preset).run()


def unopened_page(url, **preset):
    app = AppTest.from_file(str(registry.ROOT / "app.py"), default_timeout=180)
    if url:
        app.switch_page(registry.find(url).script)
    app.query_params.update(address.parameters(preset))
    return app
