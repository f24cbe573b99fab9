"""`kgmath discover` on each shipped slice family, in a new process, from nothing to a proof."""

import json
import tempfile
from pathlib import Path

from tests.benchmarks.measure import against, header, new_process, row

TARGET_SECONDS = {
    **dict.fromkeys(["theta", "cycle-inf", "theta-inf"], 15),
    "lambda": 10,
    **dict.fromkeys(["lower-paired", "two-sided", "mixed"], 15),
    "pure-braid": 30,
    "braid4": 600,
}

if __name__ == "__main__":
    header(
        "study", "status", "dimension", "words read", "held out", "time", "target", "peak memory"
    )
    for name, target in TARGET_SECONDS.items():
        with tempfile.TemporaryDirectory() as folder:
            seconds, memory = new_process("discover", name, "--out", folder)
            result = json.loads(Path(folder, "result.json").read_text())
        words = len(result["discovery_words"]), result["held_out_agreed"]
        cells = *against(seconds, target), f"{memory / 1e6:.0f} MB"
        row(name, result["status"], result["dimension"], *words, *cells)
