"""Compares the fused plant of each shipped scenario with the co-simulated one, and across hosts.

    python benchmarks/fused.py [SCENARIO ...] [--only runs|hosts] [--keep DIR]

It prints a row for each scenario, goes on after a failure, and exits with 1 if any row misses.
PyFMI is among the hosts if it is installed.
"""

import argparse
import importlib.util
import multiprocessing
import pickle
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from fmpy.validation import validate_fmu

import orchestrator
from orchestrator.fusing.members import can_fuse
from orchestrator.results import MemoryStore
from orchestrator.running import Run
from orchestrator.scenario import load_scenario

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support import agreement, hosts

Host = Callable[..., np.ndarray]
MOST_TOLERANCES = 10
SAME_BINARY, OTHER_SOLVER = 1e-12, 1e-6
"""How far a host may be from our loader, as for single units."""
LONGEST_TRIAL = 1800.0
"""The hosts run this many seconds of a longer scenario."""
MISS = "MISS"


def marked(text: str, is_met: bool) -> str:
    return text if is_met else f"{MISS} {text}"


def timed_run(name: str, fused: bool, folder: Path) -> SimpleNamespace:
    """The run stays in the folder, and a co-simulated one that is there is not repeated."""
    file = folder / f"{name}.{'fused' if fused else 'stepped'}.pickle"
    if fused or not file.exists():
        built = Run(load_scenario(name, {}), MemoryStore(), fused=fused)
        began = time.process_time()
        run = built.to_the_end()
        seconds = time.process_time() - began
        built.raise_failure()
        kept = SimpleNamespace(
            summary=run.summary, results=run.results, events=run.events, seconds=seconds
        )
        file.write_bytes(pickle.dumps(kept))
    return pickle.loads(file.read_bytes())


def compare_runs(name: str, folder: Path) -> list[str]:
    fused, stepped = (timed_run(name, flag, folder) for flag in (True, False))
    paired = agreement.paired_events(stepped, fused)
    shift = abs(paired["time"] - stepped.events["time"]).to_numpy(float).max(initial=0)
    gaps = agreement.swaps(stepped, paired)
    order = f", {len(gaps)} swapped over up to {gaps.max():.1g} s" if len(gaps) else ""
    verdicts = [[one["passed"] for one in run.summary["checks"]] for run in (stepped, fused)]
    shares = agreement.differences(name, stepped, fused) / stepped.summary["run"]["tolerance"]
    signal = shares.max().idxmax()
    worst, at = shares[signal].max(), shares[signal].idxmax()
    over = shares.index[shares.max(axis=1) > MOST_TOLERANCES]
    where = f"{signal} at {at:g} s"
    if len(over):
        jumps = np.append(shares.index[0], np.minimum(paired["time"], stepped.events["time"]))
        latest = max(row - jumps[jumps <= row].max() for row in over)
        where += f"; {len(over)} of {len(shares)} rows, up to {latest:.2g} s after an event"
    return [
        marked(f"{len(paired)} within {shift:.1g} s{order}", not order),
        marked(str(len(verdicts[0])), verdicts[0] == verdicts[1]),
        marked(f"{worst:.2g} ({where})", worst <= MOST_TOLERANCES),
        f"{stepped.seconds:.2f} / {fused.seconds:.2f}",
    ]


def compare_hosts(name: str, folder: Path) -> list[str]:
    """Units that cannot be fused are left out, and what they fed keeps its start value."""
    scenario = load_scenario(name, {})
    apart = [unit for unit, checked in scenario.units.items() if not can_fuse(checked)]
    source = folder / f"{name}.toml"
    source.write_text(f"format = 1\nextends = {str(scenario.path)!r}\nexport.without = {apart}")
    fmu = orchestrator.export(source, folder / f"{name}.fmu")
    assert not (faults := validate_fmu(str(fmu))), faults
    trial = hosts.Trial(fmu, min(scenario.settings.stop, LONGEST_TRIAL))
    ours, converged = hosts.in_our_loader(trial), hosts.in_our_loader(trial, hosts.HOST_TOLERANCE)

    def deviation(host: Host, expected: object, within: float) -> list[str]:
        shares = hosts.deviations(trial, host(trial), expected)
        signal = max(shares, key=shares.get)
        is_met = all(share <= within for share in shares.values())
        return [marked(f"{shares[signal]:.1g}{'' if is_met else f' ({signal})'}", is_met)]

    both = [hosts.in_fmpy, *([hosts.in_pyfmi] if importlib.util.find_spec("pyfmi") else [])]
    cases = [(host, ours, SAME_BINARY) for host in (hosts.in_c_host, hosts.in_libcosim)]
    for host in both:
        exchanged = partial(by_model_exchange, host)
        cases += [(host, ours, SAME_BINARY), (exchanged, converged, OTHER_SOLVER)]
    cells = [cell for case in cases for cell in surviving(partial(deviation, *case))]
    return [f"{trial.stop:g} s", ", ".join(apart), *cells]


def by_model_exchange(host: Host, trial: hosts.Trial) -> np.ndarray:
    """FMPy's CVode gives up after 500 steps between two rows, and is then given more rows."""
    try:
        return host(trial, "ModelExchange")
    except RuntimeError as error:
        if "mxstep" not in str(error):
            raise
    return host(replace(trial, steps=16 * trial.steps), "ModelExchange")[15::16]


def surviving(job: Callable[[], list[str]]) -> list[str]:
    try:
        return job()
    except Exception as error:
        return [f"{MISS} {type(error).__name__}: {' '.join(str(error).split())[:400]}"]


def in_a_child(job: Callable[[], list[str]]) -> list[str]:
    """So that a crash in a host or an FMU costs one row."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return surviving(pool.submit(surviving, job).result)


TABLES = {
    "runs": (compare_runs, "Events | Checks | Tolerances apart | CPU s, co-simulated / fused"),
    "hosts": (compare_hosts, "Span | Left out | C | libcosim | FMPy | ME | PyFMI | ME"),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("scenarios", nargs="*", help="shipped ones; by default all")
    parser.add_argument("--only", choices=TABLES)
    parser.add_argument("--keep", type=Path, help="a folder for the runs, to reuse the slow ones")
    options = parser.parse_args()
    misses = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for compare, heading in [TABLES[options.only]] if options.only else TABLES.values():
            print(f"\n| Scenario | {heading} |\n{'|---' * (heading.count('|') + 2)}|", flush=True)
            for name in options.scenarios or orchestrator.list_scenarios()["name"]:
                row = " | ".join([name, *in_a_child(partial(compare, name, folder))])
                misses += MISS in row
                print(f"| {row} |", flush=True)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
