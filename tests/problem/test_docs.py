"""The examples and the limits in the two reference pages are true."""

import re
from pathlib import Path

import pytest

import pbf_core as pbf
from pbf_core.problem import limits

DOCS = Path(__file__).parents[2] / "docs"
FILES, PYTHON = (
    (DOCS / name).read_text(encoding="utf-8") for name in ("problem-files.md", "python-problems.md")
)


def blocks(language):
    found = re.findall(rf"```{language}\n(.*?)```", FILES + PYTHON, re.DOTALL)
    return [pytest.param(block, id=str(index)) for index, block in enumerate(found)]


@pytest.mark.parametrize("source", blocks("toml"))
def test_each_file_solves_to_its_reference(source):
    problem = pbf.loads(source)
    solution = pbf.solve(problem, elements=8, degree=4)
    assert solution.status == "solved"
    assert solution.objective == pytest.approx(problem.reference.objective, rel=1e-3)


@pytest.mark.parametrize("source", blocks("python"))
def test_each_script_passes_its_own_assertions(source):
    assert "assert" in source
    exec(source, {})


def test_the_table_of_limits_is_the_code():
    stated = re.findall(r"\| ([\d,e+]+) \|", FILES.partition("## Limits")[2])
    actual = [value for name, value in vars(limits).items() if name.isupper()]
    assert [float(number.replace(",", "")) for number in stated] == actual
