"""What a cell or a row holds, and the words by which headings are known."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from orchestrator.expressions.measures import TIME
from orchestrator.tables.grid import Row
from orchestrator.tables.headings import (
    bare_unit,
    is_unit,
    log_measure,
)
from orchestrator.tables.numbers import split_quantity
from orchestrator.tables.stamps import fields_of

Kind = Literal["empty", "number", "date", "clock", "text"]


def any_case(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


TIME_NAME = any_case(
    r"(?-i:t)|ts|t_?stamp|_time"
    r"|(?:(?:date|local|utc|unix|epoch|sim\w*|elapsed|rel\w*|log|sample)[ _/.&-]*)?"
    r"time(?:[ _]?stamp)?(?:[ _](?:utc|local|m?s|sec|min|h))?|date|datum|elapsed|epoch|(?:uhr)?zeit"
    r"|zeitstempel|temps|heure|horodatage|tiempo|tempo|fecha|hora|tijd|tid|czas|aika|время|时间|時間"
    r"|時刻|sec(?:ond)?s?|minutes?|hours?"
)
LIKE_TIME = any_case(r".*(?:time(?! ?zone)|zeit|elapsed).*")
UNIT_NAME = any_case(r"(?:eng(?:ineering)?[ ._]*)?units?|uom|eu|einheit|unité|unidad")
SUMMARY = any_case(
    r"(?:(?:grand |sub)?totals?|sum(?:me)?|av(?:g|erage)|mean|mittel(?:wert)?|min(?:imum)?"
    r"|max(?:imum)?|low|high|count|std\.? ?dev\w*|gesamt)[.:]?"
)
VALUE_NAME = any_case(
    r"_?val(?:ue)?|var ?value|reading|pv|(?:mess)?wert|valeur|mesure|valore?|waarde|verdi"
)


@lru_cache(maxsize=4096)
def kind_of_cell(cell: str) -> Kind:
    if fields := fields_of(cell):
        return "date" if "a" in fields else "clock"
    quantity = split_quantity(cell)
    if quantity and (not quantity[1] or (quantity[1][0] != "/" and is_unit(quantity[1]))):
        return "number"
    return "text" if cell else "empty"


def cell_at(row: Row, index: int) -> str:
    return row[1][index] if index < len(row[1]) else ""


def usual_kind(rows: Sequence[Row], index: int) -> Kind:
    kinds = [kind_of_cell(cell) for row in rows if (cell := cell_at(row, index))]
    return max(dict.fromkeys(kinds), key=kinds.count) if kinds else "empty"


def is_time_unit(text: str) -> bool:
    return is_unit(text) and log_measure(text).exponents == TIME


def is_row_of_units(row: Row, time_index: int) -> bool:
    cells = [bare_unit(x) for i, x in enumerate(row[1][:100]) if x and i != time_index]
    return bool(cells) and 2 * sum(map(is_unit, cells)) >= len(cells)


def has_numbers(row: Row) -> bool:
    """In a row of units, 1 is the unit of a plain number."""
    return any(kind_of_cell(cell) == "number" and cell != "1" for cell in row[1])
