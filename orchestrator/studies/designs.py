"""Which cases a sweep runs. Each is made from its number, so a million take no room."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import parse_measure
from orchestrator.scenario import Scenario
from orchestrator.scenario.changes import plain
from orchestrator.scenario.shipped import shipped_folder
from orchestrator.studies.axes import MOST_CASES, Choices, Range
from orchestrator.studies.knobs import Knob, blaming
from orchestrator.tables import read_rows
from orchestrator.tables.headings import is_unit, split_heading
from orchestrator.tables.numbers import Numbers, split_quantity
from orchestrator.text import quoted, suggest

Case = dict[str, Any]
LABEL = "label"
_EMPTY = ("", "nan", "None", "<NA>")
_LARGEST_TABLE = 10**8


@dataclass(frozen=True)
class Design:
    kind: str
    knobs: Sequence[Knob]
    count: int
    case: Callable[[int], Case]
    recipe: object
    """With the kind, the names and the count, its text decides every case."""
    labels: Sequence[str] = ()

    def __post_init__(self) -> None:
        _require_count(self.count)

    def scattered(self) -> Iterator[int]:
        """Each case's number, in an order whose every beginning is a fair sample of a grid."""
        stride = round(0.618034 * self.count)
        while math.gcd(stride, self.count) > 1:
            stride += 1
        return (number * stride % self.count for number in range(self.count))


def _require_count(count: int) -> None:
    if not 1 <= count <= MOST_CASES:
        raise InputError(f"a sweep takes from 1 to {MOST_CASES:,} cases, but this has {count:,}")


def _listed(axes: Sequence[Range | Choices]) -> list[Choices]:
    for axis in axes:
        if isinstance(axis, Range):
            raise InputError(
                f"--vary {quoted(axis.knob.name)}: say how many values the range has, as in "
                "LOW..HIGH:5, or draw from it with --samples"
            )
    return [axis for axis in axes if isinstance(axis, Choices)]


def grid(axes: Sequence[Range | Choices]) -> Design:
    """Every combination. The last name changes fastest."""
    lists = _listed(axes)
    shape = [len(axis.values) for axis in lists]

    def case(number: int) -> Case:
        places = zip(lists, np.unravel_index(number, shape), strict=True)
        return {axis.knob.name: axis.values[int(place)] for axis, place in places}

    return Design("grid", [axis.knob for axis in lists], math.prod(shape), case, lists)


def one_at_a_time(scenario: Scenario, axes: Sequence[Range | Choices]) -> Design:
    """The scenario as it is, then each value that differs from the scenario's own."""
    cases: list[Case] = [{}]
    _require_count(sum(len(axis.values) for axis in _listed(axes)))
    for axis in _listed(axes):
        knob, own = axis.knob, axis.knob.value_in(scenario)
        cases += [{knob.name: x} for x in axis.values if own is None or knob.value_of(x) != own]
    knobs = [axis.knob for axis in axes]
    return Design("one-at-a-time", knobs, len(cases), cases.__getitem__, cases)


def latin_hypercube(axes: Sequence[Range | Choices], count: int, seed: int) -> Design:
    """Each of a range's `count` equal parts holds exactly one sample."""
    _require_count(count)
    if not 0 <= seed < 2**32:
        raise InputError(f"the seed must be a whole number from 0 to {2**32 - 1}, not {seed}")
    random = np.random.RandomState(seed)  # unlike Generator's, its stream is fixed for good
    parts = [(random.permutation(count) + random.random_sample(count)) / count for _ in axes]

    def value(axis: Range | Choices, part: float) -> Any:
        if isinstance(axis, Choices):
            return axis.values[int(part * len(axis.values))]
        if axis.is_whole:
            return math.floor(axis.low + part * (axis.high - axis.low + 1))
        return axis.given(axis.low + part * (axis.high - axis.low))

    def case(number: int) -> Case:
        pairs = zip(axes, parts, strict=True)
        return {axis.knob.name: value(axis, float(part[number])) for axis, part in pairs}

    return Design("latin-hypercube", [axis.knob for axis in axes], count, case, (axes, seed))


def table(scenario: Scenario, cases: Any, warn: Callable[[str], None]) -> Design:
    """From a file, a frame or a list of dicts. An empty cell leaves the scenario's own value."""
    if isinstance(cases, str | os.PathLike):
        rows = _read_cases(_find_table(cases), warn)
    else:
        records = cases.to_dict("records") if hasattr(cases, "to_dict") else cases
        records = list(records) if isinstance(records, Iterable) else [None]
        if not all(isinstance(row, Mapping) for row in records):
            raise InputError("`cases` takes a file's path, a frame or a list of dicts")
        rows = [(f"case {n}", dict(map(_named, row.items()))) for n, row in enumerate(records, 1)]
    knobs: dict[str, Knob] = {}
    labels, made = [], []
    for place, row in rows:
        filled = {name: plain(x) for name, x in row.items() if str(x) not in _EMPTY}
        labels.append(" ".join(str(filled.pop(LABEL, "")).split()))
        with blaming(place):
            for name in row:
                if name != LABEL and name not in knobs:
                    knobs[name] = Knob(scenario, name)
            for name, value in filled.items():
                knobs[name].value_of(value)
        made.append(filled)
    labels *= any(labels)
    return Design("table", [*knobs.values()], len(made), made.__getitem__, (made, labels), labels)


def _named(cell: tuple[object, Any]) -> tuple[str, Any]:
    """A frame's column may have its unit in its heading, as a file's may."""
    (name, unit), value = split_heading(str(cell[0]).strip()), cell[1]
    takes_unit = unit not in ("", "1", "-") and isinstance(value, Real) and str(value) not in _EMPTY
    return name, f"{value} {unit}" if takes_unit else value


def _find_table(name: str | os.PathLike[str]) -> Path:
    shipped = {path.stem: path for path in sorted((shipped_folder() / "cases").glob("*.csv"))}
    text = os.fspath(name)
    if os.path.isfile(text):  # noqa: PTH113 (unlike Path's, it takes any text)
        return Path(text)
    if text in shipped:
        return shipped[text]
    hint = suggest(text, shipped, "shipped tables")
    raise InputError(f"there is no file or shipped table of cases {quoted(text, 300)}. {hint}")


def _read_cases(path: Path, warn: Callable[[str], None]) -> list[tuple[str, Case]]:
    rows = [row for row in read_rows(path, _LARGEST_TABLE, warn) if not row[1][0].startswith("#")]
    if len(rows) < 2:
        raise InputError(f"{path}: a table of cases needs a row of names, and a row for each case")
    (line, headings), *rows = rows
    columns = [split_heading(heading.strip()) for heading in headings]
    names = [name for name, _ in columns if name]
    with blaming(f"{path}:{line}"):
        if repeated := [name for name in names if names.count(name) > 1]:
            raise BadValue(f"{quoted(repeated[0])} heads two columns")
        for _, unit in columns:
            parse_measure(unit or "1")
    numbers = Numbers(cell for _, cells in rows for cell in cells)
    cases = []
    for line, cells in rows:
        with blaming(f"{path}:{line}"):
            case = dict.fromkeys(names, "")
            for index, cell in enumerate(cell.strip() for cell in cells):
                name, unit = columns[index] if index < len(columns) else ("", "")
                if cell and not name:
                    raise BadValue(f"{quoted(cell)} stands in a column with no name")
                if cell:
                    case[name] = cell if name == LABEL else _cell(cell, unit, numbers)
            cases.append((f"{path}:{line}", case))
    return cases


def _cell(cell: str, unit: str, numbers: Numbers) -> str:
    if cell.lower() in ("true", "false"):
        return cell.lower()
    digits, rest = split_quantity(cell) or ("", "")
    if not digits or (rest and not is_unit(rest)):
        return cell
    unit = rest or ("" if unit in ("1", "-") else unit)
    return f"{numbers.value(digits):.15g} {unit}".strip()
