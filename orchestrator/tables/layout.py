"""What each column of a log is for: times, values, their quality and units, or tags."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import ne

from orchestrator.errors import InputError
from orchestrator.tables.cells import LIKE_TIME, TIME_NAME, UNIT_NAME, VALUE_NAME, any_case, cell_at
from orchestrator.tables.columns import Heading
from orchestrator.tables.grid import Grid, Row
from orchestrator.tables.header import SAMPLE_ROWS, find_header
from orchestrator.tables.headings import bare_unit, is_unit
from orchestrator.tables.options import Options
from orchestrator.tables.quality import QUALITY_NAME, Judge, judge_of

_TAG = any_case(
    r"(?:tag|var(?:iable)?|signal|point|item|channel|sensor|param(?:eter)?|metric|series)"
    r"[ _]?(?:name|id|path)?|name|id|_field|messstelle|kanal|datenpunkt"
)
_LIKE_TAG = any_case(r"(?:data ?)?source|key|topic|(?:node|entity)[ _]?id|repère|bezeichnung")
_LIKE_VALUE = any_case(rf"(?:\w+ )?(?:{VALUE_NAME.pattern})|av(?:g|erage)|mean|state")
_UNIT = any_case(rf"(.*?)[ ._:-]*(?<![^\W_])(?:{UNIT_NAME.pattern})")


@dataclass
class Part:
    """Columns that share their times. Some exports give each signal a time column of its own."""

    time: Heading
    clock: Heading | None = None
    """The time of day, where `time` holds only the date."""
    values: list[Heading] = field(default_factory=list)


@dataclass
class Layout:
    first_line: int
    width: int
    parts: list[Part]
    tag: Heading | None = None
    """In long format, the column that names each row's signal."""
    qualities: dict[int, list[Judge]] = field(default_factory=dict)
    """For a column of values, the columns that call each good or bad."""
    units: dict[int, Heading] = field(default_factory=dict)


def find_layout(grid: Grid, options: Options) -> Layout:
    header = find_header(grid, options)
    body = header.body[:SAMPLE_ROWS]
    # After a comma, a number under no heading may be the half of one that was split.
    width = max(len(header.headings), 0 if grid.separator == "," else len(header.row[1]))
    layout = Layout(body[0][0], width, _parts(header.headings, header.time, body, options))
    for part in layout.parts:
        named = [x for x in part.values if QUALITY_NAME.fullmatch(x.name)]
        judges = [x for x in named if judge_of(x, header.body, False).is_understood]
        units = [x for x in part.values if _UNIT.fullmatch(x.name) and _names_units(x, body)]
        others = {x.index for x in judges + units}
        part.values = [x for x in part.values if x.index not in others]
        if len(layout.parts) == 1:
            layout.tag = _find_tag(part, header.body)
        if layout.tag:
            verdicts = [judge_of(x, header.body, True) for x in named if x not in part.values]
            layout.qualities = {x.index: verdicts for x in part.values}
        else:
            judges += [x for x in named if x not in judges and x.kind != "number"]
            judged = [x for x in part.values if x not in judges]
            for index, column in _companions(judges, QUALITY_NAME, judged).items():
                layout.qualities[index] = [judge_of(column, header.body, False)]
        layout.units |= _companions(units, _UNIT, part.values)
    if not any(part.values for part in layout.parts):
        place = f"{grid.source}:{header.row[0]}"
        raise InputError(f"{place}: the table has times, but no column of values")
    return layout


def _parts(
    headings: Sequence[Heading], first: Heading, body: Sequence[Row], options: Options
) -> list[Part]:
    def is_time(x: Heading) -> bool:
        if first.kind == "number":
            is_alike = re.sub(r"[\d._ ]+$", "", x.name) == stem and len(stem) > 1  # t1 is not
            return x.kind == "number" and is_alike
        return x.kind in ("date", "clock")

    def is_bare_date(x: Heading) -> bool:
        clocks = (re.search(r"[ T]([0-9]+:[0-9:.]*)", cell_at(row, x.index)) for row in body)
        return x.kind == "date" and not any(m and m[1].strip("0:.") for m in clocks)

    def part_at(time: Heading) -> Part:
        near = sorted(headings, key=lambda x: (abs(x.index - time.index), -x.index))
        if is_bare_date(time):
            return Part(time, next((x for x in near if x.kind == "clock"), None))
        day = next(filter(is_bare_date, near), None) if time.kind == "clock" else None
        return Part(day, time) if day else Part(time)

    stem = re.sub(r"[\d._ ]+$", "", first.name)
    named = (x for x in headings if x.name and x is not first and not is_time(x))
    values = {x.index for x in named if x.kind not in ("date", "clock")}
    parts = [part_at(first)]
    for heading in headings:
        last = parts[-1]
        if heading.index in values:
            last.values.append(heading)
        elif is_time(heading) and heading.index > first.index and heading is not last.clock:
            has_own = heading.index + 1 + is_bare_date(heading) in values
            is_named = LIKE_TIME.match(heading.name) or TIME_NAME.match(heading.name)
            if last.values and has_own and (is_named or not heading.name) and not options.time:
                parts.append(part_at(heading))
    return parts


def _names_units(column: Heading, body: Sequence[Row]) -> bool:
    """`Unit` may also be a part of the plant."""
    cells = {bare_unit(cell_at(row, column.index)) for row in body}
    return column.kind != "number" and any(is_unit(x) for x in cells if x not in ("A", "B"))


def _companions(
    columns: Sequence[Heading], named: re.Pattern[str], values: Sequence[Heading]
) -> dict[int, Heading]:
    """Each speaks of the column whose name it bears, else of the one before, or if alone of all."""
    found: dict[int, Heading] = {}
    for column in columns:
        prefix = named.sub(r"\1", column.name, count=1).casefold()
        meant = [x for x in values if prefix and x.name.casefold().startswith(prefix)]
        meant = sorted(meant, key=lambda x: len(x.name))[:1]
        if len(columns) == 1 and not prefix and (named is QUALITY_NAME or not values[1:]):
            meant = list(values)
        meant = meant or [x for x in values if x.index < column.index][-1:]
        found |= {x.index: column for x in meant}
    return found


def _find_tag(part: Part, body: Sequence[Row]) -> Heading | None:
    """In long format. The part is then left with the columns that hold each tag's values."""
    numbers = [x for x in part.values if x.kind == "number"]
    values = [x for x in part.values if VALUE_NAME.fullmatch(x.name)][:1]
    if not values and len(numbers) == 1 and _LIKE_VALUE.fullmatch(numbers[0].name):
        values = numbers
    texts = [x for x in part.values if x.kind == "text" and x not in values]
    leading = [x for x in texts if values and x.index < values[0].index]

    def names_in(column: Heading) -> list[str]:
        return [cell_at(row, column.index) for row in body]

    def numbers_rows(column: Heading) -> bool:
        return column.kind == "number" and len(set(names_in(column))) == len(body) > 2

    def tells_rows_apart(text: Heading) -> bool:
        """Several names share a time, or they take turns in front of the values."""
        times = [[cell_at(row, x.index) for x in (part.time, part.clock) if x] for row in body]
        names = names_in(text)
        at_first = {name for name, time in zip(names, times, strict=True) if time == times[0]}
        take_turns = text in leading and 3 * sum(map(ne, names, names[1:])) > 2 * len(names)
        return (len(at_first) > 1 or take_turns) and len(set(names)) < len(names) and all(names)

    tags = [x for x in part.values if _TAG.fullmatch(x.name) and (x.kind == "text" or values)]
    tags = sorted((x for x in tags if not numbers_rows(x)), key=lambda x: x.kind != "text")
    tags = tags or [x for x in leading if _LIKE_TAG.fullmatch(x.name)]
    if not (tags and values):
        candidates = tags or (texts if len(numbers) == 1 or values else [])
        tags = list(filter(tells_rows_apart, candidates))
    if tags:
        part.values = values or numbers
    return next(iter(tags), None)
