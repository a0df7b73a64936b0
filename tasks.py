"""Run, test or check PBF Lab in an environment of its own, on any system.

python tasks.py run [--port N]      open the app
python tasks.py test [ARGUMENTS]    run the tests on all cores; arguments go to pytest
python tasks.py lint                run ruff, mypy and the import contracts
python tasks.py install [EXTRAS]    only install, such as: install dev dask peer
"""

from __future__ import annotations  # so that an old Python gets as far as the message below

import hashlib
import io
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALLED = ENVIRONMENT / "pbf-lab-installed.txt"


def call(*arguments: str, python: Path | str = PYTHON) -> None:
    """Run a Python module, and end with its status if it fails."""
    status = subprocess.call([str(python), "-m", *arguments], cwd=ROOT)
    if status:
        sys.exit(status)


def install(*extras: str) -> None:
    """Create .venv and install the project there, unless that is done and still up to date."""
    repair_path_files()
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    record = INSTALLED.read_text().split() if INSTALLED.exists() and PYTHON.exists() else []
    if record[:1] == [state] and set(extras) <= set(record[1:]):
        return
    if not record:
        print(f"Setting up {ENVIRONMENT}. This takes a minute, once.", flush=True)
        call("venv", str(ENVIRONMENT), python=sys.executable)
    wanted = sorted({*extras, *record[1:]})
    project = f".[{','.join(wanted)}]" if wanted else "."
    call("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", project)
    repair_path_files()
    INSTALLED.write_text(" ".join([state, *wanted]))


def repair_path_files() -> None:
    """Rewrite in ASCII the .pth file that tells the environment where this folder is.

    The editable install writes it in UTF-8, but Python 3.11 and early 3.12 read it in the locale's
    encoding. On Windows, a folder such as C:/Élèves is then not found, or Python cannot start.
    """
    for site in ("Lib/site-packages", "lib/python*/site-packages"):
        for file in ENVIRONMENT.glob(f"{site}/*pbf_lab*.pth"):
            if not file.read_bytes().isascii():
                file.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")


def run(*arguments: str) -> None:
    install()
    if os.name == "posix":  # become the server, so that a signal to this process reaches it
        os.execv(PYTHON, [str(PYTHON), "-m", "pbf_core.cli", "app", *arguments])
    call("pbf_core.cli", "app", *arguments)


def test(*arguments: str) -> None:
    install("dev")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    # Each test process may start a server and a browser, so more than a few would gain nothing.
    call("pytest", "-n", str(min(cores, 6)), "--dist", "loadfile", *arguments)


def lint() -> None:
    install("lint")
    call("ruff", "check")
    call("ruff", "format", "--check")
    call("mypy")
    # import-linter is a program only: `python -m` cannot start it.
    sys.exit(subprocess.call([str(PYTHON.with_name("lint-imports")), "--no-cache"], cwd=ROOT))


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"PBF Lab needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack this folder's letters
        sys.stdout.reconfigure(errors="replace")
    tasks = {"run": run, "test": test, "install": install}
    try:
        if arguments == ["lint"]:
            lint()
        elif arguments and arguments[0] in tasks:
            tasks[arguments[0]](*arguments[1:])
        else:
            sys.exit(__doc__)
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main(sys.argv[1:])
