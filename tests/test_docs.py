"""Run the examples of the README and the docs, each page in an empty folder of its own.

A `pycon` block is a doctest. In a `console` block each `$ kgmath` command is run, and each line
shown must occur in its output, with `...` for any text. A block with a title is saved as that file.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import kgmath

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INPUTS = ROOT.parent / "shared" / "inputs"
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
PUBLIC_FILE = re.compile(r"\w\.(pdb|cif|swc|ply|off|gro|lammpstrj)\b")


def run_console(block, cli):
    for step in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "kgmath"
        outcome = cli(*arguments)
        assert outcome.status == 0, (command, outcome.err)
        printed = " ".join((outcome.out + outcome.err).split())
        for line in shown:
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
            assert re.search(pattern, printed), (command, line, outcome.out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    blocks = BLOCK.findall(page.read_text("utf-8"))
    titles = {title for _, title, _ in blocks}
    for path in INPUTS.glob("*"):
        if path.name not in titles:
            (tmp_path / path.name).symlink_to(path)
    names = {"kgmath": kgmath}
    for kind, title, block in blocks:
        if title:
            Path(title).write_text(block, "utf-8")
        elif kind in ("console", "pycon") and PUBLIC_FILE.search(block) and not INPUTS.is_dir():
            pytest.skip("../shared is absent")
        elif kind == "console":
            run_console(block, cli)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            report = []
            runner = doctest.DocTestRunner(
                optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            )
            assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(
                report
            )
            names = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", BLOCK.sub("", page.read_text("utf-8"))):
        assert (page.parent / target).exists(), target


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    for name in kgmath.__all__:
        assert getattr(kgmath, name)
        assert re.search(rf"`{name}\b", page), name
