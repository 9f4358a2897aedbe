"""How the rows and events of a replay differ from those that were recorded."""

import math
from array import array
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orchestrator.results.sheet import read_cells
from orchestrator.unit import Kind, Variable

Columns = dict[str, NDArray[Any]]
"""Numbers as floats, and texts as objects."""


class Difference(NamedTuple):
    """None stands for a value, a row or an event that one side lacks."""

    time: float
    signal: str
    recorded: Any
    replayed: Any


class Deviation(NamedTuple):
    """One signal's replayed less recorded values."""

    signal: str
    unit: str
    first_time: float
    largest: float
    largest_time: float
    relative: float
    rms: float
    recorded_end: Any
    replayed_end: Any


def read_columns(path: Path, kinds: Mapping[str, Kind], may_be_torn: bool) -> Columns:
    """A cell that is missing or no number becomes NaN, and so differs from any result."""
    rows = read_cells(path, may_be_torn)
    names = next(rows, [])
    texts: dict[int, list[str]] = {
        index: [] for index, name in enumerate(names) if kinds.get(name) in ("string", "binary")
    }
    numbers, count, width = array("d"), 0, len(names)
    for cells in rows:
        count += 1
        if len(cells) != width:  # a cell too many spoils the last
            cells = cells[: width - 1] + [""] * max(width - len(cells), 1)
        for index, column in texts.items():
            column.append(cells[index].removeprefix("'"))
        numbers.extend(map(_number, cells))
    table = np.array(numbers).reshape(count, len(names))
    columns = {
        name: np.array(texts[index], dtype=object) if index in texts else table[:, index]
        for index, name in enumerate(names)
    }
    return {"time": np.full(count, np.nan)} | columns


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def frame_columns(frame: Any, kinds: Mapping[str, Kind]) -> Columns:
    return {
        name: frame[name].to_numpy(object if kind in ("string", "binary") else float)
        for name, kind in kinds.items()
    }


def rows_of(columns: Columns, chosen: Any) -> Columns:
    return {name: values[chosen] for name, values in columns.items()}


def _size(old: NDArray[Any], new: NDArray[Any], variable: Variable | None) -> float:
    """What a difference is relative to. The nominal value keeps noise about zero from counting."""
    peak = max(float(abs(x[np.isfinite(x)]).max(initial=0.0)) for x in (old, new))
    return max(peak, abs(variable.nominal or 0.0) if variable else 0.0)


def _differs(
    old: NDArray[Any], new: NDArray[Any], tolerance: float | None, variable: Variable | None
) -> NDArray[np.bool_]:
    """With no tolerance, even the sign of a zero counts."""
    if old.dtype == object or new.dtype == object:
        return np.array(old != new)
    if tolerance is None:
        return np.array((old != new) | (np.signbit(old) != np.signbit(new)))
    with np.errstate(invalid="ignore"):
        return np.array((old != new) & ~(abs(new - old) <= tolerance * _size(old, new, variable)))


def first_in_rows(
    old: Columns, new: Columns, variables: Mapping[str, Variable], tolerance: float | None
) -> Difference | None:
    """Row against row, so that the times must agree too."""
    count = min(len(old["time"]), len(new["time"]))
    found: list[tuple[int, Difference]] = []
    # Of signals that part at once, one that is no member of a port or a balance says most.
    for name in sorted(new | old, key=lambda name: name.count(".")) if count else ():
        if name not in old or name not in new:
            values = (side[name].item(0) if name in side else None for side in (old, new))
            found.append((0, Difference(new["time"].item(0), name, *values)))
        elif (
            at := _differs(old[name][:count], new[name][:count], tolerance, variables.get(name))
        ).any():
            row = int(at.argmax())
            values = (side[name].item(row) for side in (old, new))
            found.append((row, Difference(new["time"].item(row), name, *values)))
    if len(old["time"]) != len(new["time"]):
        was, now = (x["time"].item(count) if len(x["time"]) > count else None for x in (old, new))
        found.append((count, Difference(_earlier(was, now), "time", was, now)))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _earlier(*times: float | None) -> float:
    return min(time for time in times if time is not None)


def on_times(columns: Columns, times: NDArray[Any], variables: Mapping[str, Variable]) -> Columns:
    """The values at other times within their span: on straight lines, or held if discrete."""
    own = columns["time"]
    before = np.searchsorted(own, times, "right") - 1
    result = rows_of(columns, before)
    if (own[before] != times).any():
        for name, variable in variables.items():
            if name in columns and (variable.kind, variable.variability) == ("real", "continuous"):
                result[name] = np.interp(times, own, columns[name])
    return result | {"time": times}


def deviations(old: Columns, new: Columns, variables: Mapping[str, Variable]) -> list[Deviation]:
    """Of the signals and the span that both have, with the relatively largest first."""
    if not len(new["time"]):
        return []
    old = rows_of(old, (old["time"] >= new["time"][0]) & (old["time"] <= new["time"][-1]))
    times, found = old["time"], []
    for name, now in on_times(new, times, variables).items():
        was, variable = old.get(name), variables.get(name)
        if was is None or variable is None or not (differs := was != now).any():
            continue
        first = times.item(int(differs.argmax()))
        figures = math.nan, first, 1.0, math.nan
        if object not in (was.dtype, now.dtype):
            with np.errstate(invalid="ignore", over="ignore"):
                change = np.where(differs, now - was, 0.0)
                row, rms = int(abs(change).argmax()), float(np.sqrt(np.mean(change**2)))
            share = abs(change.item(row)) / (_size(was, now, variable) or 1.0)
            figures = (
                change.item(row),
                times.item(row),
                math.inf if math.isnan(share) else share,
                rms,
            )
        unit = variable.measure.name if variable.measure else ""
        found.append(Deviation(name, unit, first, *figures, was.item(-1), now.item(-1)))
    return sorted(found, key=lambda one: -one.relative)


def moved_events(old: Columns, new: Columns, slack: float) -> list[Difference]:
    """For each name, the first occurrence that has moved by more than `slack`, come or gone."""
    was, now = _times_by_name(old), _times_by_name(new)
    found = []
    for name in was | now:
        for before, after in zip_longest(was.get(name, ()), now.get(name, ())):
            if before is None or after is None or not abs(after - before) <= slack:
                found.append(Difference(_earlier(before, after), f"event '{name}'", before, after))
                break
    return sorted(found, key=lambda one: one.time)


def _times_by_name(events: Columns) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}
    for time, name in zip(events["time"].tolist(), events.get("name", ()), strict=False):
        times.setdefault(name, []).append(time)
    return times


def first_in_events(old: Columns, new: Columns, slack: float | None) -> Difference | None:
    """With no slack, their order and what they set count too."""
    if moved := moved_events(old, new, slack or 0.0):
        return moved[0]
    found = first_in_rows(old, new, {}, None) if slack is None else None
    return found and found._replace(signal=f"an event's {found.signal}")


def unequal_parts(old: Any, new: Any, place: str) -> Iterator[tuple[str, Any, Any]]:
    """The places in two JSON values at which they differ, with both values."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from unequal_parts(old.get(key), new.get(key), f"{place}.{key}".lstrip("."))
    elif isinstance(old, list) and isinstance(new, Sequence) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True), 1):
            yield from unequal_parts(pair[0], pair[1], f"{place}[{number}]")
    elif old != new:
        yield place, old, new
