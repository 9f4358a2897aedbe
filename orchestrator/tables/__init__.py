"""Tables and plant logs: one reader for their files, and their values as functions of time.

The reader is imported when it is first used, since most runs have no table.
"""

from collections.abc import Iterator
from pathlib import Path

from orchestrator.tables.grid import Row
from orchestrator.tables.options import Options, Warn
from orchestrator.tables.series import Log, Series
from orchestrator.tables.table import TimeTable

__all__ = ["Log", "Options", "Series", "TimeTable", "read_log", "read_rows"]


def read_log(path: Path, options: Options, warn: Warn) -> Log:
    """Raises InputError for what is wrong with the table. Each series lists its own faults."""
    from orchestrator.tables.log import log_in

    return log_in(path, options, warn)


def read_rows(path: Path, limit: int, warn: Warn) -> Iterator[Row]:
    """Of a table that is no log."""
    from orchestrator.tables.files import read_grid

    return read_grid(path, limit, warn).rows()
