"""List the built-in problems."""

import argparse
import json

from pbf_core import catalog


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="also says what each one teaches")


def run(arguments: argparse.Namespace) -> int:
    entries = [catalog.entry(name) for name in catalog.names()]
    if arguments.json:
        fields = ("name", "group", "title", "teaches")
        print(json.dumps([{name: getattr(entry, name) for name in fields} for entry in entries]))
        return 0
    width = max(len(entry.name) for entry in entries)
    for entry in entries:
        print(f"{entry.name:<{width}}  {entry.group:<7}  {entry.title}")
    return 0
