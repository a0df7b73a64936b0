"""Write a printable handout for each lesson, and a sheet of solutions."""

import argparse
import subprocess
import sys
from pathlib import Path

from pbf_core.cli.app import home_page


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "lessons", nargs="*", metavar="LESSON", help="as in its URL, such as ringing; default: all"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("handouts"), metavar="FOLDER", help="default: handouts"
    )


def run(arguments: argparse.Namespace) -> int:
    # The lessons belong to the app, which the library runs and never imports.
    command = [sys.executable, "-m", "lessons.kit.printing", str(arguments.out.resolve())]
    return subprocess.run([*command, *arguments.lessons], cwd=home_page().parent).returncode
