"""One case of a study: the scenario with some values changed, run in memory."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from orchestrator.errors import InputError
from orchestrator.results import MemoryStore
from orchestrator.running import Run
from orchestrator.scenario import Scenario
from orchestrator.scenario.document import Entry
from orchestrator.scenario.sources import Products
from orchestrator.studies.alone import Alone, Record, stands_alone
from orchestrator.studies.knobs import Knob, checked_again
from orchestrator.tables.grid import Floats
from orchestrator.unit import UnitError

Changes = Mapping[str, Any]
Status = Literal["finished", "stopped", "invalid", "failed", "crashed"]


class _Rows(MemoryStore):
    """Rows as plain lists, since a frame would cost more than a small plant's run."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Any]] = []
        self.happened: list[tuple[float, str]] = []

    def add_row(self, cells: list[Any]) -> None:
        self.rows.append(cells)

    def add_event(self, cells: list[Any]) -> None:
        self.happened.append((cells[0], cells[1]))


@dataclass(frozen=True)
class Finished:
    """A run that came to its end."""

    scenario: Scenario
    columns: Mapping[str, Sequence[Any]]
    events: Sequence[tuple[float, str]]
    checks: Sequence[Mapping[str, Any]]

    def column(self, name: str) -> Floats:
        return np.asarray(self.columns[name], float)


@dataclass(frozen=True)
class Outcome:
    status: Status
    error: str = ""
    passed: bool = False
    values: Mapping[str, Any] = field(default_factory=dict)
    """The varied names, as the checked scenario has them."""
    found: Any = None
    """What the job's `read` made of the run. None unless that came to its end."""
    warnings: Sequence[str] = ()
    cpu_time: float = 0.0
    spoils: bool = False
    """Its process is not fit for another case."""


@dataclass(frozen=True)
class Job:
    """All that a worker needs for any case of one scenario. It can be pickled."""

    path: Path
    document: Entry
    fixed: Changes
    products: Products
    names: Mapping[str, Sequence[str]]
    """What is varied, each with the names by which the scenario takes it."""
    read: Callable[[Finished], Any]
    fused: bool = False
    _alone: Alone = field(default_factory=Alone, init=False, compare=False)

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        knobs: Iterable[Knob],
        read: Callable[[Finished], Any],
        recorded: Iterable[object],
    ) -> "Job":
        fixed = {**scenario.changes, "run.record": list(dict.fromkeys(map(str, recorded)))}
        names = {knob.name: knob.variables for knob in knobs}
        return cls(scenario.path, scenario.document, fixed, scenario.products, names, read)

    def scenario(self, changes: Changes) -> Scenario:
        own = {one: x for name, x in changes.items() for one in self.names[name]}
        # An element follows its array, so that it wins.
        merged = {name: x for name, x in self.fixed.items() if name not in own} | own
        return checked_again(self.path, self.document, merged, self.products)

    def perform(self, changes: Changes) -> Outcome:
        began = time.process_time()
        try:
            outcome = self._perform(changes)
        except InputError as error:
            outcome = Outcome("invalid", str(error))
        return replace(outcome, cpu_time=time.process_time() - began)

    def _perform(self, changes: Changes) -> Outcome:
        scenario = self.scenario(changes)
        values = {name: Knob(scenario, x[0]).value_in(scenario) for name, x in self.names.items()}
        status: Status = "finished"
        record = self._alone.run(scenario) if self.fused and stands_alone(scenario) else None
        if record is None:
            store = _Rows()
            run = Run(replace(scenario, measurements=()), store, fused=self.fused, keeping=None)
            summary = run.to_the_end().summary
            if failure := run.failure:
                error = str(failure) or "it was interrupted"
                return Outcome("failed", error, values=values, spoils=_is_fatal(failure))
            status, columns = summary["status"], list(zip(*store.rows, strict=True))
            record = Record(columns, store.happened, summary["checks"], summary["warnings"])
        named = dict(zip(["time", *map(str, scenario.recorded)], record.columns, strict=False))
        found = self.read(Finished(scenario, named, record.events, record.checks))
        passed = all(check["passed"] for check in record.checks)
        warnings = list(dict.fromkeys([*scenario.warnings, *record.warnings]))
        return Outcome(status, "", passed, values, found, warnings)


def _is_fatal(error: BaseException | None) -> bool:
    """After a fatal status, an FMU's binary can only be run in a process of its own."""
    if isinstance(error, KeyboardInterrupt) or (isinstance(error, UnitError) and error.fatal):
        return True
    return error is not None and _is_fatal(error.__cause__ or error.__context__)
