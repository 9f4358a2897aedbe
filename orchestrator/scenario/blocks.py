"""The quantities that control blocks carry, found from what they are joined to and set to.

A block has no units, so that it fits anything. But its setpoint must be of one kind with its
measurement, and what leaves a sensor with what enters it.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from orchestrator.expressions.checker import constant
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import (
    MASS_FLOW,
    POWER,
    PRESSURE,
    TEMPERATURE,
    Dimension,
    kind_of,
)
from orchestrator.expressions.slot import Slot
from orchestrator.plan import Signal
from orchestrator.scenario.connections import Passage
from orchestrator.scenario.document import Entry
from orchestrator.scenario.scope import Scope
from orchestrator.scenario.units import CheckedUnit
from orchestrator.unit import Measure, Variable

_ALIKE = {
    "PID": (("measurement", "setpoint", "span"), ("y", "y_min", "y_max", "y_start", "y_manual")),
    "OnOff": (("measurement", "setpoint", "band"), ("y", "y_on", "y_off")),
    "Sensor": (("u", "y", "bias"),),
    "Ramp": (("y", "offset", "height"),),
    "Pulse": (("y", "offset", "height"),),
}
_SI_NAMES: dict[Dimension, str] = {PRESSURE: "Pa", TEMPERATURE: "K", MASS_FLOW: "kg/s", POWER: "W"}


class _Clue(NamedTuple):
    signal: Signal
    like: Variable
    """Its measure is the SI one."""
    entry: Entry


class _Kinds:
    """The blocks' variables, in sets that each hold one kind of quantity."""

    def __init__(self) -> None:
        self.leaders: dict[Signal, Signal] = {}

    def __contains__(self, signal: Signal) -> bool:
        return signal in self.leaders

    def of(self, signal: Signal) -> Signal:
        while (leader := self.leaders.setdefault(signal, signal)) != signal:
            self.leaders[signal] = self.leaders[leader]  # halving each path keeps chains short
            signal = leader
        return signal

    def join(self, one: Signal, other: Signal) -> None:
        self.leaders[self.of(one)] = self.of(other)


def infer_quantities(
    units: Mapping[str, CheckedUnit], passages: list[Passage], scope: Scope
) -> None:
    """Tell each block's slots what they carry, and report what clashes with that."""
    kinds = _Kinds()
    for name, unit in units.items():
        for group in _ALIKE.get(unit.source.shipped_name, ()):
            slots = [unit.owner.own[member] for member in group]
            signals = [Signal(name, slot.variable.name) for slot in slots if not slot.measure]
            for signal in signals:
                kinds.join(signal, signals[0])
    sources, targets = [], []
    for target, source, entry in passages:
        if target.signal in kinds and source.signal in kinds:
            kinds.join(target.signal, source.signal)
        elif target.signal in kinds:
            sources += _clues(target.signal, source, entry)
        elif source.signal in kinds:
            targets += _clues(source.signal, target, entry)
    carried: dict[Signal, Variable] = {}
    for clue in (*sources, *_settings(units, kinds, scope)):
        carried.setdefault(kinds.of(clue.signal), clue.like)
    for clue in sources + targets:
        _compare(clue, carried.get(kinds.of(clue.signal), clue.like))
    # With nothing but bare numbers, one signal may well drive inputs of several kinds.
    driven: dict[Signal, dict[Measure | None, Variable]] = {}
    for clue in targets:
        driven.setdefault(kinds.of(clue.signal), {})[clue.like.measure] = clue.like
    carried = {x: like.popitem()[1] for x, like in driven.items() if len(like) == 1} | carried
    for unit in units.values():
        if unit.source.shipped_name in _ALIKE:
            _tell(unit, kinds, carried, scope)


def _in_si(dimension: Dimension) -> Measure:
    return Measure(_SI_NAMES.get(dimension, ""), tuple(map(int, dimension)))


def _clues(signal: Signal, other: Slot, entry: Entry) -> list[_Clue]:
    if not other.measure or not other.measure.exponents:
        return []
    typical = other.variable.nominal and other.variable.nominal * other.measure.factor
    like = Variable(
        other.name,
        measure=_in_si(other.measure.exponents),
        relative=other.variable.relative,
        nominal=typical,
    )
    return [_Clue(signal, like, entry)]


def _settings(units: Mapping[str, CheckedUnit], kinds: _Kinds, scope: Scope) -> Iterator[_Clue]:
    for name, unit in units.items():
        for variable, entry in unit.given.items():
            if (signal := Signal(name, variable)) not in kinds:
                continue
            with suppress(BadValue):  # which has been reported
                given = scope.read(entry)
                dimension = given.dimension if given.kind == "number" and not given.bare else None
                if dimension and (measure := _in_si(dimension)).exponents == dimension:
                    like = Variable(str(signal), measure=measure, nominal=constant(given))
                    yield _Clue(signal, like, entry)


def _compare(clue: _Clue, carried: Variable) -> None:
    assert clue.like.measure and carried.measure
    own, other = clue.like.measure.exponents or (), carried.measure.exponents or ()
    if own[:7] != other[:7]:
        clue.entry.complain(
            f"wrong dimension: '{clue.like.name}' is {kind_of(own)}, but '{clue.signal}' carries "
            f"{kind_of(other)}, like '{carried.name}'. If that is meant, give the connection "
            "a 'factor', or convert = false."
        )


def _tell(
    unit: CheckedUnit, kinds: _Kinds, carried: Mapping[Signal, Variable], scope: Scope
) -> None:
    def told(slots: Mapping[str, Slot]) -> dict[str, Slot]:
        return {
            name: replace(x, carries=carried.get(kinds.of(x.signal))) if x.signal in kinds else x
            for name, x in slots.items()
        }

    owner = unit.owner
    owner.slots, owner.own = told(owner.slots), told(owner.own)
    for name, entry in unit.given.items():
        if owner.own[name].carries and name in unit.values:
            with entry.checking():
                owner.own[name].convert(scope.given_for(owner.own[name], entry))
