import functools
import json

import pytest

import kgmath


@pytest.fixture(scope="session")
def shipped_run(tmp_path_factory):
    """The finished run of a shipped study. Tests must not change it."""
    return functools.cache(lambda name: kgmath.discover(name, tmp_path_factory.mktemp(name)))


@pytest.fixture
def study(tmp_path):
    """Write a study file."""

    def write(family, discovery, held_out, head=""):
        path = tmp_path / "study.toml"
        path.write_text(
            f'family = "{family}"\n{head}\n[discovery]\n{discovery}\n[held_out]\n{held_out}\n'
        )
        return path

    return write


@pytest.fixture
def journal():
    return lambda folder: [json.loads(line) for line in (folder / "journal.jsonl").open()]
