"""The texts from which a user starts to write a problem."""

import tomlkit

from pbf_core import catalog
from pbf_core.problem import Problem

TEMPLATE = """\
title = "My problem"
states = ["x", "v"]
controls = ["u"]
time = [0, 2]                     # start and end
minimize = "integral(u^2 + q*x^2)"
subject_to = [
  "x' = v", "v' = u",             # dynamics
  "x(0) = 1", "v(0) = 0",         # values at given times
  "x(2) = 0", "v(2) = 0",
  "-umax <= u <= umax",           # holds at all times
]
[constants]                       # each becomes a slider
q = 1
umax = 1.2
"""


def built_in_name(problem: Problem) -> str | None:
    """The catalogue's name for exactly this problem, if it has one."""
    alike = (name for name in catalog.names() if catalog.entry(name).title == problem.title)
    return next((name for name in alike if catalog.load(name) == problem), None)


def editable_text(name: str) -> str:
    """A built-in problem without its reference value, which the first edit would make false."""
    document = tomlkit.parse(catalog.load(name).text or "")
    document.pop("reference", None)
    return tomlkit.dumps(document).rstrip("\n") + "\n"
