"""One run of a scenario: its plan, master and recorder, and the summary of what came of it."""

import math
import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from orchestrator.accounts import Meters
from orchestrator.errors import InputError, SimulationError
from orchestrator.fusing.running import FusedRun, fuse
from orchestrator.keeping import codec
from orchestrator.keeping.checkpoints import Checkpoints
from orchestrator.keeping.environment import versions
from orchestrator.keeping.inputs import seconds_in
from orchestrator.keeping.writing import Keeping, keep
from orchestrator.logic import Machine
from orchestrator.master import Master
from orchestrator.master.clock import resolution
from orchestrator.measurements import error_figures, write_aligned
from orchestrator.plan import Actions
from orchestrator.report import checked_extras, write_views
from orchestrator.results import MemoryStore, Recorder, Result, RunError, RunFolder
from orchestrator.results.folder import COMPARISON
from orchestrator.results.recorder import Store
from orchestrator.results.result import measured_columns
from orchestrator.scenario import Scenario, load_scenario
from orchestrator.scenario.loading import Notify, quiet
from orchestrator.unit import Kind

SUMMARY_FORMAT = 1
PathLike = str | os.PathLike[str]


class Run:
    def __init__(
        self,
        scenario: Scenario,
        store: Store,
        notify: Notify = quiet,
        fused: bool = False,
        keeping: Keeping | None = Keeping(),  # noqa: B008 (it is frozen)
    ) -> None:
        """Without `keeping`, a run folder gets only results, and cannot be replayed."""
        self._keeping = keeping
        self.scenario = scenario
        self._fused = fuse(scenario, notify) if fused else None
        self._logic: Machine | FusedRun
        plan, self._logic = (
            (self._fused.plan, self._fused) if self._fused else scenario.plan(notify)
        )
        self._variables = {
            str(signal): scenario.scope.own_slot(signal).variable for signal in scenario.recorded
        }
        columns: dict[str, Kind] = {"time": "real"}
        columns |= {name: variable.kind for name, variable in self._variables.items()}
        self._store = store
        self.recorder = Recorder(store, columns)
        self.meters = Meters(scenario.books, self.recorder)
        self.master = Master(plan, self.meters)
        self.failure: SimulationError | KeyboardInterrupt | None = None
        self._began = time.perf_counter()
        self.also: tuple[str, ...] = ()
        """The kinds of file that the folder gets beside the report."""
        self.resumed: list[str] = []
        """How a run that had broken off was taken up."""
        self._is_open = self._is_restored = False
        self._checkpoints: Checkpoints | None = None

    @property
    def at_stop_time(self) -> bool:
        settings = self.scenario.settings
        return self.master.time >= settings.stop - resolution(settings)

    def open(self) -> None:
        """Make the run folder, with all that a run which is killed leaves."""
        store, keeping = self._store, self._keeping
        fused = dict([self._fused.build] if self._fused else [])
        fill = partial(keep, self.scenario, fused, keeping) if keeping else None
        store.open(self.recorder.columns, fill)
        self._is_open = True
        store.write_summary(self._summary())
        if keeping and isinstance(store, RunFolder):
            start, every = self.scenario.settings.start, keeping.checkpoint_every
            self._checkpoints = checkpoints = Checkpoints(store, start, every, self._state)
            checkpoints.pass_over(self.master.time)
            self.master.after_row = lambda: checkpoints.consider(self.master.time)

    def _state(self) -> bytes:
        state = self.master.serialise(), self.recorder.gist, self.meters.first, self.meters.last
        return codec.encode(state, self._fixtures())

    def _fixtures(self) -> list[object]:
        relations = self._logic.relations if isinstance(self._logic, Machine) else []
        return [*self.master.fixtures, *relations]

    def restore(self, state: bytes) -> None:
        """Start from a checkpoint's state, and write nothing. Raises BadState."""
        self.recorder.store = MemoryStore()
        try:
            self.master.start()
            master, self.recorder.gist, *totals = codec.decode(state, self._fixtures())
            self.master.deserialise(master)
            self.meters.first, self.meters.last = totals
            self._summary()  # it reads most of the state, and so shows if that has another shape
        except (SimulationError, ValueError, TypeError, LookupError, AttributeError) as error:
            raise codec.BadState(str(error)) from error
        self.recorder.store, self._is_restored = self._store, True

    def _drive(self, actions: Iterable[tuple[float, Actions]], until: float) -> None:
        master, close = self.master, resolution(self.scenario.settings)
        if not self._is_restored:
            master.start()
        for at, action in actions:
            if master.time - close <= at <= until + close:
                master.advance(at)
                master.impose(action)
        master.advance(until)

    def to_the_end(
        self, actions: Iterable[tuple[float, Actions]] = (), until: float | None = None
    ) -> Result:
        """Run and close. A failure or Ctrl-C is kept in `failure`, and the result tells of it.

        A step ends at the time of each of `actions`, which is then imposed.
        """
        store = self._store
        try:
            if not self._is_open:
                self.open()
            self._drive(actions, self.scenario.settings.stop if until is None else until)
        except (SimulationError, KeyboardInterrupt) as failure:
            if not self._is_open:
                raise
            self.failure = failure
            if self._fused and isinstance(failure, SimulationError):
                self.failure = self._fused.blame(failure)
        finally:
            self.master.close()
            store.close()
        return self.conclude()

    def conclude(self) -> Result:
        """Write what is known only once the run is closed."""
        store, result = self._store, self.result()
        store.write_summary(result.summary)
        if store.path and self.scenario.measurements:
            write_aligned(result.comparison, store.path / COMPARISON)
        if store.path and (
            troubles := write_views(self.scenario, store.path, result.summary, self.also)
        ):
            result.summary["warnings"] += troubles
            store.write_summary(result.summary)
        return result

    def result(self) -> Result:
        measurements = self.scenario.measurements
        rows, events = self._store.loaders()
        result = Result(self._summary(), self._store.path, rows, events, measurements)
        if measurements:
            frame = measured_columns(rows, measurements)
            figures = [error_figures(one, frame) for one in measurements]
            result.summary["measurements"] = _json_ready(figures)
        return result

    def error(self, failure: SimulationError) -> RunError:
        error = RunError(failure.cause, failure.unit, failure.time)
        error.result = self.result()
        return error

    def raise_failure(self) -> None:
        if isinstance(self.failure, SimulationError):
            raise self.error(self.failure) from self.failure
        if self.failure:
            raise self.failure

    def _status(self) -> str:
        if self.failure:
            return "failed" if isinstance(self.failure, SimulationError) else "interrupted"
        if self.master.stopped:
            return "stopped"
        return "finished" if self.at_stop_time else "running"

    def _summary(self) -> dict[str, Any]:
        scenario, gist, failure = self.scenario, self.recorder.gist, self.failure
        status = self._status()
        ended = status in ("finished", "stopped")
        checks = self._logic.verdicts(ended)
        report = self.master.report()
        if self._fused:
            report["balances"] = self._fused.balances(report["balances"])
        error = None
        if isinstance(failure, SimulationError):
            error = {"unit": failure.unit, "time": failure.time, "cause": failure.cause}
        units = {name: x.measure.name if x.measure else "" for name, x in self._variables.items()}
        warnings = [*scenario.warnings, *gist.warnings, *self._logic.warnings()]
        if self._checkpoints and self._checkpoints.trouble:
            warnings.append(self._checkpoints.trouble)
        summary: dict[str, Any] = _json_ready(
            {
                "format": SUMMARY_FORMAT,
                "status": status,
                "passed": ended and all(check["passed"] for check in checks),
                "error": error,
                "stopped": self.master.stopped,
                "title": scenario.title,
                "scenario": str(scenario.path),
                "set": scenario.changes,
                "fused": self._fused.members if self._fused else [],
                "run": asdict(scenario.settings),
                "resumed": self.resumed,
                "end_time": self.master.time,
                "wall_time": round(time.perf_counter() - self._began, 3),
                "rows": gist.rows,
                "events": gist.events,
                "checks": checks,
                "measurements": [],
                "warnings": warnings,
                **report,
                "accounts": self.meters.report(),
                "units": {"time": "s", **units},
                "last_row": dict(zip(self.recorder.columns, gist.last_row, strict=False)),
                "versions": versions(),
            }
        )
        return summary


def _json_ready(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_ready(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value.hex() if isinstance(value, bytes) else value


def keeping_with(checkpoint_every: float | str | None) -> Keeping:
    if checkpoint_every is None:
        return Keeping()
    return Keeping(seconds_in("checkpoint_every", checkpoint_every))


def run(
    scenario: PathLike,
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    *,
    overwrite: bool = False,
    fused: bool = False,
    checkpoint_every: float | str | None = None,
    also: str | Iterable[str] = (),
) -> Result:
    """Run a scenario, given by its path or by a shipped one's name.

    `set` changes values for this run: `{"tank.volume": "2 m3", "run.stop": 60}`. With `out`, the
    rows go to that run folder as they come; without it they stay in memory. Raises InputError for
    bad input, and RunError if the simulation fails. A failed check raises nothing: see `passed`.
    `checkpoint_every` is a simulated time, after each of which the folder keeps the run's state.
    `also` asks for more files there: "parquet", "png" or "svg".
    """
    if isinstance(out, Mapping):
        raise InputError("the second argument is the run folder; give changed values as set={...}")
    if out is None and checkpoint_every is not None:
        raise InputError(
            "checkpoints are kept in the run folder, so `checkpoint_every` needs `out`"
        )
    keeping, extras = keeping_with(checkpoint_every), checked_extras(also)
    if out is None and extras:
        raise InputError("`also` names files of the run folder, so it needs `out`")
    store = MemoryStore() if out is None else RunFolder(Path(out), overwrite)
    one = Run(load_scenario(scenario, set or {}), store, fused=fused, keeping=keeping)
    one.also = extras
    result = one.to_the_end()
    one.raise_failure()
    return result


def check(scenario: PathLike, set: Mapping[str, Any] | None = None) -> list[str]:
    """A sound scenario's warnings. Otherwise an InputError, with every fault in `problems`."""
    return load_scenario(scenario, set or {}).warnings
