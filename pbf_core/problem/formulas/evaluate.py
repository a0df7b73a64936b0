"""The value of a formula that is never differentiated: a constant, a range or a guess."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from pbf_core.problem.formulas.scope import Scope
from pbf_core.problem.formulas.syntax import (
    FUNCTIONS,
    Brackets,
    Call,
    Comparison,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
)
from pbf_core.problem.messages import in_line
from pbf_core.problem.tables import Lookup

_COMPARE = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}


def evaluate(tree: Expression, line: str, scope: Scope, value_of: Callable[[str], Any]) -> Any:
    """A number or an array. The caller silences NumPy and checks that the result is finite."""

    def visit(node: Expression) -> Any:
        match node:
            case Number(value):
                return np.float64(value)
            case Name(word, 0) if not scope.is_function(name := scope.resolve(word, line)):
                return np.float64(np.pi) if name == "pi" else value_of(name)
            case Call(_, arguments):
                name = scope.check_call(node, line)
                if name in scope.tables:
                    lookup = Lookup(scope.tables[name], (0,) * len(arguments))
                    return lookup(*map(visit, arguments), 0)
                if name in FUNCTIONS and name != "integral":
                    return getattr(np, name)(*map(visit, arguments))
                if name in ("min", "max") and len(arguments) > 1:
                    return reduce(getattr(np, f"{name}imum"), map(visit, arguments))
                if name == "if" and scope.is_function(name):
                    return np.where(*map(visit, arguments))[()]
            case Comparison(sides, signs):
                values = list(map(visit, sides))
                holds = (_COMPARE[sign](*values[k : k + 2]) for k, sign in enumerate(signs))
                return reduce(np.logical_and, holds)
            case Brackets(inside):
                return visit(inside)
            case Power(base, exponent):
                return np.power(visit(base), visit(exponent))
            case Sum(terms):
                signed = (visit(term) if sign == "+" else -visit(term) for sign, term in terms)
                return sum(signed, np.float64(0))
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
