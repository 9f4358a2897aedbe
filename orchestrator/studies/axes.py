"""The lists and ranges that users give for what a study varies."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.scenario import Scenario
from orchestrator.scenario.changes import plain
from orchestrator.studies.knobs import Knob, blaming, number_and_unit
from orchestrator.text import quoted

MOST_CASES = 10**7
_RANGE = re.compile(r"([^,]+?)\.\.([^,:]+)(?::\s*(\d{1,12})\s*)?")
_ITEM = re.compile(
    r"""(?:"[^"]*"|'[^']*'|\[(?:[^][]|\[[^][]*\])*\]|\((?:[^()]|\([^()]*\))*\)|[^,])+"""
)


@dataclass(frozen=True)
class Range:
    """Its numbers are in the knob's unit. They reach the scenario in the unit that was typed."""

    knob: Knob = field(repr=False)
    low: float
    high: float
    _typed: tuple[float, float, str]
    is_whole: bool

    def given(self, value: float, digits: int = 13) -> float | str:
        """The value as `--set` takes it."""
        low, high, unit = self._typed
        if self.is_whole:
            return round(value)
        part = (value - self.low) / (self.high - self.low)
        # A plain factor keeps the digits of a value far below the top of the range.
        is_scaled = self.high and math.isclose(low * self.high, high * self.low, rel_tol=1e-12)
        typed = value * high / self.high if is_scaled else low + part * (high - low)
        text = f"{min(max(typed, low), high):.{digits}g}"
        return f"{text} {unit}" if unit else float(text)

    def plainest(self, low: float, high: float) -> float:
        """The value near the middle of these that takes the fewest digits to type."""
        middle = (low + high) / 2
        rounded = (float(self.knob.value_of(self.given(middle, n))) for n in range(1, 14))
        return next((x for x in rounded if abs(x - middle) <= (high - low) / 10), middle)

    def steps(self, count: int) -> "Steps":
        return Steps(self, min(count, round(self.high - self.low) + 1) if self.is_whole else count)


@dataclass(frozen=True)
class Steps(Sequence[Any]):
    """Evenly spaced over a range. Each is made when it is asked for."""

    span: Range
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: Any) -> Any:
        span, place = self.span, range(self.length)[index]
        return span.given(span.low + (span.high - span.low) * place / (self.length - 1))


@dataclass(frozen=True)
class Choices:
    knob: Knob = field(repr=False)
    values: Sequence[Any]


def read_axes(scenario: Scenario, vary: Mapping[str, Any]) -> list[Range | Choices]:
    axes = []
    for name, given in named(vary).items():
        with blaming(f"--vary {quoted(name)}"):
            axes.append(read_axis(Knob(scenario, name), given))
    return axes


def read_ranges(scenario: Scenario, vary: Mapping[str, Any]) -> list[Range]:
    ranges = []
    for name, given in named(vary).items():
        with blaming(f"--vary {quoted(name)}"):
            ranges.append(_read_range(Knob(scenario, name), given))
    return ranges


def named(vary: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(vary, Mapping) or not all(isinstance(name, str) for name in vary):
        raise InputError('what is varied goes in a dict, such as {"tank.volume": "1..4 m3"}')
    return {name.strip(): given for name, given in vary.items()}


def read_axis(knob: Knob, given: Any) -> Range | Choices:
    """`A,B,C`, `LOW..HIGH`, `LOW..HIGH:COUNT` or a Python sequence."""
    is_text = knob.slot is not None and knob.slot.variable.kind == "string"
    if isinstance(given, str) and not is_text and (match := _RANGE.fullmatch(given)):
        whole = _range(knob, match[1], match[2])
        if match[3] is None:
            return whole
        if not 2 <= int(match[3]) <= MOST_CASES:
            raise BadValue(f"a range takes from 2 to {MOST_CASES:,} values, not {match[3]}")
        return Choices(knob, whole.steps(int(match[3])))
    if isinstance(given, str):
        values: list[Any] = _sharing_unit([item.strip() for item in _ITEM.findall(given)])
    elif isinstance(given, Iterable) and getattr(given, "ndim", None) != 0:
        values = list(given)
    else:
        values = [given]
    if not values:
        raise BadValue("there is no value. Write a list such as 2,3,4 or a range such as 2..4")
    values = [plain(value) for value in values]
    for value in values[:1000]:
        knob.value_of(value)
    return Choices(knob, values)


def _read_range(knob: Knob, given: Any) -> Range:
    """`LOW..HIGH`, or a Python pair."""
    if isinstance(given, list | tuple) and len(given) == 2:
        return _range(knob, *(str(plain(end)) for end in given))
    match = _RANGE.fullmatch(given) if isinstance(given, str) else None
    if not match or match[3]:
        raise BadValue(f"{quoted(str(given))} is no range. Write LOW..HIGH, such as 5..30 m3")
    return _range(knob, match[1], match[2])


def _sharing_unit(items: list[str]) -> list[str]:
    """In `2,3,4 m3` the one unit is meant for all."""
    parts = [number_and_unit(item) for item in items]
    if parts and parts[-1] and all(part and not part[1] for part in parts[:-1]):
        return [f"{item} {parts[-1][1]}".strip() for item in items[:-1]] + items[-1:]
    return items


def _range(knob: Knob, first: str, last: str) -> Range:
    if knob.slot is None or knob.slot.variable.kind not in ("real", "integer"):
        raise BadValue(f"'{knob.name}' is no single number, so it cannot take a range")
    ends = _sharing_unit([first.strip(), last.strip()])
    low, high = (float(knob.value_of(end)) for end in ends)
    if not low < high:
        raise BadValue(f"a range must rise, but this goes from {ends[0]} to {ends[1]}")
    if math.isinf(high - low):
        raise BadValue("the range is too wide to compute with")
    is_whole = knob.takes_whole_numbers()
    if is_whole and (low % 1 or high % 1):
        raise BadValue(f"'{knob.name}' takes whole numbers, and so must its range")
    start, end = map(number_and_unit, ends)
    if start and end and start[1] == end[1]:
        return Range(knob, low, high, (start[0], end[0], end[1]), is_whole)
    unit = knob.unit if knob.slot.measure and knob.unit != "1" else ""
    return Range(knob, low, high, (low, high, unit), is_whole)
