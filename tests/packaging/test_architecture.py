"""The architecture page names every part of the layout, and nothing that is missing."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("package", ["pbf_core", "ui"])
def test_the_table_of_a_package_lists_its_parts(package):
    table = PAGE.partition(f"| in `{package}/` | holds |\n")[2].partition("\n\n")[0]
    listed = {
        name for row in table.splitlines() for name in re.findall("`(.+?)`", row.split("|")[1])
    }
    modules = {path.name for path in (ROOT / package).glob("[!_]*.py")}
    folders = {f"{path.parent.name}/" for path in (ROOT / package).glob("*/__init__.py")}
    assert listed == modules | folders


def test_every_path_exists():
    paths = re.findall(r"`((?:pbf_core|ui|lessons|pages|tests|benchmarks)/[\w./]*)`", PAGE)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []
