"""What follows from a plan before anything runs: who feeds whom, and what acts at once.

Signals that the master follows are of four sorts. A *slot* is a number that a unit or table
gives, and a *channel* is a continuous real input; both are straight lines over a step. A *level*
is a discrete output and a *latch* is any other connected input; both hold over a step.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import NDArray

from orchestrator.plan import Link, Plan, Signal, UnitPlan
from orchestrator.unit import Variable

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


class Shared:
    """A snapshot refers to such an object instead of copying it."""

    def __deepcopy__(self, memo: object) -> Self:
        return self


def indices(numbers: Iterable[int]) -> Indices:
    return np.fromiter(numbers, dtype=np.intp)


class Wiring(Shared):
    """Everything is sorted by name, so that no result depends on the order in the plan."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.settings = plan.settings
        self.units = {unit.name: unit for unit in sorted(plan.units, key=lambda unit: unit.name)}
        self.links = sorted(plan.links, key=lambda link: (link.target, link.source, link.factor))
        self.feeds: dict[Signal, list[Link]] = {}
        self.targets: dict[Signal, list[Signal]] = {}
        for link in self.links:
            self.feeds.setdefault(link.target, []).append(link)
            self.targets.setdefault(link.source, []).append(link.target)
        self.watched = list(plan.logic.watched) if plan.logic else []

        outflows = [term for ledger in plan.ledgers for term in ledger.outflows]
        self.totals = {term.signal: term.total for term in outflows if term.total}
        self.totals |= {link.source: link.total for link in self.links if link.total}
        self.flows = {term.signal for ledger in plan.ledgers for term in ledger.inflows}
        self.flows |= {link.target for link in self.links if link.total}

        followed = {*self.targets, *(term.signal for term in outflows)}
        followed |= {signal for signal in self.watched if not self.is_settable(signal)}
        followed |= {Signal(table.name, name) for table in plan.tables for name in table.columns}
        self.outputs = by_owner(followed)
        self.levels = {signal for signal in followed if self._is_level(signal)}
        self.slots = sorted(
            (signal for signal in followed if self.is_number(signal)),
            key=lambda s: (s.owner, s in self.levels, s not in self.totals, s.variable),
        )
        self.slot = {signal: index for index, signal in enumerate(self.slots)}
        self.channels = sorted(s for s in {*self.feeds, *self.flows} if self.is_smooth_input(s))
        self.channel = {signal: index for index, signal in enumerate(self.channels)}
        self.inputs = by_owner({*self.feeds, *self.channels})

        carried = [link for link in self.links if link.target in self.channel]
        self.link_slots = indices(self.slot[link.source] for link in carried)
        self.link_channels = indices(self.channel[link.target] for link in carried)
        self.link_factors = np.array([link.factor for link in carried], dtype=float)
        self._reach: dict[Signal, frozenset[Signal]] = {}

    def variable(self, signal: Signal) -> Variable:
        unit = self.units.get(signal.owner)
        return unit.description.variables[signal.variable] if unit else Variable(signal.variable)

    def is_settable(self, signal: Signal) -> bool:
        return self.variable(signal).causality in ("input", "parameter")

    def is_smooth_input(self, signal: Signal) -> bool:
        variable = self.variable(signal)
        return variable.causality == "input" and _is_continuous(variable)

    def is_sampled(self, owner: str) -> bool:
        unit = self.units.get(owner)
        return unit is not None and (unit.period is not None or not unit.description.can_vary_step)

    def is_number(self, signal: Signal) -> bool:
        return self.variable(signal).kind not in ("string", "binary")

    def _is_level(self, signal: Signal) -> bool:
        smooth = signal in self.totals or _is_continuous(self.variable(signal))
        return self.is_sampled(signal.owner) or not smooth

    def has_rate(self, signal: Signal) -> bool:
        """Whether a slot's derivative is read. Only a step that can be retaken could check it."""
        unit = self.units.get(signal.owner)
        return (
            unit is not None
            and unit.description.output_derivative_order > 0
            and unit.description.can_roll_back
            and self.variable(signal).causality == "output"
            and signal not in self.levels
            and signal not in self.totals
        )

    def passes(self, source: Signal, output: Signal) -> bool:
        """Whether an input reaches an output of its unit without delay."""
        depends_on = self.variable(output).depends_on
        return depends_on is None or source.variable in depends_on

    def reach(self, changed: Signal) -> frozenset[Signal]:
        """The followed outputs that may jump when an input or parameter does."""
        if changed not in self._reach:
            self._reach[changed] = frozenset(self.reach_of_all([changed]))
        return self._reach[changed]

    def reach_of_all(self, changed: Iterable[Signal]) -> set[Signal]:
        found: set[Signal] = set()
        front = list(changed)
        while front:
            signal = front.pop()
            if self.is_sampled(signal.owner):
                continue
            # A command may reset states, which no list of dependencies shows.
            command = not self.is_smooth_input(signal)
            for output in self.outputs[signal.owner]:
                if output not in found and (command or self.passes(signal, output)):
                    found.add(output)
                    front += self.targets.get(output, ())
        return found

    def spread(self, values: Array, factors: Array | None = None) -> Array:
        """A number for each slot, summed along the links into one for each channel."""
        weights = values[self.link_slots] * (self.link_factors if factors is None else factors)
        return np.bincount(self.link_channels, weights, len(self.channels)).astype(float)

    def matrix(self, channels: Iterable[Signal], slots: list[Signal]) -> Array:
        """The links' factors from some slots to some channels."""
        column = {signal: index for index, signal in enumerate(slots)}
        rows = list(channels)
        matrix = np.zeros((len(rows), len(slots)))
        for row, channel in enumerate(rows):
            for link in self.feeds.get(channel, ()):
                if link.source in column:
                    matrix[row, column[link.source]] += link.factor
        return matrix

    def nominal(self, signal: Signal) -> float | None:
        """A slot's nominal value, or failing that the smallest of the inputs that it feeds."""
        if own := self.variable(signal).nominal:
            return abs(own)
        fed = [
            abs(nominal / link.factor)
            for target in self.targets.get(signal, ())
            for link in self.feeds[target]
            if link.source == signal and link.factor and (nominal := self.variable(target).nominal)
        ]
        return min(fed, default=None)

    def connection(self, source: Signal) -> str:
        targets = ", ".join(str(target) for target in self.targets.get(source, ()))
        return f"{source} -> {targets or 'logic'}"

    def without_rollback(self) -> list[UnitPlan]:
        return [unit for unit in self.units.values() if not unit.description.can_roll_back]


def by_owner(signals: Iterable[Signal]) -> defaultdict[str, list[Signal]]:
    grouped: defaultdict[str, list[Signal]] = defaultdict(list)
    for signal in sorted(signals):
        grouped[signal.owner].append(signal)
    return grouped


def _is_continuous(variable: Variable) -> bool:
    return variable.kind == "real" and variable.variability == "continuous"
