"""A whole process with a warm cache, against merely importing what a script of FMPy would."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from ratios import Ratio

REPEATS = 7
COMMAND = Path(sys.executable).with_name("steamcosim")


def fastest(*command: str | Path) -> float:
    # An installed package has its bytecode.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    times = []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
            times.append(time.perf_counter() - began)
    return min(times)


def measure() -> Iterator[Ratio]:
    other, imports = (
        "importing FMPy and pandas",
        fastest(sys.executable, "-c", "import fmpy, pandas"),
    )
    run = fastest(COMMAND, "run", "cocoa-debacterisation")
    yield Ratio("steamcosim run cocoa-debacterisation", run, other, imports, "s", 2)
    yield Ratio("steamcosim --help", fastest(COMMAND, "--help"), other, imports, "s", 1 / 2)
