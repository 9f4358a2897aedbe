"""A scenario's `[run]`: the master's settings, and the signals to record."""

import math
import re
from collections.abc import Callable, Mapping
from fnmatch import translate
from typing import Any

from orchestrator.expressions.checker import seconds
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.parser import LONGEST
from orchestrator.expressions.slot import Slot
from orchestrator.plan import Settings, Signal
from orchestrator.scenario.document import Entry
from orchestrator.scenario.scope import Owner, Scope
from orchestrator.text import quoted, suggest

RUN_KEYS = (
    "stop",
    "start",
    "output_interval",
    "tolerance",
    "step",
    "max_step",
    "coupling",
    "record",
)
MOST_STEPS = 10**9
_WILDCARD = re.compile("[*?]")


def read_settings(table: Entry, keys: Mapping[str, Entry], scope: Scope) -> Settings:
    """Where a key is at fault, the result is only good for checking the rest."""

    def instant(entry: Entry) -> float:
        return seconds(scope.read(entry))

    def tolerance(entry: Entry) -> float:
        value = scope.number(entry)
        if not 1e-12 <= value < 1:
            raise BadValue(f"'tolerance' must be at least 1e-12 and below 1, but is {value:g}")
        return value

    readers: dict[str, Callable[[Entry], Any]] = {
        "start": instant,
        "stop": instant,
        "tolerance": tolerance,
        "coupling": lambda entry: entry.one_of(("gauss-seidel", "jacobi")),
        **dict.fromkeys(("output_interval", "step", "max_step"), scope.seconds),
    }
    values = {}
    for key in readers.keys() & keys.keys():
        with keys[key].checking():
            values[key] = readers[key](keys[key])
    if "stop" not in keys:
        table.complain('[run] needs the end time, such as stop = "10 s"')
    span = values.get("stop", math.nan) - values.get("start", 0.0)
    if span <= 0 or math.isinf(span):
        keys["stop"].complain(f"'stop' must lie after the start, {values.get('start', 0):g} s")
    if not 0 < span < math.inf:
        return Settings(1.0, 1.0)
    for key in ("output_interval", "step", "max_step"):
        if key in values and span / values[key] > MOST_STEPS:
            keys[key].complain(
                f"'{key}' divides the run into {span / values[key]:.3g} parts, "
                f"over the limit of {MOST_STEPS:,}"
            )
    if values.get("step", 0) > values.get("max_step", math.inf):
        keys["step"].complain("'step' is longer than 'max_step'; leave one of them out")
    if "step" in values and "output_interval" in values:
        steps = values["output_interval"] / values["step"]
        if not math.isclose(steps, round(steps), rel_tol=1e-9):
            keys["output_interval"].warn(
                f"output times will cut the fixed steps short, as {values['output_interval']:g} s "
                f"is not a whole multiple of the step of {values['step']:g} s"
            )
    values.setdefault("output_interval", _default_interval(span, values.get("step")))
    return Settings(**values)


def _default_interval(span: float, step: float | None) -> float:
    if step:  # whole steps, so that no step is cut for a row's sake
        return step * max(1, math.floor(span / 500 / step))
    power = math.floor(math.log10(span) - math.log10(500) + 1e-9)
    candidates = (float(f"{digit}e{power}") for digit in (5, 2, 1))
    return next(value for value in candidates if 500 * value <= span * (1 + 1e-6))


def read_record(entry: Entry | None, scope: Scope) -> list[Signal]:
    owners = [owner for owner in scope.owners.values() if owner]
    if entry is None:
        return [slot.signal for owner in owners if not owner.is_table for slot in _usual(owner)]
    everything = {slot.name: slot for owner in owners for slot in owner.slots.values()}
    usual = {slot.signal for owner in owners for slot in _usual(owner)}
    signals = []
    for item in entry.items():
        with item.checking():
            found = [slot.signal for slot in _matching(item.text().strip(), everything, scope)]
            is_wild = _WILDCARD.search(item.text())
            signals += [signal for signal in found if is_wild and signal in usual] or found
    return list(dict.fromkeys(signals))


def _usual(owner: Owner) -> list[Slot]:
    slots = owner.own.values()
    outputs = [slot for slot in slots if slot.variable.causality == "output"]
    return outputs or [
        slot
        for slot in slots
        if slot.variable.causality == "local"
        and slot.variable.variability in ("continuous", "discrete")
    ]


def _matching(pattern: str, slots: Mapping[str, Slot], scope: Scope) -> list[Slot]:
    if pattern == "time":
        return []
    if pattern not in slots and re.search(r",\s*[\w*?-]+\.", pattern[:LONGEST]):
        raise BadValue('several signals go in a list, such as ["tank.*", "pipe.m_flow"]')
    if not _WILDCARD.search(pattern):
        owner, name = scope.owner(pattern)
        return owner.select(name)
    if not _WILDCARD.search(pattern.partition(".")[0]):
        slots = {slot.name: slot for slot in scope.owner(pattern)[0].slots.values()}
    literal = pattern.replace("[", "[[]")  # brackets are indices here
    fits = re.compile(translate(literal)).match if len(pattern) <= LONGEST else None
    found = [slots[name] for name in filter(fits, slots)] if fits else []
    if not found and all(scope.owners.values()):
        names = (name for name, slot in slots.items() if slot.variable.causality == "output")
        raise BadValue(f"{quoted(pattern)} matches nothing. {suggest(pattern, names, 'signals')}")
    return found
