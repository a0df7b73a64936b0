"""Windows' ways with folders' names and with open files, simulated."""

import os
import subprocess
import sys
import venv

import pytest

import pbf_core as pbf
import tasks
from pbf_core.storage import files


@pytest.mark.skipif(sys.platform != "linux", reason="the C locale stands in for a code page")
def test_the_environment_starts_in_a_folder_that_its_locale_cannot_spell(tmp_path, monkeypatch):
    (root := tmp_path / "Łukasz's テスト").mkdir()
    (root / "only_here.py").touch()
    venv.create(root / ".venv", symlinks=True)
    [site] = root.glob(".venv/lib/python*/site-packages")

    def install_as_hatchling_does(*arguments, **_):
        (site / "_pbf_lab.pth").write_text(str(root), encoding="utf-8")

    def finds_the_project():
        locale = {"LC_ALL": "C", "PYTHONUTF8": "1"}
        command = [root / ".venv/bin/python", "-c", "import only_here"]
        return not subprocess.run(command, env=locale, capture_output=True).returncode

    places = {"ROOT": root, "ENVIRONMENT": root / ".venv", "INSTALLED": root / "installed"}
    for name, value in (places | {"call": install_as_hatchling_does}).items():
        monkeypatch.setattr(tasks, name, value)
    (root / "pyproject.toml").touch()
    install_as_hatchling_does()
    assert finds_the_project() == (sys.version_info >= (3, 12, 4))
    tasks.install()
    assert finds_the_project()


def hold(monkeypatch, times, code):
    """Returns the pauses that are made."""
    pauses = []

    def rename(source, target, rename=os.replace):
        if len(pauses) < times:
            error = PermissionError(13, "Access is denied")
            error.winerror = code
            raise error
        rename(source, target)

    monkeypatch.setattr(os, "replace", rename)
    monkeypatch.setattr(files.time, "sleep", pauses.append)
    return pauses


@pytest.mark.parametrize("code", [5, 32])
def test_a_scanner_is_waited_for(tmp_path, monkeypatch, code):
    hold(monkeypatch, 3, code)
    files.write_atomically(tmp_path / "r.csv", b"new")
    assert (tmp_path / "r.csv").read_bytes() == b"new"


@pytest.mark.parametrize(("code", "cause", "wait"), [(5, "Excel", 2), (None, "is denied", 0)])
def test_a_file_that_stays_held_is_explained_and_kept(tmp_path, monkeypatch, code, cause, wait):
    (path := tmp_path / "r.csv").write_bytes(b"old")
    pauses = hold(monkeypatch, 100, code)
    with pytest.raises(pbf.ProblemError, match=cause):
        files.write_atomically(path, b"new")
    assert sum(pauses) == pytest.approx(wait, abs=0.1)
    assert path.read_bytes() == b"old" and os.listdir(tmp_path) == ["r.csv"]
