"""One column's cells as numbers, block by block."""

import math
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fmu_units.measures import tidy
from orchestrator.expressions.errors import BadValue
from orchestrator.tables.grid import Cells, Floats, Integers
from orchestrator.tables.headings import is_unit, log_measure
from orchestrator.tables.numbers import marks_shown, readings, split_quantity, two_meanings
from orchestrator.text import quoted
from orchestrator.unit import Measure

_NOT_PLAIN = str.maketrans("", "", "0123456789.,eE+-\0")
_TWO_WAYS = re.compile(r"\0[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}(?=\0)")
_ACCOUNTANTS_NEGATIVE = re.compile(r"^\(([0-9][^()]*)\)$|^([0-9][0-9.,' ]*)-$")
_TRUTHS = dict.fromkeys(["true", "on", "yes", "open", "running", "wahr", "ein", "vrai"], 1.0)
_TRUTHS |= dict.fromkeys(["false", "off", "no", "closed", "stopped", "falsch", "aus", "faux"], 0.0)
_SAMPLE = 500
_DECIMAL = 'decimal = "." or decimal = ","'


@dataclass(frozen=True)
class Habits:
    """What the whole table shows of the way it writes numbers."""

    source: str
    separator: str
    decimal: str | None
    marks: Callable[[], set[str]]
    """Costly, since it may read all the file."""


class ValueReader:
    """A bad sample becomes NaN. The rest of what is wrong goes to `faults`."""

    def __init__(self, name: str, measure: Measure | None, habits: Habits) -> None:
        self.name = name
        self.measure = measure
        self.faults: list[str] = []
        self.warnings: list[str] = []
        self._habits = habits
        self._mark = habits.decimal
        self._sample: list[str] = []
        self._is_truth = False

    def read(self, cells: Cells, lines: Integers) -> Floats:
        if isinstance(cells, list):
            if not self._sample:
                self._learn(cells)
            values = self._plain(cells, lines)
            if values is None:
                known: dict[str, float] = {}
                for cell, line in zip(cells, lines.tolist(), strict=True):
                    if cell not in known:
                        known[cell] = self._value(cell.strip(), line)
                values = np.fromiter(map(known.__getitem__, cells), float, len(cells))
            cells = values
        return np.where(np.isfinite(cells), cells, np.nan)

    def _learn(self, cells: list[str]) -> None:
        self._sample = [x for x in map(str.strip, dict.fromkeys(cells)) if x][:_SAMPLE]
        quantities = list(filter(None, map(split_quantity, self._sample)))
        # `Off` among flows is a dead instrument, and no zero.
        self._is_truth = all(digits in ("0", "1") for digits, _ in quantities)
        suffixes = Counter(suffix for _, suffix in quantities if suffix and is_unit(suffix))
        if self.measure is None and 2 * suffixes.total() > len(quantities):
            self.measure = log_measure(suffixes.most_common(1)[0][0])

    def _plain(self, cells: list[str], lines: Integers) -> Floats | None:
        """All at once what `_value` would give, if every cell is a bare number."""
        joined = "\0".join(["", *cells, ""])
        marks = [mark for mark in ".," if mark in joined]
        if len(marks) > 1 or joined.translate(_NOT_PLAIN):
            return None
        if marks and marks[0] != self._mark:
            if self._habits.decimal:
                return None
            if doubtful := _TWO_WAYS.search(joined):
                line = lines[joined.count("\0", 0, doubtful.start())]
                if self._decimal_mark(doubtful[0][1:], line) != marks[0]:
                    return None
        with suppress(ValueError):
            return np.array(joined[1:-1].replace(",", ".").split("\0"), float)
        return None

    def _value(self, cell: str, line: int) -> float:
        quantity = split_quantity(_ACCOUNTANTS_NEGATIVE.sub(r"-\1\2", cell))
        if quantity is None:
            return _TRUTHS.get(cell.lower(), math.nan) if self._is_truth else math.nan
        digits, suffix = quantity
        possible = readings(digits)
        if self._habits.decimal or len(set(possible.values())) > 1:
            value = possible.get(self._decimal_mark(digits, line), math.nan)
        else:
            value = next(iter(possible.values()), math.nan)
        return self._converted(value, suffix) if suffix else value

    def _converted(self, value: float, unit: str) -> float:
        with suppress(BadValue):
            own, wanted = log_measure(unit), self.measure
            if wanted and own.exponents == wanted.exponents:
                return tidy((value * own.factor + (own.offset - wanted.offset)) / wanted.factor)
        return math.nan

    def _decimal_mark(self, digits: str, line: int) -> str:
        """For a number such as 1,800, which the mark makes a thousand times larger or smaller."""
        if self._mark is None:
            marks = marks_shown(self._sample) or self._habits.marks()
            self._mark = min(marks) if len(marks) == 1 else self._guess(digits, line, bool(marks))
        return self._mark

    def _guess(self, digits: str, line: int, has_both_marks: bool) -> str:
        habits = self._habits
        written, other = ".," if "." in digits else ",."
        doubt = f"{habits.source}:{line}: column {quoted(self.name)}: {two_meanings(digits)}."
        if habits.separator == "," and written == "." and not has_both_marks:
            return "."
        # A format that wrote 1.800 for a fraction would not write a bare 0 or 900 beside it.
        bare = [x for x in self._sample if x.lstrip("-").isdigit()]
        is_grouped = bare and any(written in x and x.endswith("0") for x in self._sample)
        if any(len(x.lstrip("-")) > 3 for x in bare):  # thousands are not grouped here
            mark = written
        elif is_grouped or habits.separator == ",":
            mark = other
        else:
            mark = "." if written == "." and habits.separator != ";" else ""
        if has_both_marks or not mark:
            self.faults.append(f"{doubt} Set {_DECIMAL}.")
            return written
        value = readings(digits)[mark]
        self.warnings.append(f'{doubt} It is read as {value:g}; decimal = "{mark}" confirms that.')
        return mark
