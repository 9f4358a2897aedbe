"""A time that is spread over several columns: year to second, or a stamp and its milliseconds."""

import re
from collections.abc import Callable, Sequence
from itertools import islice, takewhile

from orchestrator.tables.cells import TIME_NAME, any_case, cell_at, has_numbers, kind_of_cell
from orchestrator.tables.grid import Grid, Rewritten, Row
from orchestrator.tables.headings import name_and_unit
from orchestrator.tables.stamps import fields_of

# For each field: its headings, and its largest value.
_FIELDS = {
    "year": (r"year|yyyy|jahr|année|año", 2999),
    "month": (r"month|monat|mois|mes", 12),
    "day": (r"day|tag|jour|día", 9999),
    "hour": (r"hour|hr|hh|stunde|heure|hora", 24),
    "minute": (r"minute|min|minuto", 59),
    "second": (r"second|sec|sekunde|seconde|segundo", 61),
    "ms": (r"(?-i:ms|MS)|msec|millitm|milliseconds?", 999),
}
_NAMES = any_case("|".join(f"(?P<{field}>{names})" for field, (names, _) in _FIELDS.items()))
_DATE, _CLOCK = ("year", "month", "day"), ("hour", "minute", "second")
_ROWS = 9

_Join = tuple[list[int], Callable[..., str]]
"""The columns, and what makes one text of their cells. It may raise ValueError."""


def with_time_fields_joined(grid: Grid) -> Grid:
    """The grid itself, unless it is such a file."""
    for place, (line, cells) in enumerate(grid.top):
        if len(cells) > 2 and any(map(_NAMES.fullmatch, cells)) and not has_numbers((line, cells)):
            first = next(i for i, cell in enumerate(cells) if _NAMES.fullmatch(cell))
            rest = (row for row in grid.top[place + 1 :] if _number(row, first) >= 0)
            if (body := list(islice(rest, _ROWS))) and (join := _find_join(cells, body)):
                return _joined(grid, line, *join)
            break
    return grid


def _number(row: Row, index: int) -> float:
    text = cell_at(row, index)
    return _value(text) if re.fullmatch(r"[0-9]+(?:[.,][0-9]+(?:e0)?)?", text) else -1


def _value(cell: str) -> float:
    return float(cell.replace(",", "."))


def _whole(cell: str) -> int:
    if not (value := _value(cell)).is_integer():
        raise ValueError(cell)
    return int(value)


def _find_join(headings: Sequence[str], body: Sequence[Row]) -> _Join | None:
    fields = {}
    for index, match in enumerate(map(_NAMES.fullmatch, headings)):
        if match and (field := match.lastgroup):
            numbers = [x for row in body if (x := _number(row, index)) >= 0]
            are_whole = field == "second" or all(x.is_integer() for x in numbers)
            if numbers and are_whole and max(numbers) <= _FIELDS[field][1]:
                fields[field] = index
    if any(heading.lower() == "max" for heading in headings):  # `min` is then no minute
        fields.pop("minute", None)
    stamps = dict(enumerate(map(fields_of, body[0][1])))
    if "second" in stamps.get(fields.get("ms", 0) - 1, ()):
        return [fields["ms"] - 1, fields["ms"]], _with_milliseconds
    clock = [fields[field] for field in takewhile(fields.__contains__, _CLOCK)]
    is_timed = any("hour" in x for x in stamps.values()) or any(
        TIME_NAME.fullmatch(name_and_unit(heading)[0]) and kind_of_cell(cell) == "number"
        for index, (heading, cell) in enumerate(zip(headings, body[0][1], strict=False))
        if index not in fields.values()
    )
    dates = [index for index, x in stamps.items() if "a" in x]
    if not dates and fields.keys() >= {*_DATE}:
        return [*(fields[field] for field in _DATE), *clock * (not is_timed)], _from_year
    if is_timed or not clock:
        return None
    if dates:
        return [dates[0], *clock], lambda date, *rest: f"{date} {_clock(*rest)}"
    if "day" in fields:
        return [fields["day"], *clock], lambda day, *rest: f"{_whole(day)} days {_clock(*rest)}"
    return (clock, _clock) if len(clock) > 1 else None


def _clock(hour: str, minute: str = "0", second: str = "0") -> str:
    return f"{_whole(hour):02}:{_whole(minute):02}:{_value(second):09.6f}"


def _from_year(year: str, month: str, day: str, *clock: str) -> str:
    date = f"{_whole(year) % 100 + 2000 if len(year) < 3 else _whole(year)}"
    date += f"-{_whole(month):02}-{_whole(day):02}"
    return f"{date} {_clock(*clock)}" if clock else date


def _with_milliseconds(stamp: str, milliseconds: str) -> str:
    if not 0 <= (count := _whole(milliseconds)) < 1000:
        raise ValueError(milliseconds)
    return re.sub(r"(:[0-9]+:[0-9]{2})(?![.,][0-9])", rf"\g<1>.{count:03}", stamp, count=1)


def _joined(grid: Grid, first_line: int, columns: list[int], join: Callable[..., str]) -> Grid:
    def rewrite(line: int, cells: list[str]) -> list[str]:
        if line < first_line:
            return cells
        parts = [cell_at((line, cells), index) for index in columns]
        try:
            text = join(*parts)
        except ValueError:  # a heading, a note, or a bad time, which is reported later
            is_heading = all(kind_of_cell(part) == "text" for part in parts)
            text = "time" if is_heading else " ".join(parts).strip()
        return [
            text if index == columns[0] else cell
            for index, cell in enumerate(cells)
            if index not in columns[1:]
        ]

    return Rewritten(grid, rewrite)
