"""A small problem with a known optimum, and ways to run and compare sweeps."""

import time
from concurrent.futures import Executor, Future
from contextlib import nullcontext
from types import SimpleNamespace

from hypothesis import settings

import pbf_core as pbf
from pbf_core.storage.envelope import encode
from pbf_core.storage.stored_solution import store_solution

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=100)
COARSE = {"elements": 4, "degree": 2, "omega": 1e-8, "tau": 1e-8}

# The control is constant, and the optimum is a²/T. No control reaches a > 5 T.
RAMP = """\
title = "Ramp"
states = ["x"]
controls = ["u"]
time = [0, "T"]
minimize = "integral(u^2)"
subject_to = ["x' = u", "x(0) = 0", "x(T) = a", "-5 <= u <= 5"]
[constants]
a = 1
T = 1
"""


def ramp(title="Ramp"):
    """The title goes in as a TOML string of escapes, so it may hold anything."""
    escaped = "".join(f"\\U{ord(letter):08X}" for letter in title)
    return pbf.loads(RAMP if title == "Ramp" else RAMP.replace("Ramp", escaped))


class Inline(Executor):
    """Solves at once, and notes the order."""

    def __init__(self):
        self.indices = []

    def submit(self, function, case, start):
        self.indices.append(case.index)
        future = Future()
        future.set_result(function(case, start))
        return future


def work_inline_in(folder, monkeypatch):
    """Make this the current folder, and `Inline` the default executor."""
    monkeypatch.setattr(
        "pbf_core.studies.sweeping.local_processes", lambda **_: nullcontext(Inline())
    )
    monkeypatch.chdir(folder)


def run(axes, problem=None, **keywords):
    return pbf.sweep(problem or ramp(), axes, **{"executor": Inline()} | COARSE | keywords)


def endless(case, start, callback):
    """In place of a solve that holds its worker until it is abandoned."""
    while not callback(SimpleNamespace(number=0, elements=0)):
        time.sleep(0.05)


def bits(sweep):
    """Every number of every point but the times, to the last bit."""
    timeless = {"seconds": 0, "history": []}
    return [
        (p.index, p.warm, p.error or encode(store_solution(p.solution) | timeless)) for p in sweep
    ]
