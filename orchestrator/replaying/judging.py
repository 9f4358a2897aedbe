"""The recorded results, and the verdict on a new run against them."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from orchestrator.plan import Settings, Signal
from orchestrator.replaying import comparing
from orchestrator.replaying.comparing import Columns, Difference, rows_of
from orchestrator.replaying.outcome import Replay
from orchestrator.replaying.recorded import Recorded
from orchestrator.replaying.swapping import Counterpart
from orchestrator.results import Result
from orchestrator.results.folder import EVENT_KINDS, EVENTS, RESULTS, SUMMARY
from orchestrator.running import Run
from orchestrator.scenario import Scenario
from orchestrator.text import listed
from orchestrator.unit import Variable

TOLERANCE_FACTOR = 10
_VERDICTS = ("status", "passed")
_FIGURES = (
    "end_time",
    "rows",
    "events",
    "checks",
    "measurements",
    "balances",
    "accounts",
    "last_row",
)


def tolerance_for(scenario: Scenario) -> float:
    """Two runs that take other steps may each be off by some of their own tolerance."""
    return TOLERANCE_FACTOR * scenario.settings.tolerance


def _variables(scenario: Scenario) -> dict[str, Variable]:
    return {str(one): scenario.scope.own_slot(one).variable for one in scenario.recorded}


class Past:
    def __init__(self, recorded: Recorded, scenario: Scenario, notes: list[str]) -> None:
        self.recorded, self.notes = recorded, notes
        kinds = {name: variable.kind for name, variable in _variables(scenario).items()}
        self.rows = comparing.read_columns(recorded.folder / RESULTS, kinds, recorded.broke_off)
        self.events = comparing.read_columns(
            recorded.folder / EVENTS, EVENT_KINDS, recorded.broke_off
        )
        times = (time for time in self.rows["time"][::-1].tolist() if math.isfinite(time))
        self.last_time = next(times, scenario.settings.start)

    def end(self, settings: Settings, is_cut: bool = False) -> float:
        """How far to go to cover the recorded run. Unless `is_cut`, a failure will come again."""
        if self.recorded.status == "finished" or not (is_cut or self.recorded.broke_off):
            return settings.stop
        reached = max(
            self.last_time, *(one.time for one in self.recorded.kept.inputs), settings.start
        )
        return min(reached, settings.stop)

    def translate(self, counterparts: Mapping[Signal, Counterpart], units: Collection[str]) -> None:
        """Give the swapped units' columns the new units' names and units of measure."""
        new: Columns = {}
        for old, (signal, factor, offset) in counterparts.items():
            if (values := self.rows.get(str(old))) is not None:
                new[str(signal)] = (
                    values if (factor, offset) == (1, 0) else factor * values + offset
                )
        others = {name: x for name, x in self.rows.items() if name.partition(".")[0] not in units}
        self.rows = others | new


def judge(
    past: Past,
    run: Run,
    result: Result,
    tolerance: float | None,
    is_what_if: bool,
    unit: str | None,
) -> Replay:
    """Bit for bit, unless a tolerance is given or the circumstances call for one."""
    judgement = _Judgement(past, run, result, is_what_if, unit)
    allowed, others = tolerance or None, past.recorded.other_versions()
    first = judgement.first_difference(allowed)
    if others:
        past.notes.append(f"the run is from another release or platform ({'; '.join(others)})")
    if first and tolerance is None and (others or unit):
        allowed = tolerance_for(run.scenario)
        first = judgement.first_difference(allowed)
    return Replay(
        result=result,
        tolerance=allowed,
        first_difference=first,
        moved_events=judgement.moved_events(allowed),
        notes=past.notes,
        _deviations=comparing.deviations(judgement.old, judgement.new, judgement.variables),
        _recorded=judgement.old,
    )


class _Judgement:
    def __init__(
        self, past: Past, run: Run, result: Result, is_what_if: bool, unit: str | None
    ) -> None:
        self._recorded, self._summary = past.recorded, result.summary
        self._span = run.scenario.settings.stop - run.scenario.settings.start
        self._is_whole = not is_what_if and not unit
        self.variables = _variables(run.scenario)
        self.old, self.new = (
            past.rows,
            comparing.frame_columns(result.results, run.recorder.columns),
        )
        events = past.events, comparing.frame_columns(result.events, EVENT_KINDS)
        if past.recorded.broke_off:
            past.notes.append(
                f"the recorded run broke off, so it is compared up to {past.last_time:g} s"
            )
            events = (
                rows_of(events[0], events[0]["time"] < past.last_time),
                rows_of(events[1], events[1]["time"] < past.last_time),
            )
        self._events = None if unit else events
        self._compared = self.new
        if past.recorded.broke_off or (unit and past.recorded.status != "finished"):
            is_covered = (self.new["time"] <= past.last_time) & bool(len(self.old["time"]))
            self._compared = rows_of(self.new, is_covered)
        # Another release's models may have more outputs.
        if not self._is_whole or past.recorded.other_versions():
            if added := [name for name in self.new if name not in self.old]:
                past.notes.append(f"there is nothing recorded to compare {listed(added, 4)} with")
            self._compared = {name: x for name, x in self._compared.items() if name in self.old}
        if not self._is_whole:
            self.old = {name: x for name, x in self.old.items() if name in self.new}

    def first_difference(self, tolerance: float | None) -> Difference | None:
        old, new = self.old, self._compared
        if not self._is_whole and len(new["time"]):
            # Another output interval is no difference in itself, but another end is.
            within = old["time"][(old["time"] >= new["time"][0]) & (old["time"] <= new["time"][-1])]
            beyond = new["time"][new["time"] > old["time"].max(initial=-math.inf)]
            times = [*within.tolist(), *beyond[:1].tolist()]
            new = comparing.on_times(new, np.array(times), self.variables)
        found = [comparing.first_in_rows(old, new, self.variables, tolerance)]
        if self._events:
            found.append(
                comparing.first_in_events(*self._events, tolerance and tolerance * self._span)
            )
        first = min(filter(None, found), key=lambda one: one.time, default=None)
        return first or self._first_in_summary(tolerance)

    def moved_events(self, tolerance: float | None) -> list[Difference]:
        slack = (tolerance or 0.0) * self._span
        return comparing.moved_events(*self._events, slack) if self._events else []

    def _first_in_summary(self, tolerance: float | None) -> Difference | None:
        if not self._is_whole or self._recorded.broke_off:
            return None
        # Another release may report more, or count otherwise.
        is_strict = tolerance is None and not self._recorded.other_versions()
        keys = (*_VERDICTS, *_FIGURES) if is_strict else _VERDICTS
        sides: list[dict[str, Any]] = [
            {key: summary.get(key) for key in keys}
            for summary in (self._recorded.summary, self._summary)
        ]
        for place, was, now in comparing.unequal_parts(sides[0], sides[1], ""):
            return Difference(self._summary["end_time"], f"{place} in {SUMMARY}", was, now)
        return None
