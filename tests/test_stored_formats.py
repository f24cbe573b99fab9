"""What a release has stored must open, whole, in every later one. Never regenerate these files."""

import shutil
from pathlib import Path

import kgmath
from tests import published

FORMAT_1 = Path(__file__).parent / "fixtures" / "format-1"


def test_a_run_with_its_study_and_family(tmp_path):
    stored = shutil.copytree(FORMAT_1, tmp_path / "stored")
    run = kgmath.Run.load(stored / "run")
    assert (run.status, run.law.kind) == ("proved", "matrices")
    assert run.verify()
    assert run.law.predict("(AAB)^9") == kgmath.Family.load(stored / "weave.toml").yamada("(AAB)^9")
    assert kgmath.discover(stored / "study.toml", stored / "run").result == run.result


def test_a_run_that_was_stopped_before_its_freeze(tmp_path):
    lines = (FORMAT_1 / "run" / "journal.jsonl").read_bytes().splitlines(keepends=True)
    (tmp_path / "journal.jsonl").write_bytes(b"".join(lines[:9]))
    assert kgmath.discover(FORMAT_1 / "study.toml", tmp_path).status == "proved"


def test_a_dataset():
    run = kgmath.Run.load(FORMAT_1 / "dataset")
    assert run.verify()
    assert [run.law.predict(0), run.law.predict(40)] == [published.s**2, published.cycle_inf(40)]
