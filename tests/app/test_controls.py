"""Controls are held in the URL."""

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as some
from streamlit.testing.v1 import AppTest

from tests.app.running import query
from ui import address


def page():
    import streamlit as st

    from ui import controls

    st.session_state["values"] = {
        "p": controls.slider("p", "p", 3, 1, 10),
        "s": controls.slider("s", "s", 0.5, 0, 2),
        "n": controls.steps("n", "n", 40, [10, 20, 40, 80]),
        "omega": controls.log_slider("ω", "omega", 1e-8, 1e-12, 1, zero=True),
        "case": controls.choice(
            "case", "case", "a", {"a": "A", "b": "B"}, kind="menu", clears=["p"]
        ),
        "some": controls.choices("some", "some", ["x"], ["x", "y", "z"]),
        "on": controls.toggle("on", "on"),
    }
    controls.preset_button("Preset", {"n": 80, "omega": 1e-3}, key="preset")
    controls.reset_button(keep=["case"], key="reset")


DEFAULTS = {"p": 3, "s": 0.5, "n": 40, "omega": 1e-8, "case": "a", "some": ["x"], "on": False}


def opened(**query):
    app = AppTest.from_function(page, default_timeout=60)
    app.query_params.update(query)
    return app.run()


def test_defaults_stay_out_of_the_url():
    app = opened()
    assert app.session_state["values"] == DEFAULTS
    assert query(app) == {}


def test_a_link_sets_every_control_even_between_the_stops():
    app = opened(p="7", s="1.234", n="33", omega="2.5e-7", case="b", some="z,y", on="true")
    expected = {"p": 7, "s": 1.234, "n": 33, "omega": 2.5e-7, "case": "b", "some": ["y", "z"]}
    assert app.session_state["values"] == expected | {"on": True}
    assert app.select_slider(key="omega").value == 2.5e-7
    assert not app.warning


def test_moving_a_control_writes_the_url_and_moving_it_back_clears_it():
    app = opened()
    app.select_slider(key="omega").set_value(1e-5).run()
    app.slider(key="s").set_value(0.1 + 0.2).run()
    assert query(app) == {"omega": "1e-5", "s": "0.3"}
    app.select_slider(key="omega").set_value(1e-8).run()
    assert query(app) == {"s": "0.3"}


@pytest.mark.parametrize(
    ("name", "given"),
    [("p", "11"), ("p", "2.5"), ("p", ""), ("s", "nan"), ("n", "1e999"), ("omega", "-1"),
     ("case", "c"), ("some", "x,w"), ("on", "maybe")],
)  # fmt: skip
def test_a_bad_value_gives_a_note_and_the_default(name, given):
    app = opened(**{name: given})
    assert app.session_state["values"] == DEFAULTS
    [note] = app.warning
    assert f"{name} must be" in note.value


def test_presets_reset_and_dependent_controls():
    app = opened(p="9", case="b", present="true")
    app.button(key="preset").click().run()
    assert query(app) == {"n": "80", "omega": "0.001", "present": "true"}
    assert (app.slider(key="p").value, app.select_slider(key="n").value) == (3, 80)
    app.slider(key="p").set_value(5).run()
    app.selectbox(key="case").set_value("b").run()
    assert app.slider(key="p").value == 3
    app.button(key="reset").click().run()
    assert query(app) == {"case": "b", "present": "true"}


def test_the_last_of_several_choices_stays_chosen():
    app = opened(some="y")
    app.button_group(key="some").set_value([]).run()
    assert app.button_group(key="some").value == ["y"]


def test_the_link_of_a_preset_is_readable():
    preset = {"methods": ["pbf", "lgr"], "omega": 1e-10, "auto": False, "degree": None}
    assert address.link("explorer", preset) == "./explorer?methods=pbf,lgr&omega=1e-10&auto=false"


@seed(1)
@settings(database=None, deadline=None)
@given(some.floats(allow_nan=False))
def test_a_number_survives_the_url_exactly(value):
    assert float(address.encode(value)) == value
