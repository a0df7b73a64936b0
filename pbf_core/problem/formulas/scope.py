"""The names that a problem declares, and what to say of one that it does not."""

import graphlib
from collections.abc import Iterable, Mapping

from pbf_core.problem.formulas.spelling import spelled_out
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    RESERVED,
    SYNONYMS,
    Call,
    Expression,
    names_in,
)
from pbf_core.problem.messages import did_you_mean, in_line, listing
from pbf_core.problem.model import ProblemError

_NOT_SMOOTH = ("min", "max", "sign", "floor", "ceil", "round", "step", "heaviside", "if")
_ADVICE = {
    "e": "Write exp(x) for e^x.",
    "inf": "Leave out a bound that is infinite.",
    "dt": "Write a derivative as x', and an integral as integral(u^2).",
    "log10": "Write log(x)/log(10).",
    "pow": "Write a power as x^2.",
    "int": "Write integral(...).",
    "tf": 'For a free final time, write parameters = ["tf"] and time = [0, "tf"].',
    **dict.fromkeys(_NOT_SMOOTH, "Formulas must be smooth: use inequalities, or tanh for a step."),
}


class Scope:
    """Each name's kind: state, control, algebraic variable, parameter, constant or definition."""

    def __init__(self, groups: Mapping[str, Iterable[str]]) -> None:
        self.kinds: dict[str, str] = {}
        for kind, names in groups.items():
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
                        "Remove or rename one."
                    )
                self.kinds[name] = kind
        self._by_spelling = {spelled_out(name): name for name in self.kinds}

    def find(self, word: str) -> str | None:
        """The declared or built-in name that a word stands for."""
        if word in self.kinds:
            return word
        word = spelled_out(word)
        return self._by_spelling.get(word) or (word if word in RESERVED else SYNONYMS.get(word))

    def resolve(self, word: str, line: str) -> str:
        name = self.find(word)
        if name is None:
            raise in_line(line, f'"{word}" is not declared.{self._advice(word)}', line.find(word))
        return name

    def check_call(self, call: Call, line: str) -> str:
        """The name that is called, once the number of arguments is known to be right."""
        name = self.resolve(call.callee.name, line)
        if name in FUNCTIONS and call.callee.primes:
            raise in_line(line, f"{name} takes no prime. Write out its derivative.")
        if len(call.arguments) != FUNCTIONS.get(name, 1):
            usage = "two arguments, atan2(y, x)" if name == "atan2" else "one argument"
            extra = ", and runs over the whole horizon" if name == "integral" else ""
            raise in_line(line, f"{name}(...) takes {usage}{extra}.")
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
        for stem in (word.removeprefix("d"), word.removesuffix("dot").removesuffix("_")):
            if self.kinds.get(stem) == "state":
                return f" Write the derivative of {stem} as {stem}'."
        for cut in range(1, len(word)):
            if word[:cut] in values and self.find(word[cut:]):
                return f" Did you mean {word[:cut]}*{word[cut:]}?"
        return did_you_mean(word, [*sorted(RESERVED), *self.kinds]) or (
            " Add it to states, controls, parameters or [constants]."
        )
