"""Reading a whole scenario, with every fault in it reported at once."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orchestrator.accounts import Books
from orchestrator.expressions.errors import BadValue
from orchestrator.fmu import LoadOptions, diagnose_fmu, prepare_fmu
from orchestrator.logic import Machine, Program
from orchestrator.measurements import Measurement
from orchestrator.plan import Plan, Settings, Signal, UnitPlan
from orchestrator.scenario.accounts import read_books
from orchestrator.scenario.blocks import infer_quantities
from orchestrator.scenario.changes import Changes
from orchestrator.scenario.connections import Wiring
from orchestrator.scenario.document import Entry, Findings
from orchestrator.scenario.export_table import ExportChoice, read_export
from orchestrator.scenario.extending import read_whole
from orchestrator.scenario.logic import read_logic
from orchestrator.scenario.measurements import read_measurements
from orchestrator.scenario.pitfalls import find_pitfalls
from orchestrator.scenario.ports import ledgers_of
from orchestrator.scenario.run_table import RUN_KEYS, read_record, read_settings
from orchestrator.scenario.scope import Scope
from orchestrator.scenario.shipped import find_scenario
from orchestrator.scenario.sources import Products
from orchestrator.scenario.tables import read_table, settle, share_clock
from orchestrator.scenario.units import MOST_UNITS, CheckedUnit, read_unit
from orchestrator.tables import TimeTable

Notify = Callable[[str], None]
"""Told what is about to be done, which may take a while."""


def quiet(work: str) -> None:
    """The `Notify` that tells nobody."""


@dataclass(frozen=True)
class Scenario:
    """A scenario in which no fault was found."""

    path: Path
    title: str
    changes: Mapping[str, Any]
    settings: Settings
    scope: Scope
    units: Mapping[str, CheckedUnit]
    wiring: Wiring
    tables: Sequence[TimeTable]
    """Without the logs that only serve as measurements."""
    measurements: Sequence[Measurement]
    program: Program
    recorded: Sequence[Signal]
    export: ExportChoice
    books: Books
    findings: Findings
    document: Entry
    """As it was written, with all that it inherits."""
    products: Products

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(self.findings.guesses + self.findings.warnings))

    @property
    def observed(self) -> list[Signal]:
        """What each of the master's rows holds: the recorded signals, then the accounts' totals."""
        return [*self.recorded, *self.books.signals]

    def plan(self, notify: Notify) -> tuple[Plan, Machine]:
        """Build and load the FMUs. The machine is the plan's logic, fresh for one run."""
        units = []
        for name, unit in self.units.items():
            with unit.entry.checking():
                verb = "Compiling" if unit.source.is_modelica else "Loading"
                notify(f"{verb} {unit.source.origin}")
                fmu = unit.source.build(unit.build_settings)
                prepared = prepare_fmu(fmu, name, unit.options, unit.build_settings)
                units.append(
                    UnitPlan(name, prepared.description, prepared.open, unit.values, unit.period)
                )
        self.findings.raise_problems()
        ledgers = [
            ledger
            for name, unit in self.units.items()
            for ledger in ledgers_of(unit.owner, self.wiring.ports[name])
        ]
        machine = Machine(self.program, self.settings)
        logic = machine if self.program != Program() else None
        links = self.wiring.links
        return Plan(
            self.settings, units, links, self.tables, logic, ledgers, self.observed
        ), machine


def load_scenario(
    scenario: str | os.PathLike[str], changed: Mapping[str, Any], notify: Notify = quiet
) -> Scenario:
    """`changed` holds values for this run alone. Raises InputError."""
    path = find_scenario(scenario)
    if path.suffix.lower() in (".ssp", ".ssd"):
        from orchestrator.ssp.reading import load_system  # it builds on this module

        return load_system(path, changed, notify)
    checked = check_document(path, read_whole(path), changed, notify, Products())
    checked.products.logs.clear()  # one run need not hold the columns that it does not use
    return checked


def check_document(
    path: Path, root: Entry, changed: Mapping[str, Any], notify: Notify, products: Products
) -> Scenario:
    keys = root.table()
    texts = {}
    for key in keys.keys() & {"title", "description"}:
        with keys[key].checking():
            texts[key] = keys[key].text()
    parameters, unit_entries = root.section("parameters").table(), root.section("units").table()
    changes = Changes(changed, root.findings)
    changes.check_names(parameters, unit_entries)
    scope = Scope()
    scope.define_parameters(parameters, changes.of_parameters(parameters))
    run_keys = root.section("run").table(RUN_KEYS) | changes.below("run").table(RUN_KEYS)
    settings = read_settings(root.section("run"), run_keys, scope)
    if not unit_entries or len(unit_entries) > MOST_UNITS:
        root.section("units").complain(
            f"a scenario needs from 1 to {MOST_UNITS:,} units, each under [units.NAME], "
            f"but this has {len(unit_entries):,}"
        )
        root.findings.raise_problems()
    table_entries = root.section("tables").table()
    scope.owners = dict.fromkeys([*unit_entries, *table_entries])
    units, diagnosed = {}, set()
    for name, entry in unit_entries.items():
        with entry.checking():
            notify(f"Reading the model of '{name}'")
            own_changes = list(changes.below(name).table().values())
            units[name] = unit = read_unit(entry, own_changes, scope, products.sources)
            scope.owners[name] = unit.owner
            if unit.loading not in diagnosed:
                diagnosed.add(unit.loading)
                _diagnose(unit)
    logs = []
    for name, entry in table_entries.items():
        with entry.checking():
            if name in unit_entries:
                raise BadValue(f"'{name}' names both a unit and a table; rename one")
            notify(f"Reading the table '{name}'")
            logs += read_table(entry, scope, products)
    share_clock(logs)
    wiring = Wiring(scope, units)
    wiring.read(root.section("connections"))
    infer_quantities(units, wiring.passages, scope)
    program = read_logic(root, scope, wiring.feeds)
    measurements = read_measurements(root.section("measurements"), scope, settings)
    recorded = read_record(run_keys.get("record"), scope)
    recorded = list(dict.fromkeys([*recorded, *(one.signal for one in measurements)]))
    export = read_export(root.section("export"), scope, program)
    driven = {*wiring.feeds, *export.inputs, *(x.target.signal for x in program.assignments())}
    for unit in units.values():
        find_pitfalls(unit, driven)
    books = read_books(root.section("accounts"), scope, units, wiring.ports)
    tables = [table for log in logs for table in settle(log, settings, recorded)]
    root.findings.raise_problems()
    title = texts.get("title", path.stem)
    return Scenario(
        path,
        title,
        changes.plain,
        settings,
        scope,
        units,
        wiring,
        tables,
        measurements,
        program,
        recorded,
        export,
        books,
        root.findings,
        root,
        products,
    )


def _diagnose(unit: CheckedUnit) -> None:
    """Find what would keep the FMU from loading. Of one yet to be built, only its options can."""
    if unit.source.kind == "fmu" or unit.options != LoadOptions():
        with unit.entry.checking():
            diagnose_fmu(unit.outline.path, unit.options, unit.build_settings)
