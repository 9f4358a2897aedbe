"""A table's cells, whatever kind of file holds them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Row = tuple[int, list[str]]
"""A row's line in the file, and its cells."""
Cells = list[str] | Floats
"""A stretch of one column: its texts, or its numbers if the file stores them as such."""

LARGEST_FILE = 10**9
MOST_CELLS = 250_000_000
BLOCK_CELLS = 400_000
_TOP_ROWS = 400


class Block(NamedTuple):
    """Some rows, column by column. A long table is read in blocks to bound the memory."""

    lines: Integers
    columns: list[Cells]

    def cells(self, index: int) -> Cells:
        return self.columns[index] if index < len(self.columns) else [""] * len(self.lines)

    def texts(self, index: int) -> list[str]:
        cells = self.cells(index)
        return cells if isinstance(cells, list) else [f"{x:.15g}" for x in cells.tolist()]

    def taking(self, rows: Integers) -> "Block":
        chosen = rows.tolist()
        columns: list[Cells] = [
            [cells[row] for row in chosen] if isinstance(cells, list) else cells[rows]
            for cells in self.columns
        ]
        return Block(self.lines[rows], columns)


class Grid(ABC):
    source: str
    """The file, as messages name it."""
    separator = ""
    sheet = ""
    units: Mapping[str, str] = {}
    """Of the columns, if the file stores them apart from the headings."""

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Those that are not empty, with no space round their cells."""

    def comments(self) -> Iterator[Row]:
        """The lines that `rows` passes over, split as rows are."""
        return iter(())

    @cached_property
    def top(self) -> list[Row]:
        """Enough rows to tell the layout by."""
        return list(islice(self.rows(), _TOP_ROWS))

    def blocks(self, first_line: int) -> Iterator[Block]:
        return in_blocks(row for row in self.rows() if row[0] >= first_line)


class Rewritten(Grid):
    """Another grid, with each row's cells changed."""

    def __init__(self, grid: Grid, rewrite: Callable[[int, list[str]], list[str]]) -> None:
        self.source, self.separator, self.sheet = grid.source, grid.separator, grid.sheet
        self._grid, self._rewrite = grid, rewrite

    def rows(self) -> Iterator[Row]:
        return ((line, self._rewrite(line, cells)) for line, cells in self._grid.rows())


def in_blocks(rows: Iterable[Row]) -> Iterator[Block]:
    held: list[Row] = []
    width = 0
    for row in rows:
        held.append(row)
        width = max(width, len(row[1]))
        if width * len(held) >= BLOCK_CELLS:
            yield _block(held)
            held, width = [], 0
    if held:
        yield _block(held)


def _block(rows: Sequence[Row]) -> Block:
    columns = zip_longest(*(cells for _, cells in rows), fillvalue="")
    return Block(np.array([line for line, _ in rows], np.int64), [list(x) for x in columns])


def groups(cells: Sequence[str]) -> dict[str, Integers]:
    """The rows in which each text stands."""
    numbers = {text: number for number, text in enumerate(dict.fromkeys(cells))}
    if len(numbers) == 1:
        return {cells[0]: np.arange(len(cells))}
    codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
    parts = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(numbers, parts, strict=False))
