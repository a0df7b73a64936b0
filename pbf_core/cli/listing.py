"""List the built-in problems."""

import argparse
import json
import sys

from pbf_core import catalog


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", help="only problems described with all these words")
    for flag, known in (("--field", catalog.FIELDS), ("--topic", catalog.TOPICS)):
        parser.add_argument(flag, choices=known, metavar="NAME", help=f"one of {', '.join(known)}")
    parser.add_argument("--json", action="store_true", help="also says what each one teaches")


def run(arguments: argparse.Namespace) -> int:
    found = catalog.find(arguments.field, arguments.topic, " ".join(arguments.words))
    entries = sorted(found, key=lambda entry: catalog.names().index(entry.name))
    if arguments.json:
        fields = ("name", "group", "title", "teaches", "summary", "field", "topics")
        print(json.dumps([{name: getattr(entry, name) for name in fields} for entry in entries]))
        return 0
    if not entries:
        print("No problem matches. `pbf list` shows them all.", file=sys.stderr)
    width = max((len(entry.name) for entry in entries), default=0)
    for entry in entries:
        print(f"{entry.name:<{width}}  {entry.group:<7}  {entry.title}")
    if sys.stdout.isatty() and len(entries) == len(catalog.names()):
        print("\nNarrow the list with a word, --field or --topic, as in `pbf list rocket`.")
    return 0
