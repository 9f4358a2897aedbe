"""A copy of an FMU in which other variables can be connected.

Masters join outputs to inputs only. FMI sets a tunable parameter just as it does a discrete input,
and reads any variable as it does an output, so the description alone has to change.
"""

from collections.abc import Collection
from pathlib import Path

from lxml import etree

from fmu_units.cache import cached_folder, digest
from orchestrator.fmu.archive import DESCRIPTION
from orchestrator.fmu.package import Package
from orchestrator.fmu.xml import Element, parse_xml
from orchestrator.ssp.packing import zipped

# The order of an FMI 2.0 model structure's lists.
_LISTS = ("Outputs", "Derivatives", "InitialUnknowns")


def with_outputs(fmu: Path, names: Collection[str]) -> Path:
    content, file = packed_fmu(fmu, (), names), f"{fmu.stem}.fmu"

    def fill(folder: Path) -> None:
        (folder / file).write_bytes(content)

    return cached_folder("redeclared", digest(file, content), fill) / file


def packed_fmu(fmu: Path, inputs: Collection[str] = (), outputs: Collection[str] = ()) -> bytes:
    """With these variables as inputs and outputs, and as integers if they are enumerations."""
    if fmu.is_file() and not inputs and not outputs:
        return fmu.read_bytes()
    folder = fmu if fmu.is_dir() else Package.at(fmu).unpack()[0]
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    entries = {path.relative_to(folder).as_posix(): path for path in files}
    if not inputs and not outputs:
        return zipped(entries)
    root = parse_xml(entries[DESCRIPTION].read_bytes(), DESCRIPTION)
    is_fmi2 = root.get("fmiVersion", "").startswith("2")
    structure = root.find("ModelStructure")
    if structure is None:
        structure = etree.SubElement(root, "ModelStructure")
    for position, variable in enumerate(root.findall("ModelVariables/*"), 1):
        key = str(position) if is_fmi2 else variable.get("valueReference", "")
        names = {one.get("name") for one in (variable, *variable.iterfind("Alias"))}
        is_input, is_output = not names.isdisjoint(inputs), not names.isdisjoint(outputs)
        if is_input and variable.get("causality") != "input":
            _make_input(variable, structure, key)
        if is_output and variable.get("causality") != "output":
            _make_output(variable, structure, key, is_fmi2)
            etree.strip_attributes(root, "maxOutputDerivativeOrder")  # it has none for this one
        for typed in variable.iter("Enumeration") if is_input or is_output else ():
            typed.tag = "Integer" if is_fmi2 else "Int64"
            etree.strip_attributes(typed, "declaredType")
    return zipped(
        {**entries, DESCRIPTION: etree.tostring(root, encoding="UTF-8", xml_declaration=True)}
    )


def _make_input(variable: Element, structure: Element, key: str) -> None:
    variable.attrib.update({"causality": "input", "variability": "discrete"})
    etree.strip_attributes(variable, "initial")
    for output in (*structure.iterfind("Outputs/Unknown"), *structure.iterfind("Output")):
        if (known := output.get("dependencies")) is not None:
            output.set("dependencies", " ".join(sorted({*known.split(), key}, key=int)))
            etree.strip_attributes(output, "dependenciesKind")


def _make_output(variable: Element, structure: Element, key: str, is_fmi2: bool) -> None:
    variable.set("causality", "output")
    if variable.get("variability") in ("fixed", "tunable"):
        variable.set("variability", "discrete")
    is_known = variable.get("initial") == "exact" or variable.get("variability") == "constant"
    if not is_fmi2:
        structure.insert(0, etree.Element("Output", valueReference=key))
        if not is_known and structure.find(f"InitialUnknown[@valueReference='{key}']") is None:
            place = len(structure) - len(structure.findall("EventIndicator"))
            structure.insert(place, etree.Element("InitialUnknown", valueReference=key))
        return
    for tag in ("Outputs",) if is_known else ("Outputs", "InitialUnknowns"):
        unknowns = structure.find(tag)
        if unknowns is None:
            unknowns = etree.SubElement(structure, tag)
            structure[:] = sorted(structure, key=lambda one: _LISTS.index(str(one.tag)))
        if unknowns.find(f"Unknown[@index='{key}']") is None:
            etree.SubElement(unknowns, "Unknown", index=key)
            unknowns[:] = sorted(unknowns, key=lambda one: int(one.get("index", "0")))
