"""A scenario's `[tables.NAME]`. What is wrong with a column counts only if the column is used."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.slot import Slot
from orchestrator.plan import Settings, Signal
from orchestrator.scenario.document import Entry
from orchestrator.scenario.scope import Owner, Scope
from orchestrator.scenario.sources import Products
from orchestrator.scenario.table_options import OPTION_KEYS, read_options
from orchestrator.scenario.units import require_name
from orchestrator.tables import Log, Series, TimeTable, read_log
from orchestrator.tables.headings import find_name
from orchestrator.tables.zones import seconds_between
from orchestrator.unit import Variability, Variable


@dataclass(kw_only=True)
class TableOwner(Owner):
    """A table's columns as signals. It notes which of them the scenario asks for."""

    entry: Entry
    log: Log
    linear: bool
    states_start: bool
    inputs: set[str] = field(default_factory=set)
    measured: set[str] = field(default_factory=set)

    def series(self, name: str) -> Series:
        """A column by its name in any letter case, or with _ for a space."""
        series = self.log.series.get(find_name(name, self.log.series) or "")
        if series is None:
            return self.log.series[super().slot(name).signal.variable]
        if series.is_text:
            raise BadValue(series.faults[0])
        return series

    def slot(self, name: str) -> Slot:
        own_name = name if name in self.slots else self.series(name).name
        self.inputs.add(own_name)
        return self.slots[own_name]

    def select(self, name: str) -> list[Slot]:
        slots = super().select(name)
        self.inputs.update(slot.signal.variable for slot in slots)
        return slots

    def span(self) -> tuple[float, float]:
        return _span([self.log.series[name] for name in self.slots])


def _span(series: Sequence[Series]) -> tuple[float, float]:
    return min(x.times[0] for x in series), max(x.times[-1] for x in series)


def read_table(entry: Entry, scope: Scope, products: Products) -> list[TableOwner]:
    """Empty if it is at fault, which has been reported."""
    require_name(entry)
    keys = entry.table(("file", "interpolate", *OPTION_KEYS))
    linear = True
    if "interpolate" in keys:
        with keys["interpolate"].checking():
            linear = keys["interpolate"].one_of(("linear", "hold")) == "linear"
    if "file" not in keys:
        raise BadValue(f"table '{entry.key}' needs a 'file'")
    options = read_options(keys, scope)
    with keys["file"].checking():
        path = keys["file"].path()
        if options is None:
            return []
        earlier, log = products.logs.get(entry.key, (None, None))
        if log is None or earlier != options:
            log = read_log(path, options, entry.findings.guesses.append)
            products.logs[entry.key] = options, log
        variability: Variability = "continuous" if linear else "discrete"
        slots = {
            name: Slot(
                f"{entry.key}.{name}",
                Signal(entry.key, name),
                Variable(name, causality="output", variability=variability, measure=x.measure),
            )
            for name, x in log.series.items()
            if not x.is_text
        }
        if not slots:
            raise BadValue(next(iter(log.series.values())).faults[0])
        scope.owners[entry.key] = table = TableOwner(
            entry.key,
            slots,
            slots,
            is_table=True,
            entry=entry,
            log=log,
            linear=linear,
            states_start="start" in keys,
        )
        return [table]
    return []


def share_clock(tables: Sequence[TableOwner]) -> None:
    """Logs of the same hours keep in step, though they begin at different times."""
    dated = [table for table in tables if table.log.origin]
    leaders = [table for table in dated if table.states_start]
    for table in dated:
        if table.states_start or any(_follow(table, leader) for leader in leaders):
            continue
        if leaders and not leaders[-1].states_start:
            table.entry.warn(
                f"table '{table.name}' has no time in common with '{leaders[-1].name}', so its own "
                "first sample is taken as 0 s. start = 0 confirms that."
            )
        leaders.append(table)


def _follow(table: TableOwner, leader: TableOwner) -> bool:
    """Give a log the other's zero, if the two overlap in time."""
    origin, zero = table.log.origin, leader.log.origin
    assert origin and zero
    shift = seconds_between(zero, origin)
    (first, last), (leader_first, leader_last) = table.span(), leader.span()
    if first + shift > leader_last or last + shift < leader_first:
        return False
    if (zero.tzinfo is None) != (origin.tzinfo is None):
        table.entry.warn(
            f"only one of the tables '{leader.name}' and '{table.name}' has a time zone, so "
            "both are taken to be on one clock. Set timezone for the other to be sure."
        )
    table.log.origin = zero
    shared = {id(series.times): series.times for series in table.log.series.values()}
    for times in shared.values():
        times += shift
    return True


def settle(table: TableOwner, settings: Settings, recorded: Sequence[Signal]) -> list[TimeTable]:
    """Reports on the columns in use. A log that is only compared with stays out of the run."""
    series, findings = table.log.series, table.entry.findings
    inputs = table.inputs | {x.variable for x in recorded if x.owner == table.name}
    if not inputs and not table.measured:
        inputs = set(table.slots)
    for name in [x for x in table.slots if x in inputs or x in table.measured]:
        findings.warnings += series[name].warnings
        for fault in series[name].faults:
            table.entry.section("file").complain(fault)
    # Sound columns that add no breakpoint come along, for the stepping API to read.
    clocks = {id(series[name].times) for name in inputs}
    kept = [
        x
        for name, x in series.items()
        if name in inputs or (id(x.times) in clocks and not x.faults and not x.warnings)
    ]
    table.slots = table.own = {x.name: table.slots[x.name] for x in kept}
    table.log = Log({x.name: x for x in kept}, table.log.origin)
    if not kept or findings.problems:
        return []
    for name in sorted(inputs):
        first, last = _span([series[name]])
        # A held value is meant to last beyond its row, though hardly for longer than the table.
        if first > settings.start or (last if table.linear else 2 * last - first) < settings.stop:
            table.entry.warn(
                f"table '{table.name}' covers {first:g} s to {last:g} s, and the run "
                f"{settings.start:g} s to {settings.stop:g} s. Its end values hold beyond that."
            )
            break
    return [TimeTable(table.name, kept, table.linear)]
