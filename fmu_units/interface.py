"""What a model shows to its users, and its variables as the rows of a reference page."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


@dataclass(frozen=True)
class Interface:
    """What can be known of a model without compiling its C."""

    description: Path
    """Its modelDescription.xml."""
    structural: frozenset[str]
    """Parameters that shape the equations. They change only through the build's settings."""
    derived: frozenset[str]
    """Parameters whose default follows from others. A setting of None makes one settable."""
    documentation: str
    sources: tuple[Path, ...] = ()
    """The user's own Modelica files that it was translated from."""


class Row(NamedTuple):
    name: str
    unit: str
    default: str
    description: str


def variable_tables(interface: Interface) -> dict[str, list[Row]]:
    """The parameters, inputs and outputs, each under its title if there are any."""
    document = ElementTree.parse(interface.description)
    choices = {
        kind.get("name", ""): [item.get("name", "") for item in kind.iter("Item")]
        for kind in document.iter("SimpleType")
    }
    rebuilt = interface.structural | interface.derived
    tables: dict[str, list[Row]] = {"parameter": [], "input": [], "output": []}
    for variable in document.iter("ScalarVariable"):
        causality = "parameter" if variable.get("name") in rebuilt else variable.get("causality")
        if causality in tables:
            tables[causality].append(_row(variable, interface, choices))
    return {f"{causality.title()}s": rows for causality, rows in tables.items() if rows}


def _row(variable: Element, interface: Interface, choices: dict[str, list[str]]) -> Row:
    name, typed = variable.get("name", ""), variable[0]
    default = "computed" if name in interface.derived else typed.get("start", "")
    notes = [variable.get("description", "")]
    if variable.get("causality") == "output":
        default = ""
    elif typed.tag == "Enumeration":
        literals = choices[typed.get("declaredType", "")]
        default = literals[int(default) - 1] if default.isdigit() else default
        notes.append(f"One of {', '.join(literals)}")
    else:
        default = (
            f"{float(default):.6g}" if typed.tag == "Real" and "start" in typed.attrib else default
        )
        limits = (("min", "At least"), ("max", "At most"))
        notes += [
            f"{words} {float(typed.attrib[key]):g}" for key, words in limits if key in typed.attrib
        ]
    if name in interface.structural:
        notes.append("Structural")
    elif variable.get("variability") == "tunable":
        notes.append("Tunable")
    return Row(name, typed.get("unit", ""), default, ". ".join(filter(None, notes)))
