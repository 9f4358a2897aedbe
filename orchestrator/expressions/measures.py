"""Units of measure in a scenario: their dimensions, and the words for those."""

from collections.abc import Callable

from fmu_units.measures import UnusableUnit, scan_unit
from orchestrator.expressions.errors import BadValue
from orchestrator.text import quoted, suggest
from orchestrator.unit import Measure

_BASES = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")
Dimension = tuple[float, ...]
"""The exponents of kg, m, s, A, K, mol, cd and rad."""


def _exponents(kg: int = 0, m: int = 0, s: int = 0, K: int = 0, rad: int = 0) -> tuple[int, ...]:
    return (kg, m, s, 0, K, 0, 0, rad)


NUMBER = _exponents()
TIME = _exponents(s=1)
MASS = _exponents(kg=1)
MASS_FLOW = _exponents(kg=1, s=-1)
ENERGY = _exponents(kg=1, m=2, s=-2)
POWER = _exponents(kg=1, m=2, s=-3)
SPECIFIC_ENERGY = _exponents(m=2, s=-2)
PRESSURE = _exponents(kg=1, m=-1, s=-2)
TEMPERATURE = _exponents(K=1)
SECOND = Measure("s", TIME)
ONE = Measure("1", NUMBER)

_KINDS: dict[Dimension, str] = {
    NUMBER: "a plain number",
    TIME: "a time",
    MASS: "a mass",
    MASS_FLOW: "a mass flow",
    ENERGY: "an energy",
    POWER: "a power",
    SPECIFIC_ENERGY: "a specific energy",
    PRESSURE: "a pressure",
    TEMPERATURE: "a temperature",
    _exponents(m=1): "a length",
    _exponents(m=2): "an area",
    _exponents(m=3): "a volume",
    _exponents(m=3, s=-1): "a volume flow",
    _exponents(m=1, s=-1): "a speed",
    _exponents(s=-1): "a frequency",
    _exponents(s=-1, rad=1): "a speed of rotation",
    _exponents(rad=1): "an angle",
    _exponents(kg=1, m=-2): "a mass per area (as a pressure it is written kgf/cm2)",
    (1, 0, -3, -1, 0, 0, 0, 0): "in teslas per time (the tonne is written t)",
    (0, 0, 1, 1, 0, 0, 0, 0): "a charge in coulombs (Celsius is written °C or degC)",
    (-1, -2, 4, 2, 0, 0, 0, 0): "a capacitance in farads (Fahrenheit is written °F or degF)",
}
_COMMON = "bar barg mbar Pa kPa MPa psi psig K degC degF kg t lb s ms min h m cm mm L W kW MW kWh"
_COMMON += " J kJ MJ rpm Hz second minute hour"


def scan_measure(
    text: str, start: int, is_name: Callable[[int], bool] = lambda position: False
) -> tuple[Measure, int] | None:
    """The longest unit at `start` and where it ends. `is_name` tells where a name stands."""
    try:
        found = scan_unit(text, start, is_name)
    except UnusableUnit as error:
        raise BadValue(str(error)) from None
    if found is None:
        return None
    unit, end = found
    exponents = tuple(unit.exponents.get(base, 0) for base in _BASES)
    return Measure(text[start:end], exponents, unit.factor, unit.offset), end


def parse_measure(text: str) -> Measure:
    text = " ".join(text.split())
    if text in ("1", "-", "–"):
        return ONE
    found = scan_measure(text, 0) if len(text) <= 100 else None
    if found is None or found[1] < len(text):
        raise unknown_measure(text)
    return found[0]


def unknown_measure(text: str) -> BadValue:
    return BadValue(f"unknown unit {quoted(text)}. {suggest(text, _COMMON.split(), 'usual ones')}")


def defined(measure: Measure | None) -> Measure | None:
    """An FMU's own definition of a unit, or else what its name means, if anything."""
    if measure is None or measure.exponents is not None:
        return measure
    try:
        return parse_measure(measure.name)
    except BadValue:
        return None


def same_dimension(a: Dimension, b: Dimension) -> bool:
    """Radians count for nothing, except that Hz is not rad/s: users may mean a factor of 2π."""
    return a[:7] == b[:7] and (a[7] == b[7] or a[:7] != _exponents(s=-1)[:7])


def kind_of(dimension: Dimension) -> str:
    """`a pressure`, or failing such a word the base units."""
    if dimension in _KINDS:
        return _KINDS[dimension]
    powers = zip(_BASES, dimension, strict=True)
    return "in " + ".".join(f"{base}{'' if n == 1 else f'{n:g}'}" for base, n in powers if n)


def is_si(measure: Measure) -> bool:
    return measure.factor == 1 and not measure.offset
