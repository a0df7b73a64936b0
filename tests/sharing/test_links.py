"""A link gives back its text, or a message; and it cannot unpack to anything large."""

import base64
import tracemalloc
import zlib
from random import Random
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pbf_core as pbf
from pbf_core import catalog
from pbf_core.problem.limits import FILE_BYTES
from pbf_core.sharing import links
from tests.studies.support import RAMP, SEEDED

TOKEN = links.pack(RAMP)


@SEEDED
@given(st.text())
def test_any_text_comes_back_and_needs_no_escaping(text):
    token = links.pack(text)
    assert links.unpack(token) == text and quote(token, safe="") == token


def test_every_built_in_problem_fits_with_room_to_spare():
    texts = (catalog.entries.file_of(name).read_text("utf-8") for name in catalog.names())
    assert max(len(links.pack(text)) for text in texts) < links.LINK_CHARACTERS / 2


@SEEDED
@given(st.integers(0, len(TOKEN) - 1), st.text(max_size=2), st.booleans())
def test_a_changed_or_cut_link_never_gives_another_problem(at, typo, is_cut):
    try:
        text = links.unpack(TOKEN[:at] + typo + ("" if is_cut else TOKEN[at + 1 :]))
    except pbf.ProblemError:
        return
    assert text == RAMP


def test_a_link_is_unpacked_only_up_to_the_limit():
    token = "1." + base64.urlsafe_b64encode(zlib.compress(b" " * 4_000_000, 9)).decode().rstrip("=")
    tracemalloc.start()
    try:
        with pytest.raises(pbf.ProblemError, match="unpacks to over 200,000 bytes"):
            links.unpack(token)
        assert tracemalloc.get_traced_memory()[1] < 5 * FILE_BYTES
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("text", [Random(0).randbytes(6000).hex(), " " * (FILE_BYTES + 1)], ids=len)
def test_a_long_problem_is_refused_with_what_to_do(text):
    with pytest.raises(pbf.ProblemError, match="too long for a link.*Share its file"):
        links.pack(text)


def test_a_newer_link_says_so():
    with pytest.raises(pbf.ProblemError, match="newer PBF Lab"):
        links.unpack("2" + TOKEN[1:])
