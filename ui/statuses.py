"""A solve's status in a label, a badge or a sign."""

FAILED = "✕"
_SIGNS = {"solved": "", "": "", "inaccurate": "△"}  # no status: not solved yet


def sign(status: str) -> str:
    return _SIGNS.get(status, FAILED)


def marked(label: str, status: str) -> str:
    """The label with the status unless it is solved: "LGR (inaccurate)"."""
    return label if status == "solved" else f"{label} ({status.replace('_', ' ')})"


def badge(status: str) -> str:
    """As Markdown, for a table or a line of text."""
    color = {"solved": "green", "inaccurate": "orange"}.get(status, "red")
    return f":{color}-badge[{sign(status) or '✓'} {status.replace('_', ' ')}]"
