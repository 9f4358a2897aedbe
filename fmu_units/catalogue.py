"""The models that are shipped."""

import ast
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fmu_units.errors import ModelError
from fmu_units.spelling import nearest

_PACKAGE = Path(__file__).parent
# The wheel carries the library inside the package; a checkout has it beside.
LIBRARY_ROOT = _PACKAGE / "modelica_src"
if not LIBRARY_ROOT.is_dir():
    LIBRARY_ROOT = _PACKAGE.parent / "modelica_src"
_NOT_EQUIPMENT = {"Interfaces", "Internal", "Media", "Units", "Functions"}
_PYTHON_MODELS = {
    "ClosedCycleHeatPump": ("HeatPumps", "closed_cycle_heat_pump.py"),
    "ClosedCycleChiller": ("HeatPumps", "closed_cycle_chiller.py"),
}
# Every run asks for the list, so it is read off the files' headings without the compiler.
_HEADING = re.compile(r'^(?:model|block) (\w+)\s+"([^"]*)"', re.MULTILINE)


@dataclass(frozen=True)
class ShippedModel:
    name: str
    group: str
    description: str


def list_models() -> list[ShippedModel]:
    """Every shipped unit, by group and name."""
    return sorted(_shipped(), key=lambda model: (model.group, model.name))


def source_of(model: str | Path) -> Path:
    """The file of a shipped model's name, or of a path."""
    if isinstance(model, Path) or model.lower().endswith(".mo"):
        if not Path(model).exists():
            raise ModelError(f"{model}: there is no such file.")
        return Path(model).absolute()
    for shipped, path in _shipped().items():
        if shipped.name == model:
            return path
    meant = nearest(model, (shipped.name for shipped in _shipped()))
    mend = f"Did you mean '{meant}'?" if meant else "`steamcosim list` shows them."
    raise ModelError(f"there is no shipped model '{model}'. {mend}")


def python_docstring(source: Path) -> str:
    """What the last class in a shipped Python file says of itself."""
    classes = [one for one in ast.parse(source.read_bytes()).body if isinstance(one, ast.ClassDef)]
    return ast.get_docstring(classes[-1]) or ""


@cache
def _shipped() -> dict[ShippedModel, Path]:
    found = {}
    for path in (LIBRARY_ROOT / "SteamPlant").glob("*/*.mo"):
        if path.parent.name not in _NOT_EQUIPMENT:
            heading = _HEADING.search(path.read_text("utf-8"))
            if heading and heading[1] == path.stem:
                found[ShippedModel(path.stem, path.parent.name, heading[2])] = path
    for name, (group, file) in _PYTHON_MODELS.items():
        path = _PACKAGE / "python_models" / file
        if path.exists():
            summary = python_docstring(path).partition("\n")[0].rstrip(".")
            found[ShippedModel(name, group, summary)] = path
    return found
