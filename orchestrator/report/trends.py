"""Which signals are plotted, and which of them share a plot."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from orchestrator.expressions import measures
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import (
    Comparison,
    Node,
    Operation,
    Reading,
    is_constant,
    signals_in,
    value_of,
)
from orchestrator.measurements import Measurement
from orchestrator.plan import Signal
from orchestrator.report.readout import Readout, Scale
from orchestrator.report.thinning import Curve, thin_file, thinned
from orchestrator.scenario import Scenario
from orchestrator.tables.grid import Floats

COLOURS = ("#1f6fb2", "#d9730d", "#2e8b57", "#8e5bb5", "#17a2b8", "#8c564b", "#d6589f", "#6b7785")
_MOST_SIGNALS, _MOST_POINTS = 600, 200_000
_MOST_BUCKETS, _MEASURED_BUCKETS = 2500, 750
_KEY, _PLAIN, _OTHER, _ELEMENT, _MEMBER = range(5)
_ROOM = {_KEY: (8, 8), _PLAIN: (7, 6), _OTHER: (5, 3), _ELEMENT: (4, 3), _MEMBER: (4, 3)}
"""The most plots in the overview, and lines in a plot, to which a signal of each rank adds."""
_DWARFS = 6
_MAIN = ("Pressure", "Temperature", "Mass flow", "Heat flow and power")
_QUANTITIES: dict[tuple[int, ...] | None, str] = {
    measures.PRESSURE: "Pressure",
    measures.TEMPERATURE: "Temperature",
    measures.MASS_FLOW: "Mass flow",
    measures.POWER: "Heat flow and power",
    measures.MASS: "Mass",
    measures.ENERGY: "Energy",
    measures.SPECIFIC_ENERGY: "Specific energy",
}
_PLAIN_NAMES = ("p", "T", "m_flow", "Q_flow", "P_electric", "cop", "fill")


@dataclass(frozen=True)
class Overlay:
    column: str
    curve: Curve
    uncertainty: Floats | None


@dataclass
class Trend:
    """A signal, with its values as they are recorded."""

    name: str
    slot: Slot
    scale: Scale
    curve: Curve
    limits: list[float] = field(default_factory=list)
    overlays: list[Overlay] = field(default_factory=list)

    @property
    def varies(self) -> bool:
        low, high = self.curve.low, self.curve.high
        return high - low > max(self.scale.noise, 1e-9 * abs(high))

    @property
    def is_stepped(self) -> bool:
        return self.slot.variable.variability != "continuous" or self.slot.variable.kind != "real"

    @property
    def quantity(self) -> str:
        """Trends of one quantity and unit can share an axis."""
        measure, variable = self.slot.measure, self.slot.variable
        if variable.kind == "boolean":
            return "State"
        if measure and (word := _QUANTITIES.get(measure.exponents)):
            is_difference = variable.relative or variable.name.startswith(("dp", "dT"))
            return f"{word} difference" if is_difference else word
        if variable.choices or not variable.description:
            return self.name if variable.choices else variable.name.partition("[")[0]
        return variable.description


@dataclass(frozen=True)
class Panel:
    title: str
    trends: Sequence[Trend]

    @property
    def unit(self) -> str:
        return self.trends[0].scale.unit


class Trends:
    def __init__(self, scenario: Scenario, readout: Readout, results: Path, rows: int) -> None:
        self._scenario = scenario
        self._key = {signal: rank for rank, signal in enumerate(dict.fromkeys(_key(scenario)))}
        slots = [
            slot
            for signal in sorted(scenario.recorded, key=self._rank)
            if (slot := readout.slot(str(signal)))
            and slot.variable.kind not in ("string", "binary")
            and (signal in self._key or not signal.variable.startswith("balance."))
        ]
        self.left_out = max(0, len(slots) - _MOST_SIGNALS)
        named = {str(slot.signal): slot for slot in slots[:_MOST_SIGNALS]}
        buckets = min(_MOST_BUCKETS, _MOST_POINTS // 2 // max(1, len(named)))
        # Rows that are all kept share their times, and so take a third of the room each.
        thinner = thin_file(results, rows, list(named), rows if rows <= 6 * buckets else buckets)
        self.rows_per_bucket = thinner.size
        self.all = {
            name: Trend(name, slot, readout.scale(slot), curve)
            for (name, slot), curve in zip(named.items(), thinner.curves(), strict=True)
            if rows
        }
        for check in scenario.program.checks:
            for signal, limit in _limits(check.condition) if check.always else ():
                if trend := self.all.get(str(signal)):
                    trend.limits.append(limit)
        for one in scenario.measurements:
            if trend := self.all.get(str(one.signal)):
                trend.overlays.append(_overlay(one))

    def _rank(self, signal: Signal) -> tuple[int, int]:
        name = signal.variable
        if signal in self._key:
            return _KEY, self._key[signal]
        if name.rpartition(".")[0] in self._scenario.wiring.ports.get(signal.owner, ()):
            return _MEMBER, 0
        return _PLAIN if name in _PLAIN_NAMES else _ELEMENT if "[" in name else _OTHER, 0

    def _ranked(self, worst: int) -> list[Trend]:
        return [x for x in self.all.values() if self._rank(x.slot.signal)[0] <= worst]

    def overview(self) -> list[Panel]:
        """What the scenario measures, checks and controls, filled up with what else moves."""
        measured = [x for x in self.all.values() if x.overlays]
        moving = [x for x in self._ranked(_ELEMENT) if x.varies or x.slot.signal in self._key]
        panels: dict[tuple[str, str], list[Trend]] = {}
        for trend in moving or self._ranked(_ELEMENT) or self.all.values():
            key, rank = (trend.quantity, trend.scale.unit), self._rank(trend.slot.signal)[0]
            most_panels, most_lines = _ROOM[rank]
            has_room = key in panels or len(panels) < most_panels or trend.quantity in _MAIN
            if trend.overlays or not has_room:
                continue
            lines = panels.setdefault(key, [])
            if len(lines) < most_lines and (rank == _KEY or self._adds_to(lines, trend)):
                lines.append(trend)
        compared = [Panel(f"{x.name} and its measurement", [x]) for x in measured]
        return compared + _panels(x for lines in panels.values() for x in lines)

    def _adds_to(self, lines: Sequence[Trend], trend: Trend) -> bool:
        """A filler must neither repeat a line nor flatten one that the scenario cares about."""
        if any(_repeats(trend, other) for other in lines):
            return False
        key = [_reach(x) for x in lines if x.slot.signal in self._key]
        if key and (trend.quantity not in _MAIN or _reach(trend) > _DWARFS * max(key) > 0):
            return False
        is_element = self._rank(trend.slot.signal)[0] == _ELEMENT
        return not is_element or all("[" in other.name for other in lines)

    def by_owner(self) -> dict[str, list[Panel]]:
        """Port members mostly repeat a unit's other outputs, and stand in where it has none."""
        owned: dict[str, list[Trend]] = {name: [] for name in self._scenario.scope.owners}
        for trend in self.all.values():
            owned[trend.slot.signal.owner].append(trend)
        main = {trend.name for trend in self._ranked(_ELEMENT)}
        return {
            owner: _panels([x for x in trends if x.name in main] or trends)
            for owner, trends in owned.items()
            if trends
        }


def _reach(trend: Trend) -> float:
    return float(max(abs(trend.scale(x)) for x in (trend.curve.low, trend.curve.high)))


def _repeats(one: Trend, other: Trend) -> bool:
    a, b = one.curve.values, other.curve.values
    return len(a) == len(b) and bool(np.abs(a - b).max() <= 1e-3 * (one.curve.high - one.curve.low))


def _panels(trends: Iterable[Trend]) -> list[Panel]:
    groups: dict[tuple[str, str], list[Trend]] = {}
    for trend in trends:
        groups.setdefault((trend.quantity, trend.scale.unit), []).append(trend)
    order = {word: place for place, word in enumerate(_QUANTITIES.values())}
    return [Panel(key[0], groups[key]) for key in sorted(groups, key=lambda x: order.get(x[0], 99))]


def _key(scenario: Scenario) -> Iterator[Signal]:
    """The signals that the scenario itself cares about."""
    program, wiring = scenario.program, scenario.wiring
    yield from (one.signal for one in scenario.measurements)
    conditions: list[Node | None] = [check.condition for check in program.checks]
    conditions += [x.when for x in program.rules] + [x.when for x in program.interlocks]
    conditions += [step.until for sequence in program.sequences for step in sequence.steps]
    for condition in filter(None, conditions):
        yield from signals_in(condition)
    for link in wiring.links:
        if link.target.variable.rpartition(".")[0] not in wiring.ports[link.target.owner]:
            yield link.source


def _limits(condition: Node) -> Iterator[tuple[Signal, float]]:
    """The bounds that a condition sets at all times, in the signals' own units."""
    if isinstance(condition, Operation) and condition.operator == "and":
        for part in condition.arguments:
            yield from _limits(part)
    elif isinstance(condition, Comparison):
        for one, other in ((condition.left, condition.right), (condition.right, condition.left)):
            if isinstance(one, Reading) and is_constant(other):
                yield one.signal, (value_of(other) - one.offset) / one.factor


def _overlay(measurement: Measurement) -> Overlay:
    times, uncertainty = measurement.times, measurement.uncertainty
    curve = thinned(times, measurement.values, _MEASURED_BUCKETS)
    kept = None if uncertainty is None else uncertainty[np.searchsorted(times, curve.times)]
    return Overlay(measurement.column, curve, kept)
