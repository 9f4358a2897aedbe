"""A plant of FMUs at a fixed step in FMPy, libcosim and PyFMI, each used in its fastest way.

Each runs in a process of its own, since PyFMI may live in another Python environment.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from importlib.util import find_spec
from typing import Any, NamedTuple

Name = tuple[str, str]
"""Of a unit and its variable."""
Rows = list[list[float]]


@dataclass
class Job:
    fmus: dict[str, str]
    """In the order in which a Gauss-Seidel master should step them."""
    values: dict[str, dict[str, float]]
    links: list[tuple[Name, Name]]
    recorded: list[Name]
    step: float
    steps_a_row: int
    rows: int
    settings: list[tuple[float, Name, float]] = field(default_factory=list)
    """Real inputs to set at the step nearest to a time."""
    tolerance: float = 1e-6

    def legs(self) -> Iterator[tuple[int, int, list[tuple[Name, float]], bool]]:
        """Each unbroken run: its first and last step, what to set before, if a row follows."""
        settings = [(round(at / self.step), name, value) for at, name, value in self.settings]
        rows = range(0, self.rows * self.steps_a_row + 1, self.steps_a_row)
        stops = sorted({*rows, *(number for number, _, _ in settings if number < rows[-1])})
        for first, last in zip(stops, stops[1:], strict=False):  # noqa: RUF007
            yield first, last, [(n, v) for at, n, v in settings if at == first], last in rows


class Outcome(NamedTuple):
    seconds: float
    """Of the steps alone, without loading and initialising."""
    rows: Rows


def _variables(job: Job) -> dict[str, dict[str, Any]]:
    from fmpy import read_model_description

    by_path = {
        path: {one.name: one for one in read_model_description(path).modelVariables}
        for path in set(job.fmus.values())
    }
    return {unit: by_path[path] for unit, path in job.fmus.items()}


def _kind(variable: Any) -> str:
    return "Integer" if variable.type == "Enumeration" else str(variable.type)


def in_fmpy(job: Job) -> Outcome:
    import fmpy
    from fmpy.fmi2 import FMU2Slave

    variables, units = _variables(job), {}
    unpacked = {p: (fmpy.extract(p), fmpy.read_model_description(p)) for p in {*job.fmus.values()}}

    def reference(unit: str, name: str) -> int:
        return int(variables[unit][name].valueReference)

    for name, path in job.fmus.items():
        folder, description = unpacked[path]
        identifier = description.coSimulation.modelIdentifier
        units[name] = unit = FMU2Slave(
            guid=description.guid, unzipDirectory=folder, modelIdentifier=identifier
        )
        unit.instantiate()
        unit.setupExperiment(tolerance=job.tolerance)
        for key, value in job.values.get(name, {}).items():
            getattr(unit, f"set{_kind(variables[name][key])}")([reference(name, key)], [value])
        unit.enterInitializationMode()
    for _ in range(2):
        for source, (unit, name) in job.links:
            value = units[source[0]].getReal([reference(*source)])
            units[unit].setReal([reference(unit, name)], value)
    for unit in units.values():
        unit.exitInitializationMode()

    outputs: dict[str, list[int]] = {name: [] for name in units}
    inputs: dict[str, list[tuple[int, str, int]]] = {name: [] for name in units}
    for (unit, name), target in job.links:
        inputs[target[0]].append((reference(*target), unit, len(outputs[unit])))
        outputs[unit].append(reference(unit, name))
    given = {name: units[name].getReal(references) for name, references in outputs.items()}
    loop = [
        (name, unit, [i[0] for i in inputs[name]], [i[1:] for i in inputs[name]], outputs[name])
        for name, unit in units.items()
    ]
    rows, began, size = [], time.perf_counter(), job.step
    for first, last, settings, is_row in job.legs():
        for (unit, name), value in settings:
            units[unit].setReal([reference(unit, name)], [value])
        for number in range(first, last):
            for name, unit, targets, sources, references in loop:
                if targets:
                    unit.setReal(targets, [given[owner][place] for owner, place in sources])
                unit.doStep(number * size, size)
                if references:
                    given[name] = unit.getReal(references)
        if is_row:
            rows.append([units[u].getReal([reference(u, name)])[0] for u, name in job.recorded])
    return Outcome(time.perf_counter() - began, rows)


def in_libcosim(job: Job) -> Outcome:
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
    from libcosimpy.CosimManipulator import CosimManipulator
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    log_output_level(CosimLogLevel.FATAL)
    execution, variables = CosimExecution.from_step_size(round(job.step * 1e9)), _variables(job)
    slaves = {name: CosimLocalSlave(path, name) for name, path in job.fmus.items()}
    index = {name: execution.add_local_slave(slave) for name, slave in slaves.items()}

    def address(unit: str, name: str) -> tuple[int, int]:
        return index[unit], variables[unit][name].valueReference

    for unit, values in job.values.items():
        for name, value in values.items():
            kind = _kind(variables[unit][name]).lower()
            getattr(execution, f"{kind}_initial_value")(*address(unit, name), value)
    for source, target in job.links:
        execution.connect_real_variables(*address(*source), *address(*target))
    observer, manipulator = CosimObserver.create_last_value(), CosimManipulator.create_override()
    if job.recorded:
        execution.add_observer(observer)
    if job.settings:
        execution.add_manipulator(manipulator)
    execution.step()  # the first step initialises too
    rows, began = [], time.perf_counter()
    for first, last, settings, is_row in job.legs():
        for name, value in settings:
            slave, reference = address(*name)
            manipulator.slave_real_values(slave, [reference], [value])
        if not execution.step(last - max(first, 1)):
            raise RuntimeError("libcosim failed in a step")
        if is_row:
            addresses = (address(*name) for name in job.recorded)
            rows.append([observer.last_real_values(slave, [at])[0] for slave, at in addresses])
    return Outcome(time.perf_counter() - began, rows)


def in_pyfmi(job: Job) -> Outcome:
    from pyfmi import Master, load_fmu

    units = {
        name: load_fmu(path, kind="CS", log_file_name=os.devnull, log_level=0)
        for name, path in job.fmus.items()
    }
    for name, unit in units.items():
        unit.setup_experiment(tolerance=job.tolerance)
        for key, value in job.values.get(name, {}).items():
            unit.set(key, value)
        unit.enter_initialization_mode()
    for _ in range(2):
        for (source, output), (target, name) in job.links:
            units[target].set(name, units[source].get(output))
    for unit in units.values():
        unit.exit_initialization_mode()
    master = Master(
        list(units.values()), [(units[a], x, units[b], y) for (a, x), (b, y) in job.links]
    )
    options = master.simulate_options()
    options |= {"step_size": job.step, "result_handling": None, "initialize": False}
    options["linear_correction"] = False
    rows, began = [], time.perf_counter()
    for first, last, settings, is_row in job.legs():
        for (unit, name), value in settings:
            units[unit].set(name, value)
        master.simulate(first * job.step, last * job.step, options=options)
        if is_row:
            rows.append([float(units[unit].get(name)[0]) for unit, name in job.recorded])
    return Outcome(time.perf_counter() - began, rows)


PEERS: dict[str, Callable[[Job], Outcome]] = {
    "FMPy": in_fmpy,
    "libcosim": in_libcosim,
    "PyFMI": in_pyfmi,
}
PYFMI_PYTHON = os.environ.get("PYFMI_PYTHON")


def installed() -> list[str]:
    return [name for name in PEERS if name != "PyFMI" or PYFMI_PYTHON or find_spec("pyfmi")]


def run(peer: str, job: Job) -> Outcome | None:
    """None if the peer fails, as an explicit master does on too long a step."""
    python = PYFMI_PYTHON if peer == "PyFMI" and PYFMI_PYTHON else sys.executable
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [python, __file__, peer],
            input=json.dumps(asdict(job)),
            capture_output=True,
            text=True,
            cwd=folder,
            env=os.environ | {"TMPDIR": folder},
        )
    if done.returncode:
        print(f"  {peer} at a step of {job.step:g} s: {done.stderr.strip().splitlines()[-1:]}")
        return None
    return Outcome(*json.loads(done.stdout.splitlines()[-1]))


if __name__ == "__main__":
    print("\n" + json.dumps(PEERS[sys.argv[1]](Job(**json.load(sys.stdin)))), flush=True)
    os._exit(0)  # libcosim may crash while it is torn down
