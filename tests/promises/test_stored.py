"""What users stored with release 026f917 opens whole, and can be worked with."""

import pickle
import runpy
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import altair as alt
import numpy as np
import pytest

import pbf_core as pbf
from pbf_core.analysis.costates import costates
from pbf_core.analysis.simulation import simulate
from pbf_core.pickling import Restorable
from tests.promises.released import BRYSON_DENHAM, FIXTURES, recorded, unpickled

# Bryson-Denham, the brachistochrone and the hanging chain, from their closed forms.
OPTIMA = {"given_mesh": BRYSON_DENHAM, "automatic": 1.801603, "collocation": 5.06848}
OPENERS = {"pickle": unpickled, "json": lambda name: pbf.open_result(FIXTURES / f"{name}.json")}


@pytest.fixture(params=OPENERS)
def opened(request):
    return OPENERS[request.param]


@pytest.mark.parametrize("name", recorded("problems"))
def test_a_problem_file_loads(name):
    problem, then = pbf.load(FIXTURES / "problems" / f"{name}.toml"), recorded("problems")[name]
    assert problem.constants == pytest.approx(then.pop("constants"))
    assert {kind: list(getattr(problem, kind)) for kind in then} == then


def test_a_pickled_problem_solves():
    problem = unpickled("problem")
    assert problem.constants["l"] == 0.125 and pbf.loads(problem.text) == problem
    assert pbf.solve(problem, elements=8).objective == pytest.approx(BRYSON_DENHAM, abs=1e-4)


def test_pickled_python_problems_solve():
    """The least k∫u² that takes x from 0 to 1 is k: 2 with names, and 1 in the paper's form."""
    solutions = [pbf.solve(each, elements=2, degree=2) for each in unpickled("python_problems")]
    assert [each.objective for each in solutions] == pytest.approx([2, 1], abs=1e-5)


def assert_as_released(solution, name):
    then = recorded("solutions")[name]
    times = np.array(then["times"])
    assert {member: getattr(solution, member) for member in then["members"]} == then["members"]
    assert solution.mesh.tolist() == then["mesh"]
    assert len(solution.sample_times) == then["sample_times"]
    assert len(solution.history) == then["history"]
    assert [each.objective for each in solution.refinements] == then["refinements"]
    for kind, now in (
        ("values", {each: solution.evaluate(each, times) for each in solution.trajectory.names}),
        ("residuals", solution.residuals(times)),
        ("costates", costates(solution, times).costates),
    ):
        for key, values in then[kind].items():
            assert now[key] == pytest.approx(values, rel=1e-9, abs=1e-10), (kind, key)


@pytest.mark.parametrize("name", OPTIMA)
def test_a_solution_gives_what_it_gave(opened, name):
    solution = opened(name)
    assert_as_released(solution, name)
    assert solution.element_residuals.shape[1] == solution.elements
    assert solution.status in repr(solution) and solution.status in solution._repr_html_()


@pytest.mark.parametrize("name", OPTIMA)
def test_a_solution_can_be_stored_again(opened, name, tmp_path):
    solution = opened(name)
    pbf.save(solution, tmp_path / "again.json")
    assert_as_released(pbf.open_result(tmp_path / "again.json"), name)
    assert_as_released(pickle.loads(pickle.dumps(solution)), name)


@pytest.mark.parametrize("name", OPTIMA)
def test_a_solution_starts_another_solve(opened, name):
    solution = opened(name)
    again = pbf.solve(solution.problem, elements=16, degree=4, warm_start=solution)
    assert again.objective == pytest.approx(OPTIMA[name], abs=1e-3)


def test_a_solution_can_be_simulated(opened):
    assert simulate(opened("given_mesh")).drift["x"] < 1e-5


def test_a_sweep_gives_what_it_gave(opened, tmp_path):
    pbf.save(opened("sweep"), tmp_path / "again.json")
    for sweep in (opened("sweep"), pbf.open_result(tmp_path / "again.json")):
        assert isinstance(sweep, pbf.Sweep) and sweep.complete and len(sweep.table()) == 4
        assert sweep.axes == {"l": (0.125, 0.3), "method": ("pbf", "lgr")}
        assert sweep.problem.title in sweep._repr_html_()
        assert {
            "objective", "gap", "residual", "control_error", "bound_violation", "iterations",
            "seconds", "unknowns",
        } <= set(sweep.metrics)  # fmt: skip
        optima = np.array([[BRYSON_DENHAM] * 2, [2, 2]])
        assert sweep.metric("objective") == pytest.approx(optima, abs=1e-4)
        assert sweep.slope("objective")["lgr"] == pytest.approx(-0.657, abs=1e-3)
        assert sweep.to_csv().startswith("l,method,status,objective,")
        point = sweep[3]
        assert (point.values, point.status) == ({"l": 0.3, "method": "lgr"}, "solved")
        assert point.converged and point.warm and point.message == point.solution.message
        assert point.metrics["iterations"] == 5
        assert point.solution.evaluate("u", 0.5) == pytest.approx(-2, abs=1e-6)


def test_a_stopped_sweep_resumes(tmp_path):
    output = shutil.copy(FIXTURES / "stopped_sweep.json", tmp_path)
    problem, axes = pbf.load(FIXTURES / "problems/bryson_denham.toml"), {"l": "0.3,0.2,0.125,0.1"}
    new = []

    def note(point, finished, total):
        new.append(point.values["l"])

    with ThreadPoolExecutor(1) as executor:
        sweep = pbf.sweep(problem, axes, executor, output, progress=note, elements=8, degree=3)
    assert new == [0.125, 0.1] and pbf.open_result(output).complete
    assert sweep.metric("objective") == pytest.approx([2, 2.24, BRYSON_DENHAM, 4 / 0.9], rel=1e-2)


@pytest.mark.parametrize("view", ["solution", "costates", "simulation", "sweep"])
def test_an_exported_script_runs(view, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    drawn, sweep = {}, pbf.sweep
    # Starting processes and rendering the picture would take seconds, and no old name is in them.
    monkeypatch.setattr(alt.TopLevelMixin, "save", lambda chart, path: drawn.update({path: chart}))
    with ThreadPoolExecutor(1) as executor:
        monkeypatch.setattr(pbf, "sweep", lambda *a, **k: sweep(*a, executor=executor, **k))
        names = runpy.run_path(str(FIXTURES / "scripts" / f"{view}.txt"), run_name="__main__")
    first = names["sweep"][0].solution if view == "sweep" else names["runs"]["pbf"]
    assert first.objective == pytest.approx(BRYSON_DENHAM, abs=1e-4)
    assert any(drawn["view.svg"].to_dict()["datasets"].values())


def test_a_class_that_changed_its_fields_reads_its_old_state():
    @dataclass(frozen=True)
    class Record(Restorable):
        degrees: tuple[int, ...]
        added: str = "default"

        @classmethod
        def upgraded(cls, state):
            return {"degrees": (state["degree"],)} if "degree" in state else state

    for state in ({"degree": 3}, {"degrees": (3,), "dropped": 1}):
        record = object.__new__(Record)
        record.__setstate__(state)
        assert vars(record) == {"degrees": (3,), "added": "default"}
