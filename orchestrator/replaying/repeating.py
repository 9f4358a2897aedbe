"""A replay from its request to its verdict."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import fmu_units
from orchestrator.errors import InputError
from orchestrator.expressions.checker import seconds
from orchestrator.keeping.inputs import Input, bad_input, entry_of
from orchestrator.keeping.writing import Keeping
from orchestrator.master.tap import Tap
from orchestrator.plan import Signal
from orchestrator.replaying.alone import cut_out, translated
from orchestrator.replaying.judging import Past, judge, tolerance_for
from orchestrator.replaying.outcome import Replay
from orchestrator.replaying.plots import write_differences
from orchestrator.replaying.recorded import Recorded
from orchestrator.replaying.resuming import Timeline, copy_past, taken_up, timeline
from orchestrator.replaying.swapping import Counterpart, Swap, altered, counterparts, require_unit
from orchestrator.results import MemoryStore, RunFolder
from orchestrator.results.folder import KEPT
from orchestrator.results.recorder import Store
from orchestrator.running import PathLike, Run
from orchestrator.scenario import Scenario
from orchestrator.scenario.changes import plain
from orchestrator.scenario.loading import Notify, quiet


@dataclass(frozen=True)
class Request:
    changes: Mapping[str, Any] = field(default_factory=dict)
    swaps: Mapping[str, Swap] = field(default_factory=dict)
    unit: str | None = None
    branch_at: float | str | None = None
    tolerance: float | None = None

    @property
    def is_what_if(self) -> bool:
        return bool(self.changes or self.swaps)

    def check(self) -> None:
        if self.tolerance is not None and not 0 <= self.tolerance < math.inf:
            raise InputError(f"the tolerance is {self.tolerance:g}. Give a share, such as 1e-3.")
        if self.branch_at is not None and (self.swaps or self.unit):
            raise InputError(
                "a branch goes on from the states of the run's own units, so it can neither swap "
                "one nor run one alone. Replay from the start for that."
            )


class Replayer:
    def __init__(
        self,
        folder: Path,
        store: Store,
        request: Request,
        notify: Notify = quiet,
        follow: Callable[[Run], None] = lambda run: None,
    ) -> None:
        """`follow` is shown each run before it goes."""
        request.check()
        self.recorded = Recorded(folder)
        self._store, self._request, self._notify, self._follow = store, request, notify, follow
        self._notes: list[str] = []
        self._counterparts: dict[Signal, Counterpart] = {}
        self.run: Run | None = None
        if store.path and (
            store.path.resolve() == folder.resolve()
            or store.path.resolve().is_relative_to((folder / KEPT).resolve())
        ):
            raise InputError(f"a replay cannot replace the run in {folder}. Choose another folder.")

    def perform(self) -> Replay:
        """A failure of the simulation is left in `run.failure`."""
        recorded, request = self.recorded, self._request
        if changed := recorded.kept.changed_files():
            return Replay(changed_files=changed)
        scenario = self._scenario()
        past = Past(recorded, self._original, self._notes)
        past.translate(self._counterparts, request.swaps)
        if request.unit is not None:
            run, actions = self._alone(scenario, request.unit, past)
        elif request.branch_at is not None:
            run, actions = self._branch(scenario, request.branch_at, past)
        else:
            actions = timeline(scenario, recorded.kept.inputs)
            keeping = Keeping(recorded.kept.checkpoint_every, recorded.kept.inputs)
            run = Run(scenario, self._store, self._notify, recorded.kept.is_fused, keeping)
        self.run = run
        self._follow(run)
        until = past.end(scenario.settings, request.unit is not None)
        result = run.to_the_end(actions, until if request.branch_at is None else None)
        if isinstance(run.failure, KeyboardInterrupt):
            raise run.failure
        replay = judge(past, run, result, request.tolerance, request.is_what_if, request.unit)
        if result.folder and (request.is_what_if or request.unit or not replay.matches):
            self._notify("Plotting the differences")
            write_differences(replay, run.scenario, result.folder)
        return replay

    def _scenario(self) -> Scenario:
        recorded, request = self.recorded, self._request
        self._original = scenario = recorded.scenario(self._notify)
        if request.is_what_if and request.branch_at is None:
            scenario = altered(recorded, scenario, request.changes, request.swaps, self._notify)
        for name in request.swaps:
            owners = (one.units[name].owner for one in (self._original, scenario))
            self._counterparts |= counterparts(*owners)
        return scenario

    def _alone(self, scenario: Scenario, unit: str, past: Past) -> tuple[Run, Timeline]:
        require_unit(unit, scenario.units)
        request = self._request
        touched = {name.partition(".")[0] for name in request.changes if "." in name}
        if others := sorted({*touched, *request.swaps} - {unit, "run"}):
            raise InputError(
                f"only '{unit}' runs, so a change to '{others[0]}' would have no effect. "
                "Leave it out, or replay the whole plant."
            )
        key = self.recorded.kept.fingerprint() + repr(past.end(self._original.settings))
        alone, actions, notes = cut_out(scenario, unit, key, self._listen)
        self._notes += notes
        if request.swaps:
            actions = translated(actions, self._counterparts)
        return Run(alone, self._store, self._notify, keeping=None), actions

    def _listen(self, tap: Tap) -> list[str]:
        """Repeat the whole plant. It is never fused, which would hide what passes between units."""
        recorded, scenario = self.recorded, self._original
        run = Run(scenario, MemoryStore(), self._notify)
        run.master.tap = tap
        self._follow(run)
        past = Past(recorded, scenario, [])
        result = run.to_the_end(
            timeline(scenario, recorded.kept.inputs), past.end(scenario.settings)
        )
        if (
            isinstance(run.failure, KeyboardInterrupt)
            or recorded.status != "failed"
            or not tap.times
        ):
            run.raise_failure()
        first = judge(past, run, result, tolerance_for(scenario), True, None).first_difference
        doubt = "the plant, repeated to recover the unit's inputs, differs from the recorded run"
        return [f"{doubt} from {first.time:g} s, first in {first.signal}"] if first else []

    def _branch(self, scenario: Scenario, at: float | str, past: Past) -> tuple[Run, Timeline]:
        recorded, settings, changes = self.recorded, scenario.settings, self._request.changes
        with bad_input("the time of the branch: "):
            time = seconds(scenario.scope.read(entry_of("time", at)))
        if not settings.start <= time <= (last := past.end(settings, True)):
            raise InputError(
                f"cannot branch at {time:g} s: the run went from {settings.start:g} s to {last:g} s"
            )
        for name in changes:
            if name.partition(".")[0] not in scenario.units:
                raise InputError(
                    f"a branch can change only units' inputs and tunable parameters, not '{name}'. "
                    "Replay from the start to change that."
                )
            if name.partition(".")[0] in recorded.fused_units:
                raise InputError(
                    f"'{name}' lies within the fused plant, where nothing can be set on the way. "
                    "Replay from the start, or branch from a run that was not fused."
                )
        added = [Input(time, name, plain(value)) for name, value in changes.items()]
        inputs = sorted([*recorded.kept.inputs, *added], key=lambda one: one.time)
        actions, keeping = (
            timeline(scenario, inputs),
            Keeping(recorded.kept.checkpoint_every, inputs),
        )

        def make(checkpoint: object) -> Run:
            return Run(scenario, self._store, self._notify, recorded.kept.is_fused, keeping)

        run, checkpoint = taken_up(recorded, scenario, time, make, self._notes)
        if checkpoint:
            try:
                run.open()
                copy_past(recorded, run)
            except BaseException:
                run.master.close()
                self._store.close()
                raise
        return run, actions


def replay(
    folder: PathLike,
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    *,
    swap: Mapping[str, Swap] | None = None,
    unit: str | None = None,
    branch_at: float | str | None = None,
    tolerance: float | None = None,
    overwrite: bool = False,
) -> Replay:
    """Run a run folder again, from what it holds, and compare.

    `set` changes values and `swap` replaces units. `unit` runs that one alone against its recorded
    inputs. With `branch_at`, the run goes on from that time, and `set` acts only from then. With
    `out`, the new run and its differences go to that folder. A difference raises nothing: see
    `matches`. Raises InputError for bad input, and RunError if a run with changes fails.
    """
    request = Request(set or {}, swap or {}, unit, branch_at, tolerance)
    store = MemoryStore() if out is None else RunFolder(Path(out), overwrite)
    replayer = Replayer(Path(folder), store, request)
    try:
        outcome = replayer.perform()
    except fmu_units.ModelError as error:
        raise InputError(str(error)) from error
    if request.is_what_if and replayer.run:
        replayer.run.raise_failure()
    return outcome
