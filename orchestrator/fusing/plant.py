"""The fused model as a unit of a run: its build, the plan around it, and its failures."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import fmu_units
from fmu_units.cache import digest
from orchestrator.errors import InputError, SimulationError
from orchestrator.fmu import prepare_fmu
from orchestrator.fusing.accounts import FUSED
from orchestrator.fusing.listener import Listener
from orchestrator.fusing.model import FusedModel, Shape
from orchestrator.logic import Program
from orchestrator.plan import Link, Logic, Plan, Signal, UnitPlan
from orchestrator.scenario import Scenario
from orchestrator.scenario.loading import Notify
from orchestrator.unit import Unit


class FusedPlant:
    def __init__(self, scenario: Scenario, shape: Shape, notify: Notify) -> None:
        self.members = list(shape.members)
        self._scenario = scenario
        self._model = model = FusedModel(scenario, shape)
        notify("Compiling the fused plant")
        built, key = scenario.products.fused, digest(*model.declarations.values(), *model.body)
        try:
            if key not in built:
                built[key] = fmu_units.build_fmu(model.source())
            self.build = key, built[key]
            self._fmu = prepare_fmu(built[key], FUSED)
        except fmu_units.ModelError as error:
            raise InputError(f"this plant cannot be fused, so run it without: {error}") from None
        self._listener: Listener | None = None

    def _plan(self, logic: Logic, notify: Notify) -> Plan:
        scenario, signals = self._scenario, self._model.signals
        others = {name: unit for name, unit in scenario.units.items() if name not in self.members}
        plan, _ = replace(scenario, units=others, program=Program()).plan(notify)
        links = [
            replace(
                link, source=self._shown(link.source), total=link.total and self._shown(link.total)
            )
            for link in plan.links
            if link.target.owner in others
        ]
        totals = {link.source: link.total for link in plan.links if link.total}
        links += [
            Link(signal, Signal(FUSED, name), total=totals.get(signal))
            for signal, name in signals.inputs.items()
        ]
        fused = UnitPlan(FUSED, self._fmu.description, self._open, self._model.numbers.values)
        return replace(
            plan,
            units=[fused, *plan.units],
            links=links,
            logic=logic if scenario.program != Program() else None,
            ledgers=[*plan.ledgers, *self._model.ledgers],
            recorded=[self._shown(signal) for signal in plan.recorded],
        )

    def _shown(self, signal: Signal) -> Signal:
        signals = self._model.signals
        return Signal(FUSED, signals.outputs[signal]) if signal.owner in signals.members else signal

    def _open(self) -> Unit:
        names = {member.component: name for name, member in self._model.signals.members.items()}
        self._listener = Listener(self._fmu.open(), names)
        return self._listener.as_unit()

    def blame(self, failure: SimulationError) -> SimulationError:
        """The failure, told of the unit or the logic that caused it."""
        if failure.unit != FUSED:
            return failure
        cause, lines = failure.cause, self._model.text().splitlines()
        for name, member in self._model.signals.members.items():
            if f"{member.component}: " in cause.partition("Its last log lines")[0]:
                return SimulationError(
                    cause.replace(f"{member.component}: ", ""), name, failure.time
                )
        for name, member in self._model.signals.members.items():
            cause = re.sub(rf"\b{member.component}\.", f"{name}.", cause)

        def owner(place: re.Match[str]) -> str:
            comment = lines[int(place[1]) - 1].partition("; // ")[2]
            return f"a comparison in {comment}" if comment else place[0]

        relation = rf"the relation at {self._model.shape.name}\.mo:(\d+)"
        return SimulationError(re.sub(relation, owner, cause), None, failure.time)

    def balances(self, report: Mapping[str, Any]) -> dict[str, Any]:
        """The master sees no flows between fused units, so it can blame only all together."""
        inner = {FUSED, *self.members}
        result = {}
        for quantity, balance in report.items():
            blame = [entry for entry in balance["blame"] if entry.get("unit") not in inner]
            rest = balance["defect"] - sum(entry["defect"] for entry in blame)
            if abs(rest) > 1e-9 * max(balance["throughput"], 1e-6 * abs(balance["held_at_start"])):
                blame.append({"unit": FUSED, "defect": rest})
            result[quantity] = {**balance, "blame": blame}
        return result
