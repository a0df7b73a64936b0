"""Random problems, most of them nearly right. For a long run: python -m tests.language.fuzzing N"""

import random
import re
import sys
from pathlib import Path

import numpy as np

import pbf_core as pbf
from pbf_core.transcription.guess import first_guess
from tests.problem.support import text

EXAMPLES = [path.read_text() for path in sorted(Path(__file__).parent.glob("problems/*.toml"))]
LEAVES = "x u t k N p c e 0 1 2.5 0.5 x' T[1] T[N] T[i] i y x(0) x(t-k) e' e(1) f".split()  # noqa: SIM905
FORMS = (
    *("{} + {}", "{} - {}", "{}*{}", "{}/{}", "({})^2", "({})^{}", "-{}", "abs({})", "sqrt({})"),
    *(
        "min({}, {})",
        "max({}, {})",
        "max({})",
        "min({})",
        "if(t < {}, {}, {})",
        "if({} >= 1, {}, 0)",
    ),
    *("f({})", "g({}, {})", "s({})", "sum({})", "integral({})", "sum({} for i in 1..N)", "T[{}]"),
    *("max({} for i in 1..N)", "before({}, 0.5)", "after({}, 0.5)", "x({})", "e({})", "e(t - {})"),
)
SIGNS = "[ ] .. for in if else ( ) , ' < = <= nan inf 1e99 -1 [[phase]] {".split()  # noqa: SIM905
PIECES = (*LEAVES, *SIGNS, '"', "\n")
TABLES = """
[tables.f]
x = [0, 1, 3]
y = [1, 0, 2]
interpolation = "linear"
[tables.s]
x = [0, 0.3]
y = [1, 2]
interpolation = "step"
[tables.g]
x = [0, 1, 2]
y = [0, 1]
z = [[1, 2], [3, 5], [0, 0]]
interpolation = "linear"
[data]
t = [0.2, 0.7]
y = [1, nan]
[history]
x = "t"
T = 0
[constants]
k = 0.25
N = 2
"""


def formula(rng, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(LEAVES)
    return rng.choice(FORMS).format(*(formula(rng, depth - 1) for _ in range(3)))


def composed(rng):
    """Every addition at once, with random formulas in one or two places."""
    slots = dict.fromkeys(("cost", "end", "line", "own", "e", "guess"), "1")
    slots |= {
        slot: formula(rng, rng.randint(1, 3)) for slot in rng.sample([*slots], rng.randint(1, 2))
    }
    rest = f'c = 1\n[definitions]\ne = "x + {slots["e"]}"\n[guess]\nu = "{slots["guess"]}"\n'
    if rng.random() < 0.5:
        rest += f'[[phase]]\nuntil = 0.5\nsubject_to = ["u <= {slots["own"]}"]\n'
        rest += "[phase.constants]\nc = 2\n"
        rest += '[[phase]]\n[phase.definitions]\ne = "2*u"\n'
    return text(
        "T[i]' = x - p for i in 1..N",
        f"x {rng.choice(['=', '<=', '>='])} {slots['line']}"
        + rng.choice(["", "", " for i in 1..N"]),
        states=["x", "T[1..N]"],
        parameters=["p"],
        minimize=f"integral(u^2 + {slots['cost']}) + {slots['end']}",
        tables=TABLES + rest,
    )


def mutated(rng):
    """An example with a few of its words, numbers, signs or lines changed."""
    parts = re.findall(r"\w+|\W", re.sub("#.*", "", rng.choice(EXAMPLES)))
    for _ in range(rng.randint(1, 2)):
        place = rng.randrange(len(parts))
        parts[place : place + rng.randint(0, 2)] = [
            rng.choice([rng.choice(PIECES), rng.choice(parts), ""])
        ]
    lines = "".join(parts).split("\n")
    if rng.random() < 0.3:
        lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
    return "\n".join(lines)


def is_accepted(source):
    """Raises unless the text gives a problem that can be shown and started, or a short refusal."""
    try:
        problem = pbf.loads(source)
        problem.latex()
        with np.errstate(all="ignore"):
            first_guess(problem.model, np.linspace(0, 1, 5), 2)
        if problem.kinks.all or problem.kinks.extremes:
            pbf.solve(problem, elements=4, degree=2, max_iterations=1)
    except pbf.ProblemError as error:
        assert len(str(error)) < 900
        return False
    return True


def source_for(seed):
    return (composed, mutated)[seed % 2](random.Random(seed))


if __name__ == "__main__":
    accepted = sum(is_accepted(source_for(seed)) for seed in range(int(sys.argv[1])))
    print(f"{accepted} of {sys.argv[1]} were accepted, and the rest refused with a message.")
