"""Ten times the cells of a dryer must cost at most fifteen times the CPU time and memory.

Run `python benchmarks/scaling.py` on Linux or macOS. Each build and each run has a new process, and
the cache starts with the compiled runtime alone. A run is timed as the best of a few.
"""

import os
import resource
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from typing import NamedTuple

import fmpy

import fmu_units

GROWTH, LIMIT = 10, 15
REPEATS = 5
MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10
Costs = dict[str, float]


class Case(NamedTuple):
    model: str
    size: str
    smaller: int
    grid: dict[str, int]
    inputs: dict[str, float]


def stream(port: str, dry: float, water_share: float, enthalpy: float) -> dict[str, float]:
    flows = {"m_flow": 1 + water_share, "m_water_flow": water_share, "H_flow": enthalpy}
    return {f"{port}.{name}": dry * value for name, value in flows.items()}


PILOT_AIR = stream("air_inlet", 0.05, 0.01, 1e5)
BELT_INPUTS = stream("air_inlet", 8, 0.01, 1e5) | stream("solids_inlet", 0.5, 0.2, 5e4)
CASES = [
    Case("BeltDryer", "slices", 7, {}, BELT_INPUTS),
    Case("DeepBedDryer", "layers", 20, {"shells": 3}, PILOT_AIR),
    Case("ThinLayerDryer", "shells", 50, {"temperature_field": False}, PILOT_AIR),
]


def usage(who: int = resource.RUSAGE_SELF) -> tuple[float, float]:
    """CPU seconds so far, and the peak of resident memory in MB."""
    used = resource.getrusage(who)
    return used.ru_utime + used.ru_stime, used.ru_maxrss / MEGABYTE


def build(case: Case, size: int) -> Costs:
    import_module("fmu_units.compiler")
    time_before, _ = usage()
    fmu_units.build_fmu(case.model, case.grid | {case.size: size})
    (time, memory), (c_time, c_memory) = usage(), usage(resource.RUSAGE_CHILDREN)
    return {
        "translate, s": time - time_before,
        "compile, s": c_time,
        "build, MB": max(memory, c_memory),
    }


def run(case: Case, size: int) -> Costs:
    path = fmu_units.build_fmu(case.model, case.grid | {case.size: size})
    folder, description = fmpy.extract(path), fmpy.read_model_description(path)
    times = []
    for _ in range(REPEATS):
        time_before = usage()[0]
        fmpy.simulate_fmu(
            folder,
            model_description=description,
            stop_time=3600,
            output_interval=10,
            start_values=case.inputs,
            output=["X_mean"],
        )
        times.append(usage()[0] - time_before)
    return {"run, s": min(times), "run, MB": usage()[1]}


def alone(stage: Callable[[Case, int], Costs], case: Case, size: int) -> Costs:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(stage, case, size).result()


def main() -> int:
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STEAMCOSIM_CACHE"] = os.environ["TMPDIR"] = folder
        alone(build, CASES[-1], 2)
        for case in CASES:
            sizes = case.smaller, GROWTH * case.smaller
            small, large = (alone(build, case, n) | alone(run, case, n) for n in sizes)
            print(f"{case.model}, {sizes[0]} and {sizes[1]} {case.size}", flush=True)
            for name, cost in small.items():
                ratio = large[name] / cost
                worst = max(worst, ratio)
                print(f"  {name:14}{cost:9.3f}{large[name]:9.3f}{ratio:7.1f} times", flush=True)
    print(f"Worst: {worst:.1f} times, against a limit of {LIMIT}.")
    return int(worst > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
