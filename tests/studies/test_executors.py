"""Every executor gives the same bits."""

import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import pbf_core as pbf
from pbf_core.studies.executors import dask_cluster
from tests.studies.support import COARSE, RAMP, bits, run

AXES = {"a": [1, 2, 3], "method": ["pbf", "lgr"]}
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(pbf.__file__).parents[1])}

# A test run in the background inherits an ignored Ctrl+C.
MAIN = """import signal; signal.signal(signal.SIGINT, signal.default_int_handler)
from pbf_core.cli import main; raise SystemExit(main())"""


@pytest.fixture(scope="module")
def expected():
    return bits(run(AXES))


def test_threads(expected):
    with ThreadPoolExecutor(3) as threads:
        assert bits(run(AXES, executor=threads)) == expected


def test_spawned_processes_and_what_they_cannot_be_sent(expected):
    local = pbf.from_functions(controls=["u"], time=(0, 1), running_cost=lambda at: at.u**2)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        assert bits(run(AXES, executor=processes)) == expected
        with pytest.raises(pbf.ProblemError, match="leave executor out"):
            run({"degree": [1]}, local, executor=processes)


def test_a_local_dask_cluster_that_listens_on_this_machine_only(expected):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    with dask_cluster("local", 1) as cluster:
        assert bits(run(AXES, executor=cluster)) == expected
        family = [psutil.Process(), *psutil.Process().children()]
        ours = [each for each in family if "python" in each.name() or "pytest" in each.name()]
        ports = [port for each in ours for port in each.net_connections()]
        assert {port.laddr.ip for port in ports if port.status == "LISTEN"} == {"127.0.0.1"}


UNGUARDED = """
import os, threadpoolctl
import pbf_core as pbf

print("started")
parent = os.getpid()

def cost(at):
    if os.getpid() != parent:
        assert {pool["num_threads"] for pool in threadpoolctl.threadpool_info()} == {1}
    return (at.u - 1) ** 2 + at.k * (os.getpid() != parent)

problem = pbf.from_functions(controls=["u"], constants={"k": 1}, time=(0, 1), running_cost=cost)
print(pbf.sweep(problem, {"k": [2, 3]}, elements=2).metric("objective").round(6).tolist())
"""


def test_the_default_needs_no_main_guard_and_uses_one_blas_thread(tmp_path):
    (script := tmp_path / "unguarded.py").write_text(UNGUARDED)
    environment = ENVIRONMENT | {"OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["started", "[2.0, 3.0]"], done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("is_killed", [True, False], ids=["kill", "Ctrl+C"])
def test_an_ended_command_leaves_no_worker_and_resumes(tmp_path, is_killed):
    (problem := tmp_path / "ramp.toml").write_text(RAMP)
    path, axes = tmp_path / "sweep.json", {"a": "1..2:5000"}
    flags = [f"--{name}={value}" for name, value in COARSE.items()]
    command = [sys.executable, "-c", MAIN, "sweep", problem, "a=1..2:5000", *flags]
    command += ["--output", path, "--workers=1"]
    pipes = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, env=ENVIRONMENT, **pipes) as child:
        next(line for line in child.stderr if line.startswith("[5/"))
        child.kill() if is_killed else os.killpg(child.pid, signal.SIGINT)
        rest = child.communicate(timeout=100)[1]  # the workers hold this pipe too
    assert is_killed or (child.returncode == 130 and "Traceback" not in rest)

    saved = pbf.open_result(path)
    resumed = run(axes, output=path, progress=lambda *_: True)
    assert len(resumed) == len(saved) + 1 and bits(resumed)[0] == bits(run({"a": [1]}))[0]
