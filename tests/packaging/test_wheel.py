"""The installed wheel works outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from tests.browser import driving
from ui.course import COURSE

ROOT = Path(__file__).resolve().parents[2]

# An editable install puts a checkout on every process's path, where it would stand in for whatever
# the wheel lacks. Python runs this at each start, in the app's workers too.
HIDE_CHECKOUTS = """\
import os, sys
sys.path[:] = [each for each in sys.path if not os.path.isfile(os.path.join(each, "tasks.py"))]
"""


def run(*command, cwd):
    subprocess.run([str(part) for part in command], cwd=cwd, check=True, capture_output=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel that pip builds and installs from a git URL, with the sources of the sdist."""
    folder = tmp_path_factory.mktemp("packaging")
    run(sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", folder, cwd=ROOT)
    with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder / "source")
    [source] = (folder / "source").iterdir()
    origin = source
    if shutil.which("git"):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        run("git", "init", cwd=source)
        run("git", "add", ".", cwd=source)
        run("git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Test", cwd=source)
        origin = f"git+{source.as_uri()}"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-compile"]
    run(sys.executable, "-m", "pip", "install", *offline, "--target", "site", origin, cwd=folder)
    (folder / "startup").mkdir()
    (folder / "startup/sitecustomize.py").write_text(HIDE_CHECKOUTS)
    return folder / "site"


def outside(site):
    path = os.pathsep.join([str(site), str(site.parent / "startup")])
    return {"cwd": site.parent, "env": os.environ | {"PYTHONPATH": path}}


def python(site, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, capture_output=True, text=True, check=True, **outside(site)
    ).stdout


def test_the_wheel_has_one_package_with_the_whole_app_inside(site):
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} - {"bin"} == {
        "pbf_core"
    }
    for folder, inside in (
        ("pbf_core", ""),
        *((f, "pbf_core/app") for f in ("ui", "pages", "lessons")),
    ):
        for path in (ROOT / folder).rglob("*.*"):
            if "__pycache__" not in path.parts and not path.name.startswith("."):
                assert (site / inside / path.relative_to(ROOT)).is_file()
    assert (site / "pbf_core/app/.streamlit/config.toml").is_file()
    [entry_points] = site.glob("*.dist-info/entry_points.txt")
    assert "pbf = pbf_core.cli:main" in entry_points.read_text()


def test_pbf_solve_runs_from_the_wheel_without_streamlit(site):
    script = (
        "import sys, pbf_core, pbf_core.cli;"
        "pbf_core.cli.main(['solve', 'van_der_pol', '--elements', '40', '--json']);"
        "print(pbf_core.__file__); print({'streamlit', 'altair'} & set(sys.modules))"
    )
    fields, origin, imported = python(site, "-c", script).splitlines()
    assert json.loads(fields)["objective"] == pytest.approx(0.75762, abs=1e-3)
    assert Path(origin).is_relative_to(site)
    assert imported == "set()"


def test_no_checkout_is_within_reach(site):
    script = "from importlib.util import find_spec; print(find_spec('ui'), find_spec('lessons'))"
    assert python(site, "-c", script).split() == ["None", "None"]


def test_pbf_app_serves_a_tool_and_lessons_from_the_wheel(browser, site):
    port = driving.free_port()
    command = [sys.executable, "-m", "pbf_core.cli", "app", f"--port={port}", "--no-browser"]
    with driving.listening(command, port, **outside(site)) as server, browser.new_page() as page:
        # Automatic mode runs in a worker, which must find the installed package too.
        link = "/explorer?problem=bryson_denham&auto=true&tolerance=1e-3"
        visitor = driving.Visitor(page, server).open(link)
        assert visitor.faults() == []
        assert visitor.drawn_charts() == 4
        # A lesson reads its words from its folder, and the optimiser's reads the plain PBF too.
        for lesson in (each for each in COURSE if each.slug in ("ringing", "optimiser")):
            visitor.open(lesson.slug)
            assert visitor.faults() == [] and visitor.drawn_charts()
            assert lesson.title in page.locator("h1").inner_text()
