"""Any number of rows, cut down in one pass and in flat memory to few that keep every peak."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orchestrator.tables.grid import Floats

_CELLS_AT_ONCE = 40_000


@dataclass(frozen=True)
class Curve:
    """A value that is not finite is NaN, and leaves a gap."""

    times: Floats
    values: Floats
    mean: float
    """Over time, and of all rows."""

    @property
    def low(self) -> float:
        return float(np.fmin.reduce(self.values, initial=np.nan))

    @property
    def high(self) -> float:
        return float(np.fmax.reduce(self.values, initial=np.nan))


class Thinner:
    """Keeps the first and last row, and each column's extremes in each of `buckets` runs of rows.

    If that would save nothing, it keeps all rows. Column 0 is the time.
    """

    def __init__(self, rows: int, columns: int, buckets: int) -> None:
        self.size = -(-rows // buckets) if rows > 2 * buckets else 1
        shape = (2, -(-rows // self.size) * (self.size > 1), columns - 1)
        # The least of the values, then the least of their negatives.
        self._least, self._when = np.full(shape, np.inf), np.zeros(shape)
        self._whole = np.empty((rows * (self.size == 1), columns))
        self._area, self._covered = np.zeros((2, columns - 1))
        self._first = self._last = np.empty((0, columns))
        self._seen = 0

    def add(self, rows: Floats) -> None:
        rows = np.where(np.isfinite(rows), rows, np.nan)
        self._integrate(np.concatenate([self._last, rows]))
        self._first, self._last = self._first if self._seen else rows[:1].copy(), rows[-1:].copy()
        if self.size == 1:
            self._whole[self._seen : self._seen + len(rows)] = rows
        else:
            times, both = rows[:, 0], np.stack([rows[:, 1:], -rows[:, 1:]])
            both[np.isnan(both)] = np.inf
            for start in range(-(self._seen % self.size), len(rows), self.size):
                part = slice(max(start, 0), start + self.size)
                self._merge((self._seen + start) // self.size, times[part], both[:, part])
        self._seen += len(rows)

    def _merge(self, bucket: int, times: Floats, both: Floats) -> None:
        least = both.min(axis=1)
        better = least <= self._least[:, bucket]
        self._least[:, bucket][better] = least[better]
        self._when[:, bucket][better] = times[both.argmin(axis=1)][better]

    def _integrate(self, rows: Floats) -> None:
        steps, middles = np.diff(rows[:, 0]), rows[1:, 1:] / 2 + rows[:-1, 1:] / 2
        known = ~np.isnan(middles)
        self._area += (steps[:, None] * np.where(known, middles, 0)).sum(axis=0)
        self._covered += (steps[:, None] * known).sum(axis=0)

    def curves(self) -> Iterator[Curve]:
        filled = slice(-(-self._seen // self.size))
        for column, covered in enumerate(self._covered):
            times, values = self._whole[filled, 0], self._whole[filled, column + 1]
            if self.size > 1:
                low, high = self._least[:, filled, column]
                first, last, when = self._first, self._last, self._when[:, filled, column]
                times = np.concatenate([first[:, 0], last[:, 0], *when])
                values = np.concatenate([first[:, column + 1], last[:, column + 1], low, -high])
                times, places = np.unique(times, return_index=True)
                values = np.where(np.isfinite(values), values, np.nan)[places]
            mean = float(self._area[column] / covered) if covered else np.nan
            yield Curve(times, values, mean)


def thinned(times: Floats, values: Floats, buckets: int) -> Curve:
    thinner = Thinner(len(times), 2, buckets)
    for start in range(0, len(times), _CELLS_AT_ONCE):
        part = slice(start, start + _CELLS_AT_ONCE)
        thinner.add(np.column_stack([times[part], values[part]]))
    return next(thinner.curves())


def thin_file(path: Path, rows: int, names: Sequence[str], buckets: int) -> Thinner:
    """These columns of the first `rows` rows of a results file."""
    thinner = Thinner(rows, 1 + len(names), buckets)
    with path.open(encoding="utf-8", errors="replace") as file:
        places = {name: place for place, name in enumerate(next(csv.reader(file)))}
        columns = [0, *(places[name] for name in names)]
        at_once = max(1, _CELLS_AT_ONCE // len(columns))
        for done in range(0, rows, at_once):
            chunk = np.loadtxt(
                file,
                delimiter=",",
                quotechar='"',
                comments=None,
                usecols=columns,
                max_rows=min(at_once, rows - done),
                ndmin=2,
            )
            thinner.add(chunk)
    return thinner
