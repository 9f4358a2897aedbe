"""Three fused plants against SciPy and CoolProp scripts of the same equations, at equal accuracy.

Run `python benchmarks/against_scripts.py`. Each side takes the loosest tolerance from which on all
its outputs, in all rows, are within ACCURACY of the script at a tight tolerance, with which our
FMU at that tolerance must agree. Times are CPU seconds, the best
of a few runs, without imports and compiling. Our side is timed twice:

- The FMU alone: the exported plant is instantiated, initialised, stepped from row to row and read,
  by a Python loop over its C functions.
- The whole `run(fused=True)`, which also reads and checks the scenario, fuses it, finds the FMU in
  the cache, audits the balances and returns a frame.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from ctypes import c_double, c_uint
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import fmpy
import numpy as np
from fmpy.fmi2 import FMU2Slave
from numpy.typing import NDArray
from ratios import Ratio
from scripts import accumulator, cocoa, packed_bed

import orchestrator

ACCURACY = 1e-5
"""Of each output's largest magnitude."""
TOLERANCES = [10 ** (-halves / 2) for halves in range(4, 17)]
TIGHT, REPEATS = 1e-10, 5
Rows = NDArray[np.float64]
Simulate = Callable[[float], Rows]


class Plant(NamedTuple):
    name: str
    scenario: str
    script: ModuleType
    target: float


class Timing(NamedTuple):
    seconds: float
    error: float


PLANTS = [
    Plant("Cocoa plant", "cocoa-debacterisation", cocoa, 50),
    Plant("Accumulator", str(Path(__file__).parent / "scripts/accumulator.toml"), accumulator, 50),
    Plant("Packed bed", "packed-bed", packed_bed, 10),
]


def fmu_alone(plant: Plant, folder: Path) -> Simulate:
    path = orchestrator.export(plant.scenario, folder / "plant.fmu")
    description = fmpy.read_model_description(path)
    fmu = FMU2Slave(
        guid=description.guid,
        unzipDirectory=fmpy.extract(path, folder / "plant"),
        modelIdentifier=description.coSimulation.modelIdentifier,
    )
    known = {variable.name: variable.valueReference for variable in description.modelVariables}
    # A hair early, so that a row at an event holds the values from before it, as in a run.
    count, times = len(plant.script.OUTPUTS), (plant.script.TIMES * (1 - 1e-11)).tolist()
    references = (c_uint * count)(*(known[name] for name in plant.script.OUTPUTS))
    step, read = fmu.dll.fmi2DoStep, fmu.dll.fmi2GetReal

    def simulate(tolerance: float) -> Rows:
        rows = (c_double * count * len(times))()
        fmu.instantiate()
        fmu.setupExperiment(tolerance, times[0])
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        instance, now = fmu.component, times[0]
        for end, row in zip(times, rows, strict=True):
            if end > now and step(instance, now, end - now, True) > fmpy.fmi2.fmi2Warning:
                raise RuntimeError(f"{plant.name} failed at {now} s")
            read(instance, references, count, row)
            now = end
        fmu.fmi2FreeInstance(instance)
        return np.array(rows)

    return simulate


def whole_run(plant: Plant) -> Simulate:
    def simulate(tolerance: float) -> Rows:
        changes = {"run.tolerance": tolerance, "run.record": plant.script.OUTPUTS}
        result = orchestrator.run(plant.scenario, set=changes, fused=True)
        return np.asarray(result.results[plant.script.OUTPUTS])

    return simulate


def distance(rows: Rows, reference: Rows) -> float:
    return float((abs(rows - reference).max(0) / abs(reference).max(0)).max())


def timed(simulate: Simulate, reference: Rows) -> Timing:
    # The next tolerance must pass too, so that a lucky cancellation does not count.
    passed = None
    for tolerance in TOLERANCES:
        try:
            error = distance(simulate(tolerance), reference)
        except (IndexError, ValueError):  # too loose: a script has left CoolProp's range
            error = np.inf
        if passed and error <= ACCURACY:
            break
        passed = (tolerance, error) if error <= ACCURACY else None
    if not passed:
        raise RuntimeError(f"no tolerance gives an accuracy of {ACCURACY}")
    seconds = []
    for _ in range(REPEATS):
        began = time.process_time()
        simulate(passed[0])
        seconds.append(time.process_time() - began)
    return Timing(min(seconds), passed[1])


def measure() -> Iterator[Ratio]:
    for plant in PLANTS:
        reference = plant.script.simulate(TIGHT)
        theirs = timed(plant.script.simulate, reference)
        other = f"SciPy and CoolProp (error {theirs.error:.0e})"
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            alone = fmu_alone(plant, Path(folder))
            if (apart := distance(alone(TIGHT), reference)) > ACCURACY / 10:
                raise RuntimeError(f"{plant.name}: the two sides' references are {apart:.0e} apart")
            for what, simulate in (("the FMU alone", alone), ("the whole run", whole_run(plant))):
                ours = timed(simulate, reference)
                work = f"{plant.name}, {what} (error {ours.error:.0e})"
                yield Ratio(work, ours.seconds, other, theirs.seconds, "s", 1 / plant.target)


if __name__ == "__main__":
    for ratio in measure():
        print(ratio, flush=True)
