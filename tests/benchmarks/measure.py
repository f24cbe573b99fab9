"""Timing, and Markdown tables, for the benchmarks."""

import os
import platform
import statistics
import subprocess
import sys
import time
from pathlib import Path


def median_seconds(job, budget=2.0, least=3):
    """The median wall time of repeated calls, and the last result."""
    times = []
    while len(times) < least or (sum(times) < budget and len(times) < 2000):
        started = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - started)
    return statistics.median(times), result


def new_process(*arguments, status=0):
    """The wall time and peak memory of one kgmath command."""
    started = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(
        [sys.executable, "-m", "kgmath", *arguments], stdout=quiet, stderr=quiet
    )
    _, ending, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(ending)
    assert process.returncode == status, arguments
    return time.perf_counter() - started, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def against(seconds, target):
    """The cells for a measured time and its target."""
    return duration(seconds) + " (missed)" * (seconds > target), duration(target)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def hardware():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    name = next((x.split(":")[1].strip() for x in lines if "model name" in x), platform.machine())
    return f"{name}, {os.cpu_count()} processors, Python {platform.python_version()}"
