"""The reader of logs and schedules: from a file to its signals, with nothing misread in silence."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import defined
from orchestrator.tables.cells import SUMMARY, TIME_NAME, kind_of_cell
from orchestrator.tables.collecting import Collector
from orchestrator.tables.columns import Heading
from orchestrator.tables.files import open_grids
from orchestrator.tables.fmpy_arrays import with_arrays_spread
from orchestrator.tables.grid import Block, Grid, Integers, groups
from orchestrator.tables.headings import (
    bare_unit,
    find_name,
    log_measure,
    name_and_unit,
    same_unit,
    unit_in_name,
)
from orchestrator.tables.layout import Layout, Part, find_layout
from orchestrator.tables.numbers import marks_shown
from orchestrator.tables.options import BRIDGE, Options, Warn
from orchestrator.tables.series import Log
from orchestrator.tables.time_fields import with_time_fields_joined
from orchestrator.tables.times import Axis, TimeReader, count_from_start
from orchestrator.tables.values import Habits, ValueReader
from orchestrator.text import counted, listed, quoted, suggest
from orchestrator.unit import Measure

MOST_SIGNALS = 20_000


def log_in(path: Path, options: Options, warn: Warn) -> Log:
    grid, layout = _choose(open_grids(path, options, warn), options, warn)
    recorded = grid.units or _recorded_units(path)
    if time_unit := recorded.get(layout.parts[0].time.name):
        options = replace(options, time_unit=options.time_unit or defined(Measure(time_unit)))

    @cache
    def marks() -> set[str]:
        headings = [x for part in layout.parts for x in (part.time, *part.values)]
        for block in grid.blocks(layout.first_line):
            columns = (block.cells(x.index) for x in headings if x.kind == "number")
            cells = {cell for x in columns if isinstance(x, list) for cell in x}
            if found := marks_shown(x.strip() for x in cells if "." in x or "," in x):
                return found
        return set()

    habits = Habits(grid.source, grid.separator, options.decimal, marks)
    parts = [_PartReader(x, layout, habits, options, recorded, warn) for x in layout.parts]
    for block in grid.blocks(layout.first_line):
        _require_width(block, layout.width, grid)
        for part in parts:
            part.read(block)
    signals = [signal for part in parts for signal in part.signals()]
    if not signals:
        raise InputError(f"{grid.source}:{layout.first_line}: the table has no values")
    axes = list({id(axis): axis for _, axis in signals}.values())
    log = Log({}, count_from_start(axes, grid.source, options))
    for collector, axis in signals:
        series = collector.series(axis)
        if (first := log.series.setdefault(series.name, series)) is not series:
            first.faults.append(
                f"{grid.source}:{layout.parts[0].time.line}: two columns are named "
                f"{quoted(series.name)}. Give each a heading of its own."
            )
    for name in options.units:
        if find_name(name, log.series) is None:
            hint = suggest(name, log.series, "columns")
            raise InputError(
                f"{grid.source}: there is no column {quoted(name)} for `units`. {hint}"
            )
    return log


def _choose(grids: Sequence[Grid], options: Options, warn: Warn) -> tuple[Grid, Layout]:
    found, errors = [], []
    for grid in map(with_time_fields_joined, map(with_arrays_spread, grids)):
        try:
            found.append((grid, find_layout(grid, options)))
        except InputError as error:
            errors.append(error)
    if not found:
        raise InputError(*(problem for error in errors for problem in error.problems))
    if len(found) > 1:
        names = [grid.sheet for grid, _ in found]
        warn(
            f"{found[0][0].source}: the sheets {listed(map(quoted, names))} each hold a table, and "
            f'the first is read. sheet = "{names[0]}" confirms that.'
        )
    return found[0]


def _recorded_units(path: Path) -> dict[str, str]:
    """A run's results have their units in the summary beside them."""
    if path.stem == "results":
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            units = json.loads(path.with_name("summary.json").read_bytes())["units"]
            return {name: unit for name, unit in units.items() if isinstance(unit, str)}
    return {}


def _require_width(block: Block, width: int, grid: Grid) -> None:
    """A remark beside the table is harmless. A number shows that the cells have shifted."""
    for index in range(width, len(block.columns)) if grid.separator else ():
        for cell, rows in groups(block.texts(index)).items():
            if kind_of_cell(cell.strip()) == "number":
                raise InputError(
                    f"{grid.source}:{block.lines[rows[0]]}: the row has {index + 1} cells, but "
                    f"there are {width} headings. Give each column a heading, and put a number "
                    "with a comma in quotes."
                )
    if grid.separator == " ":
        for line, first, last in zip(block.lines, *map(block.texts, (0, width - 1)), strict=True):
            if not last and kind_of_cell(first) in ("number", "date", "clock"):
                raise InputError(
                    f"{grid.source}:{line}: the row has fewer cells than the {width} headings, and "
                    "spaces cannot show which are missing. Save it with commas or tabs."
                )


class _PartReader:
    """Reads a time column and the signals that go by it."""

    def __init__(
        self,
        part: Part,
        layout: Layout,
        habits: Habits,
        options: Options,
        recorded: Mapping[str, str],
        warn: Warn,
    ) -> None:
        self._part, self._layout, self._habits = part, layout, habits
        self._options, self._recorded, self._warn = options, recorded, warn
        self._times = TimeReader(part, habits, options, warn)
        self._collectors: dict[str, list[Collector]] = {}
        """By tag, which is empty in a table with a column for each signal."""
        self._rows: dict[str, list[Integers]] = {}
        self._units: dict[tuple[str, int], set[str]] = {}
        self._codes: dict[tuple[str, int], list[str]] = {}
        self._count = self._last_line = self._timeless = 0
        self._first_timeless = (0, "")

    def read(self, block: Block) -> None:
        valid = self._times.read(block)
        if not valid.all():
            self._note_timeless(block.taking(np.flatnonzero(~valid)))
            block = block.taking(np.flatnonzero(valid))
        if not len(block.lines):
            return
        if tag := self._layout.tag:
            by_tag = groups([x.strip() for x in block.texts(tag.index)])
            self._require_room(len(by_tag.keys() | self._collectors.keys()))
            for name, rows in by_tag.items():
                if not name:
                    place = f"{self._habits.source}:{block.lines[rows[0]]}"
                    raise InputError(f"{place}: the row has no {quoted(tag.name)}. Fill it in.")
                self._rows.setdefault(name, []).append(rows + self._count)
                self._collect(name, block.taking(rows))
        else:
            self._require_room(1)
            self._collect("", block)
        self._count += len(block.lines)
        self._last_line = int(block.lines[-1])

    def _note_timeless(self, block: Block) -> None:
        """Notes, totals and repeated headings are passed over. A sample with no time is not."""
        part = self._part
        times = [block.texts(x.index) for x in (part.time, part.clock) if x]
        values = [block.texts(x.index) for x in part.values]
        for row, line in enumerate(block.lines.tolist()):
            time = " ".join(cells[row] for cells in times).strip()
            cells = [column[row].strip() for column in values]
            if TIME_NAME.fullmatch(name_and_unit(times[0][row].strip())[0]) and any(cells):
                self._require_same_headings(cells, line)
            is_summary = any(SUMMARY.fullmatch(cell) for cell in (time, *cells))
            if not is_summary and any(kind_of_cell(cell) == "number" for cell in cells):
                self._timeless += 1
                if self._timeless == 1:
                    self._first_timeless = line, time

    def _require_same_headings(self, cells: Sequence[str], line: int) -> None:
        """Exports joined end to end are one table only if their columns agree."""
        for heading, cell in zip(self._part.values, cells, strict=True):
            name, unit = name_and_unit(cell)
            is_same = name.casefold() == heading.name.casefold() and unit in ("", *heading.units)
            if kind_of_cell(cell) == "text" and not is_same:
                raise InputError(
                    f"{self._habits.source}:{line}: another table begins here, with {quoted(cell)} "
                    f"in the place of {quoted(heading.name)}. Give each table a file of its own."
                )

    def _require_room(self, tags: int) -> None:
        if tags * len(self._part.values) > MOST_SIGNALS:
            raise InputError(
                f"{self._habits.source}: over the limit of {MOST_SIGNALS:,} signals. Export fewer."
            )

    def _collect(self, tag: str, block: Block) -> None:
        if tag not in self._collectors:
            self._collectors[tag] = [
                Collector(self._reader(x, tag, block), self._habits.source, self._options)
                for x in self._part.values
            ]
        for heading, collector in zip(self._part.values, self._collectors[tag], strict=True):
            known = self._units[tag, heading.index]
            if new := self._units_in(block, heading) - known:
                known |= new
                collector.reader.faults.append(
                    f"{self._habits.source}:{block.lines[0]}: below this line the unit of "
                    f"{quoted(collector.reader.name)} changes to {min(new)}. Export it in one unit."
                )
            collector.add(block, heading.index, self._condemned(block, heading))
            self._tell_of_codes(block, heading, collector.reader)

    def _units_in(self, block: Block, heading: Heading) -> set[str]:
        column = self._layout.units.get(heading.index)
        return {bare_unit(x) for x in set(block.texts(column.index))} - {""} if column else set()

    def _condemned(self, block: Block, heading: Heading) -> dict[int, str]:
        condemned: dict[int, str] = {}
        for judge in self._layout.qualities.get(heading.index, ()):
            for text, rows in groups([x.strip() for x in block.texts(judge.heading.index)]).items():
                if judge.condemns(text):
                    verdict = f"quality is {quoted(text)}"
                    condemned |= dict.fromkeys(rows.tolist(), verdict)
        return condemned

    def _tell_of_codes(self, block: Block, heading: Heading, reader: ValueReader) -> None:
        """One system's 0 is good, and another's bad. A change of code is all that can be told."""
        judges = self._layout.qualities.get(heading.index, ()) if self._layout.tag else ()
        for judge in () if any(x.is_understood for x in judges) else judges:
            known = self._codes.setdefault((reader.name, judge.heading.index), [])
            for code, rows in groups([x.strip() for x in block.texts(judge.heading.index)]).items():
                if len(known) < 2 and code not in known and not judge.condemns(code):
                    known.append(code)
                    reader.warnings += [
                        f"{self._habits.source}:{block.lines[rows[0]]}: the "
                        f"{quoted(judge.heading.name)} of {quoted(reader.name)} changes from "
                        f"{quoted(known[0])} to {quoted(code)}. Both are read as good; write Bad "
                        "for a code that is not."
                    ] * (len(known) - 1)

    def _reader(self, heading: Heading, tag: str, block: Block) -> ValueReader:
        name, written, line = heading.name, list(heading.units), heading.line
        self._units[tag, heading.index] = self._units_in(block, heading)
        written += sorted(self._units[tag, heading.index])
        if tag:
            name, unit = name_and_unit(tag)
            name += f".{heading.name}" if len(self._part.values) > 1 else ""
            written += [unit] if unit else []
            line = int(block.lines[0])
        written = [x for x in written if x != "-"] or written
        if not written and name not in self._recorded and (unit := unit_in_name(name)):
            written = [unit]
        reader = ValueReader(name, None, self._habits)
        if stated := [x for key, x in self._options.units.items() if find_name(key, [name])]:
            reader.measure = stated[0]
        elif self._recorded.get(name):
            reader.measure = defined(Measure(self._recorded[name]))
        elif written:
            place = f"{self._habits.source}:{line}: column {quoted(name)}"
            mend = f'Set its unit, as in units = {{ "{name}" = "kg/s" }}, or "1" for none.'
            try:
                reader.measure, *others = map(log_measure, written)
                if not all(same_unit(reader.measure, other) for other in others):
                    reader.faults.append(f"{place} is both in {' and in '.join(written)}. {mend}")
            except BadValue as error:
                reader.faults.append(
                    f"{place}: {str(error).rstrip('.')}. {mend}".replace("?.", "?")
                )
        return reader

    def signals(self) -> Iterator[tuple[Collector, Axis]]:
        self._tell_of_timeless()
        if not self._count:
            return
        rows = [np.concatenate(parts) for parts in self._rows.values()]
        axes = self._times.axes(rows or [slice(None)])
        for collectors, axis in zip(self._collectors.values(), axes, strict=True):
            for collector in collectors:
                yield collector, axis

    def _tell_of_timeless(self) -> None:
        if not self._timeless:
            return
        line, text = self._first_timeless
        cause = f"{quoted(text)} is no time" if text else "the row has no time"
        cause = f"{self._habits.source}:{line}: column {quoted(self._part.time.name)}: {cause}"
        is_footer = line > self._last_line > 0 and not re.match(r"\W*\d", text)
        if not is_footer and self._options.bad_samples != "bridge":
            raise InputError(f"{cause}. Mend the row, or set {BRIDGE} to leave such rows out.")
        self._warn(f"{cause}. {counted(self._timeless, 'such row')} left out.")
