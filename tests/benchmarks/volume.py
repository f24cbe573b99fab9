"""Volume to polynomial, against a bare `skeletonize` of the same arrays, and its peak memory.

python -m tests.benchmarks.volume
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from skimage.morphology import skeletonize

import kgmath
from tests.benchmarks import seeds

CASES = 21

_PEAK = """
import sys, kgmath
kgmath.yamada(sys.argv[1], max_degree=3)
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


def seconds(function, *arguments):
    started = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - started


def pipeline(mask):
    return kgmath.yamada(kgmath.Volume(mask), max_degree=3, threads=1)


def ratio(turned):
    ours = bare = 0
    for number in range(CASES):
        mask = seeds.case(number, turned=turned).volume.mask.copy()
        ours += seconds(pipeline, mask)
        bare += seconds(skeletonize, mask)
    return f"{ours / bare:.2f} times ({ours / CASES:.3f} s against {bare / CASES:.3f} s)"


def peak(mask):
    """The memory of a new process that reads the mask from a file and evaluates it."""
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "mask.npy", mask)
        kilobytes = subprocess.check_output([sys.executable, "-c", _PEAK, path])
    return f"{int(kilobytes) * 1024 / 1e9:.2f} GB"


def pierced_block():
    mask = np.pad(np.ones((396,) * 3, bool), 2)
    mask[190:210, 190:210] = False
    return mask


def main():
    print("| case | measured | target |\n|---|---|---|")
    row, limit = "| {} | {} | {} |".format, "at most 1.5 times skeletonize"
    print(row(f"{CASES} seeds at 200^3, loading native code included", ratio(False), limit))
    print(row("the same seeds turned at random, so that cropping saves less", ratio(True), limit))
    theta = seeds.case(20, size=400).volume.mask
    print(row("peak memory, knotted theta at 400^3", peak(theta), "at most 2 GB"))
    print(row("peak memory, a block that fills 400^3", peak(pierced_block()), "at most 2 GB"))


if __name__ == "__main__":
    main()
