"""Writing the fused model."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import fmu_units
from fmu_units.cache import digest
from orchestrator.errors import InputError
from orchestrator.fusing.accounts import fused_ledgers
from orchestrator.fusing.draft import Draft, literal, string
from orchestrator.fusing.logic import LogicWriter
from orchestrator.fusing.members import Member, is_self_contained, own_files
from orchestrator.fusing.numbers import Numbers
from orchestrator.fusing.signals import Signals
from orchestrator.logic import Machine, Program
from orchestrator.plan import Ledger, Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.ports import ledgers_of
from orchestrator.unit import Variable

MARK = "__steamcosim(plant = true"
"""Begins the annotation of every fused model."""


@dataclass(frozen=True)
class Shape:
    """What goes into the model, and for what purpose."""

    members: Collection[str]
    for_run: bool = False
    exposed: Collection[Signal] = ()
    """Inputs of members that become inputs of the model, whatever fed them."""
    leaves_logic: bool = False
    """The master runs the logic, as in a run it does anyway for a plant that is not all fused."""
    fixed: frozenset[str] = frozenset()
    """Scenario parameters that cannot be changed in the model."""
    name: str = "SteamcosimPlant"
    """It must be that of no class of the user's."""


def lag_of(scenario: Scenario) -> float:
    """In a run the logic acts this much late, so that a row at an event has the old values."""
    settings = scenario.settings
    return 2e-11 * (abs(settings.start) + abs(settings.stop))


class FusedModel:
    def __init__(self, scenario: Scenario, shape: Shape) -> None:
        self.scenario, self.shape = scenario, shape
        self._draft = draft = Draft()
        self.numbers = numbers = Numbers(draft, scenario.scope.parameters, shape.for_run)
        members = {
            name: Member(unit, f"unit{n}_{re.sub(r'[^A-Za-z0-9]', '_', name)}")
            for n, (name, unit) in enumerate(scenario.units.items(), 1)
            if name in shape.members
        }
        self.signals = signals = Signals(scenario, draft, numbers, members, shape.exposed)
        is_whole = not shape.for_run or is_self_contained(scenario)
        self._holds_logic = is_whole and not shape.leaves_logic
        program = scenario.program if self._holds_logic else Program()
        signals.name_outputs(self._outputs())
        if not self._holds_logic:
            signals.open_to(scenario.program)
        self.logic = LogicWriter(program, draft, numbers, signals)
        self.logic.declare()
        signals.declare_members()
        signals.declare_outputs()
        draft.hidden.append("discrete Real start_time;")
        draft.equations.append("when initial() then start_time = time; end when;")
        if program != Program():
            lag = (
                numbers.parameter("run.lag", Variable("", start=0.0), lag_of(scenario))
                if shape.for_run
                else "0"
            )
            draft.hidden.append(f"parameter Real lag = {lag};")
            self.logic.write(scenario.settings.stop)
        self.ledgers: list[Ledger] = []
        if shape.for_run:
            ports = scenario.wiring.ports
            ledgers = [
                one
                for name, unit in scenario.units.items()
                for one in ledgers_of(unit.owner, ports[name])
            ]
            self.ledgers = fused_ledgers(ledgers, draft, signals)
        self.declarations = numbers.declare_parameters(shape.fixed)
        self.body = draft.body()

    def text(self, folder: Path | None = None) -> str:
        """The Modelica. It names users' files relative to `folder`, if that is given."""
        scenario, name = self.scenario, self.shape.name
        paths = own_files(scenario, self.shape.members)
        files = [Path(os.path.relpath(path, folder)) if folder else path for path in paths]
        marks = MARK
        if files:
            marks += (
                f", files = {{{', '.join(string(file.as_posix(), exact=True) for file in files)}}}"
            )
        annotations = [f"{marks})"]
        if not self.shape.for_run:
            start, stop = (
                literal(float(time)) for time in (scenario.settings.start, scenario.settings.stop)
            )
            annotations.append(f"experiment(StartTime = {start}, StopTime = {stop})")
        title = "" if self.shape.for_run else f" {string(scenario.title)}"
        lines = [
            f"model {name}{title}",
            *(f"  {line}" for line in self.declarations.values()),
            *self.body,
        ]
        return "\n".join([*lines, f"  annotation({', '.join(annotations)});", f"end {name};", ""])

    def source(self) -> Path:
        """The text as a file in the cache."""
        text, file = self.text(), f"{self.shape.name}.mo"

        def fill(folder: Path) -> None:
            (folder / file).write_text(text, "utf-8")

        try:
            return fmu_units.cached_folder("fused", digest(text), fill) / file
        except fmu_units.ModelError as error:
            raise InputError(str(error)) from None

    def _outputs(self) -> list[Signal]:
        scenario, members = self.scenario, self.shape.members
        outputs = [
            slot.signal
            for name in members
            for slot in scenario.units[name].owner.own.values()
            if slot.variable.causality == "output"
        ]
        if self.shape.for_run:
            program = scenario.program
            watching = Program(checks=program.checks) if self._holds_logic else program
            read = (*scenario.observed, *Machine(watching, scenario.settings).watched)
            return outputs + [signal for signal in read if signal.owner in members]
        outputs += [signal for signal in scenario.recorded if signal.owner in members]
        outputs += self.signals.columns
        driven = (target.signal for target, _ in scenario.program.assignments())
        return outputs + [signal for signal in driven if signal.owner not in members]
