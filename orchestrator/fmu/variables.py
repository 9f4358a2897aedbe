"""The variables of a modelDescription.xml, FMI 2.0 or 3.0, as scalars."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from orchestrator.fmu.model import BadFmu, Slot
from orchestrator.fmu.xml import Element, boolean, fault, integer, optional, required
from orchestrator.unit import Causality, Kind, Measure, Value, Variability, Variable

MAX_SCALARS = 1_000_000

_KINDS: dict[str, Kind] = {
    "Real": "real",
    "Float32": "real",
    "Float64": "real",
    "Integer": "integer",
    "Boolean": "boolean",
    "Enumeration": "enumeration",
    "String": "string",
    "Binary": "binary",
}
_KINDS.update({f"{sign}Int{bits}": "integer" for sign in ("", "U") for bits in (8, 16, 32, 64)})
_PARSERS: dict[Kind, Callable[[str], Value]] = {
    "real": float,
    "integer": integer,
    "enumeration": integer,
    "boolean": boolean,
    "string": str,
    "binary": bytes.fromhex,
}
_BLANKS: dict[Kind, Value] = {"real": 0.0, "boolean": False, "string": "", "binary": b""}
_CAUSALITIES: dict[str, Causality] = {
    "parameter": "parameter",
    "structuralParameter": "parameter",
    "calculatedParameter": "calculated",
    "input": "input",
    "output": "output",
}
_STEPWISE: tuple[Variability, ...] = ("constant", "fixed", "tunable", "discrete")
BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")


@dataclass(frozen=True)
class Declaration:
    """A variable as declared: a scalar or an array, under one name or with aliases."""

    key: int
    """How the model structure refers to it: by position in FMI 2, by reference in FMI 3."""
    names: Sequence[str]
    shape: tuple[int, ...]
    scalars: Sequence[tuple[Variable, Slot]]
    structural: bool
    is_size: bool
    resized: bool
    """Whether its value, if it is a size, or else its shape differs from the default."""
    exact: bool


class VariableReader:
    def __init__(self, root: Element, version: int, settings: Mapping[str, object]) -> None:
        self._version = version
        self._elements = root.findall("ModelVariables/*")
        self._measures = {
            unit.get("name", ""): _measure(unit) for unit in root.iterfind("UnitDefinitions/Unit")
        }
        self._types = {
            element.get("name"): self._typed(element)
            for element in root.iterfind("TypeDefinitions/*")
        }
        self._choices = {
            name: {
                item.get("name", ""): optional(item, "value", integer, number)
                for number, item in enumerate(typed.iterfind("Item"), 1)
            }
            for name, typed in self._types.items()
        }
        self._by_reference = {e.get("valueReference", "").strip(): e for e in self._elements}
        self._sizes = {
            dimension.get("valueReference", "").strip()
            for dimension in root.iterfind("ModelVariables/*/Dimension")
        }
        self._settings = settings
        self._scalar_count = 0

    def read(self) -> list[Declaration]:
        _check_count(len(self._elements))  # before the slow part
        return [
            self._declaration(position, element, typed)
            for position, element in enumerate(self._elements, 1)
            # Clocks, and the variables that tick with them, are the FMU's own affair.
            if (typed := self._typed(element)).tag in _KINDS and not element.get("clocks")
        ]

    def _typed(self, element: Element) -> Element:
        """The element that has the type's attributes."""
        if self._version == 3:
            return element
        return next((child for child in element if child.tag in _KINDS), element)

    def _declaration(self, position: int, element: Element, typed: Element) -> Declaration:
        variable = self._variable(element, typed)
        reference = required(element, "valueReference", integer) % 2**32
        storage = typed.tag
        if storage == "Enumeration":
            storage = "Integer" if self._version == 2 else "Int64"
        dimensions = [self._extents(dimension) for dimension in element.iterfind("Dimension")]
        usual_shape, shape = [d[0] for d in dimensions], [d[1] for d in dimensions]
        aliases = element.findall("Alias")
        size = math.prod(shape)
        names = [variable.name, *(required(alias, "name", str) for alias in aliases)]
        self._scalar_count += max(size, math.prod(usual_shape), *shape, *usual_shape) * len(names)
        _check_count(self._scalar_count)

        given = variable.causality in ("parameter", "input") or variable.variability == "constant"
        initial = element.get("initial", "exact" if given else "calculated")
        settable = initial != "calculated" or variable.causality == "input"
        usual = _starts(typed, variable, usual_shape) if settable else {}
        structural = element.get("causality") == "structuralParameter"
        is_size = structural and element.get("valueReference", "").strip() in self._sizes
        blank = _blank(variable) if settable else None
        scalars, resized = [], shape != usual_shape
        for offset, index in enumerate(_indices(shape)):
            suffix = f"[{','.join(map(str, index))}]" if index else ""
            start = usual.get(index, blank)
            if is_size:
                chosen = self._chosen(element, start)
                start, resized = chosen, resized or chosen != start
            scalar = replace(variable, name=variable.name + suffix, start=start)
            slot = Slot(storage, reference, offset, size)
            scalars.append((scalar, slot))
            scalars += [(_alias(scalar, alias, suffix), slot) for alias in aliases]
        key = position if self._version == 2 else reference
        is_exact = initial == "exact"
        return Declaration(key, names, (*shape,), scalars, structural, is_size, resized, is_exact)

    def _variable(self, element: Element, typed: Element) -> Variable:
        type_name = typed.get("declaredType")
        declared = self._types.get(type_name, typed)

        def inherited(name: str) -> str | None:
            return typed.get(name) or declared.get(name)

        def number(name: str) -> float | None:
            try:
                return float(inherited(name) or "")
            except ValueError:
                return None

        kind = _KINDS[typed.tag]
        causality = _CAUSALITIES.get(element.get("causality", ""), "local")
        unit, minimum, maximum = inherited("unit"), number("min"), number("max")
        return Variable(
            name=required(element, "name", str),
            kind=kind,
            causality=causality,
            variability=_variability(element, kind, causality),
            description=element.get("description", ""),
            measure=self._measures.get(unit, Measure(unit)) if unit else None,
            display_unit=inherited("displayUnit"),
            relative=boolean(inherited("relativeQuantity") or ""),
            minimum=-math.inf if minimum is None else minimum,
            maximum=math.inf if maximum is None else maximum,
            nominal=abs(number("nominal") or 0.0) or None,
            choices=self._choices.get(type_name, {}),
        )

    def _extents(self, dimension: Element) -> tuple[int, int]:
        """A dimension's default extent, and its extent under the settings."""
        reference = dimension.get("valueReference")
        source = dimension if reference is None else self._by_reference.get(reference.strip())
        if source is None:
            raise fault(dimension, f"no variable has the value reference {reference}")
        usual = chosen = required(source, "start", integer)
        if usual < 0:
            raise fault(source, "an array's size is negative")
        if source.get("causality") == "structuralParameter":
            name = source.get("name", "")
            value = self._chosen(source, usual)
            low = max(0, optional(source, "min", integer, 0))
            high = optional(source, "max", integer, MAX_SCALARS)
            if not isinstance(value, int | float) or not low <= value <= high or value % 1:
                raise BadFmu(
                    f"{name} = {value!r} cannot be an array's size. "
                    f"Give a whole number from {low} to {high}."
                )
            chosen = int(value)
        return usual, chosen

    def _chosen(self, size: Element, default: Value | None) -> Value | None:
        given = (self._settings.get(one.get("name", "")) for one in (size, *size.iterfind("Alias")))
        return next((value for value in given if isinstance(value, int | float)), default)


def _check_count(scalars: int) -> None:
    if scalars > MAX_SCALARS:
        raise BadFmu(
            f"it has more than {MAX_SCALARS:,} variables and array elements, which is the "
            "limit. Export it with smaller arrays or without its internal variables."
        )


def _measure(unit: Element) -> Measure:
    name, base = unit.get("name", ""), unit.find("BaseUnit")
    if base is None:
        return Measure(name)
    factor, offset = optional(base, "factor", float, 1.0), optional(base, "offset", float, 0.0)
    if not (factor and math.isfinite(factor + offset)):  # it converts nothing, so the name must do
        return Measure(name)
    return Measure(name, tuple(optional(base, x, integer, 0) for x in BASE_UNITS), factor, offset)


def _variability(element: Element, kind: Kind, causality: Causality) -> Variability:
    if element.get("causality") == "structuralParameter":
        return "fixed"  # a run's signals cannot come and go
    for variability in _STEPWISE:
        if variability == element.get("variability"):
            return variability
    if causality in ("parameter", "calculated"):
        return "fixed"
    return "continuous" if kind == "real" else "discrete"


def _indices(shape: Sequence[int]) -> list[tuple[int, ...]]:
    """In FMI's row-major order, counted from 1."""
    return list(itertools.product(*(range(1, extent + 1) for extent in shape)))


def _blank(variable: Variable) -> Value:
    return next(iter(variable.choices.values()), _BLANKS.get(variable.kind, 0))


def _starts(typed: Element, variable: Variable, shape: list[int]) -> dict[tuple[int, ...], Value]:
    parse = _PARSERS[variable.kind]
    if variable.kind in ("string", "binary"):
        values = [required(start, "value", parse) for start in typed.iterfind("Start")]
        values = values or [optional(typed, "start", parse, _blank(variable))]
    else:
        values = optional(typed, "start", lambda text: [parse(word) for word in text.split()], [])
    return dict(zip(_indices(shape), itertools.cycle(values)))


def _alias(variable: Variable, alias: Element, suffix: str) -> Variable:
    return replace(
        variable,
        name=required(alias, "name", str) + suffix,
        description=alias.get("description", variable.description),
        display_unit=alias.get("displayUnit", variable.display_unit),
    )
