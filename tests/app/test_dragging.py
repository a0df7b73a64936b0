"""The server's side of a drag, with the real components: tests/browser has the browser's."""

import json
from types import SimpleNamespace

import numpy as np
import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.testing.v1 import AppTest

import pbf_core as pbf
from tests.app.running import LIVE_SLIDER, query
from ui import charts, labels, patches, registry, slider, solving
from ui.charts.sketch import sketch
from ui.solving import solves


def page():
    import streamlit as st

    import pbf_core as pbf
    from ui import address, controls, solving

    address.note_navigation()
    elements = controls.slider("Elements", "elements", 7, 2, 20)
    controls.log_slider("Weight", "c.a__b", 1e6, 1, 1e8)
    case = pbf.load("van_der_pol"), {"degree": 2, "elements": elements, "tau": 3e-7}
    [st.session_state["shown"]] = solving.solve_all([case], warm=True)


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr(slider, "draw", LIVE_SLIDER)
    return AppTest.from_function(page, default_timeout=60).run()


def move(app, values, held, which=0):
    states = WidgetStates()
    event = {"event": "move", "value": {"values": values, "held": held, "number": "1"}}
    states.widgets.add(
        id=f"$$STREAMLIT_INTERNAL_KEY_{app.get('bidi_component')[which].proto.id}__events",
        json_trigger_value=json.dumps([event]),
    )
    assert not app._run(states).exception
    return app.session_state["shown"]


def test_a_warm_answer_is_never_shared_and_the_release_is_a_cold_solve(app):
    problem, options = pbf.load("van_der_pol"), {"degree": 2, "elements": 9, "tau": 3e-7}
    cold = pbf.solve(problem, **options)
    warm = move(app, {"elements": 9}, held=True)
    assert warm.options.elements == 9 and query(app) == {}
    assert warm.objective != cold.objective and warm.objective == pytest.approx(cold.objective)
    assert solves.solutions.get(solves.Request.of(problem, options).key) is None
    assert move(app, {"elements": 9}, held=False).objective == cold.objective
    assert query(app) == {"elements": "9"}


def test_a_drag_whose_release_is_lost_leaves_no_trace(app):
    move(app, {"elements": 4}, held=True)
    assert app._run(WidgetStates()).session_state["shown"].options.elements == 7


def test_a_control_sets_only_its_own_parameter_and_its_default_leaves_the_url(app):
    move(app, {"c.a__b": 10000000, "elements": 3}, held=False, which=1)
    assert query(app) == {"c.a__b": "1e7"}
    move(app, {"c.a__b": 1000000}, held=False, which=1)
    assert query(app) == {}


@pytest.mark.parametrize(
    ("name", "given"),
    [("via", "1"), ("via", "1,3"), ("via", "a,b"), ("via", "nan,0"), ("via", ""), ("dot1", "9"),
     ("nodes", "1,1"), ("nodes", "1,-1"), ("push", "0,1")],
)  # fmt: skip
def test_points_follow_a_link_and_a_bad_one_gives_a_note(name, given):
    app = AppTest.from_file(registry.ROOT / "tests/browser/dragging_page.py", default_timeout=60)
    app.query_params.update({"dot2": "-0.25", name: given})
    read = app.run().session_state["read"]
    assert [*read["dots"].y, *read["via"].x, *read["nodes"].x] == [0, -0.25, 2, -1, 1]
    [note] = app.warning
    assert f"{name} must be" in note.value


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ("Degree $p$", "Degree p"),
        (r"Penalty $\varepsilon$, $\vartheta$ and $\lambda$", "Penalty ε, ϑ and λ"),
        (r"Step $\Delta t$", "Step Δt"),
        (r"Limit $u_{\max}$", "Limit u max"),
        (r"Weight $\omega = \tau$", "Weight ω = τ"),
        (r"$\frac{1}{2\omega}$ of $x^2$", "1/2ω of x to the power 2"),
        (r"Speed $\dot x_\text{end}$", "Speed x\u0307 end"),
        (r"**Price** in \$, k\_2", "Price in $, k_2"),
    ],
)
def test_a_label_is_spoken_in_plain_words(label, words):
    assert labels.words(label) == words


def test_the_app_leaves_out_advice_on_options_that_it_has_no_control_for():
    said = "Try another mesh. In Python or on the command line, raise max_iterations."
    assert solving.message(SimpleNamespace(message=said)) == "Try another mesh."


@pytest.mark.parametrize("domain", [None, (-3, 3), (-0.01, 0.01)])
def test_a_passing_curve_keeps_its_gap_and_stays_within_a_pixel(domain):
    t = np.linspace(0, 1, 801)
    y = np.where(t == 0.5, np.nan, np.sin(9 * t) + 0.1 * np.sin(50 * t))
    chart = charts.Chart([charts.line(t, y)], "t", charts.Axis("y", domain=domain), height=120)
    kept = sketch(chart).marks[0].columns
    pixel = np.ptp(domain or y[t != 0.5]) / 120
    assert np.nanmax(np.abs(np.interp(t, kept["x"], kept["y"]) - y)) < 1.5 * pixel
    assert list(kept["x"][np.isnan(kept["y"])]) == [0.5]
    assert len(kept["x"]) < 100 or domain == (-0.01, 0.01)


def run_of(*texts, url=None):
    messages = [ForwardMsg(new_session={})]
    if url:
        messages.append(ForwardMsg(page_info_changed={"query_string": url}))
    for place, text in enumerate(texts):
        delta = {"new_element": {"markdown": {"body": text}}}
        messages.append(ForwardMsg(delta=delta, hash=text, metadata={"delta_path": [0, place]}))
    return [*messages, ForwardMsg(script_finished=ForwardMsg.FINISHED_SUCCESSFULLY)]


def test_only_a_drag_that_keeps_the_shape_of_its_page_is_sent_as_a_patch(monkeypatch):
    outbox = patches.Outbox()

    def sent(run, is_drag=True):
        outbox.expect("1" if is_drag else "")
        return outbox.release(run[:2]) + outbox.release(run[2:])

    def is_whole(run, is_drag=True):
        return sent(run, is_drag) == run

    assert is_whole(run_of("a", "b"))  # nothing is known of the page yet
    assert [each.delta.new_element.markdown.body for each in sent(run_of("a", "c"))] == ["c"]
    assert [each.delta.new_element.markdown.body for each in sent(run_of("a", "b"))] == ["b"]
    assert is_whole(run_of("a", "c"), is_drag=False)
    assert is_whole(run_of("a"))
    assert is_whole(run_of("b", url="p=1"))
    outbox.expect("2")
    assert outbox.release(run_of("c")[:2]) == []
    assert sent(run_of("d")) == run_of("c")[:2] + run_of("d")  # it overtook a run
    monkeypatch.setattr(patches, "PATIENCE", 0)
    assert is_whole(run_of("e"))
