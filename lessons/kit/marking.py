"""Reads the number that a student types, and compares it with the computed answer."""

import math
import re

_PLAIN = str.maketrans("−–×·⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--**-0123456789")
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_FACTOR = re.compile(rf"([*/])([-+]?)(√?)({_DECIMAL}|π)(?:\^([-+]?{_DECIMAL}))?")
_FORMS = "Type one number, such as 0.25, 1/4, 2.5e-1, 2.5*10^-1 or sqrt(3)."


def read_number(typed: str) -> float:
    """A decimal, or a product or quotient of powers and roots. A ValueError says what to type."""
    if re.search(r"\d,\d", typed):
        raise ValueError("Write a decimal point, as in 0.5, and no commas.")
    if re.search(r"[\d.]\s+[\d.]", typed):
        raise ValueError(_FORMS)
    cleaned = re.sub(r"[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", "".join(typed.lower().split())).translate(_PLAIN)
    for spelling, plain in (("**", "^"), ("sqrt", "√"), ("pi", "π"), ("x10", "*10")):
        cleaned = cleaned.replace(spelling, plain)
    cleaned = re.sub(rf"([√^])[({{]([-+]?{_DECIMAL})[)}}]", r"\1\2", cleaned)
    product = "*" + re.sub(r"^([^/]*\d)([√π])", r"\1*\2", cleaned)
    if _FACTOR.sub("", product):
        raise ValueError(_FORMS)
    value = 1.0
    try:
        for operator, sign, root, base, power in _FACTOR.findall(product):
            size = math.pi if base == "π" else float(base)
            factor = float(f"{sign}1") * size ** (float(power or 1) * (0.5 if root else 1))
            value = value * factor if operator == "*" else value / factor
    except ArithmeticError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError("That is not a finite number.")
    return value


def is_right(given: str, expected: float | str, tolerance: float) -> bool:
    """Whether a choice or a typed number matches. The tolerance is absolute if the answer is 0."""
    if isinstance(expected, str):
        return given == expected
    return abs(read_number(given) - expected) <= (tolerance + 1e-9) * (abs(expected) or 1)
