"""Nonlinear problems that are built around their answer.

Each has a state with v' = f, a chosen function λ(t), and the cost

    ∫ (loss − λ'v − λf) dt + λ(T)v(T),

which equals λ(0)v(0) + ∫ loss dt along every trajectory that obeys the dynamics. So a trajectory
that minimises the loss at each instant is the global optimum, and the cost needs only a quadrature.
The solver is not told this: it meets a nonlinear cost, and must find λ as its multiplier.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import asin, ceil, cos, pi, sin

from scipy.integrate import quad

from benchmarks.truth.case import Case, Draw, Truth, problem_file

# The acceleration of an oscillator, in units of `size` and `rate`, at position {x} and speed {v}.
OSCILLATORS = (
    "-sin({x}) - 0.3*{v}",
    "-{x} - 0.5*{x}^3 - 0.2*{v}",
    "-{x} + 0.5*(1 - {x}^2)*{v}",
    "-tanh({x}) - 0.4*{v}^3",
    "1 - exp({x}) - 0.5*{v}",
)
OUTFLOWS = ("(v/size)^2", "sqrt(v/size)", "v/(size + v)", "log(1 + v/size)")  # each at most 4


@dataclass(frozen=True)
class Frame:
    """The units of a case, its λ = money·cos(turn·rate·t)/(v's unit), and a wave to follow."""

    size: float
    rate: float
    money: float
    horizon: float
    turn: float
    pace: float
    phase: float

    @classmethod
    def drawn(cls, draw: Draw) -> "Frame":
        size, rate, money = (draw.between(1, 5, draw.unit(-3, 3)) for _ in range(3))
        horizon = draw.between(4, draw.choice([8, 15, 30]), 1 / rate)
        turn, pace, phase = draw.between(0.1, 0.6), draw.between(0.6, 1.6), draw.between(0, 0.5)
        return cls(size, rate, money, horizon, turn, pace, phase)

    @property
    def angle(self) -> str:
        return f"{self.pace}*rate*t + {self.phase}"

    def text(self, v_unit: str, loss: str, definitions: dict[str, str], **keys: object) -> str:
        """`definitions` holds f. The loss is in units of money·rate."""
        return problem_file(
            {"T": self.horizon, "size": self.size, "rate": self.rate, "money": self.money},
            definitions
            | {
                "loss": loss,
                "worth": f"cos({self.turn}*rate*t)/({v_unit})",
                "decline": f"{self.turn}*rate*sin({self.turn}*rate*t)/({v_unit})",
            },
            time=[0, "T"],
            minimize="money*integral(rate*loss + decline*v - worth*f)"
            f" + money*cos({self.turn}*rate*T)*v(T)/({v_unit})",
            **keys,
        )

    def truth(self, start: float, least_loss: Callable[[float], float], *kinks: float) -> Truth:
        """From v(0) in its unit, and the least loss by the wave's value, with its kinks' values."""
        first, last = self.phase, self.phase + self.pace * self.rate * self.horizon
        angles = [
            angle + 2 * pi * turns
            for value in kinks
            for angle in (asin(value), pi - asin(value))
            for turns in range(ceil(last / 2 / pi) + 1)
        ]
        ends = [first, *sorted(angle for angle in angles if first < angle < last), last]
        pieces = [quad(lambda angle: least_loss(sin(angle)), *piece) for piece in pairwise(ends)]
        loss, error = (sum(column) / self.pace for column in zip(*pieces, strict=True))
        return Truth(self.money * (start + loss), max(error / abs(start + loss), 1e-15))


def smooth(draw: Draw) -> Case:
    """An oscillator, whose loss is zero along one smooth motion and the force that drives it."""
    frame, law, height = Frame.drawn(draw), draw.choice(OSCILLATORS), draw.between(0.5, 1)
    force, effort = draw.between(1, 5, draw.unit(-2, 4)), draw.between(1, 9, draw.unit(-2, 0) / 10)
    start = height * frame.pace * cos(frame.phase)
    text = frame.text(
        "size*rate",
        f"{draw.between(1, 10)}*(x/size - path)^2 + {effort}*(u/{force:g} - drive)^2",
        {
            "f": _acceleration(law, force),
            "path": f"{height}*sin({frame.angle})",
            "speed": f"{height}*{frame.pace}*cos({frame.angle})",
            "drive": f"-{frame.pace}^2*path - ({law.format(x='path', v='speed')})",
        },
        title="Follow a path with a nonlinear oscillator",
        states=["x", "v"],
        controls=["u"],
        subject_to=[
            *("x' = v", "v' = f"),
            f"x(0) = size*{height}*sin({frame.phase})",
            f"v(0) = size*rate*{height}*{frame.pace}*cos({frame.phase})",
        ],
    )
    return Case(text, lambda: frame.truth(start, lambda wave: 0.0))


def saturated(draw: Draw) -> Case:
    """The best force is a wave clipped to its bounds, or jumps between them as a wave's sign."""
    frame, law, start = Frame.drawn(draw), draw.choice(OSCILLATORS), draw.between(0.4, 1)
    force, weight = draw.between(1, 5, draw.unit(-2, 4)), draw.between(0.5, 3)
    low, high, level = -draw.between(0.2, 0.8), draw.between(0.2, 0.8), draw.between(-0.6, 0.6)
    jumps = draw.random() < 0.5
    start *= -1 if jumps else 1  # the sign of the least loss, so that the two do not cancel
    wave, u = f"sin({frame.angle})", f"u/{force:g}"
    text = frame.text(
        "size*rate",
        f"{weight}*({wave} - {level})*{u}" if jumps else f"{weight}*({u} - {wave})^2",
        {"f": _acceleration(law, force)},
        title="Drive a nonlinear oscillator with a bounded force",
        states=["x", "v"],
        controls=["u"],
        subject_to=[
            *("x' = v", "v' = f", "x(0) = 0"),
            f"v(0) = {start}*size*rate",
            f"{low * force:.6g} <= u <= {high * force:.6g}",
        ],
    )

    def least_loss(wave: float) -> float:
        if jumps:
            return weight * min((wave - level) * low, (wave - level) * high)
        return weight * (min(max(wave, low), high) - wave) ** 2

    return Case(text, lambda: frame.truth(start, least_loss, *([level] if jumps else [low, high])))


def capped(draw: Draw) -> Case:
    """A level follows a wave as far as its cap allows. The inflow that does so is singular."""
    frame, height, weight = Frame.drawn(draw), draw.between(0.3, 0.7), draw.between(2, 20)
    share, flow = draw.between(0.5, 0.9), draw.between(1, 5, draw.unit(-2, 4))
    text = frame.text(
        "size",
        f"{weight}*(v/size - wanted)^2",
        {
            "f": f"size*rate*(u/{flow:g} - 0.5*{draw.choice(OUTFLOWS)})",
            "wanted": f"1 + {height}*sin({frame.angle})",
        },
        title="Hold a level under its cap",
        states=["v"],
        controls=["u"],
        subject_to=[
            "v' = f",
            f"v(0) = size*(1 + {height}*sin({frame.phase}))",  # under the cap, as sin(phase) < 0.5
            f"0 <= v <= {1 + height * share:.7g}*size",
            # Never reached: the wave's slope is under 1.2, and the outflow from 0 to 2.
            f"{-2 * flow:g} <= u <= {4 * flow:g}",
        ],
    )

    def least_loss(wave: float) -> float:
        return weight * (height * max(wave - share, 0)) ** 2

    return Case(text, lambda: frame.truth(1 + height * sin(frame.phase), least_loss, share))


def _acceleration(law: str, force: float) -> str:
    return f"size*rate^2*(u/{force:g} + {law.format(x='(x/size)', v='(v/(size*rate))')})"
