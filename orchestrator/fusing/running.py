"""A run with its Modelica units fused, and the events and verdicts of logic inside the model."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from orchestrator.expressions.tree import Clock, State, walk
from orchestrator.fusing.coupled import CoupledRun
from orchestrator.fusing.members import can_fuse, is_self_contained
from orchestrator.fusing.model import Shape, lag_of
from orchestrator.fusing.plant import FusedPlant
from orchestrator.logic import Machine, Program
from orchestrator.plan import Actions, Event, Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.loading import Notify
from orchestrator.text import counted
from orchestrator.unit import Kind, Value


def fuse(scenario: Scenario, notify: Notify) -> "FusedRun | CoupledRun | None":
    """None, and a warning among the scenario's, if the plant has nothing to fuse."""
    members = [name for name, unit in scenario.units.items() if can_fuse(unit)]
    if not members:
        scenario.findings.warnings.append(
            "nothing is fused: that takes Modelica units with no `period` or `isolate`"
        )
        return None
    # Far from time 0, as on a clock of seconds since 1970, the model's logic would be visibly late.
    is_prompt = lag_of(scenario) < 1e-8 * (scenario.settings.stop - scenario.settings.start)
    kind = FusedRun if is_prompt and is_self_contained(scenario) else CoupledRun
    return kind(scenario, members, notify)


class FusedRun(FusedPlant):
    """The `Logic` of a plant that is all in the model, which runs it and tells what it did."""

    def __init__(self, scenario: Scenario, members: list[str], notify: Notify) -> None:
        super().__init__(scenario, Shape(members, for_run=True), notify)
        self._events: list[Event] = []
        self._time = scenario.settings.start
        self._timed_out: Counter[str] = Counter()
        self._failures: dict[int, float] = {}
        self._final: list[Value] = []
        # The model says whether a check holds; this machine only finds each one's worst moment.
        self._observer = Machine(Program(checks=scenario.program.checks), scenario.settings)
        self._judged = tuple(self._shown(signal).variable for signal in self._observer.watched)
        # What the master watches it follows to the tolerance, at the cost of retaken steps.
        self.watched: list[Signal] = []
        self.driven: list[Signal] = []
        self.plan = self._plan(self, notify)

    def next_time(self) -> float:
        return self._time if self._events else math.inf

    def margins(self, time: float, values: Sequence[Value]) -> list[float]:
        return []

    def observe(self, time: float, values: Sequence[Value]) -> None:
        listener, logic = self._listener, self._model.logic
        assert listener
        self._time = time
        self._observer.observe(time, listener.values_of(self._judged))
        if listener.has_stopped or time == self._scenario.settings.stop:
            if not listener.has_stopped:
                # The logic runs a little late, so its last instant still lies ahead.
                listener.step(time, 2 * lag_of(self._scenario), False)
            self._final = listener.values_of(tuple(logic.verdicts))
        for number, at, numbers in listener.take_notes():
            kind = logic.events[number]
            changes = {
                name: _typed(x, of) for (name, of), x in zip(kind.changes, numbers, strict=True)
            }
            self._events.append(Event(at, kind.name, changes))
            self._timed_out.update([kind.timed_out] if kind.timed_out else [])
            if kind.failed_check is not None:
                self._failures[kind.failed_check] = at

    def act(self, time: float, values: Sequence[Value]) -> Actions:
        events, self._events = self._events, []
        return Actions(events=events)

    def save(self) -> object:
        return self._observer.save(), (self._time, self._timed_out.copy(), dict(self._failures))

    def restore(self, state: object) -> None:
        assert isinstance(state, tuple)
        self._observer.restore(state[0])
        self._time, timed_out, failures = state[1]
        self._timed_out, self._failures = timed_out.copy(), dict(failures)

    def verdicts(self, finished: bool) -> list[dict[str, Any]]:
        verdicts = self._observer.verdicts(finished)
        for index, check in enumerate(self._scenario.program.checks):
            needs_state = any(
                isinstance(node, State) or (isinstance(node, Clock) and node.sequence)
                for node in walk(check.condition)
            )
            verdict = verdicts[index]
            verdict["failed_at"] = self._failures.get(index)
            if index in self._failures:
                verdict["passed"] = False
            elif finished and self._final:
                verdict["passed"] = bool(self._final[index])
            if needs_state and check.always:
                verdict["worst"] = None
        return verdicts

    def warnings(self) -> list[str]:
        counts = self._timed_out
        steps = (kind.timed_out for kind in self._model.logic.events if kind.timed_out in counts)
        return [f"{step} timed out {counted(counts[step], 'time')}" for step in steps if step]


def _typed(number: float, kind: Kind) -> Value:
    return number if kind == "real" else bool(number) if kind == "boolean" else int(number)
