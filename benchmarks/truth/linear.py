"""Linear problems with bounds, whose controls jump: batteries, a tank and a cart."""

from collections.abc import Callable
from math import inf, pi

import numpy as np

from benchmarks.truth.case import Case, Draw, Truth, agreed, problem_file, rounded
from benchmarks.truth.linear_program import LinearProblem, on_mesh, optimum
from pbf_core.arrays import Floats

Signal = Callable[[Floats], Floats]
DAYS = (24, 24, 24, 1, 1440, 86400)  # in hours, days, minutes or seconds


def battery(draw: Draw) -> Case:
    """Buy cheap and sell dear, against a smooth price."""
    day, days = draw.choice(DAYS), draw.choice([1, 1, 1, 2, 3])
    text, problem = _battery(draw, day, days, *_smooth_price(draw, day, days))
    return Case(text, lambda: _negated(optimum(problem)))


def tariff(draw: Draw) -> Case:
    """The same against a price that jumps at known times."""
    day, days, money = draw.choice(DAYS), draw.choice([1, 1, 2]), draw.unit(-3, 2)
    hours = sorted(draw.sample(range(1, 24 * days), draw.choice([2, 3, 4, 5, 6, 8, 12, 20])))
    times = [float(f"{hour * day / 24:.4g}") for hour in hours]
    levels = [draw.randint(15, 30), *(draw.randint(10, 70) for _ in hours)]
    levels[draw.randint(1, len(hours))] = draw.randint(55, 90)  # so that trading pays
    jumps = [(rounded(money * rise), at) for rise, at in zip(np.diff(levels), times, strict=True)]
    base = rounded(money * levels[0])
    steps = [f"{rise:g}*(1 + (t - {at:g})/abs(t - {at:g}))/2" for rise, at in jumps if rise]
    formula = " + ".join([f"{base:g}", *steps])
    text, problem = _battery(
        draw, day, days, formula, lambda t: base + sum(rise * (t > at) for rise, at in jumps)
    )

    def truth() -> Truth:
        # Averaging the controls between two jumps changes neither the profit nor the charge at the
        # jumps, so one cell for each price is exact. Thirds of them must give the same.
        nodes = np.array([0, *times, problem.horizon]) / problem.horizon
        thirds = np.unique(np.linspace(nodes[:-1], nodes[1:], 4))
        return _negated(agreed(on_mesh(problem, nodes)[0], on_mesh(problem, thirds)[0]))

    return Case(text, truth)


def tank(draw: Draw) -> Case:
    """Pump at least cost into a tank that may leak, while a varying demand drains it."""
    day, days, volume = draw.choice(DAYS), draw.choice([1, 1, 2]), draw.unit(-2, 5)
    formula, price = _smooth_price(draw, day, days)
    top = draw.between(2, 9, volume)
    bottom, start = draw.choice([0, draw.between(0.1, 0.25, top)]), draw.between(0.3, 0.9, top)
    mean, swing = draw.between(1, 4, top / day), draw.choice([0, draw.between(0.2, 0.7)])
    leak, phase = draw.choice([0, draw.between(0.05, 0.5, 1 / day)]), draw.between(0, 6)
    most = draw.between(1.2, 2.5, mean * (1 + swing) + leak * top)
    text = problem_file(
        {"T": day * days, "q_max": most} | ({"leak": leak} if leak else {}),
        {
            "price": formula,
            "demand": f"{mean:g}" + f"*(1 + {swing}*sin(2*pi*t/{day} + {phase}))" * bool(swing),
        },
        title="Fill a tank when power is cheap",
        states=["V"],
        controls=["q"],
        time=[0, "T"],
        minimize="integral(price*q)",
        subject_to=[
            "V' = q - demand" + " - leak*V" * bool(leak),
            f"V(0) = {start:g}",
            f"V(T) {draw.choice(['=', '>='])} {start:g}",  # more than that never pays
            f"{bottom:g} <= V <= {top:g}",
            "0 <= q <= q_max",
        ],
    )
    problem = LinearProblem(
        horizon=day * days,
        A=[[-leak]],
        B=[[1]],
        start=[start],
        ranges=[(bottom, top)],
        sizes=[top],
        most=[most],
        prices=lambda t: [price(t)],
        end={0: (start, start)},
        inflow=lambda t: [-mean * (1 + swing * np.sin(2 * pi * t / day + phase))],
    )
    return Case(text, lambda: optimum(problem))


def cart(draw: Draw) -> Case:
    """A double integrator from rest to rest: on least fuel, or as far as is worth the fuel."""
    horizon, mass = draw.between(1, 9, draw.unit(-2, 3)), draw.between(1, 9, draw.unit(-2, 4))
    push = draw.between(1, 9, mass * draw.unit(-2, 1))
    brake = draw.choice([push, draw.between(0.5, 2, push)])
    # Full thrust and then full braking would reach this speed, half way along this distance.
    peak = horizon * push * brake / (push + brake) / mass
    limit = draw.choice([inf, draw.between(0.4, 0.9, peak)])
    cruise = min(limit, peak)
    reach = cruise * horizon * (1 - cruise / peak / 2)
    rise, has_goal = draw.choice([0, draw.between(0.2, 2)]), draw.random() < 0.5
    goal, worth = draw.between(0.3, 0.95, reach), draw.between(6, 30, mass / horizon * (1 + rise))
    drag = 0 if has_goal else draw.choice([0, draw.between(0.1, 1, 1 / horizon)])
    fuel = f"integral((1 + {rise}*t/T)*(thrust + brake))" if rise else "integral(thrust + brake)"
    text = problem_file(
        {"T": horizon, "m": mass},
        {},
        title="Move a cart on little fuel",
        states=["x", "v"],
        controls=["thrust", "brake"],
        time=[0, "T"],
        minimize=fuel if has_goal else f"{fuel} - {worth:g}*x(T)",
        subject_to=[
            "x' = v",
            "v' = (thrust - brake)/m" + f" - {drag:g}*v" * bool(drag),
            *("x(0) = 0", "v(0) = 0", "v(T) = 0"),
            *[f"x(T) = {goal:g}"] * has_goal,
            *[f"v <= {limit:g}"] * (limit < inf),
            f"0 <= thrust <= {push:g}",
            f"0 <= brake <= {brake:g}",
        ],
    )
    problem = LinearProblem(
        horizon=horizon,
        A=[[0, 1], [0, -drag]],
        B=[[0, 0], [1 / mass, -1 / mass]],
        start=[0, 0],
        ranges=[(-inf, inf), (-inf, limit)],
        sizes=[reach, peak],
        most=[push, brake],
        prices=lambda t: [1 + rise * t / horizon] * 2,
        end={1: (0, 0)} | ({0: (goal, goal)} if has_goal else {}),
        final_prices=[0 if has_goal else -worth, 0],
    )
    return Case(text, lambda: optimum(problem))


def _battery(
    draw: Draw, day: int, days: int, formula: str, price: Signal
) -> tuple[str, LinearProblem]:
    capacity, efficiency = draw.between(4, 20, draw.unit(-2, 4)), draw.between(0.8, 0.97)
    charge = draw.between(2.5, 14, capacity / day)
    discharge = draw.choice([charge, draw.between(0.6, 1.6, charge)])
    start = draw.choice([0, 0, draw.between(0.1, 0.7, capacity)])
    is_returned = bool(start) and draw.random() < 0.5
    text = problem_file(
        {"T": day * days, "capacity": capacity, "efficiency": efficiency},
        {"price": formula},
        title="Trade with a battery",
        states=["E"],
        controls=["charge", "discharge"],
        time=[0, "T"],
        maximize="integral(price*(discharge - charge))",
        subject_to=[
            "E' = efficiency*charge - discharge",
            f"E(0) = {start:g}",
            *[f"E(T) = {start:g}"] * is_returned,
            "0 <= E <= capacity",
            f"0 <= charge <= {charge:g}",
            f"0 <= discharge <= {discharge:g}",
        ],
    )
    return text, LinearProblem(
        horizon=day * days,
        A=[[0]],
        B=[[efficiency, -1]],
        start=[start],
        ranges=[(0, capacity)],
        sizes=[capacity],
        most=[charge, discharge],
        prices=lambda t: [price(t), -price(t)],
        end={0: (start, start)} if is_returned else {},
    )


def _smooth_price(draw: Draw, day: int, days: int) -> tuple[str, Signal]:
    """A positive price, as a formula and as a function: a few peaks, or two daily waves."""
    base = draw.between(15, 40, draw.unit(-3, 2))
    if draw.random() < 0.6:
        peaks = [
            (
                draw.between(0.5, 1.5, base),
                draw.between(0.15, 0.9, day * days),
                draw.between(1, 3.5, day / 24),
            )
            for _ in range(draw.randint(1, 2) + days)
        ]
        terms = [f"{high:g}*exp(-((t - {at:g})/{wide:g})^2)" for high, at, wide in peaks]
        return (
            " + ".join([f"{base:g}", *terms]),
            lambda t: (
                base + sum(high * np.exp(-(((t - at) / wide) ** 2)) for high, at, wide in peaks)
            ),
        )
    waves = [
        (draw.between(0.3, 0.55, base), 2, draw.between(0, 6)),
        (draw.between(0.05, 0.35, base), draw.choice([4, 6]), draw.between(0, 6)),
    ]
    terms = [f"{high:g}*sin({k}*pi*t/{day} + {phase:g})" for high, k, phase in waves]
    return " + ".join(
        [f"{base:g}", *terms]
    ), lambda t: base + sum(high * np.sin(k * pi * t / day + phase) for high, k, phase in waves)


def _negated(truth: Truth) -> Truth:
    return Truth(-truth.objective, truth.accuracy)
