"""Modelica text as it is being written. Users' names and titles stay text in it."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

from orchestrator.errors import InputError
from orchestrator.unit import Value, Variable

NEVER = "1e300"
"""A time that is not reached. Modelica has no literal for infinity."""
_TYPES = {"real": "Real", "boolean": "Boolean", "integer": "Integer", "enumeration": "Integer"}


def one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f]", " ", text).split())


def identifier(name: str) -> str:
    """Any name, as a quoted identifier. The compiler takes the quotes off again in the FMU."""
    return "'" + re.sub(r"(['\\])", r"\\\1", name) + "'"


def string(text: str, exact: bool = False) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", text if exact else one_line(text)) + '"'


def literal(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | bytes):
        return string(str(value), exact=True)
    text = (
        NEVER if math.isinf(value) else repr(abs(value if isinstance(value, int) else float(value)))
    )
    return f"(-{text})" if value < 0 else text


def type_of(variable: Variable, name: str) -> str:
    if variable.kind not in _TYPES:
        raise InputError(
            f"'{name}' is a text, and a fused plant passes on only numbers and truths. "
            "Leave it out of the logic, the connections and `record`."
        )
    return _TYPES[variable.kind]


@dataclass
class Draft:
    public: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    equations: list[str] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)
    """Algorithm sections, each with its keyword."""
    _taken: set[str] = field(default_factory=set)
    _counts: Counter[str] = field(default_factory=Counter)

    def claim(self, name: str, suffix: str = "_") -> str:
        """A name for a variable of the FMU: the wanted one if it is free."""
        name = re.sub(r"[\x00-\x1f\x85\u2028\u2029]", " ", name)
        while name in self._taken:
            name, suffix = name + suffix, "_"
        self._taken.add(name)
        return name

    def declare(self, prefix: str, name: str, like: Variable, value: str, start: str = "") -> str:
        """A public variable under a claimed name. Returns its identifier."""
        attributes = [f"start = {start}"] if start else []
        if start and prefix.endswith("output"):
            attributes.append("fixed = true")
        if like.kind == "real":
            texts = {"unit": like.measure and like.measure.name, "displayUnit": like.display_unit}
            attributes += [f"{key} = {string(text)}" for key, text in texts.items() if text]
            attributes += [f"nominal = {literal(like.nominal)}"] if like.nominal else []
            if like.variability != "continuous" and prefix in ("input", "output"):
                prefix = f"discrete {prefix}"
        if prefix == "parameter" and like.kind != "boolean":
            limits = {"min": like.minimum, "max": like.maximum}
            number = float if like.kind == "real" else int
            attributes += [
                f"{key} = {literal(number(x))}" for key, x in limits.items() if math.isfinite(x)
            ]
        text = f"{prefix} {type_of(like, name)} {identifier(name)}"
        text += f"({', '.join(attributes)})" if attributes else ""
        text += f" = {value}" if value else ""
        text += f" {string(like.description)}" if like.description else ""
        self.public.append(text + (" annotation(absoluteValue = false);" if like.relative else ";"))
        return identifier(name)

    def fresh(self, stem: str) -> str:
        self._counts[stem] += 1
        return f"{stem}{self._counts[stem]}"

    def memory(self, stem: str, type_name: str, start: str) -> str:
        """A hidden variable that changes only at events."""
        name = self.fresh(stem)
        self.hidden.append(f"discrete {type_name} {name}(start = {start}, fixed = true);")
        return name

    def body(self) -> list[str]:
        def indented(lines: list[str]) -> list[str]:
            return [f"  {line}" for line in lines]

        return [
            *indented(self.public),
            "protected",
            *indented(self.hidden),
            "equation",
            *indented(self.equations),
            *self.sections,
        ]
