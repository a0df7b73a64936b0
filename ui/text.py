"""Numbers and outside text, as the pages write them."""

import re

from pbf_core.plotting.typesetting import MISSING, number, scientific, superscript, symbol

__all__ = ["MISSING", "duration", "number", "plain", "scientific", "superscript", "symbol"]


def duration(seconds: float) -> str:
    return f"{seconds * 1e3:.0f} ms" if seconds < 0.9995 else f"{seconds:.1f} s"


def plain(text: str) -> str:
    """Markdown that shows `text` as it is: no formatting, formula, icon, image or link."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))
    # Streamlit finds addresses, icons and arrows after unescaping; a word joiner hides them.
    return re.sub(r"(\\[:@<]|(?i:www)|\\-(?=\\[->])|\\>(?=\\=))", "\\1\u2060", escaped)
