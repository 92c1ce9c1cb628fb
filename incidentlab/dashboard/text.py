"""Sentences on a page. Streamlit reads Markdown everywhere, and users' text must stay text."""

import re
from collections.abc import Iterable
from zlib import crc32

import streamlit as st

_MARKUP = re.compile(r"([\\`*_{}\[\]<>()#+\-.!|~$:&@=])")
_FLAG_REMEDY = re.compile(
    r"(,? or (pass|use|give|with) --[a-z].*?(?=[.;](\s|$)))|( \((with |pass )?--[a-z][^)]*\))"
)
_WORD_JOINER = "\u2060"


def inert(text: str) -> str:
    """Text that Markdown shows as written, with no links, images, formulas or emoji."""
    # Addresses and :name: codes are recognised after escapes are removed, so split them unseen.
    text = re.sub(
        r"(?i)(://|www\.|@|:(?=[a-z][\w/+-]*[:\[]))", rf"{_WORD_JOINER}\1{_WORD_JOINER}", text
    )
    return _MARKUP.sub(r"\\\1", " ".join(text.split()))


def for_browser(message: object) -> str:
    """An error or a warning, without the remedy that it gives for the command line."""
    return inert(_FLAG_REMEDY.sub("", str(message)))


def show_finding(*sentences: str | None) -> None:
    """The page's answer."""
    first, *rest = filter(None, sentences)
    mark = crc32(" ".join([first, *rest]).encode(errors="replace"))
    with st.container(gap="xxsmall", key=f"finding-{mark}"):
        st.markdown(f"**{inert(first)}**")
        if rest:
            st.markdown(inert(" ".join(rest)))


def show_text(sentence: str, explanation: str | None = None) -> None:
    st.markdown(inert(sentence), help=explanation)


def show_warnings(warnings: Iterable[str]) -> None:
    lines, place = list(map(for_browser, warnings)), st.empty()
    if lines:
        place.warning(lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines))
