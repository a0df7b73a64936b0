"""The Study page and its background sweep, without a browser."""

import gc
import weakref

import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.cache import Cache
from pbf_core.options import Options
from pbf_core.sharing import links
from pbf_core.studies import figures, words
from pbf_core.studies.axes import read_axes
from pbf_core.studies.plan import Plan
from tests.app.running import click, legend, open_page
from tests.studies.support import COARSE, RAMP, bits, endless, ramp, run
from ui import hosting
from ui.solving.pool import Task
from ui.solving.solves import pool
from ui.study import running
from ui.study.examples import EXAMPLES

OWN = {"text": links.pack(RAMP), "auto": False, "elements": 4, "degree": 2}


def shown(app):
    assert not app.exception
    return app.session_state["_run"].sweep()


def example(label):
    return shown(open_page("study", **EXAMPLES[label]))


def test_a_wall_bends_the_path():
    sweep = example("A wall bends the path")
    heights = [point.solution.evaluate("x", 0.5) for point in sweep]
    assert heights == pytest.approx(np.minimum(sweep.axes["l"], 0.25), abs=1e-3)
    assert {point.status for point in sweep} == {"solved"}


def test_refining_does_not_cure_ringing():
    slopes = example("Refining does not cure ringing").slope("control_error")
    assert slopes.pop("pbf") < -0.8 and min(slopes.values()) > -0.2


def test_the_gap_is_proportional_to_omega():
    assert example("The gap is proportional to ω").slope("gap") == pytest.approx(1, abs=0.02)


def test_too_soft_or_locked():
    gaps = example("Too soft, or locked").metric("gap")
    assert (gaps[:, -1] < -0.1).all() and gaps[0, 0] > 0.5 > 100 * abs(gaps[-1, 0])


@pytest.mark.parametrize("view", ["family", "metric", "heat", "table", "pinned"])
@pytest.mark.parametrize(
    "axes",
    [
        {"vary": "c.T", "values": "1, -1, 0.01, 2", "vary2": "method", "values2": "pbf, lgr"},
        {"vary": "c.T", "values": "-1"},
        {"vary": "method", "values": "pbf, lgr", "metric": "gap"},
    ],
    ids=["some fail", "all fail", "methods"],
)
def test_every_view_copes_and_names_the_failed_points(view, axes):
    app = open_page("study", **OWN, **axes, view=view)
    assert shown(app).complete
    assert ("T = −1" in "".join(e.value for e in app.error).replace("\\", "")) == (
        "T" in axes["vary"]
    )


def test_failed_points_are_marked_in_the_charts():
    sweep = run({"T": [1, 0.01, 2], "a": [1, 2]})
    marks = figures.metric_chart(sweep, "objective", (True, True)).marks
    assert [m.columns["x"].tolist() for m in marks if m.label == "Failed"] == [[0.01, 0.01]]
    assert "a = 2: slope −1.00" in [mark.label for mark in marks]
    assert figures.heat_map(sweep, "objective", False).notes == [["1", "✕", "0.5"], ["4", "✕", "2"]]


@pytest.mark.parametrize(
    ("values", "complaint"), [("1, two", "not a number"), ("0..1:5000", "limit is 400")]
)
def test_bad_values_are_refused_and_kept(values, complaint):
    app = open_page("study", **OWN)
    app.text_input(key="values").set_value(values).run()
    assert complaint in app.error[0].value and app.text_input(key="values").value == values


def test_pins_outlast_a_change_of_study_and_are_labelled_by_what_differs():
    app = open_page("study", **OWN, values="1, 2", view="pinned")
    for method in ("lgr", "trapezoidal"):
        click(app, "Pin this run")
        app.selectbox(key="method").select(method).run()
    table = next(each.value for each in app.markdown if "Iterations" in each.value)
    assert "PBF" in table and "LGR" in table and "Trapezoidal" not in table
    runs = [(ramp().with_constants(a=a), Options(elements=4)) for a in (1, 2)]
    assert words.differences(runs) == ["a = 1", "a = 2"]


def test_a_pinned_curve_stays_in_the_chart():
    app = open_page("study", **OWN, values="1, 2", view="metric")
    click(app, "Pin curve")
    app.selectbox(key="method").select("lgr").run()
    assert "Pinned PBF: slope 3" in " ".join(legend(app.get("vega_lite_chart")[0]))


def planned(values):
    return Plan(ramp(), read_axes(ramp(), {"a": values}), Options(**COARSE))


def finish(job):
    while job.is_running:
        job.wait(0.05)
    return job


def test_a_stopped_run_keeps_its_points_and_continues_to_the_same_answers():
    job = running.Run(planned("1..2:30"))
    job.start()
    while job.finished < 2:
        job.wait(0.001)
    job.stop()
    kept = job.sweep()
    job.start()
    assert bits(finish(job).sweep()) == bits(run({"a": "1..2:30"}))
    assert all(point in job.sweep().points for point in kept)


@pytest.mark.parametrize(
    ("limit", "note"), [("SWEEP_SECONDS", "Paused"), ("SWEEP_UNKNOWNS", "limit")]
)
def test_a_run_keeps_to_the_limits(monkeypatch, limit, note):
    monkeypatch.setattr(hosting, limit, 0)
    job = running.Run(planned(f"2..3:{len(limit)}"))
    job.start()
    assert note in finish(job).note and job.finished <= 1


def test_a_run_that_nobody_watches_pauses(monkeypatch):
    monkeypatch.setattr(running, "UNWATCHED_SECONDS", -1)
    job = running.Run(planned("3..4:20"))
    job.start()
    assert finish(job).finished == 0


def test_many_sweeps_leave_workers_free_for_a_single_solve(monkeypatch):
    monkeypatch.setattr(running, "solve_point", endless)
    monkeypatch.setattr(running, "UNWATCHED_SECONDS", 1000)
    sweeps = [running.Run(planned("4..5:30")) for _ in range(10)]
    try:
        for job in sweeps:
            job.start()
            job.wait(0.05)
        with pool.watch("mine", Task(pbf.solve, (ramp(),), COARSE, True, 60)) as mine:
            assert mine.done.wait(100)
        assert mine.result().status == "solved"
        assert all(job.is_running for job in sweeps)
    finally:
        for job in sweeps:
            job.stop()


def test_a_visit_does_not_keep_its_past_sweeps(monkeypatch):
    monkeypatch.setattr(running, "_known", Cache(capacity=0))
    app = open_page("study", elements=5, values="0.1, 0.2")
    made = []
    for elements in range(6, 14):
        app.query_params["elements"] = str(elements)
        made.append(weakref.ref(shown(app.run()).points[0].solution))
    gc.collect()
    # The latest callbacks of the Stop and Pin buttons may each hold one beside the current sweep.
    assert 1 <= sum(solution() is not None for solution in made) <= 4
