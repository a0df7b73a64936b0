"""Seeded problems whose optimum is known without our solver, to test what `solved` is worth.

A family is a function from random numbers to a `Case`. To add one, list it in `FAMILIES`.
"""

from benchmarks.truth import linear, manufactured, riccati
from benchmarks.truth.case import Case, Draw

FAMILIES = {
    "battery": linear.battery,
    "tariff": linear.tariff,
    "tank": linear.tank,
    "cart": linear.cart,
    "riccati": riccati.regulator,
    "smooth": manufactured.smooth,
    "saturated": manufactured.saturated,
    "capped": manufactured.capped,
}


def generate(family: str, seed: int) -> Case:
    return FAMILIES[family](Draw(f"{family} {seed}"))
