"""Which of a date's numbers is the day and which the month, told from all of a log's dates."""

from datetime import UTC, date, timedelta

import numpy as np

from orchestrator.errors import InputError
from orchestrator.tables.grid import Integers
from orchestrator.tables.options import Options, Warn
from orchestrator.tables.zones import DAY, MICRO

# How a date is written, which says which orders of its three numbers are possible.
YEAR_FIRST, DAY_FIRST, MONTH_FIRST, DOTTED, EITHER = range(1, 6)
ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
"""The places of the year, the month and the day."""
_EVIDENT = {YEAR_FIRST: "year-first", DAY_FIRST: "day-first", MONTH_FIRST: "month-first"}
_EPOCH = date(1970, 1, 1)
_NO_DAY = -(10**7)
_SUNDAY = 3


def _numbers(key: int) -> tuple[int, int, int]:
    return key // 10**8 % 10**4, key // 10**4 % 10**4, key % 10**4


def _day(key: int, order: str) -> int:
    year, month, day = (_numbers(key)[i] for i in ORDERS[_EVIDENT.get(key // 10**12, order)])
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return (date(year, month, day) - _EPOCH).days if 1800 < year < 3000 else _NO_DAY
    except ValueError:
        return _NO_DAY


def _spelled(day: int) -> str:
    when = _EPOCH + timedelta(int(day))
    return f"{when.day} {when:%B %Y}"


def days_of(
    dates: Integers, clocks: Integers, lines: Integers, source: str, options: Options, warn: Warn
) -> Integers:
    """Days since 1970."""
    keys, firsts, rows = np.unique(dates, return_index=True, return_inverse=True)
    orders = [options.dates] if options.dates else list(ORDERS)
    readings = {x: np.array([_day(key, x) for key in keys.tolist()]) for x in orders}
    possible = {order: days for order, days in readings.items() if (days != _NO_DAY).all()}
    if not possible:
        order = min(readings, key=lambda x: (readings[x] == _NO_DAY).sum())
        row = firsts[readings[order] == _NO_DAY].min()
        written = "/".join(map(str, _numbers(int(dates[row]))))
        way = _EVIDENT.get(int(dates[row]) // 10**12, order)
        raise InputError(
            f"{source}:{lines[row]}: there is no date {written}, read {way}. "
            "Mend the row, or check the option `dates`."
        )
    possible = _plausible(possible, keys)
    (order, days), *others = possible.items()
    if not others or np.array_equal(days, others[0][1]):
        return days[rows]
    other_days = others[0][1]
    if len(keys) == 1 and options.start is None and options.timezone in (None, UTC):
        # Within one day the order only bears on a clock change, and those come on Sundays.
        return (other_days if other_days[0] % 7 == _SUNDAY else days)[rows]
    row = firsts[days != other_days].min()
    doubt = (
        f"{source}:{lines[row]}: day and month are ambiguous: this may be "
        f"{_spelled(days[rows[row]])} or {_spelled(other_days[rows[row]])}."
    )
    unbroken = [x for x in possible if _longest_step(possible[x][rows], clocks) < DAY * MICRO / 2]
    if len(unbroken) != 1:
        raise InputError(f'{doubt} Set dates = "day-first" or dates = "month-first".')
    order = unbroken[0]
    warn(f'{doubt} Read {order}, the log has no break; dates = "{order}" confirms that.')
    return possible[order][rows]


def _plausible(possible: dict[str, Integers], keys: Integers) -> dict[str, Integers]:
    """A year of two digits stands at the end unless the log would then span far longer."""
    spans = {order: np.ptp(days) for order, days in possible.items()}
    if "year-first" in possible and len(possible) > 1:
        if all(100 * spans["year-first"] < x for order, x in spans.items() if order[0] != "y"):
            return {"year-first": possible["year-first"]}
        possible = {order: days for order, days in possible.items() if order != "year-first"}
    # No country writes the month first with dots.
    if "day-first" in possible and EITHER not in keys // 10**12:
        return {"day-first": possible["day-first"]}
    return possible


def _longest_step(days: Integers, clocks: Integers) -> int:
    return int(np.diff(np.sort(days * DAY * MICRO + clocks)).max(initial=0))
