"""Numbers, names and labels as a chart writes them, in Unicode."""

import math

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψω", strict=True))
MISSING = "—"


def superscript(exponent: str) -> str:
    return exponent.translate(_SUPERSCRIPTS)


def scientific(value: float, digits: int = 2) -> str:
    """3.2×10⁻⁵, or 10⁻⁸ for a power of ten."""
    if value == 0 or not math.isfinite(value):
        return number(value)
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    mantissa = mantissa.rstrip("0").rstrip(".")
    power = "10" + superscript(str(int(exponent)))
    return ("−" if value < 0 else "") + (power if mantissa == "1" else f"{mantissa}×{power}")


def number(value: float | None, digits: int = 3) -> str:
    """A number to so many significant digits, with a power of ten below 0.01 and from 10⁶."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    if not 1e-2 <= abs(value) < 1e6:
        return scientific(value, digits)
    return f"{float(f'{value:.{digits}g}'):.15g}".replace("-", "−")


def symbol(name: str) -> str:
    """A name as it is typeset, for where LaTeX is not at hand: theta1 is θ₁."""
    stem = name.rstrip("0123456789")
    return _GREEK.get(stem, stem) + name[len(stem) :].translate(_SUBSCRIPTS)


def marked(label: str, status: str) -> str:
    """The label with the status unless it is solved: "LGR (inaccurate)"."""
    return label if status == "solved" else f"{label} ({status.replace('_', ' ')})"
