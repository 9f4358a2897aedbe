"""Long plants, ten times longer: time must grow in proportion, and memory not at all."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ratios import Ratio

SCENARIOS = {"retort-shift": [], "food-factory": ["last_batch=79 h"]}
"""With the values that keep their batches going through the longer run."""
MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10
SAME_MEMORY = 1.1
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""
"""A child's peak memory starts from its parent's, so the parent has to be small."""


def cost(name: str, stop: str, *values: str) -> tuple[float, float]:
    """CPU seconds and peak MB of the whole command."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "orchestrator", "run", name, f"--set=run.stop={stop}"]
        command += [f"--set={value}" for value in values]
        out = Path(folder, "run")
        used = subprocess.check_output([sys.executable, "-c", METER, *command, "--out", out])
        # A check may fail at another length, but not the run.
        assert json.loads((out / "summary.json").read_bytes())["status"] == "finished"
    seconds, memory = map(float, used.split())
    return seconds, memory / MEGABYTE


def measure() -> Iterator[Ratio]:
    for name, values in SCENARIOS.items():
        cost(name, "1 s")  # so that nothing is compiled later
        start_up, _ = cost(name, "1 s")
        time, memory = cost(name, "8 h")
        long_time, long_memory = cost(name, "80 h", *values)
        yield Ratio(f"{name} for 80 h", long_time - start_up, "for 8 h", time - start_up, "s", 11)
        yield Ratio(f"{name} for 80 h", long_memory, "for 8 h", memory, "MB", SAME_MEMORY)
