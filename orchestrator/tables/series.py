"""A log's signals, each with its good samples, and several of them on common times."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from orchestrator.errors import InputError
from orchestrator.tables.grid import MOST_CELLS, Floats
from orchestrator.unit import Measure


@dataclass
class Series:
    name: str
    measure: Measure | None
    times: Floats
    """In seconds, never falling. A time that stands twice is a jump."""
    values: Floats
    faults: list[str] = field(default_factory=list)
    """Why it cannot be used. A column that nobody uses may have them."""
    warnings: list[str] = field(default_factory=list)
    is_text: bool = False


@dataclass
class Log:
    series: dict[str, Series]
    origin: datetime | None
    """The timestamp of 0 s, if the log has dates."""


def side_by_side(series: Sequence[Series]) -> tuple[Floats, list[Floats]]:
    """Every time that any of the series has, and their values then, or NaN."""
    first = series[0].times
    if all(x.times is first or np.array_equal(x.times, first) for x in series):
        return first, [x.values for x in series]
    jumps = np.unique(np.concatenate([x.times[1:][np.diff(x.times) == 0] for x in series]))
    times = np.sort(np.concatenate([np.unique(np.concatenate([x.times for x in series])), jumps]))
    if len(times) * len(series) > MOST_CELLS:
        raise InputError(
            f"{len(series):,} signals at {len(times):,} times are over the limit of "
            f"{MOST_CELLS:,} values in one table. Use fewer of them."
        )
    columns = []
    for one in series:
        values = np.full(len(times), np.nan)
        opens, closes = (
            np.diff(one.times, prepend=-np.inf) > 0,
            np.diff(one.times, append=np.inf) > 0,
        )
        values[np.searchsorted(times, one.times[opens])] = one.values[opens]
        values[np.searchsorted(times, one.times[closes], "right") - 1] = one.values[closes]
        columns.append(values)
    return times, columns


def on_common_times(series: Sequence[Series], linear: bool) -> tuple[Floats, list[Floats]]:
    """The same with the holes filled, so that none of them changes as a signal."""
    times, columns = side_by_side(series)
    for one, values in zip(series, columns, strict=True):
        holes = np.isnan(values)
        if linear:
            values[holes] = np.interp(times[holes], one.times, one.values)
        else:
            values[holes] = one.values[(np.searchsorted(one.times, times[holes]) - 1).clip(0)]
    return times, columns
