"""Parameters from measured runs."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from orchestrator.errors import InputError
from orchestrator.measurements import error_figures
from orchestrator.scenario import Scenario, load_scenario
from orchestrator.studies import estimation, fit_files
from orchestrator.studies.axes import Range, named, read_ranges
from orchestrator.studies.estimation import Space, Spread
from orchestrator.studies.knobs import is_knob
from orchestrator.studies.misfit import Misfit, measured_run
from orchestrator.studies.parcel import named_files
from orchestrator.studies.pool import Pool, core_count
from orchestrator.studies.study import Folder, PathLike, Progress, Study, Warnings, heading
from orchestrator.tables.grid import Floats
from orchestrator.text import counted, listed, quoted, suggest


def fit(
    scenarios: PathLike | Sequence[PathLike],
    vary: Mapping[str, Any],
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    *,
    log: str | Sequence[str] = (),
    minimax: bool = False,
    jobs: int | None = None,
    fused: bool = True,
    overwrite: bool = False,
    progress: bool = False,
) -> Study:
    """Fit values within ranges to the `[measurements]` of one scenario or of several.

    `vary` is as in `{"tank.UA_ambient": "1..500 W/K"}`. The names in `log` are fitted on a
    logarithmic scale. `minimax` makes the largest relative error least, not the sum of squares.
    """
    shown, warnings, cores = Progress(progress), Warnings(), core_count(jobs)
    paths = [scenarios] if isinstance(scenarios, str | os.PathLike) else list(scenarios)
    if not paths or not named(vary):
        raise InputError("a fit needs a scenario, and at least one --vary NAME=LOW..HIGH")
    bases = [load_scenario(path, set or {}) for path in paths]
    warnings += [warning for base in bases for warning in base.warnings]
    measurements = [one for base in bases for one in base.measurements]
    if minimax and measurements and not any(one.values.any() for one in measurements):
        raise InputError("--minimax needs relative errors, and every reading is zero")
    ranges, start = _ranges(bases, vary)
    space = Space(ranges, _logarithmic(ranges, [log] if isinstance(log, str) else log))
    folder = None if out is None else Folder(out, overwrite)
    if folder:
        inputs = [
            path for base in bases for path in fit_files.sources(base) + named_files(base.document)
        ]
        folder.claim(fit_files.names(bases), inputs)
    known = np.array([math.nan if x is None else x for x in start])
    first = np.nan_to_num(space.point(known), nan=1.5)
    runs = [
        measured_run(base, ranges, space.values(first), fused, shown, warnings) for base in bases
    ]
    with Pool([run.job for run in runs], cores) as pool, shown.counting("run") as count:
        model = Misfit(runs, ranges, space, pool, count)
        model.require_runs(first)
        best, converged = estimation.least_squares(model.weighted, space, first)
        if minimax:
            best, converged = estimation.minimax(model.relative, space, best)
        slopes = estimation.jacobian(model.weighted, space, best, central=True)
        (errors,), frames = model.weighted([best]), model.frames(best)
        largest = float(abs(model.relative([best])[0]).max(initial=0))
    stated = [one.uncertainty is not None for one in measurements]
    spread = estimation.spread(slopes, errors, all(stated))
    parameters = _parameters(ranges, space, first, best, spread)
    if not converged:
        warnings.add("the search ended before it converged. Fit again from the fitted scenario.")
    for base in bases if folder else ():
        if base.path.suffix.lower() == ".ssp":
            warnings.add(f"the fitted scenario extends a copy of {base.path} in the cache")
    if not all(stated) and len(measurements) > 1:
        warnings.add("a measurement with no `uncertainty` is weighted by its own spread")
    for warning in (*_doubts(ranges, best, spread, space), *model.warnings):
        warnings.add(warning)
    summary = heading("fit", bases[0]) | {
        "scenarios": [str(base.path) for base in bases],
        "method": "minimax" if minimax else "least-squares",
        "converged": bool(converged),
        "values": {one["name"]: one["value"] for one in parameters},
        "parameters": parameters,
        "confidence": estimation.CONFIDENCE,
        "correlation": spread.correlation.round(6).tolist(),
        "samples": len(errors),
        "weighted_rmse": float(np.sqrt(np.mean(errors**2))),
        "largest_relative_error": largest,
        "measurements": [
            {"scenario": str(base.path), **error_figures(one, frame)}
            for base, frame in zip(bases, frames, strict=True)
            for one in base.measurements
        ],
        "runs": model.runs_made,
        "fused": all(run.job.fused for run in runs),
        "warnings": warnings,
    }
    if folder:
        fitted = [run.changes(ranges, space.values(best), 10) for run in runs]
        with folder.open():
            files = fit_files.contents(folder.path, bases, fitted, frames, parameters)
            folder.write(summary, files)
    slots = {span.knob.name: span.knob.slot for span in ranges}
    slots |= {
        f"error in {one.signal}": base.scope.own_slot(one.signal).as_difference()
        for base in bases
        for one in base.measurements
    }
    where = folder.path if folder else None
    return Study(summary, where, lambda: fit_files.table(parameters), slots)


def _ranges(
    bases: Sequence[Scenario], vary: Mapping[str, Any]
) -> tuple[list[Range], list[float | None]]:
    """With each one's start: the value in the first scenario that has the name, if in range."""
    ranges, starts = [], []
    for name, given in named(vary).items():
        base = next((base for base in bases if is_knob(base, name)), bases[0])
        (span,) = read_ranges(base, {name: given})
        if span.is_whole:
            raise InputError(f"'{name}' takes whole numbers, which cannot be fitted. Sweep it.")
        own = span.knob.value_in(base)
        ranges.append(span)
        starts.append(own if own is not None and span.low <= own <= span.high else None)
    return ranges, starts


def _logarithmic(ranges: Sequence[Range], log: Sequence[str]) -> list[bool]:
    spans = {span.knob.name: span for span in ranges}
    for name in log:
        if name not in spans:
            raise InputError(
                f"--log: {quoted(name)} is not varied. {suggest(name, spans, 'names')}"
            )
        if spans[name].low <= 0:
            raise InputError(f"--log: the range of '{name}' must lie above zero")
    return [name in log for name in spans]


def _parameters(
    ranges: Sequence[Range], space: Space, first: Floats, best: Floats, spread: Spread
) -> list[dict[str, Any]]:
    def number(value: float) -> float | None:
        return float(value) if math.isfinite(value) else None

    errors = np.where(np.isfinite(spread.errors), spread.errors, np.nan)
    low, high = (space.values(best + side * spread.coverage * errors) for side in (-1, 1))
    slope = (space.values(best + 1e-6) - space.values(best - 1e-6)) / 2e-6
    return [
        {
            "name": span.knob.name,
            "unit": span.knob.unit,
            "value": float(space.values(best)[n]),
            "low": number(low[n]),
            "high": number(high[n]),
            "standard_error": number(slope[n] * errors[n]),
            "start": float(space.values(first)[n]),
        }
        for n, span in enumerate(ranges)
    ]


def _doubts(ranges: Sequence[Range], best: Floats, spread: Spread, space: Space) -> list[str]:
    names = [f"'{span.knob.name}'" for span in ranges]
    doubts = [
        f"{names[n]} changes nothing that is measured, so it is not fitted" for n in spread.idle
    ]
    doubts += [
        f"the data cannot tell {listed(names[n] for n in group)} apart: a change in one can be "
        "made up for by the rest. Fix one of them, or add a run in other conditions."
        for group in spread.tangled
    ]
    doubted = {*spread.idle, *(n for group in spread.tangled for n in group)}
    for n, name in enumerate(names):
        if n not in spread.idle and min(best[n] - 1, 2 - best[n]) < space.steps(best)[n]:
            doubts.append(f"{name} lies at an end of its range, where its interval does not hold")
        elif n not in doubted and spread.coverage * spread.errors[n] > 0.5:
            doubts.append(f"the data say little of {name}: its interval is wider than its range")
    if np.isnan(spread.errors).any():
        doubts.append(
            f"no more samples than {counted(len(ranges), 'parameter')} give no intervals. "
            "State each measurement's `uncertainty`."
        )
    if spread.misfit:
        doubts.append(
            f"the errors are {math.sqrt(spread.misfit):.3g} times the stated uncertainties, so the "
            "model or those are wrong. The intervals are widened by that factor."
        )
    return doubts
