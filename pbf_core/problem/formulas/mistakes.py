"""What the writer probably meant, given the token at which the parser stopped."""

from pbf_core.problem.formulas.syntax import FUNCTIONS
from pbf_core.problem.formulas.tokens import Token
from pbf_core.problem.messages import quote


def decimal_comma(tokens: list[Token], position: int) -> str:
    """Advice, if the next token is a comma squeezed between two numbers."""
    before, comma, after = tokens[position - 1 : position + 2]
    squeezed = before.end == comma.start and comma.end == after.start
    if not (squeezed and before.kind == after.kind == "number"):
        return ""
    whole, part = before.text[:20], after.text[:20]
    thousands = f", or {whole}{part} if the comma marks thousands" if len(part) == 3 else ""
    return f"numbers take a decimal point, not a comma. Write {whole}.{part}{thousands}."


def before_a_value(tokens: list[Token], position: int) -> str:
    if position == 0 and tokens[position].kind == "end":
        return "the formula is empty."
    if tokens[position].kind == "end":
        return f"a value is missing after the last {quote(tokens[-2].text)}."
    return f"a number or a name is missing before {quote(tokens[position].text)}."


def after_a_value(tokens: list[Token], position: int) -> str:
    before, token = tokens[position - 1], tokens[position]
    left, right = before.text[:60], token.text[:60]
    match token.kind:
        case "end":
            return 'a bracket is not closed. Add ")".'
        case ")":
            return 'a ")" closes nothing. Remove it, or add its "(".'
        case ",":
            return decimal_comma(tokens, position) or (
                "a comma is out of place. Give each constraint its own pair of quotes."
            )
        case "<" | ">":
            return f"a strict inequality has no optimum on its edge. Write {token.kind}=."
        case "=" | "<=" | ">=":
            opened = sum((seen.kind == "(") - (seen.kind == ")") for seen in tokens[:position])
            if opened:
                return f'a bracket is not closed before "{right}". Add ")".'
            return f'"{right}" belongs in subject_to. Here, write only the formula.'
        case "'":
            return "a prime goes straight after a name, as in x' or x'(0)."
    if left in FUNCTIONS:
        return f"{left} needs brackets. Write {left}({right})."
    if right == "dt":
        return 'write an integral as integral(u^2), without "dt".'
    if before.kind == token.kind == "number":
        return f"two numbers, {left} and {right}, stand side by side. Write one, such as 1000.5."
    fix = "Put * there" if before.kind in (")", "'") else f"Write {left}*{right}"
    fix += "…)" if fix.endswith("(") else ""
    return f'an operator is missing between "{left}" and "{right}". {fix}.'
