"""Units of measure as Modelica, FMUs and engineers write them, in SI base units.

pint defines each symbol. Their products are read here, since pint takes neither `m3` nor
`J/(kg.K)`, and since a unit inside an expression has to end somewhere.
"""

import json
import math
import re
import sys
from collections.abc import Callable
from dataclasses import astuple, dataclass, field, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fmu_units.cache import cached_folder, digest
from fmu_units.errors import ModelError

_BASES = {
    "kilogram": "kg",
    "meter": "m",
    "second": "s",
    "ampere": "A",
    "kelvin": "K",
    "mole": "mol",
    "candela": "cd",
    "radian": "rad",
}
_ATMOSPHERE = 101325.0
_PRESSURE = {"kg": 1, "m": -1, "s": -2}
_SPELLINGS = {
    "°C": "degC",
    "℃": "degC",
    "°F": "degF",
    "℉": "degF",
    "°K": "K",
    "°": "degree",
    "‰": "permille",
    "degRk": "degR",
    "rev": "revolution",
    "Ohm": "ohm",
    "Bar": "bar",
    "BAR": "bar",
    "PSI": "psi",
    "KW": "kW",
    "kw": "kW",
    "Kg": "kg",
    "KPa": "kPa",
    "kpa": "kPa",
    "RPM": "rpm",
}
_PRODUCTS = {"kgK": "kg.K", "Nm": "N.m", "Pas": "Pa.s", "gpm": "gallon/min", "tph": "t/h"}
_AMBIGUOUS = {
    "ton": "'ton' may be metric, short or long; write t, short_ton or long_ton",
    "tons": "'tons' may be metric, short or long; write t, short_ton or long_ton",
}
_SYMBOL = re.compile(
    r"(?:[°º˚] ?|deg )[CFK](?![A-Za-z])|[%‰℃℉°]|[A-Za-zµμΩÅ][A-Za-z_]*(?:(?<=H)2O)?"
)
_REFERENCE = re.compile(r" ?\((g|a|abs)\)| (g|a|abs)\b")
_POWER = re.compile(r"(?:\^|\*\*)\(([-+]?\d)\)|(?:\^|\*\*)?(-?\d|⁻?[¹²³⁴])(?!\d|\.\d)")
_JOIN = re.compile(r"\s*([/*·⋅])\s*|(\.)|\s*")
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴", "-1234")
_DEEPEST = 4


@dataclass(frozen=True)
class BaseUnit:
    """SI value = factor * value + offset."""

    exponents: dict[str, int] = field(default_factory=dict)
    factor: float = 1.0
    offset: float = 0.0


class UnusableUnit(Exception):
    """A unit that is known, but has no one meaning. The message says what to write."""


@cache
def _registry() -> Any:
    import pint

    # Parsing pint's definitions takes ten times as long as loading them from its cache.
    key = digest(pint.__version__, pint.__file__, sys.version)

    def fill(folder: Any) -> None:
        pint.UnitRegistry(cache_folder=folder)

    try:
        return pint.UnitRegistry(cache_folder=cached_folder("pint", key, fill))
    except (ModelError, OSError):
        return pint.UnitRegistry()


def tidy(value: float) -> float:
    """Drop the last bits' noise from a conversion, so that 3 ms is 0.003 s exactly."""
    short = float(f"{value:.12g}")
    return short if abs(short - value) <= 2e-15 * abs(value) else value


@cache
def _symbol(text: str) -> BaseUnit | None:
    name = re.sub(r"^(?:[°º˚] ?|deg )(?=[CFK]$)", "°", text)
    if name in _AMBIGUOUS:
        raise UnusableUnit(_AMBIGUOUS[name])
    if name in _PRODUCTS:
        return base_unit(_PRODUCTS[name])
    if len(name) > 3 and name[-1] in "gaGA":
        pressure = _symbol(name[:-1]) if len(name) < 12 else None
        if pressure and pressure.exponents == _PRESSURE and not pressure.offset:
            return replace(pressure, offset=_ATMOSPHERE * (name[-1] in "gG"))
    return _remembered(_SPELLINGS.get(name, name))


@cache
def _pint_version() -> str:
    return version("pint")


def _remembered(name: str) -> BaseUnit | None:
    """pint's answer, kept on disk: loading pint would take a third of a short run's time."""

    def fill(folder: Path) -> None:
        unit = _from_pint(name)
        (folder / "unit.json").write_text(json.dumps(unit and astuple(unit)))

    # Raise the number when `_from_pint` changes.
    key = digest("1", _pint_version(), name)
    try:
        found = json.loads((cached_folder("symbols", key, fill) / "unit.json").read_bytes())
    except (ModelError, OSError, ValueError):
        return _from_pint(name)
    return BaseUnit(*found) if found else None


def _from_pint(name: str) -> BaseUnit | None:
    import pint

    registry = _registry()
    try:
        unit = registry.Unit(registry.get_name(name))
        zero, one, two = (registry.Quantity(x, unit).to_base_units() for x in (0.0, 1.0, 2.0))
    except (pint.PintError, ValueError, OverflowError):
        return None
    powers = dict(one.unit_items())
    powers.pop("count", None)
    factor = one.magnitude - zero.magnitude
    linear = math.isclose(two.magnitude - one.magnitude, factor)
    if not linear or any(base not in _BASES or power % 1 for base, power in powers.items()):
        return None
    if zero.magnitude:  # the subtraction above lost digits
        factor = registry.Quantity(1.0, f"delta_{unit}").to_base_units().magnitude
    exponents = {symbol: int(powers[base]) for base, symbol in _BASES.items() if base in powers}
    return BaseUnit(exponents, tidy(factor), tidy(zero.magnitude))


def _product(left: BaseUnit, right: BaseUnit, power: int) -> BaseUnit:
    """Within a product, °C and barg are differences."""
    sums = {
        x: left.exponents.get(x, 0) + power * right.exponents.get(x, 0) for x in _BASES.values()
    }
    exponents = {base: exponent for base, exponent in sums.items() if exponent}
    try:
        scale = right.factor ** abs(power)
        return BaseUnit(exponents, left.factor * scale if power > 0 else left.factor / scale)
    except ArithmeticError:
        raise UnusableUnit("the unit is too large or too small to compute with") from None


class _Scanner:
    def __init__(self, text: str, is_name: Callable[[int], bool]) -> None:
        self.text = text
        self.is_name = is_name

    def product(self, start: int, depth: int = 0) -> tuple[BaseUnit, int] | None:
        per = re.compile(r"1?(?=/)").match(self.text, start)
        first = (BaseUnit(), per.end()) if per else self.factor(start, depth)
        if first is None:
            return None
        result, end = first
        power = 1
        while join := _JOIN.match(self.text, end):
            spaced = join.group() != join.group().strip()
            # `5 t/h` is a unit even where h is a parameter, but `5 t / h` then divides by it.
            following = (
                None if spaced and self.is_name(join.end()) else self.factor(join.end(), depth)
            )
            if following is None:
                break
            # What follows a division by a dot or a space stays below the line: W/m2.K.
            power = {"/": -1, "*": 1}.get(join.group(1), power)
            result, end = _product(result, following[0], power), following[1]
        return None if per and end == per.end() else (result, end)

    def factor(self, start: int, depth: int) -> tuple[BaseUnit, int] | None:
        if self.text.startswith("(", start) and depth < _DEEPEST:
            if self.is_name(start + 1) and self.text[start - 1 : start].isspace():
                return None
            inner = self.product(start + 1, depth + 1)
            if inner is None or not self.text.startswith(")", inner[1]):
                return None
            return self.raised(inner[0], inner[1] + 1)
        word = _SYMBOL.match(self.text, start)
        unit = _symbol(word.group()) if word else None
        if word is None or unit is None:
            return None
        end = word.end()
        if word.group() == "Nm" and self.text[end : end + 1] in ("3", "³"):
            raise UnusableUnit("normal cubic metres depend on the gas; give a mass instead")
        if unit.exponents == _PRESSURE and (reference := _REFERENCE.match(self.text, end)):
            gauge = "g" in reference.groups()
            unit, end = replace(unit, offset=_ATMOSPHERE * gauge), reference.end()
        return None if self.text.startswith("(", end) else self.raised(unit, end)

    def raised(self, unit: BaseUnit, start: int) -> tuple[BaseUnit, int]:
        power = _POWER.match(self.text, start)
        if power is None:
            return unit, start
        if power.group().startswith("-"):  # `8 bar-1 bar` is a subtraction
            word = _SYMBOL.match(self.text, power.end() + self.text.startswith(" ", power.end()))
            other = _symbol(word.group()) if word else None
            if other and other.exponents == unit.exponents:
                return unit, start
        exponent = int((power.group(1) or power.group(2)).translate(_SUPERSCRIPTS))
        return _product(BaseUnit(), unit, exponent), power.end()


def scan_unit(text: str, start: int, is_name: Callable[[int], bool]) -> tuple[BaseUnit, int] | None:
    """The longest unit at `start` and where it ends. `is_name` tells where a name stands."""
    return _Scanner(text, is_name).product(start)


def base_unit(text: str) -> BaseUnit | None:
    """The meaning of a unit string, or None if it is not one that we know."""
    text = text.strip()
    if text == "1":
        return BaseUnit()
    try:
        found = scan_unit(text, 0, lambda position: False)
    except UnusableUnit:
        return None
    return found[0] if found and found[1] == len(text) else None
