"""A solve's status in a label, a badge or a sign."""

from pbf_core.plotting.typesetting import marked
from pbf_core.studies.words import FAILED, sign

__all__ = ["FAILED", "badge", "marked", "sign"]


def badge(status: str) -> str:
    """As Markdown, for a table or a line of text."""
    color = {"solved": "green", "inaccurate": "orange"}.get(status, "red")
    return f":{color}-badge[{sign(status) or '✓'} {status.replace('_', ' ')}]"
