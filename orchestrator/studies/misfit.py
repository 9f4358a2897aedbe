"""How far a fit's runs lie from their measurements, as a function of the parameters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from orchestrator.errors import InputError, SimulationError
from orchestrator.expressions.measures import TEMPERATURE
from orchestrator.fusing.members import can_fuse
from orchestrator.measurements import Measurement, residuals
from orchestrator.scenario import Scenario
from orchestrator.studies.axes import Range
from orchestrator.studies.cases import Finished, Job, Outcome
from orchestrator.studies.estimation import Space
from orchestrator.studies.knobs import is_knob
from orchestrator.studies.pool import Pool
from orchestrator.studies.preparing import prepared, require_sound
from orchestrator.studies.study import Progress, Warnings
from orchestrator.tables.grid import Floats

if TYPE_CHECKING:
    from pandas import DataFrame

_TOLERANCE = 1e-6
"""Of the runs, whose noise must stay far below the effect of a small change in a parameter."""


@dataclass(frozen=True)
class MeasuredRun:
    scenario: Scenario
    job: Job

    def changes(self, ranges: Sequence[Range], values: Floats, digits: int = 15) -> dict[str, Any]:
        return {
            span.knob.name: span.given(float(value), digits)
            for span, value in zip(ranges, values, strict=True)
            if span.knob.name in self.job.names
        }


def _columns(run: Finished) -> dict[str, Floats]:
    names = ("time", *(str(one.signal) for one in run.scenario.measurements))
    return {name: run.column(name) for name in names}


def measured_run(
    base: Scenario,
    ranges: Sequence[Range],
    start: Floats,
    fused: bool,
    shown: Progress,
    warnings: Warnings,
) -> MeasuredRun:
    if not base.measurements:
        raise InputError(
            f"{base.path}: there is nothing to fit to. Pair signals with a log's columns under "
            '[measurements], as in "tank.p" = "log.pressure".'
        )
    own = [span for span in ranges if is_knob(base, span.knob.name)]
    for span in ranges:
        if span not in own:
            warnings.add(f"{base.path} has no '{span.knob.name}', so it has no say in that")
    run = MeasuredRun(base, Job.of(base, (span.knob for span in own), _columns, ()))
    first, job = run.changes(ranges, start), run.job
    for span in own:
        for end in span.steps(2):
            require_sound(job, first | {span.knob.name: end})
    probes = {x.knob.name: [first | {x.knob.name: end} for end in x.steps(3)] for x in own}
    job = prepared(job, probes, [first], fused, shown, warnings)
    # Co-simulation pays too dearly for a tolerance, unless there is nothing to couple.
    is_cheap = not base.wiring.links or (job.fused and all(map(can_fuse, base.units.values())))
    if is_cheap and "run.tolerance" not in base.changes and base.settings.tolerance > _TOLERANCE:
        job = replace(job, fixed={**job.fixed, "run.tolerance": _TOLERANCE})
    return replace(run, job=job)


class Misfit:
    """The measured runs as a function of a point. The latest points are remembered."""

    def __init__(
        self,
        runs: Sequence[MeasuredRun],
        ranges: Sequence[Range],
        space: Space,
        pool: Pool,
        count: Callable[[], object],
    ) -> None:
        self._runs, self._ranges, self._space = runs, ranges, space
        self._pool, self._count = pool, count
        self._known: dict[tuple[int, str], Outcome] = {}
        self.runs_made = 0
        self.warnings: list[str] = []

    def _outcomes(self, points: Sequence[Floats]) -> list[list[Outcome]]:
        cases = [
            [
                (n, run.changes(self._ranges, self._space.values(point)))
                for n, run in enumerate(self._runs)
            ]
            for point in points
        ]
        wanted = {(n, repr(changes)): changes for row in cases for n, changes in row}
        new = [key for key in wanted if key not in self._known]
        found = self._pool.map(lambda key: self._pool.run(wanted[key], key[0]), new)
        for _ in found:
            self._count()
        self.runs_made += len(new)
        known = self._known | dict(zip(new, found, strict=True))
        recent = list(known)[-(2 * len(self._ranges) + 4) * len(self._runs) :]
        self._known = {key: known[key] for key in (*recent, *wanted)}
        return [[known[n, repr(changes)] for n, changes in row] for row in cases]

    def require_runs(self, point: Floats) -> None:
        for run, outcome in zip(self._runs, self._outcomes([point])[0], strict=True):
            where = f"{run.scenario.path}, at the start values"
            if outcome.found is None:
                raise SimulationError(f"{where}: {outcome.error}\nGive others with --set.")
            if np.isnan(residuals(run.scenario.measurements, _frame(outcome))).any():
                raise SimulationError(f"{where}: the run stopped before its last measurement")

    def frames(self, point: Floats) -> list["DataFrame"]:
        (outcomes,) = self._outcomes([point])
        self.warnings = [warning for outcome in outcomes for warning in outcome.warnings]
        frames = [_frame(outcome) for outcome in outcomes]
        self.warnings += [
            f"{run.scenario.path}: the rows are too far apart to read '{one.signal}' at its "
            "samples' times, which biases the fit. Shorten `run.output_interval`."
            for run, frame in zip(self._runs, frames, strict=True)
            for one in run.scenario.measurements
            if _is_coarse(one, frame)
        ]
        return frames

    def _each(
        self, points: Sequence[Floats], errors: Callable[[Scenario, "DataFrame"], Floats]
    ) -> list[Floats]:
        return [
            np.concatenate(
                [
                    errors(run.scenario, _frame(x, run.scenario))
                    for run, x in zip(self._runs, row, strict=True)
                ]
            )
            for row in self._outcomes(points)
        ]

    def weighted(self, points: Sequence[Floats]) -> list[Floats]:
        return self._each(points, lambda base, frame: residuals(base.measurements, frame))

    def relative(self, points: Sequence[Floats]) -> list[Floats]:
        def errors(base: Scenario, frame: "DataFrame") -> Floats:
            return np.concatenate([_relative(base, one, frame) for one in base.measurements])

        return self._each(points, errors)


def _frame(outcome: Outcome, scenario: Scenario | None = None) -> "DataFrame":
    """A run that failed has no rows, so that all its residuals are NaN."""
    import pandas

    names = ("time", *(str(one.signal) for one in (scenario.measurements if scenario else ())))
    return pandas.DataFrame(outcome.found or {name: [] for name in names})


def _is_coarse(one: Measurement, frame: "DataFrame") -> bool:
    """Whether straight lines between the rows make a notable part of the errors."""
    times, values = (frame[name].to_numpy(float) for name in ("time", str(one.signal)))
    if not one.is_continuous:
        return False
    rows = np.clip(np.searchsorted(times, one.times), 1, len(times) - 1)
    bends = abs(np.diff(values, 2)) if len(times) > 2 else abs(np.diff(values))
    # The lesser of the bends at both ends, as a kink or a jump is no curvature.
    bend = np.minimum(*(bends[np.clip(rows - n, 0, len(bends) - 1)] for n in (1, 2)))
    part = (one.times - times[rows - 1]) / (times[rows] - times[rows - 1])
    errors = one.simulated(frame) - one.values if one.uncertainty is None else one.uncertainty
    floor = _TOLERANCE * 100 * abs(one.values).max()
    return bool(np.mean(part * (1 - part) / 2 * bend) > 0.3 * max(np.mean(abs(errors)), floor))


def _relative(base: Scenario, one: Measurement, frame: "DataFrame") -> Floats:
    """As Lambert takes them: against °C for a temperature. A reading of zero has none."""
    slot, readings = base.scope.own_slot(one.signal), one.values
    measure = slot.measure
    if measure and measure.exponents == TEMPERATURE and not slot.variable.relative:
        readings = readings + (measure.offset - 273.15) / measure.factor
    usable = abs(readings) > 1e-12 * abs(one.values).max()
    relative: Floats = (one.simulated(frame) - one.values)[usable] / readings[usable]
    return relative
