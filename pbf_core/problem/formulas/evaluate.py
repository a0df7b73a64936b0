"""The value of a formula that is never differentiated: a constant, a range or a guess."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    Brackets,
    Call,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
)
from pbf_core.problem.messages import in_line


def evaluate(tree: Expression, line: str, scope: Scope, value_of: Callable[[str], Any]) -> Any:
    """A number or an array. The caller silences NumPy and checks that the result is finite."""

    def visit(node: Expression) -> Any:
        match node:
            case Number(value):
                return np.float64(value)
            case Name(word, 0) if (name := scope.resolve(word, line)) not in FUNCTIONS:
                return np.float64(np.pi) if name == "pi" else value_of(name)
            case Call(_, arguments) if (name := scope.check_call(node, line)) in FUNCTIONS:
                if name != "integral":
                    return getattr(np, name)(*map(visit, arguments))
            case Brackets(inside):
                return visit(inside)
            case Power(base, exponent):
                return np.power(visit(base), visit(exponent))
            case Sum(terms):
                return sum(visit(term) if sign == "+" else -visit(term) for sign, term in terms)
            case Product(factors):
                result = np.float64(1)
                for sign, factor in factors:
                    result = result * visit(factor) if sign == "*" else result / visit(factor)
                return result
        raise in_line(
            line,
            "only arithmetic and functions such as sin(...) can be used here: no derivative, "
            "point value or integral. To multiply, write *.",
        )

    return visit(tree)
