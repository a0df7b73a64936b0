"""Processor time of a problem given as NumPy functions, as a ratio to the same problem as a file.

    python -m benchmarks.python_route

"First" runs from the functions or the text to the answer of automatic mode, with the caches of
compiled formulas emptied. "Solve" is that solve alone. "What if" changes a constant by 1 % and
solves from the last answer. Each is the least of three turns, which the two routes take in turn.
"""

from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any

import numpy as np

import pbf_core as pbf
from benchmarks.report import print_header, print_row
from pbf_core.problem.lowering import assembly
from pbf_core.problem.tracing import tape

TURNS = 3
ROD = [f"T{i}" for i in range(20)]


def _cart_pole(at: Any) -> Any:
    c, s = np.cos(at.a), np.sin(at.a)
    mass = np.array([[1 + at.k, at.k * c / 2], [at.k * c / 2, at.k / 4]])
    forces = [at.u + at.k * at.w**2 * s / 2, -at.k * 9.81 * s / 2]
    return [at.v, at.w, *np.linalg.solve(mass, forces)]


def _rod(at: Any) -> Any:
    padded = np.array([at.u, *(at[name] for name in ROD), at[ROD[-1]]])
    return at.k * np.diff(padded, 2, axis=0)


FUNCTIONS: dict[str, dict[str, Any]] = {
    "Van der Pol": {
        "states": ["x", "v"],
        "constants": {"k": 1},
        "time": (0, 4),
        "running_cost": lambda at: at.x**2 + at.v**2 + at.u**2,
        "dynamics": lambda at: [at.v, at.k * (1 - at.x**2) * at.v - at.x + at.u],
        "point_equations": lambda at: [at.x(0), at.v(0) - 1],
        "bounds": {"u": (-1, 1)},
    },
    "brachistochrone": {
        "states": ["x", "y", "v"],
        "parameters": ["tf"],
        "constants": {"k": 9.81},
        "time": (0, "tf"),
        "terminal_cost": lambda at: at.tf,
        "dynamics": lambda at: [at.v * np.sin(at.u), at.v * np.cos(at.u), at.k * np.cos(at.u)],
        "point_equations": lambda at: [
            *(at.x(0), at.y(0), at.v(0), at.x(at.tf) - 10, at.y(at.tf) - 5)
        ],
        "bounds": {"tf": (0.5, 10)},
        "guess": {"tf": 2, "x": [0, 10], "y": [0, 5], "v": [0, 10], "u": [0.1, 1.7]},
    },
    "cart and pole": {
        "states": ["x", "a", "v", "w"],
        "constants": {"k": 0.3},
        "time": (0, 2),
        "running_cost": lambda at: at.u**2,
        "dynamics": _cart_pole,
        "point_equations": lambda at: [
            *(at.x([0, 2]) - [0, 1], at.a([0, 2]) - [0, np.pi], at.v([0, 2]), at.w([0, 2]))
        ],
        "guess": {"x": [0, 1], "a": [0, 3]},
    },
    "rod of 20 states": {
        "states": ROD,
        "constants": {"k": 400},
        "time": (0, 1),
        "running_cost": lambda at: sum((at[name] - 1) ** 2 for name in ROD) / 20 + at.u**2 / 100,
        "dynamics": _rod,
        "point_equations": lambda at: [at[name](0) for name in ROD],
    },
}
_PADDED = ["u", *ROD, ROD[-1]]
FORMULAS = {
    "Van der Pol": (
        "integral(x^2 + v^2 + u^2)",
        ["x' = v", "v' = k*(1 - x^2)*v - x + u", "x(0) = 0", "v(0) = 1", "-1 <= u <= 1"],
    ),
    "brachistochrone": (
        "tf",
        ["x' = v*sin(u)", "y' = v*cos(u)", "v' = k*cos(u)", "0.5 <= tf <= 10"]
        + ["x(0) = 0", "y(0) = 0", "v(0) = 0", "x(tf) = 10", "y(tf) = 5"],
    ),
    "cart and pole": (
        "integral(u^2)",
        [
            *("x' = v", "a' = w", "v' = (u + k*sin(a)*(w^2/2 + 9.81*cos(a)))/(1 + k*sin(a)^2)"),
            "w' = -2*(cos(a)*(u + k*w^2*sin(a)/2) + (1 + k)*9.81*sin(a))/(1 + k*sin(a)^2)",
            *("x(0) = 0", "x(2) = 1", "a(0) = 0", "a(2) = pi"),
            *("v(0) = 0", "v(2) = 0", "w(0) = 0", "w(2) = 0"),
        ],
    ),
    "rod of 20 states": (
        f"integral(({' + '.join(f'({name} - 1)^2' for name in ROD)})/20 + u^2/100)",
        [
            f"{b}' = k*({a} - 2*{b} + {c})"
            for a, b, c in zip(_PADDED, ROD, _PADDED[2:], strict=False)
        ]
        + [f"{name}(0) = 0" for name in ROD],
    ),
}


def _text(name: str) -> str:
    parts, (objective, lines) = FUNCTIONS[name], FORMULAS[name]
    rows = [f"{key} = {list(parts.get(key, ()))}" for key in ("states", "parameters", "time")]
    rows += ['controls = ["u"]', f'minimize = "{objective}"', f"subject_to = {lines}"]
    for table in ("constants", "guess"):
        rows += [f"[{table}]", *(f"{k} = {value}" for k, value in parts.get(table, {}).items())]
    return "\n".join(rows)


def _turn(load: Callable[[], pbf.Problem]) -> tuple[float, float, float, float]:
    assembly._usual.cache_clear()
    tape._compiled.cache_clear()
    started = process_time()
    problem = load()
    loaded = process_time()
    solution = pbf.solve(problem)
    solved = process_time()
    again = pbf.solve(problem.with_constants(k=1.01 * problem.constants["k"]), warm_start=solution)
    assert solution.status == again.status == "solved"
    return solved - started, solved - loaded, process_time() - solved, solution.objective


def main() -> None:
    print_header("problem", "first", "solve", "what if", "first, as a file")
    for name, parts in FUNCTIONS.items():
        routes = (
            partial(pbf.from_functions, controls=["u"], **parts),
            partial(pbf.loads, _text(name)),
        )
        turns = np.array([[_turn(route) for route in routes] for _ in range(TURNS)])
        coded, written = turns.min(axis=0)
        assert abs(coded[3] / written[3] - 1) < 1e-5
        ratios = (f"{ratio:.2f}" for ratio in coded[:3] / written[:3])
        print_row([name, *ratios, f"{1000 * written[0]:.0f} ms"])


if __name__ == "__main__":
    main()
