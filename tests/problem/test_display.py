"""Typesetting follows the writer, and outside text stays text."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pbf_core as pbf
from pbf_core.problem import latex_name
from tests.problem.support import problem


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("theta", r"\theta"),
        ("Ω", r"\Omega"),
        ("y12", "y_{12}"),
        ("vx'", r"\dot{v}_{x}"),
        ("tf", "t_{f}"),
        ("Tmax", r"T_{\mathrm{max}}"),
        ("rho_air_0", r"\rho_{\mathrm{air\_0}}"),
        ("x1'", r"\dot{x}_{1}"),
        ("input", r"\mathit{input}"),
        ("Alpha", r"\mathit{Alpha}"),
    ],
)
def test_names(name, expected):
    assert latex_name(name) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("u - x + 1 >= x*u", r"u - x + 1 \ge x\,u"),
        ("x = (u + 1)/(2*x)", r"x = \frac{u + 1}{2\,x}"),
        ("x = u/2/x", r"x = \frac{u}{2\,x}"),
        ("x = u*2*-x", r"x = u \cdot 2\,(- x)"),
        ("x = (-u)^(1/3)", r"x = {(- u)}^{1/3}"),
        ("x = 2e3^u", r"x = {\left(2 \times 10^{3}\right)}^{u}"),
        ("x'(1/2) = ln(x(0))", r"\dot{x}(1/2) = \log(x(0))"),
        ("integral(u + x) = 1e-6", r"\int_{0}^{1} (u + x)\,dt = 10^{-6}"),
    ],
)
def test_formulas(line, expected):
    assert expected in problem(line).latex()


def test_long_problems_are_grouped_and_broken():
    assert r"x(0) = 1, \quad y(0) = 0" in pbf.load("pendulum_a").latex()
    rows = pbf.load("gas_oil").latex().split(r"\\")
    assert len(rows) > 10 and max(map(len, rows)) < 250
    where = pbf.load("cart_pole").with_constants(g=1.62).latex().partition("where")[2]
    assert r"\mathit{acc} =" in where and "g = 1.62" in where


@settings(derandomize=True, deadline=None, database=None)
@given(st.text("\\{}$%&#^_~'ab1θж <", min_size=1))
def test_no_name_can_hold_a_command(name):
    known = r"\\(mathit|mathrm|text|d?dot|theta|_)"
    rest = re.sub(known, "", latex_name(name))
    assert not set(rest) & set("\\$%&#~<") and rest.count("{") == rest.count("}")


def test_a_title_stays_plain_text():
    loaded = problem(title=r"<b>$\href{a}{b}$", description="<script>")
    page = loaded._repr_html_()
    assert "&lt;b&gt;" in page and "<b>" not in page and "<script>" not in page
    assert "href" not in loaded._repr_latex_()


def test_python_problems_show_their_outline():
    coded = pbf.from_functions(
        controls=["u"], time=(0, 2), running_cost=lambda at: at.u**2, bounds={"u": (1, None)}
    )
    assert r"\int_{0}^{2} f(u, t)\,dt" in coded.latex() and r"u \ge 1" in coded.latex()
    assert repr(coded) == "<Problem 'Untitled problem': controls u>"
