"""The first seed of each family of benchmarks/truth is solved, and truly so."""

import pytest

from benchmarks.truth import FAMILIES, trial


@pytest.mark.parametrize("family", FAMILIES)
def test_solved_means_right(family):
    found = trial.run(family, seed=0)
    assert found.truth.accuracy < 1e-7
    assert found.solved, found.message
    assert not found.falsely_solved, f"off by {found.error:.1e}, claimed {found.claimed:.1e}"
