"""Numbers and tables for the terminal."""

import math
import re
from collections.abc import Sequence
from typing import Any

from orchestrator.expressions.customary import engineers_measure
from orchestrator.expressions.slot import Slot

_NEGLIGIBLE = 1e-10
"""The part of its nominal value below which an output is its solver's noise."""


def figure(value: Any, digits: int = 6) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, float):
        return value.hex() if isinstance(value, bytes) else str(value)
    if 10**digits - 0.5 <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


def duration(seconds: float) -> str:
    """Seconds, as in the files, with the same in hours or minutes beside them."""
    text = f"{figure(seconds)} s"
    for name, size in (("h", 3600), ("min", 60)):
        if abs(seconds) >= 2 * size:
            return f"{text} ({seconds / size:.3g} {name})"
    return text


def reading(slot: Slot, value: Any, digits: int = 4) -> str:
    """A variable's value in the unit that an engineer would expect."""
    slot = slot.as_shown()
    variable = slot.variable
    if value is None:
        return "no number"
    if variable.kind == "boolean":
        return figure(bool(value))
    if variable.choices:
        return next((name for name, n in variable.choices.items() if n == value), figure(value))
    if variable.causality == "output" and isinstance(value, float):
        value = 0.0 if abs(value) < _NEGLIGIBLE * abs(variable.nominal or 0.0) else value
    measure = engineers_measure(slot)
    if measure and math.isfinite(value):
        value = slot.express(value, measure)
    measure = measure or variable.measure
    name = {"1": "", "degC": "°C", "degF": "°F"}.get(measure.name, measure.name) if measure else ""
    return f"{figure(value, digits)} {name}".strip()


def columns(rows: Sequence[Sequence[str]], indent: int = 2) -> list[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    padded = (
        (cell.ljust(min(width, 64)) for cell, width in zip(row, widths, strict=True) if width)
        for row in cells
    )
    return [(" " * indent + "  ".join(row)).rstrip() for row in padded]


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)
