"""The library loads only what is used."""

import subprocess
import sys
from pathlib import Path

import pytest

import pbf_core as pbf

STEPS = """
import sys
import pbf_core as pbf
print(*sys.modules)
pbf.solve(pbf.load("bryson_denham"), elements=4)
print(*sys.modules)
pbf.sweep, pbf.save, pbf.catalog.exact_solution, pbf.analysis
print(*sys.modules)
"""


def test_a_solve_loads_only_what_it_needs():
    root = Path(pbf.__file__).parents[1]
    output = subprocess.check_output([sys.executable, "-c", STEPS], cwd=root, text=True)
    imported, solved, everything = (set(line.split()) for line in output.splitlines())
    assert "numpy" not in imported
    unneeded = {f"pbf_core.{name}" for name in ("studies", "sharing", "storage", "catalog.exact")}
    assert not solved & {*unneeded, "autograd", "threadpoolctl"}
    assert unneeded <= everything
    assert not everything & {"altair", "pyarrow", "pandas", "streamlit", "loky", "distributed"}


def test_every_public_name_is_there_and_no_other():
    assert all(getattr(pbf, name) and name in dir(pbf) for name in pbf.__all__)
    with pytest.raises(AttributeError, match="slove"):
        pbf.slove  # noqa: B018
