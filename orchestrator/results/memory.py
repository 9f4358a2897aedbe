"""Rows and events kept in memory."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orchestrator.results.folder import RunFolder
from orchestrator.results.recorder import EVENT_COLUMNS, Keep
from orchestrator.results.result import Loader
from orchestrator.unit import Kind

if TYPE_CHECKING:
    from pandas import DataFrame

# The last row and all before it. Snapshots share their past, and each can be returned to.
Chain = tuple[list[Any], "Chain"] | None


class MemoryStore:
    path: Path | None = None

    def __init__(self) -> None:
        self._columns: list[str] = []
        self._rows: Chain = None
        self._events: Chain = None

    def open(self, columns: dict[str, Kind], keep: Keep | None = None) -> None:
        self._columns = list(columns)

    def add_row(self, cells: list[Any]) -> None:
        self._rows = (cells, self._rows)

    def add_event(self, cells: list[Any]) -> None:
        self._events = (cells, self._events)

    def write_summary(self, summary: dict[str, Any]) -> None:
        """The result itself holds it."""

    def loaders(self) -> tuple[Loader, Loader]:
        rows = partial(_frame, self._rows, self._columns)
        return rows, partial(_frame, self._events, EVENT_COLUMNS)

    def save(self) -> tuple[Chain, Chain]:
        return self._rows, self._events

    def restore(self, state: tuple[Chain, Chain]) -> None:
        self._rows, self._events = state

    def close(self) -> None:
        """There is nothing to free."""


class LateFolder(MemoryStore):
    """A run folder that gets its rows when it is closed, since until then they may be undone."""

    def __init__(self, path: Path, overwrite: bool) -> None:
        super().__init__()
        self.path = path.absolute()
        self._folder = RunFolder(self.path, overwrite)

    def open(self, columns: dict[str, Kind], keep: Keep | None = None) -> None:
        super().open(columns)
        self._folder.open(columns, keep)

    def write_summary(self, summary: dict[str, Any]) -> None:
        self._folder.write_summary(summary)

    def close(self) -> None:
        with closing(self._folder):
            for cells in unchained(self._rows):
                self._folder.add_row(cells)
            for cells in unchained(self._events):
                self._folder.add_event(cells)


def unchained(chain: Chain) -> list[list[Any]]:
    rows = []
    while chain:
        row, chain = chain
        rows.append(row)
    return rows[::-1]


def _frame(chain: Chain, columns: Sequence[str], only: Sequence[str] | None = None) -> "DataFrame":
    import pandas

    return pandas.DataFrame(unchained(chain), columns=list(columns)).astype({"time": float})
