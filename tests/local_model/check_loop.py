"""The loop against a real, very small model. `make local-llm` installs it and runs this file."""

import json
import subprocess
import sys
from pathlib import Path

from kgmath import Family, Run

SERVER = [sys.executable, Path(__file__).with_name("server.py")]


def test_the_loop_ends_honestly_whatever_the_model_proposes(cli, tmp_path, monkeypatch, capsys):
    monkeypatch.delenv("OPENAI_API_KEY", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with subprocess.Popen(
        SERVER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        url = next(line.strip() for line in server.stdout if line.startswith("http://"))
        assert url.startswith("http://127.0.0.1:")
        command = ["discover", "lambda", "--out", tmp_path, "--proposer", "llm", "--json"]
        command += [
            "--model",
            "smollm2",
            "--base-url",
            url,
            "--max-rounds",
            3,
            "--prompt-tokens",
            1500,
        ]
        outcome = cli(*command)
        server.kill()
    assert outcome.status in (0, 1), outcome.err
    run = Run.load(tmp_path)
    entries = [json.loads(line) for line in (tmp_path / "journal.jsonl").open()]
    replies = [entry for entry in entries if entry["event"] == "reply"]
    with capsys.disabled():
        print(*(entry["outcome"] for entry in entries if "outcome" in entry), "->", run.status)
    assert replies and all(reply["text"].lstrip().startswith("{") for reply in replies)
    assert (outcome.status == 0) == (run.status in ("proved", "verified"))
    if run.status == "no-law":
        assert len(replies) == 3
        assert not any(entry.get("split") == "held-out" for entry in entries)
    elif run.status != "refuted":
        assert run.law.predict(40) == Family.load("lambda").yamada(40)
    assert run.verify()
    assert cli(*command).json == outcome.json  # replayed with the server gone
