"""The fields of timestamps. Cells that differ only in their digits are parsed as one."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from orchestrator.tables.dates import DAY_FIRST, DOTTED, EITHER, MONTH_FIRST, YEAR_FIRST
from orchestrator.tables.grid import Floats, Integers, groups
from orchestrator.tables.numbers import plain
from orchestrator.tables.zones import DAY, MICRO

_MONTHS = (
    "jan|ene|gen|jän",
    "feb|fév|fev",
    "mar|mär|mrz|mrt",
    "apr|avr|abr",
    "may|mai|mag|mei|maj",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|déc|dic|des",
)
_NAME = r"[^\W\d_]{3,10}"
_CLOCK = r"""
    (?:(?P<prefix>오전|오후|[上下]午|午[前後])\ ?)?
    (?P<hour>0{1,5}) (?:[:h]|(?<=[ T]00)\.|(?<=[ T]0)\.|(?=\ ?[ap]m)) (?P<minute>00?)?
    (?:[:.](?P<second>00?))? (?:[.,:](?P<fraction>0{1,12}))?
    (?:\ ?(?P<half>[ap])\.?\ ?m\.?)?
"""
_ZONE = r"""
    \ ?(?P<zone>[A-Z]{1,5})? (?:(?P<sign>[-+])(?P<hours>00?):?(?P<minutes>00)?)?
    (?:\ [A-Z]{3,5}|\[[\w/]+\]|\ \([^0]+\))?
"""
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,?\ )??"
_DATE = rf"""
    (?P<a>0000|00?|{_NAME}) (?:st|nd|rd|th)? (?P<mark>[-/.年]\ ?|\ )
    (?P<b>00?|{_NAME}) (?:st|nd|rd|th)? (?:[-/.,月]\ ?|\ ) (?P<c>0000|00?) [.日]?
"""
_THEN = r"(?:T|,?\ +|\ (?:[-@]|at|um)\ |[_:-])"
# An interval counts at its start. With a date that has its year first, -06:00 is a zone.
_MINUTES = r"(?P<hour>00?):(?P<minute>00)\ ?-\ ?00?:00"
_UNTIL = r"\ (?:-|to|bis)\ .*0:00.*"
_FORMS = [
    re.compile(form, re.VERBOSE | re.IGNORECASE)
    for form in (
        rf"(?P<days>0{{1,4}})(?:\ days?,?\ |d\ ?|\.(?=00:00:00)){_CLOCK}",
        rf"(?:(?!0000){_DATE}\ +)?{_MINUTES}",
        rf"(?:DT\#)?{_WEEKDAY}{_DATE}(?:{_THEN}{_CLOCK}(?:{_UNTIL}|{_ZONE}))?",
        rf"{_DATE}[T _-](?P<hour>00)[-_](?P<minute>00)[-_](?P<second>00)",
        rf"(?P<a>00?)(?P<b>[A-Z]{{3}})(?P<c>0000|00)(?:[: ]{_CLOCK})?",
        rf"{_WEEKDAY}(?P<a>{_NAME})\ +(?P<b>00?)\ {_CLOCK}{_ZONE}\ (?P<c>0000)",
        rf"(?=00?:00){_CLOCK},?\ +{_DATE}",
        rf"""(?P<a>0000)(?P<b>00)(?P<c>00)[T _-](?P<hour>00):?(?P<minute>00):?(?P<second>00)?
        (?:[.,](?P<fraction>0{{1,12}}))?{_ZONE}""",
        r"(?P<a>0000)(?P<b>00)(?P<c>00)(?:(?P<hour>00)(?P<minute>00)(?P<second>00)?)?",
        r"(?P<hour>00)(?P<minute>00)(?P<second>00)",
        r"(?P<hour>0{1,5}):(?P<minute>00)[.,](?P<fraction>0{1,12})",
        rf"(?=0+[:h]00|0+\ ?[ap]m|\w\w\ ?0+:00){_CLOCK}(?:{_UNTIL}|-00?:00:00|{_ZONE})",
    )
]
_AFTERNOON = ("p", "P", "오후", "下午", "午後")
_ZONES = {
    name: hours
    for hours, names in {
        0: "Z UTC GMT WET",
        1: "CET MEZ BST WEST",
        2: "CEST MESZ EET",
        3: "EEST",
        -4: "EDT",
        -5: "EST CDT",
        -6: "CST MDT",
        -7: "MST PDT",
        -8: "PST",
        10: "AEST",
        11: "AEDT",
        12: "NZST",
        13: "NZDT",
    }.items()
    for name in names.split()
}
_SHAPE = str.maketrans("123456789", "0" * 9)
_LONGEST = 80


class Stamps(NamedTuple):
    valid: np.ndarray
    dates: Integers
    """The way of writing and the three numbers, in four digits each. 0 for a bare clock time."""
    clocks: Integers
    """Microseconds since midnight."""
    offsets: Floats
    """Seconds ahead of UTC, or NaN."""


def _month(name: str) -> int | None:
    return next((n for n, x in enumerate(_MONTHS, 1) if re.match(x, name.lower())), None)


@lru_cache(maxsize=4096)
def _form(shape: str) -> re.Match[str] | None:
    if len(shape) > _LONGEST:
        return None
    start, end = len(shape) - len(shape.lstrip(" '")), len(shape.rstrip())
    match = next(filter(None, (form.fullmatch(shape, start, end) for form in _FORMS)), None)
    if match and (fields := match.groupdict()).get("a"):
        names = [x for x in (fields["a"], fields["b"]) if "0" not in x]
        is_number = not names and fields.get("mark") == " "  # 1 23 4567
        if is_number or len(names) > 1 or not all(map(_month, names)):
            return None
        if not names and fields["a"] != "0000" and fields["c"] == "0":  # 1.2.3
            return None
    return match


def fields_of(cell: str) -> set[str]:
    """Which fields a timestamp has: none if it is no timestamp, and `a` among them if a date."""
    shape = plain(cell).translate(_SHAPE)
    match = None if shape.isdigit() else _form(shape)  # a number, unless its column says more
    return {name for name, text in match.groupdict().items() if text} if match else set()


def read_stamps(cells: list[str]) -> Stamps:
    count = len(cells)
    valid, offsets = np.zeros(count, bool), np.full(count, np.nan)
    dates, clocks = np.zeros(count, np.int64), np.zeros(count, np.int64)
    joined = plain("\0".join(cells))
    codes = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(codes == 0) + 1])
    for shape, rows in groups(joined.translate(_SHAPE).split("\0")).items():
        if match := _form(shape):
            fields = _Fields(match, codes, starts[rows])
            valid[rows], clocks[rows] = fields.clocks()
            dates[rows], offsets[rows] = fields.dates(), fields.offsets()
    return Stamps(valid, dates, clocks, offsets)


class _Fields:
    """Of the cells of one shape, which begin at `starts` among the characters in `codes`."""

    def __init__(self, match: re.Match[str], codes: np.ndarray, starts: Integers) -> None:
        self._match, self._codes, self._starts = match, codes, starts
        self._texts = {name: text for name, text in match.groupdict().items() if text}

    def _number(self, name: str, most_digits: int = 6) -> Integers:
        text = self._texts.get(name, "")
        value = np.full(len(self._starts), _month(text) or 0, np.int64)
        for place in range(min(text.count("0"), most_digits)):
            value = 10 * value + self._codes[self._starts + self._match.start(name) + place] - 48
        return value

    def dates(self) -> Integers | int:
        texts = self._texts
        if "a" not in texts:
            return 0
        if texts["a"] == "0000":
            way = YEAR_FIRST
        elif "0" not in texts["a"] or "0" not in texts["b"]:
            way = DAY_FIRST if "0" in texts["a"] else MONTH_FIRST
        else:
            way = DOTTED if "." in texts["mark"] else EITHER
        a, b, c = map(self._number, "abc")
        return way * 10**12 + a * 10**8 + b * 10**4 + c

    def clocks(self) -> tuple[np.ndarray, Integers]:
        hour, minute, second = map(self._number, ("hour", "minute", "second"))
        digits = min(len(self._texts.get("fraction", "")), 6)
        fraction = self._number("fraction") * 10 ** (6 - digits)
        valid = (minute < 60) & (second <= 60) & (self._number("hours") <= 14)
        valid &= self._number("minutes") < 60
        hour += 24 * self._number("days")
        if half := self._texts.get("half") or self._texts.get("prefix"):
            valid &= hour <= 12
            hour = hour % 12 + (12 if half in _AFTERNOON else 0)
        if "second" not in self._texts:  # a fraction of the last field
            fraction *= 60
        clocks = ((hour * 60 + minute) * 60 + second) * MICRO + fraction
        return valid & ((clocks <= DAY * MICRO) | ("a" not in self._texts)), clocks

    def offsets(self) -> Floats | float:
        if sign := self._texts.get("sign"):
            ahead = 3600.0 * self._number("hours") + 60.0 * self._number("minutes")
            return -ahead if sign == "-" else ahead
        return 3600.0 * _ZONES.get(self._texts.get("zone", "").upper(), np.nan)
