"""The master's own cost: a chain of pass-through FMUs at a fixed step, with nothing recorded."""

import ctypes
import re
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import peers
from ratios import Ratio

import orchestrator
from fmu_units.toolchain import HOST, compile_library, fmi_headers

SOURCES = Path(__file__).with_name("chain_fmu")
STEP = 1e-3
OUR_WORK, PEERS_WORK, REPEATS = 5 * 10**7, 2 * 10**5, 3
"""Units times steps in one run, and how many runs the fastest is taken from."""


def build(folder: Path) -> tuple[Path, Path]:
    """The FMU, and its library with the bare loop in it."""
    code = (SOURCES / "pass_through.c").read_text()
    names = re.findall(
        r"FMI2_Export \w+TYPE\s+(\w+);", (fmi_headers() / "fmi2Functions.h").read_text()
    )
    empty = folder / "empty.c"
    empty.write_text(
        "".join(f"int {n}(void) {{ return 0; }}\n" for n in names if n + "(" not in code)
    )
    library, fmu = folder / f"pass_through{HOST.suffix}", folder / "pass_through.fmu"
    compile_library([*SOURCES.glob("*.c"), empty], library, ["-O2"])
    with zipfile.ZipFile(fmu, "w") as archive:
        archive.write(SOURCES / "modelDescription.xml", "modelDescription.xml")
        archive.write(library, f"binaries/{HOST.name}/{library.name}")
    return fmu, library


def ours(fmu: Path, names: list[str], steps: int) -> None:
    scenario, stop = fmu.with_name("chain.toml"), steps * STEP
    lines = ["format = 1", "[run]", f"stop = {stop}", f"output_interval = {stop}", f"step = {STEP}"]
    lines.append(f'record = ["{names[-1]}.y"]')
    for name in names:
        lines += [f"[units.{name}]", f'fmu = "{fmu.name}"', f"set.ramp = {int(name == names[0])}"]
    lines += ["[connections]", *(f'"{b}.u" = "{a}.y"' for a, b in pairwise(names))]
    scenario.write_text("\n".join(lines))
    summary = orchestrator.run(scenario).summary
    assert summary["steps"]["accepted"] == steps
    assert abs(summary["last_row"][f"{names[-1]}.y"] - stop) < 1e-9 * stop


def bare(library: Path, count: int, steps: int) -> None:
    dll = ctypes.CDLL(str(library))
    dll.bare_loop.restype = ctypes.c_double
    calls = (
        dll[f"fmi2{n}"] for n in ("Instantiate", "SetReal", "DoStep", "GetReal", "FreeInstance")
    )
    last = dll.bare_loop(*calls, count, steps, ctypes.c_double(STEP))
    assert abs(last - steps * STEP) < 1e-9 * last


def fastest(work: Callable[[int], None], steps: int) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work(steps)
        times.append(time.perf_counter() - began)
    return min(times)


def peers_cost(peer: str, job: peers.Job) -> float:
    outcomes = [peers.run(peer, job) for _ in range(REPEATS)]
    assert all(outcomes), "the peer that failed may be the fastest"
    # Under Jacobi each link delays the ramp by a step, so the second unit shows that it ran.
    check = peers.run(peer, replace(job, recorded=[(list(job.fmus)[1], "y")], steps_a_row=10))
    assert check and 8 * STEP < check.rows[0][0] < 11 * STEP
    return min(outcome.seconds for outcome in outcomes) / PEERS_WORK * 1e6


def measure() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        fmu, library = build(Path(folder))
        for count in (10, 100, 1000):
            names, steps = [f"u{number:04}" for number in range(count)], OUR_WORK // count
            set_up = fastest(partial(ours, fmu, names), 1)
            our = (fastest(partial(ours, fmu, names), steps + 1) - set_up) / OUR_WORK * 1e6
            assert our > 0, "the set-up varies by more than the steps take"
            floor = fastest(partial(bare, library, count), steps) / OUR_WORK * 1e6
            links = [((a, "y"), (b, "u")) for a, b in pairwise(names)]
            fmus, values = dict.fromkeys(names, str(fmu)), {names[0]: {"ramp": 1.0}}
            job = peers.Job(fmus, values, links, [], STEP, PEERS_WORK // count, 1)
            costs = {peer: peers_cost(peer, job) for peer in peers.installed()}
            listed = ", ".join(f"{peer} {cost:.3g}" for peer, cost in costs.items())
            print(f"  {count} units: {listed} µs; our set-up takes {set_up:.2f} s")
            best, work = min(costs, key=costs.__getitem__), f"Chain of {count}"
            yield Ratio(work, our, best, costs[best], "µs a unit and step", 1 / 5)
            yield Ratio(work, our, "a bare C loop", floor, "µs a unit and step", 5)
