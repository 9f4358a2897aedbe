"""Workbooks and Parquet files, which store numbers and dates as such."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from fmu_units.measures import tidy
from orchestrator.errors import InputError
from orchestrator.tables.grid import BLOCK_CELLS, LARGEST_FILE, MOST_CELLS, Block, Cells, Grid, Row
from orchestrator.tables.headings import is_unit
from orchestrator.tables.numbers import stored_number
from orchestrator.text import quoted, suggest

_DAY_ZERO = datetime(1899, 12, 31)


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # these libraries raise whatever a damaged file leads them into
        raise InputError(
            f"{path}: this cannot be read as {kind}: {quoted(str(error))}. Save it again."
        ) from error


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    import openpyxl

    with _reading(path, "an xlsx workbook"), path.open("rb") as file:
        if sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()) > LARGEST_FILE:
            raise InputError(f"{path}: unpacked, it is over the limit of {LARGEST_FILE:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # of styles that it does not know
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        with closing(book):
            yield book


def sheets(path: Path, wanted: str | None) -> list[Grid]:
    with _workbook(path) as book:
        states = {sheet.title: sheet.sheet_state for sheet in book.worksheets}
    if wanted is None:
        names = [name for name, state in states.items() if state == "visible"]
    else:
        names = [name for name in states if name.casefold() == wanted.casefold()]
    if not names:
        hint = suggest(wanted or "", states, "sheets")
        raise InputError(f"{path}: there is no sheet {quoted(wanted or '')}. {hint}")
    return [_Sheet(path, name, len(states) > 1) for name in names]


class _Sheet(Grid):
    def __init__(self, path: Path, sheet: str, is_one_of_several: bool) -> None:
        self.source = f"{path}[{sheet}]" if is_one_of_several else str(path)
        self.sheet = sheet
        self._path = path

    def rows(self) -> Iterator[Row]:
        with _workbook(self._path) as book:
            sheet = book[self.sheet]
            sheet.reset_dimensions()  # some programs state a wrong size
            for line, row in enumerate(sheet.iter_rows(), 1):
                if any(cells := [_shown(cell) for cell in row]):
                    yield line, cells


def _shown(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float):
        style = cell.number_format
        if "%" in style and '%"' not in style and "\\%" not in style:  # 0.5 is shown as 50 %
            return f"{stored_number(tidy(100.0 * value))} %"
        return f"{_text(value)} {_unit_in(style)}".rstrip()
    if isinstance(value, datetime) and value.year == _DAY_ZERO.year + 1:  # a clock past midnight
        return f"{(value - _DAY_ZERO).days} days {value.time()}"
    return _text(value)


@lru_cache(maxsize=256)
def _unit_in(style: str) -> str:
    """Of a number format such as 0.0 "t/h"."""
    match = re.fullmatch(r'[#,.0]*[0#][\\ ]*" ?([^"]+)"', style)
    return match[1] if match and is_unit(match[1]) else ""


def _text(value: Any) -> str:
    if isinstance(value, float | Decimal):
        return stored_number(float(value))
    if isinstance(value, datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{stored_number(value.total_seconds())} s"
    return "" if value is None else str(value).strip()


class Parquet(Grid):
    """Its headings count as line 1, as they would in a CSV file."""

    def __init__(self, path: Path) -> None:
        import pandas
        from pyarrow import parquet

        self.source = str(path)
        with _reading(path, "a Parquet file"), path.open("rb") as file:
            size = parquet.read_metadata(file)
            if size.num_rows * size.num_columns > MOST_CELLS:
                raise InputError(f"{path}: it is over the limit of {MOST_CELLS:,} cells")
            frame = pandas.read_parquet(file)
            described = ((x.name, x.metadata or {}) for x in size.schema.to_arrow_schema())
            self.units = {name: x[b"unit"].decode() for name, x in described if b"unit" in x}
        if frame.columns.nlevels > 1:
            frame.columns = [" ".join(map(str, levels)).strip() for levels in frame.columns]
        if frame.index.names != [None] or frame.index.dtype.kind in "Mm":
            names = [name or "time" for name in frame.index.names]
            frame = frame.reset_index(names=names, allow_duplicates=True)
        self._frame = frame

    def rows(self) -> Iterator[Row]:
        kinds = self._frame.dtypes.items()
        yield 1, [f"{name} [s]" if x.kind == "m" else str(name).strip() for name, x in kinds]
        for lines, columns in self._blocks(2, 500):
            texts = [x if isinstance(x, list) else list(map(_text, x.tolist())) for x in columns]
            for line, *cells in zip(lines.tolist(), *texts, strict=True):
                if any(cells := ["" if cell == "nan" else cell for cell in cells]):
                    yield line, cells

    def blocks(self, first_line: int) -> Iterator[Block]:
        return self._blocks(first_line, BLOCK_CELLS // (1 + self._frame.shape[1]) + 1)

    def _blocks(self, first_line: int, size: int) -> Iterator[Block]:
        for start in range(first_line - 2, len(self._frame), size):
            part = self._frame.iloc[start : start + size]
            yield Block(np.arange(len(part)) + start + 2, [_cells(x) for _, x in part.items()])


def _cells(column: Any) -> Cells:
    kind = column.dtype.kind
    if kind in "fiubm":
        numbers = column.dt.total_seconds() if kind == "m" else column
        return np.array(numbers.to_numpy(float, na_value=np.nan))
    if kind != "M":
        return list(map(_text, column.astype(object).where(column.notna(), None)))
    wall = column.dt.tz_localize(None)
    texts: list[str] = np.datetime_as_string(wall.to_numpy(), "us").tolist()
    if column.dt.tz is None:
        return texts
    ahead = (wall - column.dt.tz_convert(None)).dt.total_seconds().fillna(0).astype(int) // 60
    zones = {x: f"{'-' if x < 0 else '+'}{abs(x) // 60:02}:{abs(x) % 60:02}" for x in set(ahead)}
    return [text + zones[minutes] for text, minutes in zip(texts, ahead.tolist(), strict=True)]
