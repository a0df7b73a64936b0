"""Start the peer's program from the file's guess, run IPOPT and time both stages."""

from collections.abc import Mapping
from dataclasses import dataclass
from time import process_time
from typing import Any

import casadi as ca
import numpy as np

from benchmarks.peer.formulas import read_formulas
from benchmarks.peer.program import Program
from benchmarks.peer.schemes import scheme_for
from pbf_core.arrays import Floats

QUIET: dict[str, Any] = {"print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes"}


@dataclass(frozen=True)
class PeerSolution:
    """`objective` is the program's own, by its own quadrature. `status` is IPOPT's.

    Times are the processor's. `setup_seconds` covers reading the text, the expression graph and
    its derivatives.
    """

    solved: bool
    status: str
    objective: float
    iterations: int
    setup_seconds: float
    solve_seconds: float
    parameters: dict[str, float]
    times: dict[str, Floats]
    values: dict[str, Floats]


def solve_with_peer(
    text: str,
    method: str = "lgr",
    degree: int = 5,
    elements: int | Floats = 40,
    ipopt: Mapping[str, Any] | None = None,
    earlier: PeerSolution | None = None,
) -> PeerSolution:
    """Solve the problem file `text` on a number of equal elements, or on a mesh from 0 to 1.

    IPOPT keeps its defaults, but for those given in `ipopt`. An `earlier` solution, on any mesh,
    takes the place of the file's guess.
    """
    began = process_time()
    formulas = read_formulas(text)
    mesh = np.linspace(0, 1, elements + 1) if isinstance(elements, int) else np.asarray(elements)
    options = QUIET | {f"ipopt.{name}": value for name, value in (ipopt or {}).items()}
    program = Program(formulas, scheme_for(method, degree), mesh)
    nlp = {"x": program.unknowns, "f": program.objective, "g": ca.vertcat(*program.rows)}
    solver = ca.nlpsol("peer", "ipopt", nlp, options)
    start = _interpolated(program, earlier) if earlier else _guess(program)
    limits = np.concatenate(program.row_limits)
    built = process_time()
    result = solver(x0=start, lbx=program.lower, ubx=program.upper, lbg=0, ubg=limits)
    ended = process_time()
    values = program.unpack(result["x"].full().ravel())
    parameters = {name: float(values.pop(name)) for name in formulas.parameters}
    return PeerSolution(
        solved=solver.stats()["success"],
        status=solver.stats()["return_status"],
        objective=formulas.sense * float(result["f"]),
        iterations=solver.stats()["iter_count"],
        setup_seconds=built - began,
        solve_seconds=ended - built,
        parameters=parameters,
        times={name: _times(program, name, list(parameters.values())) for name in values},
        values=values,
    )


def _times(program: Program, name: str, parameters: list[float]) -> Floats:
    horizon = ca.Function("horizon", [program.p], [program.formulas.start, program.length])
    start, length = map(float, horizon(parameters))
    return start + length * program.fractions(name)


def _interpolated(program: Program, earlier: PeerSolution) -> Floats:
    parameters = list(earlier.parameters.values())
    functions = {
        name: np.interp(_times(program, name, parameters), earlier.times[name], values)
        for name, values in earlier.values.items()
    }
    return program.pack({**functions, **earlier.parameters})


def _guess(program: Program) -> Floats:
    """The file's guess. Without one, a line through the pinned values, or else zero."""
    formulas = program.formulas
    given = formulas.table.get("guess", {})
    values: dict[str, Any] = {n: float(formulas.read(given.get(n, 1))) for n in formulas.parameters}
    parameters = list(values.values())
    for name in formulas.states + formulas.inputs:
        times, guess = _times(program, name, parameters), given.get(name)
        if isinstance(guess, str):
            curve = ca.Function("guess", [formulas.symbols["t"], program.p], [formulas.read(guess)])
            values[name] = curve(times[None, :], parameters).full().ravel()
            continue
        if guess is None:
            points = formulas.point_values.values()
            guess = [p.pinned for p in points if p.name == name and p.pinned is not None] or 0.0
        knots = [float(formulas.read(knot)) for knot in np.atleast_1d(guess).tolist()]
        values[name] = np.interp(program.fractions(name), np.linspace(0, 1, len(knots)), knots)
    return program.pack(values)
