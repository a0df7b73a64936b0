"""What `pbf handouts` runs: python -m lessons.kit.printing FOLDER [LESSON ...]."""

import logging
import sys
from collections.abc import Sequence
from pathlib import Path

from pbf_core.cli.dispatch import BAD_INPUT, INTERRUPTED
from ui.course import COURSE


def write(folder: Path, slugs: Sequence[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    from lessons.kit.printing import sheets  # loads Streamlit, which a refusal need not wait for

    chosen = [entry for entry in COURSE if entry.slug in slugs or not slugs]
    for entry in chosen:
        _save(folder / f"{entry.number:02}-{entry.slug}.html", sheets.handout(entry))
    _save(folder / "solutions.html", sheets.solutions(chosen))


def _save(path: Path, html: str) -> None:
    path.write_text(html, encoding="utf-8")
    print(path, flush=True)


def main(folder: str, *slugs: str) -> int:
    known = [entry.slug for entry in COURSE]
    try:
        if unknown := [slug for slug in slugs if slug not in known]:
            return _refuse(f"There is no lesson {unknown[0]!r}. Choose from {', '.join(known)}.")
        write(Path(folder), slugs)
    except OSError as error:
        return _refuse(f"Cannot write to {folder}: {error.strerror}.")
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _refuse(reason: str) -> int:
    print(f"pbf handouts: {reason}", file=sys.stderr)
    return BAD_INPUT


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # Streamlit warns of running without a server
    sys.exit(main(*sys.argv[1:]))
