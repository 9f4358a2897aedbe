"""Slips with particular shipped models, which their descriptions cannot show."""

from collections.abc import Collection

from orchestrator.expressions.measures import PRESSURE
from orchestrator.plan import Signal
from orchestrator.scenario.units import CheckedUnit

_NEEDED = {
    "PID": ("measurement", "setpoint"),
    "OnOff": ("measurement", "setpoint"),
    "Sensor": ("u",),
}
_WIDTHS = {"PID": ("span", "gain"), "OnOff": ("band",)}


def find_pitfalls(unit: CheckedUnit, driven: Collection[Signal]) -> None:
    """`driven` holds all that a connection, the logic or another simulator gives a value."""
    model, name, own = unit.source.shipped_name, unit.owner.name, unit.owner.own
    if not model:
        return
    for variable in _NEEDED.get(model, ()):
        if variable not in unit.given and Signal(name, variable) not in driven:
            unit.entry.warn(
                f"'{name}.{variable}' is neither connected nor set, so it stays 0. "
                "Connect it, or give it a value in `set`."
            )
    if (widths := _WIDTHS.get(model)) and not unit.given.keys() & widths:
        like = own[widths[0]].carries
        if like and like.measure and like.measure.exponents == PRESSURE:
            unit.entry.warn(
                f"'{name}.{widths[0]}' is not set, so it is only 1 Pa. Give one such as \"1 bar\"."
            )
    if "Kv" in unit.given and unit.values.get("Cv"):
        unit.given["Kv"].warn(
            f"'{name}.Kv' counts for nothing, as Cv at {unit.given['Cv'].place} takes its place. "
            "Give only one of them, or Cv = 0."
        )
    fluid = unit.values.get("refrigerant")
    if isinstance(fluid, str) and fluid != own["refrigerant"].variable.start:
        from fmu_units.python_models.refrigerant import refrigerant  # CoolProp is slow to load

        with unit.given["refrigerant"].checking():
            refrigerant(fluid)
