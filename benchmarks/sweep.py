"""Sweeps the cocoa plant on one core and on two: compilations, memory, speed and a case's cost.

python benchmarks/sweep.py [CASES]

It prints the figures of docs/studies.md. Memory is read from /proc, and so only on Linux.
"""

import mmap
import os
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from orchestrator import Study, sweep

RANGES = {
    "p_max": "6..8 bar",
    "accumulator.volume": "2..4 m3",
    "accumulator.fill_start": "0.4..0.6",
    "pipe.diameter": "4..5 cm",
}
FIGURES = ["max(pipe.m_flow)", "final(accumulator.p)", "time(stop charging)"]
CLUSTERS = (2, 16, 64, 256)


def cocoa(count: int, jobs: int, interval: str = "20 ms") -> Study:
    settings = {"run.output_interval": interval}
    study = sweep("cocoa-debacterisation", RANGES, FIGURES, set=settings, samples=count, jobs=jobs)
    assert study.summary["counts"] == {"finished": count} and study.summary["fused"]
    return study


def family_memory() -> list[float]:
    """The resident megabytes of this process and of each of its children."""
    sizes = []
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):
            fields = file.read_bytes().rpartition(b")")[2].split()
            if os.getpid() in (int(file.parent.name), int(fields[1])):
                sizes.append(int(fields[21]) * mmap.PAGESIZE / 1e6)
    return sizes


def measured(count: int, jobs: int) -> Study:
    sizes: list[float] = []
    over = threading.Event()

    def watch() -> None:
        while not over.wait(1):
            if len(family := family_memory()) == 1 + jobs:
                sizes.append(sum(family))

    thread, began = threading.Thread(target=watch), time.process_time()
    thread.start()
    try:
        study = cocoa(count, jobs)
    finally:
        over.set()
        thread.join()
    summary, client = study.summary, (time.process_time() - began) / count
    print(f"{count:,} cases, --jobs {jobs}: {summary['wall_time']:.1f} s")
    print(f"  CPU for a case: {1e3 * summary['cpu_time_per_case']:.1f} ms, ", end="")
    print(f"and {1e3 * client:.2f} ms in the client", flush=True)
    if sizes:
        early, late = sizes[len(sizes) // 5], max(sizes)
        print(f"  memory, with the workers: {early:.0f} MB after a fifth, {late:.0f} MB at most")
    return study


def main(count: int, cache: Path) -> None:
    began = time.perf_counter()
    cocoa(2, 1)
    print(f"First sweep, with an empty cache: {time.perf_counter() - began:.1f} s", flush=True)
    one, two = measured(count, 1), measured(count, 2)
    assert one.table.equals(two.table)
    ratio = one.summary["wall_time"] / two.summary["wall_time"]
    print(f"Two cores are {ratio:.2f} times faster than one, with the same table")
    sparse = cocoa(min(count, 300), 1, "10 s").summary["cpu_time_per_case"]
    print(f"CPU for a case with 2 rows in place of 501: {1e3 * sparse:.1f} ms")
    print(f"FMUs compiled in all: {len(list(cache.glob('fmus/*/*.fmu')))}")
    minutes = 1e6 * one.summary["cpu_time_per_case"] / 60
    megabytes = len(one.table.to_csv(index=False)) / count
    print(f"A million cases: {minutes / 60:.1f} core-hours, and {megabytes:.0f} MB of cases.csv")
    print(*(f"  on {cores} cores: {minutes / cores:.1f} min" for cores in CLUSTERS), sep="\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STEAMCOSIM_CACHE"] = folder
        main(int(sys.argv[1]) if sys.argv[1:] else 10_000, Path(folder))
