"""Each column's name and unit, from the rows of headings, groups and units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from orchestrator.tables.cells import (
    TIME_NAME,
    UNIT_NAME,
    VALUE_NAME,
    Kind,
    any_case,
    cell_at,
    has_numbers,
    is_row_of_units,
    is_time_unit,
    usual_kind,
)
from orchestrator.tables.grid import Row
from orchestrator.tables.headings import bare_unit, is_plainly_unit, is_unit, name_and_unit

_NO_UNIT = any_case(r"|units?|einheit|-+|n/?a|none|no\.|bool(?:ean)?|on/off|0/1")


@dataclass(frozen=True)
class Heading:
    index: int
    line: int
    name: str
    units: tuple[str, ...]
    """As written in the heading and below it."""
    kind: Kind


def _row_of_units(
    above: Sequence[Row], below: Sequence[Row], time_index: int, may_be_terse: bool
) -> Row | None:
    """Below the headings, a word that is no known unit is a fault. Above them, it is a title."""

    def label(row: Row) -> str:
        return bare_unit(cell_at(row, time_index)).rstrip(":")

    for row in below:
        is_terse = may_be_terse and not any(" " in x for x in row[1]) and not label(row)
        is_labelled = UNIT_NAME.fullmatch(label(row)) or is_time_unit(label(row))
        if (is_labelled or is_terse or is_row_of_units(row, time_index)) and not has_numbers(row):
            return row
    for row in above:
        units = [bare_unit(x) for i, x in enumerate(row[1][:100]) if x and i != time_index]
        is_plain = row is above[0] and all(map(is_unit, units)) and any(map(is_plainly_unit, units))
        if UNIT_NAME.fullmatch(label(row)) or (is_plain and not has_numbers(row)):
            return row
    return None


def _names_over(groups: Row, heading: Row, are_merged: bool) -> list[tuple[str, str]]:
    """Names and units. A name that is not enough by itself is put after that of its group."""
    counts = Counter(name_and_unit(cell)[0] for cell in heading[1])
    found, label = [], ""
    for index in range(max(len(heading[1]), len(groups[1]) * are_merged)):
        group, group_unit = name_and_unit(cell_at(groups, index))
        label = group or label  # a merged cell is saved in its first column alone
        name, unit = name_and_unit(cell_at(heading, index))
        if are_merged and not name:
            name, unit = group, group_unit
        elif label and name and (are_merged or counts[name] > 1) and not TIME_NAME.fullmatch(name):
            name = label if VALUE_NAME.fullmatch(name) else f"{label} {name}"
            unit = unit or group_unit
        found.append((name, unit))
    return found


def column_headings(
    heading: Row, above: Sequence[Row], below: Sequence[Row], time_index: int, body: Sequence[Row]
) -> list[Heading]:
    """`above` has the nearest row first."""

    def fills_holes(row: Row) -> bool:
        holes = (
            i for i, x in enumerate(row[1]) if x and not cell_at(heading, i) and i > time_index
        )
        return any(cell_at(body[0], index) for index in holes)

    may_be_terse = len(below) == 1 and not fills_holes(below[0])
    units = _row_of_units(above, below, time_index, may_be_terse)
    other = next((row for row in (*below, *above[:1]) if row is not units), (0, []))
    if other[0] > heading[0] and fills_holes(other):  # the time's heading stands among the groups
        names = _names_over(heading, other, True)
        names[time_index] = name_and_unit(cell_at(heading, time_index))
    else:
        names = _names_over(other, heading, False)
    width = 1 + max([time_index, *(index for index, pair in enumerate(names) if any(pair))])
    names += [("", "")] * (width - len(names))
    headings = []
    for index, (name, unit) in enumerate(names[:width]):
        under = bare_unit(cell_at(units, index)) if units else ""
        written = tuple(x for x in (unit, under) if not _NO_UNIT.fullmatch(x))
        if not written and "-" in (unit, under) and index != time_index:
            written = ("-",)
        line = units[0] if units and under else heading[0]
        headings.append(Heading(index, line, name, written, usual_kind(body, index)))
    return headings
