"""What the families share: round random numbers, and the text of a problem file."""

import json
import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Truth(NamedTuple):
    """The optimal objective, and an estimate of its own relative error."""

    objective: float
    accuracy: float


@dataclass(frozen=True)
class Case:
    """The solver gets `text` alone. `truth` computes the optimum, which may take a second."""

    text: str
    truth: Callable[[], Truth]


class Draw(random.Random):
    """Numbers of three digits, as a person would type them. The truth uses the same ones."""

    def between(self, low: float, high: float, unit: float = 1.0) -> float:
        return rounded(unit * self.uniform(low, high))

    def unit(self, lowest: int, highest: int) -> float:
        """A power of ten, and in four cases of ten simply 1."""
        return 1.0 if self.random() < 0.4 else 10.0 ** self.randint(lowest, highest)


def rounded(number: float) -> float:
    return float(f"{number:.3g}")


def problem_file(
    constants: Mapping[str, float | str], definitions: Mapping[str, str], **keys: object
) -> str:
    lines = []
    for key, value in keys.items():
        if key == "subject_to" and isinstance(value, list):
            lines += ["subject_to = [", *(f'  "{line}",' for line in value), "]"]
        else:
            lines.append(f"{key} = {json.dumps(value)}")
    for title, table in (("constants", constants), ("definitions", definitions)):
        if table:
            lines += [f"[{title}]", *(f"{name} = {json.dumps(table[name])}" for name in table)]
    return "\n".join(lines).replace("+ -", "- ").replace("- -", "+ ") + "\n"


def agreed(first: float, second: float) -> Truth:
    """From two ways to the same number, of which the first is the better."""
    return Truth(float(first), max(float(abs(first - second) / abs(first)), math.ulp(1.0)))
