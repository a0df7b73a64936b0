"""Linear-quadratic regulators, whose optimum is x(0)ᵀP(0)x(0) with P from Riccati's equation."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from benchmarks.truth.case import Case, Draw, Truth, agreed, problem_file
from pbf_core.arrays import Floats


def regulator(draw: Draw) -> Case:
    """A chain of one to five states, stable or not, each in a unit of its own."""
    n, tick, money = draw.randint(1, 5), draw.unit(-3, 3), draw.unit(-3, 4)
    m, horizon = draw.randint(1, min(n, 2)), draw.between(1, draw.choice([3, 10, 50]), tick)
    x_units, u_units = (np.array([draw.unit(-3, 3) for _ in range(k)]) for k in (n, m))
    A, B = np.zeros((n, n)), np.zeros((n, m))
    for i, j in np.ndindex(n, n):
        unit = x_units[i] / x_units[j] / tick
        if j == i + 1:  # each state drives the one before, so the last one's control reaches all
            A[i, j] = draw.between(0.5, 2, unit)
        elif j <= i and draw.random() < 0.5:
            A[i, j] = draw.between(-2, 0.7, unit)
    for k in range(m):
        B[n - 1 - k, k] = draw.between(0.5, 2, x_units[n - 1 - k] / u_units[k] / tick)
    Q = np.array([draw.between(0.2, 5, money / tick / unit**2) for unit in x_units])
    R = np.array([draw.between(1, 9, money / tick / u**2 * draw.unit(-3, 0)) for u in u_units])
    S = np.array([draw.between(0, 5, money / unit**2) for unit in x_units]) * draw.randint(0, 1)
    start = np.array([draw.choice([-1, 1]) * draw.between(0.3, 2, unit) for unit in x_units])

    states, controls = [f"x{i + 1}" for i in range(n)], [f"u{k + 1}" for k in range(m)]
    running = _sum(np.append(Q, R), [f"{name}^2" for name in states + controls])
    final = _sum(S, [f"{name}(T)^2" for name in states])
    rates = [_sum(row, states + controls) for row in np.hstack([A, B])]
    text = problem_file(
        {"T": horizon},
        {},
        title="A linear-quadratic regulator",
        states=states,
        controls=controls,
        time=[0, "T"],
        minimize=f"integral({running})" + f" + {final}" * bool(final),
        subject_to=[
            *(f"{name}' = {rate}" for name, rate in zip(states, rates, strict=True)),
            *(f"{name}(0) = {value:g}" for name, value in zip(states, start, strict=True)),
        ],
    )

    def truth() -> Truth:
        drift = horizon * A * x_units / x_units[:, None]
        reach = horizon * money * (B / R) @ B.T / np.outer(x_units, x_units)
        charges = np.diag(horizon * Q * x_units**2 / money), np.diag(S * x_units**2 / money)
        x = start / x_units
        ways = (_by_exponentials, _by_integration)
        return agreed(*(money * x @ way(drift, reach, *charges) @ x for way in ways))

    return Case(text, truth)


def _sum(factors: Floats, terms: list[str]) -> str:
    return " + ".join(f"{a:g}*{term}" for a, term in zip(factors, terms, strict=True) if a)


def _by_exponentials(A: Floats, G: Floats, Q: Floats, P: Floats) -> Floats:
    """P(0) from P(1), where −P' = AᵀP + PA − PGP + Q, in exact steps too short to overflow."""
    hamiltonian = np.block([[A, -G], [-Q, -A.T]])
    steps = 10 + int(np.abs(np.linalg.eigvals(hamiltonian)).max())
    back = expm(-hamiltonian / steps)
    for _ in range(steps):
        states, costates = np.split(back @ np.vstack([np.eye(len(A)), P]), 2)
        P = np.linalg.solve(states.T, costates.T)
        P = (P + P.T) / 2
    return P


def _by_integration(A: Floats, G: Floats, Q: Floats, final: Floats) -> Floats:
    def rate(_: float, flat: Floats) -> Floats:
        P = flat.reshape(A.shape)
        return (A.T @ P + P @ A - P @ G @ P + Q).ravel()

    path = solve_ivp(rate, (0, 1), final.ravel(), "LSODA", rtol=1e-12, atol=1e-13)
    return path.y[:, -1].reshape(A.shape)
