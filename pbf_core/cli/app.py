"""Open the app in a browser."""

import argparse
import os
import runpy
import socket
import sys
from pathlib import Path

from pbf_core.problem import ProblemError

LOOPBACK = "127.0.0.1"
_EVERY_INTERFACE = ("0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument(
        "--address",
        default=LOOPBACK,
        help="default: this machine only; 0.0.0.0 opens the app to the network",
    )
    parser.add_argument("--no-browser", action="store_true", help="only start the server")


def run(arguments: argparse.Namespace) -> int:
    _check_free(arguments.address, arguments.port)
    # Streamlit takes over this process, so whatever ends the command ends the server too.
    sys.argv = ["streamlit", *streamlit_arguments(arguments)]
    runpy.run_module("streamlit", run_name="__main__")
    return 0


def home_page() -> Path:
    """A wheel carries the app inside the package; a checkout has it alongside."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "app" / "app.py"
    return inside if inside.is_file() else package.parent / "app.py"


def streamlit_arguments(arguments: argparse.Namespace) -> list[str]:
    flags = [f"--server.address={arguments.address}"]
    if arguments.address in _EVERY_INTERFACE:
        # Given no name to print, Streamlit asks a web service for this machine's public address.
        flags.append(f"--browser.serverAddress={socket.gethostname()}")
    if arguments.port is not None:
        flags.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        flags.append("--server.headless=true")
    return ["run", str(home_page()), *flags]


def _check_free(address: str, port: int | None) -> None:
    if port is not None and not 1 <= port <= 65535:
        raise ProblemError(f"--port must be from 1 to 65535, not {port}.")
    if not address.strip():
        raise ProblemError(f"--address is empty. Give one such as {LOOPBACK}.")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            if os.name == "posix":  # as the server does, so that a restart need not wait
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((address, port or 0))
    except (OSError, TypeError) as error:
        place = address if port is None else f"{address}, port {port}"
        reason = getattr(error, "strerror", error)
        raise ProblemError(
            f"Cannot listen on {place}: {reason}. Choose another --port or --address."
        ) from None
