"""Which problem a URL means: `problem` names a built-in one, and `text` carries a custom one.

A text that is too long for a link stays on the server, and the URL has its hash as `draft`.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from typing import Any

import streamlit as st

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.cache import Cache
from pbf_core.options import Options
from pbf_core.problem.limits import FILE_BYTES
from pbf_core.problem.messages import quote
from pbf_core.sharing import drafts, links
from ui.explore import explorer_preset
from ui.text import plain

SOURCE_PARAMETERS = ("problem", "text", "draft")

_long_drafts: Cache[str] = Cache(capacity=32 * 2**20)
_loads = lru_cache(maxsize=32)(pbf.loads)
_editable_text = cache(drafts.editable_text)


@dataclass(frozen=True)
class Source:
    """With both, `custom` is the problem, and `name` only gives the settings at which it opens."""

    name: str | None = None
    custom: str | None = None

    @classmethod
    def of(cls, problem: pbf.Problem) -> "Source":
        name = drafts.built_in_name(problem)
        return cls(name) if name else cls(custom=problem.text)

    @property
    def text(self) -> str:
        if self.custom is not None:
            return self.custom
        return _editable_text(self.name) if self.name else drafts.TEMPLATE

    @property
    def is_built_in(self) -> bool:
        return self.custom is None and self.name is not None

    @property
    def defaults(self) -> dict[str, Any]:
        return catalog.entry(self.name).settings if self.name else {}

    def load(self) -> pbf.Problem:
        return pbf.load(self.name) if self.name and self.is_built_in else _loads(self.text)

    def preset(self) -> dict[str, object]:
        preset: dict[str, object] = dict.fromkeys(SOURCE_PARAMETERS) | {"problem": self.name}
        if self.is_built_in:
            return preset
        try:
            return preset | {"text": links.pack(self.text)}
        except pbf.ProblemError:
            return preset | {"draft": _keep(self.text)}

    def solve_view(
        self, options: Options, constants: Mapping[str, float]
    ) -> tuple[str, dict[str, object]]:
        """The page and the preset that show one solve of this problem."""
        usual = asdict(Options())
        asked = {name: value for name, value in asdict(options).items() if value != usual[name]}
        preset = explorer_preset("", asked, constants) | self.preset()
        return "explorer" if self.is_built_in else "workbench", preset


def from_url(default: str | None = None) -> Source:
    """A link that cannot be followed gets a note, and the default problem."""
    given, name, custom = st.query_params, default, None
    try:
        if "problem" in given:
            if given["problem"] not in catalog.names():
                raise pbf.ProblemError(f"There is no built-in problem {quote(given['problem'])}.")
            name = given["problem"]
        if "text" in given or "draft" in given:
            custom = links.unpack(given["text"]) if "text" in given else _recall(given["draft"])
            name = given.get("problem")
    except pbf.ProblemError as error:
        note = f"{error} Showing {catalog.entry(name).title if name else 'the template'} instead."
        st.session_state["_link_notes"].error(plain(note), icon=":material/link_off:")
    return Source(name, custom)


def _keep(text: str) -> str:
    key = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]
    latest = list(st.session_state.get("_long_drafts", {}).items())[-2:]
    st.session_state["_long_drafts"] = dict([*latest, (key, text)])
    if len(text) <= 2 * FILE_BYTES:
        _long_drafts.put(key, text, len(text))
    return key


def _recall(key: str) -> str:
    text: str | None = st.session_state.get("_long_drafts", {}).get(key) or _long_drafts.get(key)
    if text is None:
        raise pbf.ProblemError(
            "This link's problem was too long to travel in the link, and this server does not "
            "have it. Open its problem file instead."
        )
    return text
