"""Moves run folders, and replays each with an empty cache. All must come out bit for bit.

The folders are those of shipped scenarios, which are run first, or those that `--folders` holds.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import orchestrator
from orchestrator.scenario import load_scenario
from orchestrator.scenario.shipped import shipped_folder


def shortened(name: str, share: float) -> dict[str, float]:
    settings = load_scenario(name, {}).settings
    rows = max(round(share * (settings.stop - settings.start) / settings.output_interval), 2)
    stop = min(settings.start + rows * settings.output_interval, settings.stop)
    changes = {"run.stop": stop, "run.output_interval": settings.output_interval}
    try:
        orchestrator.check(name, changes)
    except orchestrator.InputError:  # a measurement may lie beyond the shorter run
        return {}
    return changes


@contextmanager
def fresh(name: str, options: argparse.Namespace, scratch: Path) -> Iterator[Path]:
    """The run of a shipped scenario, whose files are then deleted."""
    originals = shutil.copytree(shipped_folder(), scratch / "originals")
    changes = shortened(name, options.share) if options.share < 1 else {}
    settings = load_scenario(name, changes).settings
    every = (settings.stop - settings.start) / 4 if options.branch else None
    with suppress(orchestrator.RunError):  # a failure must come again too
        orchestrator.run(
            originals / f"{name}.toml",
            scratch / "run",
            changes,
            fused=options.fused,
            checkpoint_every=every,
        )
    shutil.rmtree(originals)
    yield (scratch / "run").rename(scratch / "moved")


@contextmanager
def borrowed(name: str, options: argparse.Namespace, scratch: Path) -> Iterator[Path]:
    """An existing run, which is put back afterwards."""
    home = options.folders / name
    moved = home.rename(home.with_name(f"{home.name} (déplacé)"))
    try:
        yield moved
    finally:
        moved.rename(home)


def replayed(folder: Path, cache: Path) -> tuple[bool, str]:
    """Whether it is the same, and the rest of its line in the table."""
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "orchestrator", "replay", folder],
        env=os.environ | {"STEAMCOSIM_CACHE": str(cache)},
        capture_output=True,
        text=True,
    )
    seconds = time.perf_counter() - began
    size = sum(file.stat().st_size for file in (folder / "replay").rglob("*")) / 1e6
    verdicts = [x for x in done.stdout.splitlines() if x.startswith(("The same", "DIFFERS"))]
    verdict = (verdicts or done.stderr.splitlines() or [f"exit status {done.returncode}"])[-1]
    return (
        done.returncode == 0 and "bit for bit" in verdict,
        f"{seconds:8.1f}{size:9.1f}  {verdict}",
    )


def branched(folder: Path) -> tuple[bool, str]:
    """The same for the second half of the run, from a checkpoint."""
    summary = json.loads((folder / "summary.json").read_bytes())
    branch = orchestrator.replay(
        folder, branch_at=(summary["run"]["start"] + summary["end_time"]) / 2
    )
    return branch.matches, f" {branch} {'; '.join(branch.notes)}"


def main() -> str | int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="scenarios, or folders within --folders (all)")
    parser.add_argument("--folders", type=Path, metavar="DIR", help="replay the runs in here")
    parser.add_argument("--share", type=float, default=1.0, help="run this share of each: 0.05")
    parser.add_argument("--fused", action="store_true", help="run them fused")
    parser.add_argument("--branch", action="store_true", help="also go on from a checkpoint")
    options = parser.parse_args()
    if options.folders:
        runs = (x.parent for x in options.folders.rglob("results.csv"))
        found = [x.relative_to(options.folders) for x in runs]
        names = options.names or sorted(str(x) for x in found if "replay" not in x.parts[:-1])
    else:
        names = options.names or list(orchestrator.list_scenarios()["name"])
    if not names:
        return f"{options.folders} holds no run folders"
    width, failed = max(map(len, names)) + 2, []
    print(f"{'run':{width}}{'s':>8}{'kept MB':>9}  verdict")
    # Only the compiler's own C library stays in the cache, for FMUs that have only sources.
    with tempfile.TemporaryDirectory() as top:
        cache, scratch = Path(top, "cache"), Path(top, "scratch")
        for name in names:
            for folder in (scratch, *(x for x in cache.glob("*") if x.name != "zig")):
                shutil.rmtree(folder, ignore_errors=True)
            try:
                with (borrowed if options.folders else fresh)(name, options, scratch) as moved:
                    is_same, said = replayed(moved, cache)
                    if is_same and options.branch:
                        is_same, more = branched(moved)
                        said += more
            except Exception as error:
                is_same, said = False, f"{'':19}{error!r}"
            print(f"{name:{width}}{said}", flush=True)
            failed += [] if is_same else [name]
    print(f"{len(names) - len(failed)} of {len(names)} are the same, bit for bit.")
    return f"Not bit for bit: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
