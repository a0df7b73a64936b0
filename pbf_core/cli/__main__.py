"""`python -m pbf_core.cli`, for where the `pbf` script is not on PATH."""

from pbf_core.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
