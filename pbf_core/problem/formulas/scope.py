"""The names that a problem declares, and what to say of one that it does not."""

import graphlib
from collections.abc import Iterable, Mapping

from pbf_core.problem.formulas.mistakes import ENDLESS, TABLE
from pbf_core.problem.formulas.spelling import spelled_out
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    RESERVED,
    SYNONYMS,
    WORDS,
    Call,
    Comparison,
    Expression,
    names_in,
)
from pbf_core.problem.formulas.tokens import whole_numbers
from pbf_core.problem.messages import did_you_mean, in_line, listing
from pbf_core.problem.model import ProblemError
from pbf_core.problem.tables import Table

_SIGN = (
    "A sign jumps at an unknown time. For friction write tanh(v/0.01), with a width that is small "
    "beside v; for drag write v*abs(v); for an exact switch use phases."
)
_STEP = "For a step in time write if(t < 2, 0, 1); for one in a state use tanh, or phases."
_STAIRS = 'For a staircase in time use a table with interpolation = "step". Beyond that, '
_USAGE = {
    "atan2": "two arguments, atan2(y, x)",
    "integral": "one argument, and runs over the whole horizon",
    "if": "a condition and two values, as in if(t < 2, a, b)",
    "sum": "one argument, as in sum((y - y_obs)^2) or sum(x[i] for i in 1..N)",
    "before": "a function and the end of a phase, as in before(x, t1)",
    "after": "a function and the end of a phase, as in after(x, t1)",
}
_ADVICE = {
    "e": "Write exp(x) for e^x.",
    **dict.fromkeys(
        ("inf", "Inf", "infinity", "Infinity", "oo"),
        f"Leave out a bound that is infinite. {ENDLESS}",
    ),
    "dt": "Write a derivative as x', and an integral as integral(u^2).",
    "log10": "Write log(x)/log(10).",
    "pow": "Write a power as x^2.",
    "int": "Write integral(...).",
    "tf": 'For a free final time, write parameters = ["tf"] and time = [0, "tf"].',
    **dict.fromkeys(("sign", "sgn", "signum"), _SIGN),
    **dict.fromkeys(("step", "heaviside", "Heaviside"), _STEP),
    **dict.fromkeys(("floor", "ceil", "round", "mod"), _STAIRS + whole_numbers("u")),
    **dict.fromkeys(("interp", "interp1", "interp1d", "interpolate", "lookup", "spline"), TABLE),
    **dict.fromkeys(("where", "ifelse", "if_else", "piecewise", "IF"), "Write if(t < 2, a, b)."),
    **dict.fromkeys(("clip", "clamp", "sat"), "Write min(max(x, low), high)."),
    **dict.fromkeys(("maximum", "fmax", "relu"), "Write max(a, b)."),
    **dict.fromkeys(("minimum", "fmin"), "Write min(a, b)."),
    "delay": "Write x(t - d), and give x before the start under [history].",
}


class Scope:
    """Each name's kind: an unknown of some kind, a constant, a definition, a table or a column.

    A family is of the kind "family", and each of its members, such as T[3], of the kind declared.
    """

    def __init__(
        self, groups: Mapping[str, Iterable[str]], tables: Mapping[str, Table] | None = None
    ) -> None:
        self.kinds: dict[str, str] = {}
        self.tables = tables or {}
        self.families: dict[str, list[str]] = {}
        for kind, names in {**groups, "table": self.tables}.items():
            for name in names:
                if spelled_out(name) in RESERVED:
                    meaning = "is time" if name == "t" else "is built in"
                    raise ProblemError(
                        f'The {kind} "{name}" cannot have that name, because {name} {meaning}. '
                        "Remove or rename it."
                    )
                if name in self.kinds:
                    raise ProblemError(
                        f'The name "{name}" is declared twice ({self.kinds[name]} and {kind}). '
                        + (
                            f"Give the readings a name of their own, such as {name}_obs."
                            if kind == "column"
                            else "Remove or rename one."
                        )
                    )
                self.kinds[name] = kind
        self._by_spelling = {spelled_out(name): name for name in self.kinds}

    def add_family(self, name: str, kind: str, members: list[str]) -> None:
        self.families[name] = members
        self.kinds |= dict.fromkeys(members, kind)

    def is_function(self, name: str | None) -> bool:
        """Whether the name is that of a built-in function."""
        return name in FUNCTIONS or (name in WORDS and name not in self.kinds)

    def is_over_indices(self, word: str) -> bool:
        return word in ("sum", "min", "max") and word not in self.kinds

    def find(self, word: str) -> str | None:
        """The declared or built-in name that a word stands for."""
        if word in self.kinds:
            return word
        word = spelled_out(word)
        is_built_in = word in RESERVED or word in WORDS
        return self._by_spelling.get(word) or (word if is_built_in else SYNONYMS.get(word))

    def resolve(self, word: str, line: str) -> str:
        name = self.find(word)
        if name is None:
            raise in_line(line, f'"{word}" is not declared.{self._advice(word)}', line.find(word))
        if self.kinds.get(name) == "family":
            raise in_line(
                line,
                f"{name} is a family. Name a member, as in {name}[1], or write {name}[i] and end "
                'the line or the sum with a range such as "for i in 1..N".',
            )
        return name

    def check_call(self, call: Call, line: str) -> str:
        """The name that is called, once the number of arguments is known to be right."""
        name = self.resolve(call.callee.name, line)
        is_function = self.is_function(name)
        if (is_function or name in self.tables) and call.callee.primes:
            raise in_line(line, f"{name} takes no prime. Write out its derivative.")
        count = len(self.tables[name].axes) if name in self.tables else FUNCTIONS.get(name, 1)
        least, most = WORDS[name] if is_function and name in WORDS else (count, count)
        has_condition = isinstance(call.arguments[0], Comparison)
        if not least <= len(call.arguments) <= most or has_condition != (
            is_function and name == "if"
        ):
            if name in WORDS and not is_function:
                complaint = f"this file has its own {self.kinds[name]} {name}, which hides the"
                raise in_line(line, f"{complaint} built-in {name}(…). Rename it.")
            usage = _USAGE.get(name, "one argument" if count == 1 else "two arguments")
            raise in_line(line, f"{name}(...) takes {usage}.")
        return name

    def in_order_of_use(
        self, trees: Mapping[str, Expression], lines: Mapping[str, str]
    ) -> list[str]:
        """The names of formulas, each after those that it uses."""
        uses = {
            name: [used for seen in names_in(tree) if (used := self.find(seen.name)) in trees]
            for name, tree in trees.items()
        }
        try:
            return [str(name) for name in graphlib.TopologicalSorter(uses).static_order()]
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            path = listing(circle).replace(", ", " → ")
            raise in_line(
                lines[circle[0]],
                f"the definition of {circle[0]} is circular ({path}). For an implicit relation, "
                "declare it under algebraic and put its equation in subject_to.",
            ) from None

    def _advice(self, word: str) -> str:
        values = {*self.kinds, "t", "pi", "π"}
        if word in _ADVICE:
            return f" {_ADVICE[word]}"
        if word in ("i", "j") and "family" in self.kinds.values():
            return f' For an index, end the line or the sum with "for {word} in 1..N".'
        for stem in (word.removeprefix("d"), word.removesuffix("dot").removesuffix("_")):
            if self.kinds.get(stem) == "state":
                return f" Write the derivative of {stem} as {stem}'."
        for cut in range(1, len(word)):
            if word[:cut] in values and self.find(word[cut:]):
                return f" Did you mean {word[:cut]}*{word[cut:]}?"
        return did_you_mean(word, [*sorted(RESERVED), *self.kinds]) or (
            " Add it to states, controls, parameters or [constants]."
        )
