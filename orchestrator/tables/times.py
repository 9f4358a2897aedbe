"""A log's time column, from its cells to seconds that never fall."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import accumulate

import numpy as np

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import SECOND, TIME
from orchestrator.tables.dates import ORDERS, days_of
from orchestrator.tables.grid import Block, Floats, Integers
from orchestrator.tables.headings import log_measure
from orchestrator.tables.layout import Part
from orchestrator.tables.options import Options, Warn
from orchestrator.tables.stamps import Stamps, fields_of, read_stamps
from orchestrator.tables.values import Habits, ValueReader
from orchestrator.tables.zones import (
    DAY,
    MICRO,
    microseconds_between,
    moment,
    on_day_of,
    zone_offsets,
    zone_shown,
)
from orchestrator.text import quoted
from orchestrator.unit import Measure

_WHOLE_DAY = DAY * MICRO
_UNIX = (9e8, 4.2e9)
"""Seconds since 1970, from 1998 to 2103."""
_SERIAL = (36_000, 60_000)
"""A spreadsheet's days since 1899, from 1998 to 2064."""
_SERIAL_1970 = 25_569


@dataclass
class Axis:
    """Some rows of a table in the order of their times."""

    rows: Integers
    """Their places among themselves, as the file has them."""
    lines: Integers
    times: Floats | Integers
    """Seconds, or for timestamps microseconds since 1970."""
    first: datetime | None = None
    """The first timestamp, with its zone if that is known. A bare clock time is on `EPOCH`."""
    zone: tzinfo | None = None
    """By which the timestamps were made UTC, if they did not say so themselves."""
    is_dated: bool = False


def _as_headed(part: Part, options: Options) -> Options:
    """With what a heading such as `Date (dd/mm/yyyy)` or `Time UTC` says."""
    text = " ".join([part.time.name, *part.time.units]).lower()
    if not options.dates and (first := re.search(r"\b([dmy])\1*[-/.][dm]+[-/.][dy]+\b", text)):
        options = replace(options, dates=next(x for x in ORDERS if x[0] == first[1]))
    if not options.timezone and re.search(r"(?<![a-z])(utc|gmt)$", text):
        options = replace(options, timezone=UTC)
    return options


def _look_like_days(values: Floats) -> bool:
    """They are whole seconds of a day, and no round decimals."""
    in_seconds, in_decimals = (abs(values * x - np.rint(values * x)).max() for x in (DAY, 1e5))
    return bool(in_seconds < 0.01 < in_decimals)


class TimeReader:
    def __init__(self, part: Part, habits: Habits, options: Options, warn: Warn) -> None:
        self._part, self._options, self._warn = part, _as_headed(part, options), warn
        self._source = habits.source
        self._place = f"{habits.source}:{part.time.line}: column {quoted(part.time.name)}"
        self._numbers = None
        if part.time.kind == "number":
            self._numbers = ValueReader(part.time.name, self._stated_unit(), habits)
        self._blocks: list[Sequence[np.ndarray]] = []
        self._fields: set[str] = set()
        self._date = ""

    def _stated_unit(self) -> Measure | None:
        if self._options.time_unit or not self._part.time.units:
            return self._options.time_unit
        try:
            measures = [log_measure(text) for text in self._part.time.units]
        except BadValue as error:
            if self._part.time.units[0].upper() in ("UTC", "UNIX", "EPOCH"):
                return None
            raise InputError(f'{self._place}: {error} Set time_unit, such as "s".') from None
        if {(x.exponents, x.factor) for x in measures} != {(TIME, measures[0].factor)}:
            written = " and ".join(self._part.time.units)
            raise InputError(f'{self._place} is in {written}. Set time_unit, such as "s".')
        return measures[0]

    def read(self, block: Block) -> np.ndarray:
        """Keeps the times that are valid, and returns which those are."""
        part = self._part
        fields: Sequence[np.ndarray]
        if self._numbers:
            fields = [self._numbers.read(block.cells(part.time.index), block.lines)]
            valid = ~np.isnan(fields[0])
        else:
            cells = block.texts(part.time.index)
            if part.clock and "" in cells:  # a log sheet states the date only when it changes
                cells = list(accumulate(cells, lambda above, x: x or above, initial=self._date))[1:]
            stamps = read_stamps(cells)
            valid = stamps.valid & ((stamps.dates > 0) == (part.time.kind == "date"))
            if part.clock:
                clock = read_stamps(block.texts(part.clock.index))
                valid &= clock.valid & (clock.dates == 0)
                stamps = Stamps(valid, stamps.dates, stamps.clocks + clock.clocks, clock.offsets)
            first, self._date = cells[valid.argmax()], cells[-1]
            self._fields |= {"second"} if first.isdigit() else fields_of(first)
            fields = stamps[1:]
        self._blocks.append([x[valid] for x in (block.lines, *fields)])
        return valid

    def axes(self, selections: Sequence[Integers | slice]) -> list[Axis]:
        """One for each selection of the valid rows, since in long format each tag has its own."""
        lines, *fields = (np.concatenate(x) for x in zip(*self._blocks, strict=True))
        self._blocks.clear()
        offsets = None
        is_dated = self._part.time.kind == "date"
        if self._numbers:
            times = self._from_numbers(self._numbers, fields[0], lines)
            is_dated = times.dtype == np.int64
            if is_dated and fields[0][0] > _UNIX[0]:
                offsets = np.zeros(len(lines))
        else:
            dates, times, offsets = fields
            if is_dated:
                days = days_of(dates, times, lines, self._source, self._options, self._warn)
                times += days * _WHOLE_DAY
            elif self._counts_minutes(lines[0]):
                times //= 60
            if (unknown := np.isnan(offsets)).all():
                offsets = None
            elif unknown.any():
                row = (unknown != unknown[0]).argmax()
                raise InputError(
                    f"{self._source}:{lines[row]}: some timestamps state their time zone and some "
                    "do not. Write them all in one way."
                )
            elif len(set(offsets[:9])) > 2 + (offsets[:9] == 0).any():
                raise InputError(
                    f"{self._source}:{lines[0]}: the time zone changes from row to row. If these "
                    "are intervals, put spaces round the dash, as in 06:00 - 06:15."
                )
        return [
            self._axis(times[x], None if offsets is None else offsets[x], lines[x], is_dated)
            for x in selections
        ]

    def _from_numbers(self, reader: ValueReader, values: Floats, lines: Integers) -> np.ndarray:
        if reader.faults:
            raise InputError(*reader.faults)
        for warning in reader.warnings:
            self._warn(warning)
        low, high, unit = float(values.min()), float(values.max()), reader.measure
        if unit and unit.exponents != TIME:
            raise InputError(f"{self._place} is in {unit.name}, which is no unit of time")
        for factor in [unit.factor] if unit else [1, 1e-3, 1e-6, 1e-9]:
            if _UNIX[0] < low * factor and high * factor < _UNIX[1]:
                return np.rint(values * (factor * MICRO)).astype(np.int64)
        if _SERIAL[0] < low and high < _SERIAL[1]:
            is_date = re.search("(?i)dat[eu]|stamp", self._part.time.name)
            if unit.factor == DAY if unit else is_date:
                return np.rint((values - _SERIAL_1970) * DAY * 1000).astype(np.int64) * 1000
            if unit is None and (values % 1).any():
                raise InputError(
                    f"{self._source}:{lines[0]}: the time {values[0]:.10g} may be seconds or a "
                    'spreadsheet\'s date. Set time_unit = "s" or time_unit = "d".'
                )
        if unit is None and 0 < low < high < 1 and _look_like_days(values):
            self._warn(
                f"{self._source}:{lines[0]}: the times are read as seconds, but look like a "
                'spreadsheet\'s parts of a day. Set time_unit = "s" or time_unit = "d".'
            )
        factor = (unit or SECOND).factor
        if not math.isfinite(max(high, -low) * factor * 1e9):
            raise InputError(f"{self._source}:{lines[abs(values).argmax()]}: the time is too large")
        if factor == 1:
            return values
        seconds = values * factor
        short = np.round(seconds, 9)  # 3 ms is to be 0.003 s exactly
        return np.where(abs(short - seconds) <= 2e-15 * abs(seconds), short, seconds)

    def _counts_minutes(self, line: int) -> bool:
        """Whether 01:30 is a minute and a half."""
        stated = "".join(self._part.time.units).lower()
        if self._fields & {"second", "half", "prefix"} or stated.startswith("h"):
            return False
        if "fraction" in self._fields:
            return True
        if self._options.time_unit or stated.startswith("m"):
            return not self._options.time_unit or self._options.time_unit.factor == 60
        self._warn(
            f"{self._source}:{line}: the times are read as hours and minutes. time_unit = "
            '"h" confirms that, and time_unit = "min" makes them minutes and seconds.'
        )
        return False

    def _axis(
        self, times: np.ndarray, offsets: Floats | None, lines: Integers, is_dated: bool
    ) -> Axis:
        rows = np.arange(len(lines))
        is_clock = self._part.time.kind == "clock"
        steps = np.diff(times)
        if is_clock and times.max() <= _WHOLE_DAY:  # past midnight, a clock begins again
            turns = (steps <= -_WHOLE_DAY / 2).astype(int)
            if (steps < 0).sum() > (steps > 0).sum() and len(steps) > 1:
                turns = -(steps > _WHOLE_DAY / 2).astype(int)
            times[1:] += np.cumsum(turns) * _WHOLE_DAY
            steps += turns * _WHOLE_DAY
        if offsets is not None:
            steps = steps - np.diff(offsets) * MICRO
        if (steps < 0).sum() > (steps > 0).sum() - (steps.sum() < 0 and not is_dated):
            rows = rows[::-1]
        axis = Axis(rows, lines[rows], times[rows], is_dated=is_dated or is_clock)
        ahead = None if offsets is None else (offsets[rows] * MICRO).astype(np.int64)
        if is_dated and ahead is None:
            ahead = self._local_offsets(axis)
        if ahead is not None:
            axis.times = axis.times - ahead
        may_fall = np.zeros(len(rows) - 1, bool)
        if axis.zone and ahead is not None:  # a repeated hour that was sorted by the local time
            may_fall = np.diff(ahead) != 0
        order = self._order(axis, may_fall)
        if axis.is_dated:
            axis.first = moment(times[rows[order][0]])
            if ahead is not None and (offsets is not None or self._options.timezone):
                zone = timezone(timedelta(microseconds=int(ahead[order][0])))
                axis.first = axis.first.replace(tzinfo=zone)
        axis.rows, axis.lines, axis.times = rows[order], axis.lines[order], axis.times[order]
        return axis

    def _local_offsets(self, axis: Axis) -> Integers | None:
        wall = axis.times.astype(np.int64, copy=False)
        axis.zone = self._options.timezone
        if axis.zone is None and (shown := zone_shown(wall)):
            axis.zone, row = shown
            self._warn(
                f"{self._source}:{axis.lines[row]}: the step from {moment(wall[row - 1])} to "
                f"{moment(wall[row]):%H:%M:%S} is read as a clock change. Confirm that with the "
                f'local zone, such as timezone = "{axis.zone}", or deny it with timezone = "UTC".'
            )
        if axis.zone is None:
            return None
        return zone_offsets(wall, axis.zone, axis.lines, self._source, self._warn)

    def _order(self, axis: Axis, may_fall: np.ndarray) -> Integers | slice:
        falls = np.diff(axis.times) < 0
        if not falls.any():
            return slice(None)
        if not self._options.sort and (wrong := falls & ~may_fall).any():
            row = wrong.argmax()
            back = (axis.times[row] - axis.times[row + 1]) / (MICRO if axis.is_dated else 1)
            mend = "Mend it, or set sort = true if the rows are only out of order."
            if axis.is_dated and back <= 3600:
                mend += ' For a clock change, set timezone, such as "Europe/Berlin".'
            raise InputError(
                f"{self._source}:{axis.lines[row + 1]}: the time is out of order, by {back:g} s "
                f"against line {axis.lines[row]}. {mend}"
            )
        return np.argsort(axis.times, kind="stable")


def count_from_start(axes: Sequence[Axis], source: str, options: Options) -> datetime | None:
    """Turns all times into the run's seconds, and returns the timestamp of 0 s if there is one."""
    start = options.start
    earliest = min(axes, key=lambda axis: axis.times[0])
    origin, zero = earliest.first, earliest.times[0] if earliest.is_dated else 0
    if isinstance(start, datetime):
        if origin is None:
            raise InputError(
                f"{source}: the table has no timestamps, so `start` must be a length of time"
            )
        start = on_day_of(origin, start)
        zero += microseconds_between(origin, start, options.timezone or earliest.zone)
        origin = start
    elif start:
        zero += round(start * MICRO) if earliest.is_dated else start
        origin = origin and origin + timedelta(seconds=start)
    for axis in axes:
        axis.times = (axis.times - zero) / (MICRO if axis.is_dated else 1)
    return origin
