"""Recompute the paper's experiments, and show its figures beside ours."""

import argparse
import json
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from functools import partial

from pbf_core import paper
from pbf_core.paper.report import FORMAT_VERSION, Report
from pbf_core.solution.records import CONVERGED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "experiments",
        nargs="*",
        metavar="EXPERIMENT",
        help=f"any of {', '.join(paper.EXPERIMENTS)}; without one, all",
    )
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object, with the data of the plots"
    )


def run(arguments: argparse.Namespace) -> int:
    """A method that fails, or a figure that differs, is a result: the status is still 0."""
    names = [paper.find(name).name for name in arguments.experiments or paper.EXPERIMENTS]
    width = min(max(shutil.get_terminal_size((100, 24)).columns, 60), 110)
    reports = []
    if not arguments.json:
        print(textwrap.fill(paper.MISSING_PLOTS, width), flush=True)
    for name in dict.fromkeys(names):
        reports.append(paper.reproduce(name, partial(_show_progress, name, width)))
        if sys.stderr.isatty():
            print(" " * (width - 1), end="\r", file=sys.stderr, flush=True)
        if not arguments.json:
            print("\n".join(_lines(reports[-1], width)), flush=True)
    if arguments.json:
        experiments = [report.to_dict() for report in reports]
        print(json.dumps({"version": FORMAT_VERSION, "experiments": experiments}))
    return 0


def _show_progress(name: str, width: int, finished: int, total: int, about: str) -> None:
    line = f"{name} {finished + 1}/{total}: {about}"
    if sys.stderr.isatty():
        print(line[: width - 1].ljust(width - 1), end="\r", file=sys.stderr, flush=True)
    else:
        print(line, file=sys.stderr, flush=True)


def _lines(report: Report, width: int) -> Iterator[str]:
    def wrapped(text: str, label: str = "") -> str:
        indent = " " * len(label)
        return textwrap.fill(text, width, initial_indent=label, subsequent_indent=indent)

    heading = f"{report.title} (section {report.section}, `pbf reproduce {report.name}`)"
    yield from ("", heading, "=" * len(heading), wrapped(report.setup), "")
    for finding in report.findings:
        yield f"{finding.subject}: {finding.verdict}"
        yield wrapped(finding.paper, "    paper  ")
        yield wrapped(finding.ours, "    ours   ")
        if finding.why:
            yield wrapped(finding.why, "    why    ")
    for table in report.tables:
        yield from ("", table.title, *_aligned([table.columns, *table.rows]))
    for run in report.runs:
        if run.status not in CONVERGED:
            yield ""
            yield wrapped(f"{run.label} on {run.elements} elements, {run.status}: {run.message}")


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["    " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
