"""Long plants, ten times longer: time must grow in proportion, and memory not at all."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ratios import Ratio

SCENARIOS = ("retort-shift", "food-factory")
MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10
SAME_MEMORY = 1.1


def cost(name: str, stop: str) -> tuple[float, float]:
    """CPU seconds and peak MB of the whole command."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "orchestrator", "run", name, "--set", f"run.stop={stop}"]
        with subprocess.Popen(
            [*command, "--out", Path(folder, "run")], stdout=subprocess.DEVNULL
        ) as run:
            _, status, used = os.wait4(run.pid, 0)
            run.returncode = os.waitstatus_to_exitcode(status)
    assert run.returncode in (0, 1), "a check may fail at another length, but not the run"
    return used.ru_utime + used.ru_stime, used.ru_maxrss / MEGABYTE


def measure() -> Iterator[Ratio]:
    for name in SCENARIOS:
        cost(name, "1 s")  # so that nothing is compiled later
        (time, memory), (long_time, long_memory) = cost(name, "8 h"), cost(name, "80 h")
        yield Ratio(f"{name} for 80 h", long_time, "for 8 h", time, "s", 11)
        yield Ratio(f"{name} for 80 h", long_memory, "for 8 h", memory, "MB", SAME_MEMORY)
