import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lessons.kit.marking import is_right, read_number


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (" 0.25 ", 0.25),
        (".25", 0.25),
        ("1 / 4", 0.25),
        ("−1/2", -0.5),
        ("2.5E-1", 0.25),
        ("2.5*10^-1", 0.25),
        ("2.5 x 10^(-1)", 0.25),
        ("2.5×10⁻¹", 0.25),
        ("10**-3", 1e-3),
        ("10^{-3}", 1e-3),
        ("sqrt(3)", math.sqrt(3)),
        ("2√3", 2 * math.sqrt(3)),
        ("1/sqrt(4)", 0.5),
        ("-pi/8", -math.pi / 8),
    ],
)
def test_numbers_are_read_as_students_write_them(typed, value):
    assert read_number(typed) == pytest.approx(value)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("0,5", "decimal point"),
        ("1 2", "one number"),
        ("1/2pi", "one number"),
        ("ten", "one number"),
        ("", "one number"),
        ("1/0", "finite"),
        ("9^9999", "finite"),
        ("1e999", "finite"),
    ],
)
def test_what_is_unreadable_gets_advice(typed, advice):
    with pytest.raises(ValueError, match=advice):
        read_number(typed)


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("0123456789.e+-*/^()√π⁻² ", max_size=12))
def test_any_text_is_a_finite_number_or_is_refused(typed):
    with contextlib.suppress(ValueError):
        assert math.isfinite(read_number(typed))


def test_the_tolerance_is_relative_except_at_zero():
    assert is_right("104", 100, 0.05)
    assert not is_right("106", 100, 0.05)
    assert is_right("0.01", 0, 0.05)
    assert not is_right("5", 4, 0)
