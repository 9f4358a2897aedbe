"""A wholly fused plant, stepped without the master and written only once for many cases.

With nothing to couple, the master's forecasts, saved states and audit would be most of a case's
cost. The steps are those from row to row, and the model locates its own events.
"""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import is_dataclass
from typing import Any, NamedTuple

import numpy as np

from orchestrator.expressions.slot import Slot
from orchestrator.fusing.members import can_fuse
from orchestrator.fusing.running import FusedRun
from orchestrator.master.clock import Grid, resolution
from orchestrator.plan import Settings, Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.loading import quiet
from orchestrator.unit import Unit, UnitError, Value


class Record(NamedTuple):
    columns: Sequence[Any]
    """The times, and then each recorded signal."""
    events: Sequence[tuple[float, str]]
    checks: Sequence[Mapping[str, Any]]
    warnings: Sequence[str]


def stands_alone(scenario: Scenario) -> bool:
    """Otherwise it takes the master: to couple, to feed a table in, or to keep to a step."""
    has_steps = scenario.settings.step or scenario.settings.max_step
    return not (scenario.tables or has_steps) and all(map(can_fuse, scenario.units.values()))


class Alone:
    """Writing the fused model costs as much as solving it, so the last one is kept.

    It serves a case that differs only in numbers which have been seen to pass into its parameters
    and to change nothing else.
    """

    def __init__(self) -> None:
        self._kept: _Plant | None = None
        self._passing: set[int] = set()

    def run(self, scenario: Scenario) -> Record | None:
        """None if the run fails, which the master can then explain."""
        facts, kept = _facts(scenario), self._kept
        changed = kept.differences(facts) if kept else None
        if kept and changed is not None and changed <= self._passing:
            return kept.run(kept.values(facts))
        self._kept = plant = _Plant(scenario, facts)
        if kept and changed and kept.build == plant.build and kept.values(facts) == plant.own:
            self._passing |= changed & kept.passed & plant.passed
        else:
            self._passing = set()
        if kept:
            kept.close()
        return plant.run(plant.own)


def _facts(scenario: Scenario) -> list[Any]:
    """All that the fused model is written from, as a flat list."""
    units = [(unit.outline.path, unit.values) for unit in scenario.units.values()]
    pending: list[Any] = [scenario.settings, units, scenario.wiring.links, scenario.program]
    facts: list[Any] = [scenario.observed]
    for part in pending:
        if isinstance(part, float | str | Signal | None):
            facts.append(part)
        elif isinstance(part, Slot):
            facts.append(part.name)
        elif isinstance(part, list | tuple):
            facts.append(len(part))
            pending += part
        elif isinstance(part, dict):
            facts.append(list(part))
            pending += part.values()
        elif is_dataclass(part):
            facts.append(type(part))
            pending += vars(part).values()
        else:
            facts.append(part)
    return facts


class _Plant:
    def __init__(self, scenario: Scenario, facts: list[Any]) -> None:
        self._fused = fused = FusedRun(scenario, list(scenario.units), quiet)
        self._facts, self._fresh = facts, fused.save()
        self._times = _row_times(scenario.settings)
        self.build, self.own = fused.build, dict(fused.plan.units[0].values)
        places: dict[int, list[int]] = {}
        for place, fact in enumerate(facts):
            if isinstance(fact, float):
                places.setdefault(id(fact), []).append(place)
        self._sources = {name: places[id(x)] for name, x in self.own.items() if id(x) in places}
        self.passed = {place for found in self._sources.values() for place in found}
        """The places of the facts that are values of the FMU's parameters."""
        self._idle = fused.plan.units[0].open()  # it keeps the binary loaded

    def close(self) -> None:
        self._idle.close()

    def differences(self, facts: list[Any]) -> set[int] | None:
        """None for another shape, or if the values can no longer be traced to their places."""
        if len(facts) != len(self._facts):
            return None
        if any(facts[x] != facts[first] for first, *rest in self._sources.values() for x in rest):
            return None
        pairs = enumerate(zip(facts, self._facts, strict=True))
        return {place for place, (new, old) in pairs if new != old}

    def values(self, facts: list[Any]) -> dict[str, Value]:
        return self.own | {name: facts[places[0]] for name, places in self._sources.items()}

    def run(self, values: Mapping[str, Value]) -> Record | None:
        self._fused.restore(self._fresh)
        try:
            with closing(self._fused.plan.units[0].open()) as unit:
                return self._step_through(unit, values)
        except UnitError:
            return None

    def _step_through(self, unit: Unit, values: Mapping[str, Value]) -> Record | None:
        fused, times = self._fused, self._times
        plan, time = fused.plan, times[0]
        unit.start(values, time, times[-1], plan.settings.unit_tolerance)
        unit.finish_start()
        read, step = unit.reader([signal.variable for signal in plan.recorded]), unit.step
        rows = [read()]
        for end in times[1:]:
            if step(time, end - time, False):
                return None
            rows.append(read())
            time = end
        table = np.array(rows, float)
        if not np.isfinite(table).all():
            return None
        events = []
        if plan.logic:  # the model has noted its events, and judged the checks itself
            watched = unit.reader([signal.variable for signal in fused.watched])()
            fused.observe(time, watched)
            events = [(one.time, one.name) for one in fused.act(time, watched).events]
        warnings = [*unit.take_warnings(), *fused.warnings()]
        return Record([times, *table.T], events, fused.verdicts(finished=True), warnings)


def _row_times(settings: Settings) -> list[float]:
    grid, close = Grid(settings.start, settings.output_interval), resolution(settings)
    times = [settings.start]
    while grid.next < settings.stop - close:
        times.append(grid.next)
        grid.reach(grid.next + close)
    return [*times, settings.stop]
