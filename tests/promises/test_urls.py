"""The pages of release 026f917 still take each of their parameters, with each of its values.

urls_as_released.json lists, for each page and view, the choices or the two ends of every control.
"""

import sys
from urllib.parse import parse_qsl, urlsplit

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from tests.app.running import open_page
from tests.promises.released import FIXTURES, recorded
from ui import binding, controls

TEACHING_LINKS = (FIXTURES / "teaching_links.txt").read_text().split()


def refusals(link, values, monkeypatch):
    """The parameters that the page never reads, and the values that it would not take.

    The page is stopped once it has read them all, which mostly spares its solves.
    """
    unread, refused, read = dict(values), [], binding.read

    def trying(name, default, parse, *arguments, **keywords):
        for value in unread.pop(name, ()):
            try:
                parse(value)
            except (KeyError, ValueError):
                refused.append(f"{name}={value}")
        if not unread:
            st.stop()
        return read(name, default, parse, *arguments, **keywords)

    assert controls.read is read
    for name, module in list(sys.modules.items()):
        if name.startswith("ui.") and getattr(module, "read", None) is read:
            monkeypatch.setattr(module, "read", trying)
    parts = urlsplit(link)
    app = open_page(parts.path.lstrip("/"), **dict(parse_qsl(parts.query)))
    assert not app.exception
    return [*unread, *refused]


@pytest.mark.parametrize("link", recorded("urls"))
def test_a_view_takes_its_parameters(link, monkeypatch):
    assert refusals(link, recorded("urls")[link], monkeypatch) == []


@pytest.mark.parametrize("link", [link for link in TEACHING_LINKS if "?" in link])
def test_a_link_of_the_teaching_plans_opens(link, monkeypatch):
    values = {name: [value] for name, value in parse_qsl(urlsplit(link).query)}
    assert refusals(link, values, monkeypatch) == []


def test_a_lost_parameter_or_value_would_be_noticed(monkeypatch):
    values = {"absent": ["1"], "present": ["true", "perhaps"]}
    assert refusals("/glossary", values, monkeypatch) == ["absent", "present=perhaps"]


def test_a_link_with_a_problem_opens_it():
    token = (FIXTURES / "link.txt").read_text().strip()
    app = open_page("workbench", text=token, auto=False, elements=8)
    assert not app.exception and not app.error and not app.warning
    assert "l = 0.125" in app.text_area(key="editor").value


def test_the_page_that_the_manual_showed_runs():
    def page():
        import pbf_core as pbf
        from ui import charts, controls, frame, solving
        from ui.charts.solutions import function_chart, residual_chart

        frame.start("explorer")
        elements = controls.slider("Elements", "elements", 20, 5, 80)
        solution = solving.solve(pbf.load("van_der_pol"), degree=4, elements=elements)
        charts.stack([function_chart(solution, "u"), residual_chart(solution)])
        solving.show_status(solution)

    app = AppTest.from_function(page, default_timeout=180).run()
    assert not app.exception and app.slider(key="elements").value == 20
