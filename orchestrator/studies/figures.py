"""The figures that a sweep collects from each run, such as `max(pipe.m_flow)`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from orchestrator.expressions.checker import seconds
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import MASS_FLOW, POWER, SECOND, is_si, parse_measure
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import (
    Clock,
    Comparison,
    Leaf,
    Node,
    Reading,
    State,
    formula,
    has_memory,
    signals_in,
    walk,
)
from orchestrator.expressions.typed import Typed, as_factor
from orchestrator.plan import Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.changes import given_entry
from orchestrator.scenario.document import Findings, Place
from orchestrator.studies.cases import Finished
from orchestrator.studies.knobs import slot_like
from orchestrator.tables.grid import Floats
from orchestrator.text import quoted, suggest
from orchestrator.unit import Measure, Variable

_OF_SIGNALS = ("max", "min", "peak", "final", "mean", "integral", "at")
_KINDS = (*_OF_SIGNALS, "time", "count", "check")
_CALL = re.compile(r"(\w+)\s*\((.*)\)", re.DOTALL)
_FOLLOWED = re.compile(r"[^()]*\)")


def is_recordable(node: Node) -> bool:
    """Whether the rows of a run are enough to work it out."""
    inner = (isinstance(x, State) or (isinstance(x, Clock) and x.sequence) for x in walk(node))
    return not has_memory(node) and not any(inner)


def series(node: Node, run: Finished) -> Floats:
    """An expression's value in each row."""
    if isinstance(node, Reading):
        return node.factor * run.column(str(node.signal)) + node.offset
    row = 0

    def leaf(part: Leaf) -> Any:
        values = (series(part, run) if isinstance(part, Reading) else run.column("time")).tolist()
        return lambda: values[row]

    evaluate, found = formula(node, leaf), np.empty(len(run.column("time")))
    for row in range(len(found)):
        found[row] = evaluate()
    return found


class Curve:
    """A signal in its own unit, or an expression in SI."""

    def __init__(self, scenario: Scenario, text: str) -> None:
        self.text = text = text.strip()
        typed = _read(scenario, text, at_run_time=True)
        signals = signals_in(typed.node)
        slots = [scenario.scope.own_slot(signal) for signal in signals]
        if (
            any(slot.variable.kind in ("string", "binary") for slot in slots)
            or typed.kind == "text"
        ):
            raise BadValue(f"{quoted(text)} holds a text, and a figure needs numbers")
        if not is_recordable(typed.node):
            raise BadValue(
                f"{quoted(text)} needs the logic's own state, which is not recorded. "
                "Make it a check, or use the time or the count of an event."
            )
        self.node: Node
        self.is_truth = typed.kind == "boolean"
        if isinstance(typed.node, Reading):
            self.slot = slots[0]
            self.node = Reading(signals[0], math.copysign(1, typed.node.factor))
        else:
            self.slot, self.node = slot_like(text, as_factor(typed)), typed.node


def _read(scenario: Scenario, text: str, at_run_time: bool = False) -> Typed:
    entry = replace(given_entry(text, "", Place("--collect"), Findings()), value=text)
    return scenario.scope.read(entry, at_run_time)


def event_names(scenario: Scenario) -> list[str]:
    """All that the logic can write in `events.csv`."""
    program = scenario.program
    names = [rule.name for rule in program.rules]
    names += [f"{rule.name}: otherwise" for rule in program.rules if rule.otherwise]
    for one in program.sequences:
        steps = [f"{one.name}: {step.name}" for step in one.steps]
        names += [*steps, *(f"{step} timed out" for step in steps), f"{one.name}: done"]
    for actors, end in ((program.faults, "ended"), (program.interlocks, "released")):
        names += [name for one in actors for name in (one.name, f"{one.name}: {end}")]
    return names + [f"check failed: {check.name}" for check in program.checks]


class Figure:
    """Read anew for each case, since it may name a parameter that is varied."""

    def __init__(self, scenario: Scenario, text: str) -> None:
        self.text, self._scenario = text, scenario
        match = _CALL.fullmatch(text)
        if not match or match[1] not in _KINDS:
            hint = suggest(match[1], _KINDS, "figures") if match else ""
            raise BadValue(
                f"write a figure as in max(pipe.m_flow) or final(tank.p). {hint}".strip()
            )
        self.kind, inner = match[1], match[2].strip()
        if _FOLLOWED.match(inner) and self.kind in _OF_SIGNALS:
            raise BadValue("give each figure a --collect of its own, and combine them in the table")
        self._name = inner[1:-1] if inner[:1] + inner[-1:] in ("''", '""') else inner
        self.curve: Curve | None = None
        if self.kind == "check":
            self._require_among([check.name for check in scenario.program.checks], "check")
        elif self.kind == "at":
            inner, comma, instant = inner.rpartition(",")
            if not comma:
                raise BadValue("'at' takes a signal and a time, as in at(tank.p, 6 s)")
            self._instant = seconds(_read(scenario, instant))
            self.curve = Curve(scenario, inner)
        elif self.kind in _OF_SIGNALS:
            self.curve = Curve(scenario, inner)
        elif self._name not in event_names(scenario):
            if self._name != inner or not re.search("[<>=]|^[^ ]+[.][^ ]+$", inner):
                self._require_among(event_names(scenario), "event")
            self.curve = Curve(scenario, inner)
            if not self.curve.is_truth:
                raise BadValue(f"'{self.kind}' takes an event's name or a condition")

    def _require_among(self, names: list[str], noun: str) -> None:
        if self._name not in names:
            hint = suggest(self._name, names, f"{noun}s")
            raise BadValue(f"there is no {noun} {quoted(self._name)}. {hint}")

    @cached_property
    def _total(self) -> Signal | None:
        """A flow's running total is exact, where the rows could miss a brief surge."""
        curve = self.curve
        if (
            self.kind not in ("integral", "mean")
            or not curve
            or not isinstance(curve.node, Reading)
        ):
            return None
        flow, owner = curve.slot, self._scenario.scope.owners[curve.node.signal.owner]
        if not owner or not flow.signal.variable.endswith("_flow"):
            return None
        total = owner.own.get(flow.signal.variable.removesuffix("flow") + "total")
        is_usable = total and all(x.measure and is_si(x.measure) for x in (flow, total))
        return total.signal if total and is_usable else None

    @property
    def lies_in_run(self) -> bool:
        settings = self._scenario.settings
        return self.kind != "at" or settings.start <= self._instant <= settings.stop

    @property
    def signals(self) -> list[Signal]:
        return [*(signals_in(self.curve.node) if self.curve else ()), *filter(None, [self._total])]

    @property
    def slot(self) -> Slot:
        """Stands for the figure's unit."""
        measure: Measure | None = SECOND if self.kind == "time" else None
        if self.curve and self.kind in _OF_SIGNALS:
            if self.kind != "integral":
                return self.curve.slot
            measure = _times_seconds(self.curve.slot.measure)
        return Slot(self.text, Signal("", self.text), Variable(self.text, measure=measure))

    def of(self, run: Finished) -> float | bool | None:
        """None for an event that never came, or a check that was left open."""
        if self.kind == "check":
            verdicts = [x["passed"] for x in run.checks if x["name"] == self._name]
            return None if None in verdicts else all(verdicts)
        if self.kind in ("time", "count"):
            instants = self._instants(run)
            return len(instants) if self.kind == "count" else next(iter(instants), None)
        assert self.curve
        times, values = run.column("time"), series(self.curve.node, run)
        if self.kind == "at":
            return float(np.interp(self._instant, times, values, math.nan, math.nan))
        if self.kind in ("integral", "mean"):
            area = float(np.diff(times) @ (values[1:] + values[:-1]) / 2)
            if self._total and isinstance(self.curve.node, Reading):
                totals = run.column(str(self._total))
                area = self.curve.node.factor * float(totals[-1] - totals[0])
            span = float(times[-1] - times[0])
            return area if self.kind == "integral" else area / span if span else float(values[0])
        if self.kind == "final":
            return float(values[-1])
        return float(values.min() if self.kind == "min" else values.max())

    def _instants(self, run: Finished) -> list[float]:
        if self.curve is None:
            return [time for time, name in run.events if name == self._name]
        node, times = self.curve.node, run.column("time")
        rows = np.flatnonzero(np.diff(series(node, run), prepend=0) > 0)
        if not isinstance(node, Comparison):
            return [float(times[row]) for row in rows]
        gap = series(node.left, run) - series(node.right, run)
        parts = (gap[row] / (gap[row] - gap[row - 1]) if row else 0.0 for row in rows)
        return [
            float(times[row] - part * (times[row] - times[row - 1]))
            for row, part in zip(rows, parts, strict=True)
        ]


def _times_seconds(measure: Measure | None) -> Measure | None:
    if measure is None:
        return None
    if is_si(measure) and measure.exponents in (MASS_FLOW, POWER):
        return parse_measure("J" if measure.exponents == POWER else "kg")
    return SECOND if measure.name == "1" else Measure(f"({measure.name}).s")


@dataclass(frozen=True)
class Collector:
    """What a sweep wants of each case."""

    figures: Sequence[str]
    traced: Sequence[str]

    def __call__(self, run: Finished) -> tuple[list[Any], list[Floats]]:
        figures = [Figure(run.scenario, text).of(run) for text in self.figures]
        curves = [series(Curve(run.scenario, text).node, run) for text in self.traced]
        return figures, [run.column("time"), *curves] if curves else []
