"""Redraw the pictures that are out of date, or those of the problems named."""

import sys

from pbf_core import catalog, gallery, solve
from pbf_core.gallery.drawing import write


def main(names: list[str]) -> int:
    for name in names or [name for name in catalog.names() if not gallery.is_current(name)]:
        solution = solve(catalog.load(name))
        if solution.status != "solved":
            print(f"{name} is {solution.status}: {solution.message}", file=sys.stderr)
            return 1
        write(name, solution)
        print(f"Drew {name}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
