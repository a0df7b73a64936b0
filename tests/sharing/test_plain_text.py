"""A title or a name stays text: in CSV, file names, scripts, charts and LaTeX."""

import ast
import csv
import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pbf_core as pbf
from pbf_core.sharing import script
from pbf_core.storage import files, tables
from tests.studies.support import COARSE, SEEDED, ramp
from ui import charts

PIECES = [
    "=", "+", "-", "@", "＝", "\t", "\r", "\n", " ", '"', "'", "'''", '"""', "\\", ",", ";", "\0",
    "SUM(A1)", "../", "/", ":", "<b>", "{x}", "$", "#", "\u2028", "\u202e", "ω", "con", "print(1)",
]  # fmt: skip
awkward = st.lists(st.sampled_from(PIECES), max_size=8).map("".join) | st.text(max_size=20)
SOLUTION = pbf.solve(ramp(), **COARSE)


@SEEDED
@given(awkward, st.floats(allow_nan=False, allow_infinity=False))
def test_no_csv_cell_starts_a_formula_and_numbers_stay_numbers(word, number):
    text = tables.csv_text([word, "x"], [[word, number], [word, -float("inf")]])
    head, row, last = csv.reader(io.StringIO(text))
    assert float(row[1]) == number and last[1] == ""
    cells = [
        head[0],
        row[0],
        *(c for line in csv.reader(io.StringIO(text), delimiter=";") for c in line),
    ]
    assert not any(cell.lstrip().startswith(("=", "+", "-", "@", "＝")) for cell in cells)


def test_a_trajectory_table_shows_both_sides_of_a_jump():
    solution = pbf.solve(pbf.load("van_der_pol"), elements=4, degree=1)
    rows = list(csv.DictReader(tables.solutions_csv([solution]).splitlines()))
    left, right = (row for row in rows if abs(float(row["t"]) - 2) < 1e-12)
    assert float(left["y1"]) == pytest.approx(float(right["y1"]))
    assert abs(float(left["u"]) - float(right["u"])) > 1e-3
    assert {row["status"] for row in rows} == {solution.status}


def test_greek_names_reach_excel_intact():
    assert tables.csv_bytes("θ\n").startswith(b"\xef\xbb\xbf") and tables.csv_bytes("x") == b"x"


@SEEDED
@given(awkward)
def test_a_file_name_is_one_short_word(title):
    stem = files.file_stem(title)
    assert re.fullmatch(r"\w{1,50}", stem) and stem != "con" and len(stem.encode()) < 230


@SEEDED
@given(awkward, st.sampled_from(["", "\n"]))
def test_a_literal_is_exactly_its_text(text, end):
    assert ast.literal_eval(script.literal(text + end)) == text + end


def shape(source):
    tree = ast.parse(source)
    return [type(node) for node in ast.walk(tree)]


@settings(SEEDED, max_examples=40)
@given(awkward)
def test_a_title_or_a_comment_changes_neither_the_scripts_code_nor_the_latex(words):
    comment = "".join(filter(str.isprintable, words))
    try:
        problem = pbf.loads(f"# {comment}\n{ramp(words).text}")
    except pbf.ProblemError:
        return
    written = script.solve_script([replace(SOLUTION, problem=problem)])
    assert shape(written) == shape(script.solve_script([SOLUTION]))
    assert problem.latex() == ramp().latex()


def test_a_label_is_text_in_a_chart():
    label = """"]+datum<script>&'\\"""
    chart = charts.Chart([charts.line([0, 1], [0, 1], label)], "t", "x")
    picture = ElementTree.fromstring(charts.image(chart, "svg"))
    assert label in [node.text for node in picture.iter()]
    assert not [node for node in picture.iter() if node.tag.endswith("script")]
