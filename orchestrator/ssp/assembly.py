"""A plant as SSP can hold it: FMUs alone, with one source for each input."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import fmu_units
from fmu_units.cache import digest
from orchestrator.errors import InputError
from orchestrator.fmu.model import Model
from orchestrator.fmu.package import Package
from orchestrator.fmu.platforms import FMI2_FOLDER
from orchestrator.fmu.prepare import read_model
from orchestrator.fmu.sources import compile_fmu, needs_compiling
from orchestrator.fusing.draft import Draft, literal
from orchestrator.fusing.model import Shape
from orchestrator.fusing.settable import exported_model
from orchestrator.logic import Machine, Program
from orchestrator.plan import Link, Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.loading import Notify
from orchestrator.scenario.units import CheckedUnit
from orchestrator.ssp.redeclaring import packed_fmu
from orchestrator.text import listed
from orchestrator.unit import Causality, Measure, Value, Variable

_AMOUNTS = {"kg/s": "kg", "W": "J"}


@dataclass
class Component:
    fmu: Path
    model: Model
    variables: dict[str, Variable]
    description: str
    values: dict[str, Value] = field(default_factory=dict)
    unit: CheckedUnit | None = None
    """None for one that is generated."""
    inputs: set[str] = field(default_factory=set)
    outputs: set[str] = field(default_factory=set)
    """With `inputs`, the variables that the packed FMU declares anew."""

    def redeclare(self, name: str, causality: Causality) -> None:
        """An FMI 3.0 array or a variable with aliases changes as a whole."""
        slots, declared = self.model.slots, self.model.declared_as(name)[0]
        names = self.inputs if causality == "input" else self.outputs
        names.add(declared)
        for key, like in self.variables.items():
            if key == name or (self.model.version == 3 and slots[key][:2] == slots[name][:2]):
                kind = "integer" if like.kind == "enumeration" else like.kind
                self.variables[key] = replace(like, causality=causality, kind=kind)

    def packed(self) -> bytes:
        return packed_fmu(self.fmu, self.inputs, self.outputs)


class Assembly:
    def __init__(self, scenario: Scenario, platforms: Sequence[str], notify: Notify) -> None:
        self.scenario, self._platforms, self._notify = scenario, platforms, notify
        self.components: dict[str, Component] = {}
        self.notes: list[str] = []
        self.checks: list[dict[str, str]] = []
        """The scenario's checks, as checks of the logic's outputs."""
        choice = scenario.export
        for name, unit in scenario.units.items():
            if name not in choice.without:
                self.components[name] = self._unit(unit)
        links = [link for link in scenario.wiring.links if link.target not in choice.inputs]
        opened = list(choice.inputs)
        if scenario.program != Program() or scenario.tables:
            links, opened = self._add_logic(links)
        links = [link for link in links if link.target.owner in self.components]
        feeds: dict[Signal, list[Link]] = defaultdict(list)
        for link in links:
            if link.source.owner in self.components:
                feeds[link.target].append(link)
        opened += [link.target for link in links if link.target not in feeds]
        if opened:
            names = listed(dict.fromkeys(map(str, opened)), 100)
            self.notes.append(f"these inputs are open, for the other simulator to connect: {names}")
        for link in (link for found in feeds.values() for link in found):
            self._make_connectable(link)
        self.links = self._add_adders(feeds)

    def variable(self, signal: Signal) -> Variable:
        return self.components[signal.owner].variables[signal.variable]

    def _unit(self, unit: CheckedUnit) -> Component:
        source, name, values = unit.source, unit.owner.name, dict(unit.values)
        variables = {key: slot.variable for key, slot in unit.owner.own.items()}
        self._notify(f"Packing {source.origin}")
        if source.kind == "fmu":
            model = read_model(source.origin, unit.build_settings)
            fmu = self._foreign(name, Path(source.origin), model)
            return Component(fmu, model, variables, model.description.summary, values, unit)
        settings = dict(unit.build_settings) if source.is_modelica else {}
        # libcosim cannot read an enumeration's value, so it is built in.
        choices = [x for x in values if variables[x].kind == "enumeration" and source.is_modelica]
        settings |= {key: values.pop(key) for key in choices}
        fmu = fmu_units.build_fmu(
            source.origin, settings, class_name=source.class_name, platforms=self._platforms
        )
        if choices:
            source.build(unit.build_settings)
        else:  # the scenario that travels with the package then needs no FMU of its own
            source.builds[frozenset(unit.build_settings.items())] = fmu
        if (model := read_model(fmu)).is_python_unit:
            self.notes.append(f"'{name}' is a Python unit. Its FMU's page says what it needs.")
        return Component(fmu, model, variables, model.description.summary, values, unit)

    def _foreign(self, name: str, fmu: Path, model: Model) -> Path:
        """Few hosts compile an FMU, so one with sources and no binary for this computer gets it."""
        folder = Package.at(fmu).unpack()[0]
        interface = next(iter(model.interfaces.values()))
        is_for_here = not self._platforms or {"all", FMI2_FOLDER} & set(self._platforms)
        if needs_compiling(folder, interface) and (
            is_for_here or not any(folder.glob("binaries/*"))
        ):
            fmu = folder = compile_fmu(folder, interface, model.version)
        if self._platforms:
            offered = listed(sorted(path.name for path in folder.glob("binaries/*")))
            self.notes.append(f"the FMU of '{name}' is not ours, and has binaries for {offered}")
        return fmu

    def _generate(self, wanted: str, source: Path, description: str) -> str:
        name = re.sub(r"[^\w -]+", "_", wanted).strip("_")
        while name in self.components or name in self.scenario.scope.owners:
            name += "_"
        self._notify(f"Compiling '{name}'")
        fmu = fmu_units.build_fmu(source, platforms=self._platforms)
        model = read_model(fmu)
        self.components[name] = Component(fmu, model, {**model.description.variables}, description)
        return name

    def _add_logic(self, links: list[Link]) -> tuple[list[Link], list[Signal]]:
        """Returns the links as they then are, and the inputs that `[export]` leaves open."""
        scenario, exposed = self.scenario, self.scenario.export.inputs
        machine = Machine(scenario.program, scenario.settings)
        for signal in (*machine.watched, *machine.driven):
            if scenario.scope.own_slot(signal).variable.kind in ("string", "binary"):
                raise InputError(
                    f"{scenario.path}: '{signal}' is a text, and in a package the logic is an FMU "
                    "that passes on only numbers and truths. Leave it out of the logic."
                )
        used = [one for one in exposed if one in (*machine.watched, *machine.driven)]
        model = exported_model(scenario, Shape((), exposed=used, name="Logic"))
        name = self._generate("logic", model.source(), "The plant's logic and tables")
        signals = model.signals
        outputs = {signal: Signal(name, own) for signal, own in signals.outputs.items()}
        links = [
            replace(link, source=outputs.get(link.source, link.source))
            for link in links
            if link.target not in outputs
        ]
        links += [Link(signal, Signal(name, own)) for signal, own in signals.inputs.items()]
        links += [
            Link(own, signal) for signal, own in outputs.items() if signal.owner in scenario.units
        ]
        self.checks = [
            {"name": check.name, "always" if check.always else "at_end": f"{name}.{verdict}"}
            for check, verdict in zip(scenario.program.checks, model.logic.verdicts, strict=True)
        ]
        opened = [one for one in exposed if one not in outputs]
        return links, opened + [Signal(name, own) for own in signals.exposed.values()]

    def _make_connectable(self, link: Link) -> None:
        ends: dict[Causality, Signal] = {"output": link.source, "input": link.target}
        for causality, signal in ends.items():
            like, fmu = self.variable(signal), self.components[signal.owner].fmu
            if like.causality == causality and like.kind != "enumeration":
                continue
            # libcosim takes FMUs with one GUID for one, so all that share it change alike.
            for one in (x for x in self.components.values() if x.fmu.samefile(fmu)):
                if like.name in one.variables:  # its arrays may be shorter
                    one.redeclare(like.name, causality)

    def _add_adders(self, feeds: dict[Signal, list[Link]]) -> list[Link]:
        """An adder also makes a real number of a whole one or a truth, which few hosts do."""
        links = []
        groups: dict[str, dict[Signal, list[Link]]] = defaultdict(dict)
        for target, found in feeds.items():
            if len(found) > 1:
                groups[f"{str(target).rpartition('.')[0]} adder"][target] = found
            elif self.variable(found[0].source).kind != self.variable(target).kind:
                groups[f"{target} converter"][target] = found
            else:
                links += found
        for wanted, group in groups.items():
            draft, ends = Draft(), list[tuple[Link | None, str, Signal]]()
            for target, found in group.items():
                ends += self._add_sum(draft, target, found)
            description = f"The sum of what goes to {listed(map(str, group))}"
            name = self._generate(wanted.replace(" ", "_"), _adder_source(draft), description)
            for link, own, target in ends:
                end = Signal(name, own)
                links.append(replace(link, target=end) if link else Link(end, target))
        return links

    def _add_sum(
        self, draft: Draft, target: Signal, links: list[Link]
    ) -> list[tuple[Link | None, str, Signal]]:
        """Returns the adder's variable for each link, and with no link its output."""
        own, ends, terms = self.variable(target), list[tuple[Link | None, str, Signal]](), []
        like = Variable("", measure=own.measure, nominal=own.nominal, relative=own.relative)
        flow = draft.claim(re.sub(r"\W+", "_", target.variable.rpartition(".")[2]))
        for number, link in enumerate(links, 1):
            kind, name = self.variable(link.source).kind, draft.claim(f"{flow}_{number}")
            term = draft.declare("input", name, replace(like, kind=kind), "")
            if kind != "real":
                term = f"(if {term} then 1 else 0)" if kind == "boolean" else term
                term = f"({literal(link.factor)} * {term} + {literal(link.offset)})"
                link = Link(link.source, target)
            terms.append(term)
            ends.append((link, name, target))
        total = draft.declare("output", flow, like, " + ".join(terms))
        if flow.endswith("_flow"):
            unit = own.measure and _AMOUNTS.get(own.measure.name)
            amount = Variable("", measure=Measure(unit) if unit else None, nominal=own.nominal)
            integral = draft.declare(
                "output", f"{flow.removesuffix('_flow')}_total", amount, "", "0"
            )
            draft.equations.append(f"der({integral}) = {total};")
        return [*ends, (None, flow, target)]


def _adder_source(draft: Draft) -> Path:
    lines = [
        "model Adder",
        *draft.body(),
        "  annotation(__steamcosim(plant = true));",
        "end Adder;",
    ]
    text = "\n".join([*lines, ""])

    def fill(folder: Path) -> None:
        (folder / "Adder.mo").write_text(text, "utf-8")

    return fmu_units.cached_folder("fused", digest(text), fill) / "Adder.mo"
