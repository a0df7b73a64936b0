"""The app's Markdown as HTML for paper, with its formulas in MathML."""

import re
from html import unescape

from latex2mathml.converter import convert
from markdown_it import MarkdownIt

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_CODE_OR_FORMULA = re.compile(r"```.*?```|`[^`]+`|\$\$(.+?)\$\$|(?<!\\)\$(.+?)(?<!\\)\$", re.DOTALL)
_HOLE = "\ue000"  # a private character, which stands for a formula while Markdown is read
_ROWS = re.compile(r"\\begin\{(gathered|aligned)\}(.*?)\\end\{\1\}", re.DOTALL)


def html(markdown: str, inline: bool = False) -> str:
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if match[0].startswith("`"):
            return match[0]
        formulas.append(_displayed(match[1]) if match[1] else convert(match[2]))
        return _HOLE

    text = _CODE_OR_FORMULA.sub(set_aside, markdown)
    text = re.sub(r":material/\w+:", "", text)
    text = re.sub(r":[a-z]+-badge\[(.*?)\]", r"(\1)", text)
    text = re.sub(r":[a-z]+(?:-background)?\[(.*?)\]", r"\1", text)
    page: str = _MARKDOWN.renderInline(text) if inline else _MARKDOWN.render(text)
    # On paper a link to the app leads nowhere.
    page = re.sub(r'<a href="\./.*?>(.*?)</a>', r"\1", page, flags=re.DOTALL)
    return re.sub(_HOLE, lambda _: formulas.pop(0), page)


def _displayed(tex: str) -> str:
    """The converter lacks two of KaTeX's environments, so each of their rows stands alone."""
    whole = _ROWS.fullmatch(tex.strip().rstrip(".,"))
    is_plain = whole and r"\begin" not in whole[2]
    rows = whole[2].replace("&", "").split(r"\\") if whole and is_plain else [tex]
    as_matrix = (re.sub(r"\{(gathered|aligned)\}", "{matrix}", row) for row in rows if row.strip())
    return "".join(convert(row, display="block") for row in as_matrix)


def unknown_commands(page: str) -> list[str]:
    """The TeX that reached the page as it was written."""
    return re.findall(r"<m[ion][^>]*>(\\[a-zA-Z]+)", unescape(page))
