"""A solve's status in a label, a badge or a sign."""

from pbf_core.plotting.typesetting import marked

__all__ = ["FAILED", "badge", "marked", "sign"]

FAILED = "✕"
_SIGNS = {"solved": "", "": "", "inaccurate": "△"}  # no status: not solved yet


def sign(status: str) -> str:
    return _SIGNS.get(status, FAILED)


def badge(status: str) -> str:
    """As Markdown, for a table or a line of text."""
    color = {"solved": "green", "inaccurate": "orange"}.get(status, "red")
    return f":{color}-badge[{sign(status) or '✓'} {status.replace('_', ' ')}]"
