"""What the writer probably meant, given the token at which the parser stopped."""

from pbf_core.problem.formulas.syntax import FUNCTIONS
from pbf_core.problem.formulas.tokens import Token
from pbf_core.problem.messages import quote

LOOP = (
    'a range has two ends, and includes both: write "T[1..N]" to declare a family, and '
    '"for i in 1..N" to run over it. A line that holds at all times needs no "for".'
)
ENDLESS = (
    "For an infinite horizon, take a long one such as time = [0, 50], and check that doubling it "
    "leaves the early part of the answer as it is."
)
TABLE = (
    "Put the values in a table: a line [tables.f], then x = [0, 1, 2], y = [5, 7, 6] and "
    'interpolation = "linear". Then write f(t), or f of any formula.'
)


def list_as_argument(tokens: list[Token], position: int) -> str:
    """Advice for interp(t, [0, 1], [5, 7]) and its kin, given the place of the open bracket."""
    word = tokens[position - 1].text
    has_list = word.startswith("interp") and any(token.kind == "[" for token in tokens[position:])
    return f"there is no {word}(…). {TABLE}" if has_list else ""


def _comparison_as_value(tokens: list[Token], position: int) -> str:
    """Advice, if the comparison stands in brackets that do close."""
    first, last, depth = position, position, 0
    while first >= 0 and (depth := depth + _opens(tokens[first])) < 1:
        first -= 1
    depth = 1
    while last < len(tokens) and (depth := depth + _opens(tokens[last])) > 0:
        last += 1
    if first < 0 or last == len(tokens):
        return ""
    condition = _text(tokens[first + 1 : last]).partition(",")[0]
    if tokens[position].kind == "=":
        return "an equation cannot stand inside brackets. Give it a line of its own."
    if first and tokens[first - 1].kind == "name":
        return f"only if(…) takes a condition. Write if({condition}, a, b)."
    if first >= 2 and tokens[first - 1].kind == "*" and tokens[first - 2].kind == "number":
        height = tokens[first - 2].text
        if first == 2 or tokens[first - 3].kind not in ("/", "^"):
            return (
                f"a comparison is not a number. Write if({condition}, {height}, 0) in place of "
                f"{height}*({condition})."
            )
    return f"a comparison is not a number. Write if({condition}, 1, 0) in place of ({condition})."


def _python_choice(tokens: list[Token], position: int) -> str:
    """The if(c, a, b) that says what `a if c else b` does."""
    first, depth = position, 0
    while first and (depth := depth + _opens(tokens[first - 1])) < 1:
        if not depth and tokens[first - 1].kind in (",", "=", "<=", ">="):
            break
        first -= 1
    words = [token.text for token in tokens]
    middle = words.index("else", position) if "else" in words[position:] else 0
    last, depth = middle, 0
    while tokens[last].kind != "end" and (depth := depth + _opens(tokens[last])) >= 0:
        last += 1
    if not middle or "if" in words[middle:last]:
        return "write a choice as if(t < 2, a, b). Choices nest."
    parts = tokens[position + 1 : middle], tokens[first:position], tokens[middle + 1 : last]
    return f"the condition comes first. Write if({', '.join(map(_text, parts))})."


def _opens(token: Token) -> int:
    return (token.kind == "(") - (token.kind == ")")


def _text(tokens: list[Token]) -> str:
    pieces = (
        " " * (index > 0 and token.start > tokens[index - 1].end) + token.text
        for index, token in enumerate(tokens)
    )
    return "".join(pieces)[:80]


def decimal_comma(tokens: list[Token], position: int) -> str:
    """Advice, if the next token is a comma squeezed between two numbers."""
    before, comma, after = tokens[position - 1 : position + 2]
    squeezed = before.end == comma.start and comma.end == after.start
    if not (squeezed and before.kind == after.kind == "number") or "." in before.text:
        return ""
    whole, part = before.text[:20], after.text[:20]
    thousands = f", or {whole}{part} if the comma marks thousands" if len(part) == 3 else ""
    return f"numbers take a decimal point, not a comma. Write {whole}.{part}{thousands}."


def before_a_value(tokens: list[Token], position: int) -> str:
    if position == 0 and tokens[position].kind == "end":
        return "the formula is empty."
    if tokens[position].kind == "end":
        return f"a value is missing after the last {quote(tokens[-2].text)}."
    if tokens[position].kind == "[":
        return f"a formula cannot hold a list. To group, use round brackets. {TABLE}"
    return f"a number or a name is missing before {quote(tokens[position].text)}."


def after_a_value(tokens: list[Token], position: int, wanted: str) -> str:
    before, token = tokens[position - 1], tokens[position]
    left, right = before.text[:60], token.text[:60]
    if token.text == "if":
        return _python_choice(tokens, position)
    if token.text == "in":
        return f'write a range of values as two bounds, such as "0 <= {left} <= 1".'
    if left == "if":
        return "write a choice as if(t < 2, a, b)."
    if token.text == "for":
        return '"for" ends a line of subject_to, or stands in a sum: sum(x[i]^2 for i in 1..N).'
    if wanted == "]":
        return 'an index is one formula in square brackets, as in T[i + 1]. Close it with "]".'
    if token.kind in ("<", ">", "=", "<=", ">=") and (
        fix := _comparison_as_value(tokens, position)
    ):
        return fix
    match token.kind:
        case "[" if before.kind == "'":
            return "the index comes before the prime, as in T[i]'."
        case "[" | "]":
            return "square brackets hold an index, as in T[i]. To group, use round brackets."
        case "..":
            return LOOP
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
