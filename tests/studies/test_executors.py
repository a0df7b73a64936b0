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


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_killed_command_resumes(tmp_path):
    (problem := tmp_path / "ramp.toml").write_text(RAMP)
    path, axes = tmp_path / "sweep.json", {"a": "1..2:40"}
    flags = [f"--{name}={value}" for name, value in COARSE.items()]
    command = [sys.executable, "-m", "pbf_core.cli", "sweep", problem, "a=1..2:40", *flags]
    command += ["--output", path, "--workers=1"]
    with subprocess.Popen(
        command, env=ENVIRONMENT, stderr=subprocess.PIPE, start_new_session=True
    ) as child:
        next(line for line in child.stderr if line.startswith(b"[5/40]"))
        os.killpg(child.pid, signal.SIGKILL)
    assert pbf.open_result(path).plan.size == 40
    assert bits(run(axes, output=path)) == bits(run(axes))
