"""The scenario values that a study varies."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import NUMBER, SECOND, Dimension, kind_of, parse_measure
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import value_of
from orchestrator.expressions.typed import Typed
from orchestrator.plan import Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.changes import Changes, given_entry, plain
from orchestrator.scenario.document import Entry, Findings, Place
from orchestrator.scenario.loading import check_document, quiet
from orchestrator.scenario.sources import Products
from orchestrator.studies.systems import Reach, reach_of
from orchestrator.text import quoted, suggest
from orchestrator.unit import Measure, Variable

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)")
_SI = "1 s kg kg/s J W J/kg Pa K m m2 m3 m3/s m/s 1/s rad/s W/K m2/s kg/m3"
_NO_SIMPLE_FRACTION = 0.0137
_RUN_TIMES = ("stop", "start", "output_interval", "step", "max_step")


@contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except BadValue as error:
        raise InputError(f"{place}: {error}") from None


def checked_again(
    path: Path, document: Entry, changes: Mapping[str, Any], products: Products
) -> Scenario:
    """No file is read again, and no model is described or built twice.

    All share the document's findings, so only the latest one's are valid.
    """
    for notes in vars(document.findings).values():
        notes.clear()
    return check_document(path, document, changes, quiet, products)


class Knob:
    """A name that `--set` would take. Its numbers are in the variable's own unit, or in SI."""

    def __init__(self, scenario: Scenario, name: str) -> None:
        self.name, self._scenario = name, scenario
        findings = Findings()
        Changes({name: 0}, findings).check_names(scenario.scope.written, scenario.units)
        reach = reach_of(scenario, name) if findings.problems else Reach([name])
        if reach is None:
            raise BadValue(findings.problems[0][1])
        self.variables, self._needs_unit = reach
        self.slot = _slot(scenario, self.variables[0])
        """None for a whole array, whose values stay as they were typed."""

    @property
    def unit(self) -> str:
        measure = self.slot and self.slot.variable.measure
        return measure.name if measure else ""

    def takes_whole_numbers(self) -> bool:
        """Of a scenario's parameter only a trial can tell, since that depends on its uses."""
        scenario = self._scenario
        written = scenario.scope.written.get(self.name)
        if type(written) is not int:
            return self.slot is not None and self.slot.variable.kind == "integer"
        try:
            changes = {**scenario.changes, self.name: written + _NO_SIMPLE_FRACTION}
            checked_again(scenario.path, scenario.document, changes, scenario.products)
        except InputError as error:
            return "whole number" in str(error)
        return False

    def value_in(self, scenario: Scenario) -> Any:
        """What a checked scenario has made of it. None if that is no single value."""
        owner, dot, rest = self.variables[0].partition(".")
        if self.slot is None:
            return None
        if not dot:
            typed = scenario.scope.parameters[owner]
            return typed and self._shown(value_of(typed.node))
        if owner == "run":
            return getattr(scenario.settings, rest)
        slot = scenario.scope.slot(self.variables[0])
        return self._shown(
            scenario.units[owner].values.get(slot.signal.variable, slot.variable.start)
        )

    def value_of(self, given: Any) -> Any:
        """Raises BadValue if it is of the wrong kind, but not if it is merely out of range."""
        if self.slot is None:
            return None
        unbounded = replace(self.slot.variable, minimum=-math.inf, maximum=math.inf)
        slot = replace(self.slot, variable=unbounded)
        entry = given_entry(self.name, given, Place("--vary"), Findings())
        typed = self._scenario.scope.given_for(slot, entry)
        is_parameter = "." not in self.variables[0]
        if typed.bare and self._needs_unit:
            raise BadValue(f"{given} needs a unit, as the system converts '{self.name}'")
        if is_parameter and typed.bare and slot.measure and slot.measure.exponents != NUMBER:
            written = self._scenario.scope.written[self.name]
            raise BadValue(f"{given} needs a unit, as '{self.name}' has in {quoted(str(written))}")
        if is_parameter and typed.kind == "number":
            slot.convert(typed)
            return float(value_of(typed.node))
        return self._shown(value_of(slot.convert(typed)))

    def _shown(self, value: Any) -> Any:
        assert self.slot
        names = {number: name for name, number in self.slot.variable.choices.items()}
        if isinstance(value, float):
            return self.slot.sign * float(value) + 0.0
        return names.get(value, plain(value)) if value is not None else None


def is_knob(scenario: Scenario, name: str) -> bool:
    try:
        Knob(scenario, name)
    except BadValue:
        return False
    return True


def _slot(scenario: Scenario, name: str) -> Slot | None:
    owner, dot, rest = name.partition(".")
    if not dot:
        typed = scenario.scope.parameters.get(name)
        written = number_and_unit(str(scenario.scope.written.get(name)))
        return slot_like(name, typed, written and written[1]) if typed else None
    if owner == "run":
        variables = {key: Variable(key, measure=SECOND) for key in _RUN_TIMES}
        variables |= {"tolerance": Variable(rest), "coupling": Variable(rest, "string")}
        if rest not in variables:
            raise BadValue(f"{quoted(name)} cannot be varied. {suggest(rest, variables, 'keys')}")
        return Slot(name, Signal(owner, rest), variables[rest], generic=True)
    unit = scenario.units[owner].owner
    return None if rest in unit.arrays and rest not in unit.slots else unit.slot(rest)


def slot_like(name: str, typed: Typed, shown_in: str | None = None) -> Slot:
    """Stands for a parameter or an expression, whose numbers are in SI."""
    if typed.kind == "number":
        measure = None if typed.bare else _si(typed.dimension)
        is_difference = all(sense.weight == 0 for sense in typed.senses)
        variable = Variable(name, measure=measure, relative=is_difference, display_unit=shown_in)
    else:
        variable = Variable(name, "boolean" if typed.kind == "boolean" else "string")
    return Slot(name, Signal("", name), variable, generic=True)


def _si(dimension: Dimension | None) -> Measure | None:
    if dimension is None or any(power != int(power) for power in dimension):
        return None
    for measure in _named_units():
        if measure.exponents == dimension:
            return measure
    return Measure(kind_of(dimension).removeprefix("in "), tuple(map(int, dimension)))


@cache
def _named_units() -> list[Measure]:
    return [parse_measure(name) for name in _SI.split()]


def number_and_unit(text: str) -> tuple[float, str] | None:
    if match := _QUANTITY.fullmatch(text):
        with suppress(BadValue):
            if not match[2] or parse_measure(match[2]):
                return float(match[1]), match[2]
    return None
