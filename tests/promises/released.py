"""The files that release 026f917 wrote."""

import json
import pickle
from pathlib import Path

FIXTURES = Path(__file__).with_name("fixtures")

# Bryson and Denham's optimum is 4/(9l) for l ≤ 1/6, and 2 for l ≥ 1/4.
BRYSON_DENHAM = 4 / (9 * 0.125)


def recorded(name):
    return json.loads((FIXTURES / f"{name}_as_released.json").read_text(encoding="utf-8"))


def unpickled(name):
    return pickle.loads((FIXTURES / f"{name}.pickle").read_bytes())
