"""Where a log's headings, units and values stand, among its titles and notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from orchestrator.errors import InputError
from orchestrator.tables.cells import (
    LIKE_TIME,
    SUMMARY,
    TIME_NAME,
    any_case,
    cell_at,
    has_numbers,
    is_row_of_units,
    is_time_unit,
    kind_of_cell,
    usual_kind,
)
from orchestrator.tables.columns import Heading, column_headings
from orchestrator.tables.grid import Grid, Row
from orchestrator.tables.headings import (
    bare_unit,
    find_name,
    is_unit,
    name_and_unit,
    time_unit_in,
)
from orchestrator.tables.options import Options
from orchestrator.text import quoted, suggest

_DESCRIPTION = any_case(r"descri\w*|desc|text|comment|beschreibung|kommentar")
_PACKED_CLOCK = re.compile(r"[0-2][0-9](?:[0-5][0-9]){2}")
_PACKED_DATE = re.compile(r"(?:19|20)[0-9]{2}(?:0[1-9]|1[012])[0-3][0-9](?:[0-9]{4}|[0-9]{6})?")
SAMPLE_ROWS = 60
_MOST_HEADING_ROWS = 8
_EXAMPLE = "such as: time [s],steam [t/h]"


@dataclass(frozen=True)
class Header:
    row: Row
    headings: list[Heading]
    time: Heading
    body: list[Row]
    """The first rows of values."""


def _names_time(cell: str, index: int, options: Options) -> int:
    """2 for a heading that surely names the time, 1 for one that may, and else 0."""
    name, unit = name_and_unit(cell)
    if options.time:
        return 2 if find_name(options.time, [name]) or options.time == cell else 0
    if kind_of_cell(cell) != "text" or (is_unit(unit) and not is_time_unit(unit)):
        return 0
    if TIME_NAME.fullmatch(name) or (name == "T" and unit and is_unit(unit)):
        return 2
    is_like = LIKE_TIME.fullmatch(name) or time_unit_in(name)
    return int(index == 0 and bool(is_like or is_time_unit(unit)))


def _filled(row: Row) -> int:
    return len(row[1]) - row[1].count("")


def _may_be_heading(row: Row) -> bool:
    """Tags may be numbers, so only a date rules a row out."""
    kinds = set(map(kind_of_cell, row[1]))
    return "text" in kinds and len(row[1]) > 1 and not {"date", "clock"} & kinds


def _heading_of(above: Sequence[Row], index: int, dated: bool, options: Options) -> Row | None:
    """Among the rows above a time in this column, nearest first, the one with the headings."""
    named = [x for x in above if _names_time(cell_at(x, index), index, options) and _filled(x) > 1]
    for row in named[:-1]:  # `sec` below `Time` is its unit
        if not is_time_unit(bare_unit(row[1][index])) and not is_row_of_units(row, index):
            return row
    if named or not dated or options.time:
        return named[-1] if named else None
    rows = [x for x in above if _filled(x) > bool(cell_at(x, index))]
    rows = [x for x in rows if not _DESCRIPTION.fullmatch(cell_at(x, index))]
    rows = [x for x in rows if not is_row_of_units(x, index)] or rows[-1:]
    return max(rows, key=lambda x: (_filled(x), not has_numbers(x)), default=None)


def _find_start(rows: Sequence[Row], options: Options) -> tuple[Row, int, int] | None:
    """The row of headings, the place in `rows` of the first time, and its column."""
    candidates: list[int] = []
    for place, (_, cells) in enumerate(rows):
        above = [rows[i] for i in reversed(candidates) if i >= place - _MOST_HEADING_ROWS]
        found, below = [], rows[place : place + 9]
        for index, kind in enumerate(map(kind_of_cell, cells) if above else ()):
            if kind in ("empty", "text"):
                continue
            heading = _heading_of(above, index, kind != "number", options)
            if heading is None or usual_kind(below, index) != kind:
                continue
            rank = _names_time(cell_at(heading, index), index, options)
            if rank or not _has_true_heading(rows[place + 1 : place + 30], heading, options):
                found.append((-2 if kind == "date" else -rank, index, heading))
        if found:
            _, index, heading = _likeliest(found, below)
            return heading, place, index
        if _may_be_heading(rows[place]):
            candidates.append(place)
    return None


def _likeliest(found: Sequence[tuple[int, int, Row]], rows: Sequence[Row]) -> tuple[int, int, Row]:
    """Timestamps that were saved without their seconds yield to a column of seconds."""
    if any(kind_of_cell(rows[0][1][index]) == "date" for _, index, _ in found):
        return min(found, key=lambda x: (x[0], -len({cell_at(row, x[1]) for row in rows}), x[1]))
    return min(found)


def _has_true_heading(later: Sequence[Row], supposed: Row, options: Options) -> bool:
    """`Exported,2026-03-18` among the title rows has the true headings below it."""
    if len(later) > 1 and _may_be_heading(later[0]) and _filled(later[0]) >= _filled(supposed):
        return not has_numbers(later[0])
    return any(_is_heading_with_time(row, options) for row in later if row[1] != supposed[1])


def _is_heading_with_time(row: Row, options: Options) -> bool:
    is_text = all(kind_of_cell(cell) in ("text", "empty") for cell in row[1])
    return is_text and any(_names_time(x, i, options) == 2 for i, x in enumerate(row[1]))


def _no_layout(grid: Grid, options: Options) -> InputError:
    wide = [row for row in grid.top if sum(map(bool, row[1])) > 1]
    headings = [row for row in wide if kind_of_cell(row[1][0]) in ("text", "empty")]
    only_units = wide and wide[-1] in headings and is_row_of_units(wide[-1], 0)
    if len(grid.top) < 2 or (only_units and not has_numbers(wide[-1])):
        cause = "a table needs a row of headings and at least one of values"
        return InputError(f"{grid.source}: {cause}, {_EXAMPLE}")
    line, cells = (headings or wide or grid.top)[0]
    if not wide:
        cause = f"there is only one column. A table needs a time and a value, {_EXAMPLE}. If it "
        cause += "has them, set `separator`"
    elif not headings:
        cause = f"the values need a row of headings above them, {_EXAMPLE}"
    elif options.time and not any(_is_heading_with_time(row, options) for row in headings):
        hint = suggest(options.time, filter(None, cells), "headings")
        cause = f"there is no column {quoted(options.time)} for `time`. {hint}"
    elif _names_time(cells[0], 0, options) and kind_of_cell(cells[-1]) not in ("text", "empty"):
        cause = "the times run along a row. Transpose the table, so that they run down a column"
    elif named := [row for row in headings if _is_heading_with_time(row, options)]:
        line = named[0][0]
        cause = "no times stand below these headings. Write numbers, or like 2026-03-17 06:00:00"
    else:
        line, cells = max(headings, key=lambda row: (not has_numbers(row), _filled(row)))
        likely = max(filter(None, cells), key=lambda cell: bool(LIKE_TIME.fullmatch(cell)))
        cause = "no column holds timestamps or is headed as the time. Name it, as in "
        cause += f'time = "{name_and_unit(likely)[0][:100]}"'
    return InputError(f"{grid.source}:{line}: {cause}")


def find_header(grid: Grid, options: Options) -> Header:
    rows = [row for row in grid.top if not re.fullmatch(r"[-=_:+ ]{3,}", "".join(row[1]))]
    start = _find_start(rows, options)
    if start is None:
        raise _no_layout(grid, options)
    row, place, time_index = start
    at = rows.index(row)
    # A row of values whose time is bad must not pass for a part of the headings.
    place = next((i for i in range(at + 1, place) if _has_values(rows[i], time_index)), place)
    above, body = rows[:at][::-1][:_MOST_HEADING_ROWS], rows[place : place + SAMPLE_ROWS]
    headings = column_headings(row, above, rows[at + 1 : place], time_index, body)
    time = headings[time_index]
    if time.kind == "number" and not options.time_unit:
        time = headings[time_index] = _read_closely(time, body)
    return Header(row, headings, time, rows[place:])


def _read_closely(time: Heading, body: Sequence[Row]) -> Heading:
    """Numbers for times may be timestamps with no separators, or have their unit in their name."""
    if time.units and is_unit(time.units[0]):
        return time
    if unit := time_unit_in(time.name):
        return replace(time, units=(unit,))
    cells = [cell for row in body if kind_of_cell(cell := cell_at(row, time.index)) == "number"]
    if all(map(_PACKED_DATE.fullmatch, cells)):
        return replace(time, kind="date")
    if all(map(_PACKED_CLOCK.fullmatch, cells)) and any(cell[0] == "0" for cell in cells):
        return replace(time, kind="clock")
    return time


def _has_values(row: Row, time_index: int) -> bool:
    time = cell_at(row, time_index)
    return kind_of_cell(time) in ("date", "clock") or (
        has_numbers(row) and not SUMMARY.fullmatch(time)
    )
