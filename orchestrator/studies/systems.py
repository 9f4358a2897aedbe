"""The names that only an SSP's system has: paths through subsystems, and its own connectors."""

import math
from typing import NamedTuple

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.scenario import Scenario
from orchestrator.text import listed


class Reach(NamedTuple):
    variables: list[str]
    """Those of the units that take the name's value."""
    needs_unit: bool = False
    """A bare number would mean one thing to the connector, and another to the variables."""


def reach_of(scenario: Scenario, name: str) -> Reach | None:
    """None if the scenario is no system, or has no such name."""
    if scenario.path.suffix.lower() not in (".ssp", ".ssd"):
        return None
    from orchestrator.ssp.reading import unit_changes

    def arrives(unit: str) -> bool:
        for number in (1, 2):
            try:
                values = unit_changes(scenario.path, {name: f"{number} {unit}".strip()}).values()
            except InputError:
                return False
            if not all(isinstance(x, str) or math.isclose(x, number) for x in values):
                return False
        return True

    variables = list(unit_changes(scenario.path, {name: "1"}))
    if variables == [name]:
        return None
    if arrives(""):
        return Reach(variables)
    units = {scenario.scope.slot(variable).measure for variable in variables}
    if len(units) == 1 and (measure := units.pop()) and arrives(measure.name):
        return Reach(variables, needs_unit=True)
    raise BadValue(
        f"the system transforms '{name}' on its way to {listed(variables)}, so vary it there"
    )
