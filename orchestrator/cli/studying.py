"""The commands `sweep`, `size` and `fit`, and their outcomes in print."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from orchestrator import studies
from orchestrator.cli.entry import Status
from orchestrator.cli.layout import columns, figure, printable, reading
from orchestrator.errors import InputError
from orchestrator.scenario.shipped import find_scenario
from orchestrator.studies.journal import CASES, read_cases, rows_in
from orchestrator.studies.study import Numbered, Study, slots_of
from orchestrator.text import counted, listed, quoted

_MOST_ROWS, _MOST_FAILURES = 30, 5
_ENDED = ("finished", "stopped")


def perform_study(options: Namespace) -> Status:
    first = options.scenarios[0] if options.command == "fit" else options.scenario
    shared = {
        "out": options.out
        or Numbered(Path("runs", f"{find_scenario(first).stem}-{options.command}")),
        "set": dict(options.set),
        "vary": _once_each(options.vary),
        "jobs": options.jobs,
        "fused": not options.no_fuse,
        "overwrite": options.overwrite,
        "progress": True,
    }
    command = {"sweep": _sweep, "size": _size, "fit": _fit}[options.command]
    study, lines, status = command(options, shared)
    summary = study.summary
    print(printable(summary["title"]), "", *lines, sep="\n")
    print(f"\n{listed(summary['files'])} in {study.folder}", flush=True)
    for warning in summary["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    return status


def _once_each(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    names = [name for name, _ in pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{quoted(repeated[0])} is varied twice. Give all its values at once.")
    return dict(pairs)


def _amount(study: Study, name: str, value: Any, digits: int = 5) -> str:
    if value is None or value != value:
        return "-"
    slot = slots_of(study).get(name)
    is_number = slot and slot.variable.kind == "real" and isinstance(value, float)
    return reading(slot, value, digits) if slot and is_number else figure(value, digits)


def _sweep(options: Namespace, shared: dict[str, Any]) -> tuple[Study, list[str], Status]:
    own = ("one_at_a_time", "cases", "samples", "seed", "trace", "scheduler", "time_limit")
    study = studies.sweep(
        options.scenario, collect=options.collect, **{x: getattr(options, x) for x in own}, **shared
    )
    assert study.folder
    summary, path = study.summary, study.folder / CASES
    table = read_cases(path, slots_of(study), nrows=_MOST_ROWS)
    names = [name for name in table.columns if name not in ("passed", "error")]
    rows = [[_amount(study, name, row[name]) for name in names] for row in table.to_dict("records")]
    lines = columns([names, *rows])
    if summary["cases"] > len(rows):
        lines.append(f"  ... and {summary['cases'] - len(rows):,} more in {CASES}")
    counts = listed(f"{number:,} {status}" for status, number in summary["counts"].items())
    resumed = f" {summary['resumed']:,} had been run before." if summary["resumed"] else ""
    lines += ["", f"{counted(summary['cases'], 'case')}: {counts}.{resumed}"]
    ended = sum(summary["counts"].get(status, 0) for status in _ENDED)
    failed = (row for row in rows_in(path) if row["status"] not in _ENDED)
    told = islice(failed, min(_MOST_FAILURES, summary["cases"] - ended))
    lines += columns([(f"case {row['case']}:", row["error"].removeprefix("'")) for row in told])
    return study, lines, Status.DONE if ended else Status.SIMULATION_FAILED


def _size(options: Namespace, shared: dict[str, Any]) -> tuple[Study, list[str], Status]:
    against = _once_each(options.against)
    study = studies.size(options.scenario, against=against, tolerance=options.tolerance, **shared)
    summary, lines = study.summary, []
    points = summary.get("curve", [summary])
    for point in points:
        if "at" in point:
            other = summary["against"]
            lines.append(printable(f"{other} = {_amount(study, other, point['at'])}"))
        lines += [f"{'  ' * ('at' in point)}{printable(x)}" for x in _tell_size(summary, point)]
    if any(point["value"] is not None for point in points):
        return study, lines, Status.DONE
    ran = any(point["nearest_failure"]["checks"] for point in points)
    return study, lines, Status.CHECK_FAILED if ran else Status.SIMULATION_FAILED


def _tell_size(summary: Mapping[str, Any], point: Mapping[str, Any]) -> Iterator[str]:
    name, failure = summary["name"], point["nearest_failure"]
    if point["value"] is None:
        yield f"No {name} in the range passes. The nearest is {failure['given']}:"
    else:
        yield f"{name} = {point['given']} is the smallest that passes."
        if failure:
            yield f"At {failure['given']}:"
    if failure and failure["error"]:
        yield f"  {failure['error']}"
    for check in failure["checks"] if failure else ():
        when = check["failed_at"] if check["by"] is None else check["time"]
        by = f" by {check['by_text']}" if check["by"] else ""
        at = "" if when is None else f" at {figure(when)} s"
        yield f"  '{check['name']}' ({check['condition']}) fails{by}{at}"
    if found := point["handbook"]:
        yield (
            f"Handbook estimate: {figure(found['volume'], 4)} m3, for "
            f"{figure(found['steam'], 4)} kg from {figure(found['p_high'] / 1e5, 4)} bar to "
            f"{figure(found['p_low'] / 1e5, 4)} bar, starting {100 * found['fill']:.0f} % full."
        )


def _fit(options: Namespace, shared: dict[str, Any]) -> tuple[Study, list[str], Status]:
    study = studies.fit(options.scenarios, log=options.log, minimax=options.minimax, **shared)
    summary = study.summary
    rows = [("parameter", "fitted", f"{100 * summary['confidence']:.0f} % interval", "start")]
    for one in summary["parameters"]:
        value, low, high, start = (
            _amount(study, one["name"], one[key]) for key in ("value", "low", "high", "start")
        )
        rows.append(
            (one["name"], value, "none" if one["low"] is None else f"{low} to {high}", start)
        )
    errors = [("measurement", "samples", "rmse", "weighted")] + [
        (
            f"{Path(one['scenario']).stem}: {one['signal']}",
            f"{one['samples']:,}",
            _amount(study, f"error in {one['signal']}", one["rmse"], 3),
            _amount(study, "", one["weighted_rmse"], 3),
        )
        for one in summary["measurements"]
    ]
    lines = [*columns(rows), "", *columns(errors), "", f"{counted(summary['runs'], 'run')}."]
    return study, lines, Status.DONE if summary["converged"] else Status.CHECK_FAILED
