"""A scenario's values in the units in which its engineer reads them."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from orchestrator.expressions.customary import engineers_measure
from orchestrator.expressions.measures import MASS_FLOW
from orchestrator.expressions.slot import Slot
from orchestrator.scenario import Scenario
from orchestrator.scenario.document import Entry
from orchestrator.unit import Measure

_MASS_FLOWS = {"kg/s": 1.0, "kg/min": 1 / 60, "kg/h": 1 / 3600, "t/h": 1 / 3.6}
_TYPED_FLOW = re.compile(rf"[\d ]({'|'.join(_MASS_FLOWS)})\b")
_SPELLINGS = {"1": "", "degC": "°C", "degF": "°F"}
_RAISED = str.maketrans("23", "²³")
_NEGLIGIBLE = 1e-10
"""The part of its nominal value below which an output is its solver's noise."""


def number(value: float | None, digits: int = 4) -> str:
    if value is None or not math.isfinite(value):
        return "–"
    is_whole = 999.5 <= abs(value) < 1e12 and abs(value) >= 10 ** (digits - 1)
    text = f"{value:,.0f}" if is_whole else f"{value + 0.0:,.{digits}g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")


def amount(value: float | None, unit: str, digits: int = 4) -> str:
    return f"{number(value, digits)}\xa0{unit}".strip()


@dataclass(frozen=True)
class Scale:
    """What is shown = factor * what is recorded + offset."""

    unit: str = ""
    factor: float = 1.0
    offset: float = 0.0
    noise: float = 0.0
    labels: Mapping[int, str] = field(default_factory=dict)

    def __call__(self, recorded: Any) -> Any:
        return self.factor * recorded * (abs(recorded) >= self.noise) + self.offset

    def text(self, recorded: float | None, digits: int = 4) -> str:
        if recorded is not None and recorded in self.labels:
            return self.labels[int(recorded)]
        return amount(None if recorded is None else self(recorded), self.unit, digits)


class Readout:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        typed = Counter(x for text in _texts(scenario.document) for x in _TYPED_FLOW.findall(text))
        name = max(_MASS_FLOWS, key=typed.__getitem__)
        self.mass_flow = Measure(name, MASS_FLOW, _MASS_FLOWS[name])
        span = scenario.settings.stop - scenario.settings.start
        clocks = (("d", 86400, 10), ("h", 3600, 3), ("min", 60, 10))
        unit, size = next(((x, n) for x, n, least in clocks if span >= least * n), ("s", 1))
        self.clock = Scale(unit, 1 / size)

    def when(self, seconds: float | None) -> str:
        return self.clock.text(seconds, 5)

    def slot(self, name: str) -> Slot | None:
        """A controller's output has no unit of its own, and takes that of what it carries."""
        head, _, variable = name.partition(".")
        owner = self._scenario.scope.owners.get(head)
        slot = owner.own.get(variable) if owner else None
        return slot and slot.as_shown()

    def scale(self, slot: Slot) -> Scale:
        variable = slot.variable
        if variable.kind == "boolean":
            return Scale(labels={0: "false", 1: "true"})
        if variable.choices:
            return Scale(labels={value: name for name, value in variable.choices.items()})
        measure = engineers_measure(slot)
        if not measure and slot.measure and slot.measure.name == "kg/s":
            measure = self.mass_flow
        shown = measure or variable.measure
        unit = _SPELLINGS.get(shown.name, shown.name) if shown else ""
        unit = re.sub(r"(?<=m)[23]\b", lambda power: power.group().translate(_RAISED), unit)
        noise = _NEGLIGIBLE * abs(variable.nominal or 0) if variable.causality == "output" else 0
        if not measure or not slot.measure:
            return Scale(unit, noise=noise)
        return Scale(unit, slot.measure.factor / measure.factor, slot.express(0, measure), noise)

    def setting(self, name: str, value: Any, digits: int = 4) -> str:
        """`NAME = VALUE`, of a value in the variable's own unit, which may be written out."""
        slot = self.slot(name)
        if not slot and name.endswith(" bias") and (slot := self.slot(name.removesuffix(" bias"))):
            slot = slot.as_difference()
        if slot and slot.variable.kind not in ("string", "binary"):
            try:
                value = self.scale(slot).text(None if value is None else float(value), digits)
            except ValueError:
                value = str(value)
        return f"{name}\xa0=\xa0{value}"


def _texts(entry: Entry) -> Iterator[str]:
    value = entry.value
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)
