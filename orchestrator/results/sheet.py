"""One CSV file of a run folder: written row by row, taken up again, and read back."""

import csv
import os
import zlib
from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from orchestrator.errors import InputError, SimulationError
from orchestrator.locking import try_lock
from orchestrator.results.result import Loader
from orchestrator.unit import Kind

if TYPE_CHECKING:
    from pandas import DataFrame

# A spreadsheet would run a cell that starts with one of these. The apostrophe keeps it text.
FORMULA_STARTS = tuple("=+-@'\t\r")


class Mark(NamedTuple):
    """How far a file had been written, and the checksum of that much."""

    size: int = 0
    crc: int = 0

    def extended(self, path: Path, size: int) -> "Mark":
        reached, crc = self
        with path.open("rb") as file:
            file.seek(reached)
            while block := file.read(max(min(size - reached, 1 << 20), 0)):
                reached, crc = reached + len(block), zlib.crc32(block, crc)
        return Mark(reached, crc)


class Sheet:
    def __init__(
        self, path: Path, columns: dict[str, Kind], files: ExitStack, mark: Mark | None
    ) -> None:
        """With `mark` the file exists, and is cut off there."""
        self._path = path.absolute()
        self._columns = columns
        self._texts = [i for i, kind in enumerate(columns.values()) if kind in ("string", "binary")]
        mode = "x" if mark is None else "a"
        self._file = files.enter_context(
            path.open(mode, 1, encoding="utf-8", errors="backslashreplace", newline="")
        )
        try_lock(self._file.fileno())
        self._mark = mark or Mark()
        self._file.truncate(self._mark.size)
        self._writer = csv.writer(self._file, lineterminator="\n")
        # With this line end, csv leaves a lone carriage return in a text unquoted.
        self._quoting = csv.writer(self._file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        if not self._mark.size:
            self._writer.writerow(columns)

    def add(self, cells: list[Any]) -> None:
        writer = self._writer
        if self._texts:
            cells = list(cells)
            for index in self._texts:
                text = cells[index]
                cells[index] = "'" + text if text.startswith(FORMULA_STARTS) else text
                writer = self._quoting if "\r" in text else writer
        try:
            writer.writerow(cells)
        except OSError as error:
            raise SimulationError(f"cannot write {self._path}: {error.strerror}") from error

    def mark(self) -> Mark:
        """The rows so far, which are now safe from a power cut too."""
        os.fsync(self._file.fileno())
        self._mark = self._mark.extended(self._path, self._path.stat().st_size)
        return self._mark

    def loader(self) -> Loader:
        return partial(_read_sheet, self._path, self._columns, _stamp(self._path))


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        return path.stat().st_mtime_ns, path.stat().st_size
    except OSError:
        return None


def _read_sheet(
    path: Path,
    columns: dict[str, Kind],
    stamp: tuple[int, int] | None,
    only: Sequence[str] | None = None,
) -> "DataFrame":
    import pandas

    if stamp is None or _stamp(path) != stamp:
        raise InputError(f"{path} has changed or gone since the run. Use its frames before that.")
    columns = {name: columns[name] for name in only or columns}
    texts = [name for name, kind in columns.items() if kind in ("string", "binary")]
    # Before 3.1, pandas' default reader is off by a bit now and then.
    is_old = tuple(map(int, pandas.__version__.split(".")[:2])) < (3, 1)
    options: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
    frame: DataFrame = pandas.read_csv(
        path,
        **options,
        usecols=list(only) if only else None,
        na_filter=False,
        dtype={name: "float64" for name, kind in columns.items() if kind == "real"},
        converters=dict.fromkeys(texts, lambda cell: cell.removeprefix("'")),
    )
    return frame


def require_unused(path: Path) -> None:
    """A run holds a lock on its sheets, which the system drops however the run ends."""
    with suppress(OSError), path.open("rb") as file:
        if not try_lock(file.fileno(), shared=True):
            raise InputError(
                f"a run is still writing to {path.parent}. Wait for it, or stop it first."
            )


def read_cells(path: Path, may_be_torn: bool = False) -> Generator[list[str], None, None]:
    """The header, then each row. With `may_be_torn`, a last line without its end is left out."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            lines = (line for line in file if line.endswith(("\n", "\r")) or not may_be_torn)
            yield from filter(None, csv.reader(lines))
    except (OSError, csv.Error) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot read {path}: {cause}. Restore it from a copy.") from error


def parsed(cell: str, kind: Kind) -> float | int | str:
    if kind in ("string", "binary"):
        return cell.removeprefix("'")
    return float(cell) if kind == "real" else int(cell)
