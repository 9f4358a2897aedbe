"""Numbers as spreadsheets write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable

from orchestrator.expressions.errors import BadValue
from orchestrator.text import quoted

_QUANTITY = re.compile(
    r"'?(?:([-+]) *)?([.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)"
    r"(?:(?:[eE]|D(?=[-+]))([-+]?[0-9]+))?\s*(.*)",
    re.DOTALL,
)
_PLAIN = str.maketrans(
    "−–\xa0\u202f\u2009’０１２３４５６７８９．，－＋：／", "--   '0123456789.,-+:/"
)
_GROUPS = {".": ",' ", ",": ".' "}
_LAKHS = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?:\.[0-9]*)?"
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:[0-9]*(?:[{mark}][0-9]*)?(?:[eE].*)?"
        rf"|[1-9][0-9]{{0,2}}([{groups}])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:[{mark}][0-9]*)?"
        rf"|{_LAKHS if mark == '.' else '(?!)'})"
    )
    for mark, groups in _GROUPS.items()
}
_FOR_FLOAT = {mark: str.maketrans(mark, ".", groups) for mark, groups in _GROUPS.items()}
_STORED = "e0"


def plain(text: str) -> str:
    """With ASCII in place of typographic signs, spaces and full-width digits."""
    return text if text.isascii() else text.translate(_PLAIN)


def stored_number(value: float) -> str:
    """The text of a number that a file stores as such. An exponent rules out grouping."""
    text = repr(value)
    return text + _STORED if "." in text and "e" not in text else text


def split_quantity(cell: str) -> tuple[str, str] | None:
    """The number at the start of a cell, and what follows it."""
    match = _QUANTITY.fullmatch(plain(cell))
    if match is None:
        return None
    sign, digits, exponent, rest = match.groups("")
    return sign + digits + (exponent and f"e{exponent}"), rest


def readings(digits: str) -> dict[str, float]:
    """A number's value for each decimal mark that it can have."""
    marks = (mark for mark, form in _FORMS.items() if form.fullmatch(digits))
    values = {mark: float(digits.translate(_FOR_FLOAT[mark])) for mark in marks}
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those numbers that can be read in only one way."""
    marks: set[str] = set()
    for quantity in filter(None, map(split_quantity, cells)):
        if not quantity[0].endswith(_STORED) and len(possible := readings(quantity[0])) == 1:
            marks.update(possible)
    return marks


def two_meanings(digits: str) -> str:
    one, other = (f"{value:.12g}" for value in readings(digits).values())
    return f"{quoted(digits)} may mean {one} or {other}"


class Numbers:
    """For a small table: `1,379` and `1.379` take the decimal mark that its other numbers show."""

    def __init__(self, cells: Iterable[str]) -> None:
        self._marks = marks_shown(cells)

    def is_guess(self, digits: str) -> bool:
        """Whether the number has two meanings, and nothing in the table tells which."""
        return len(self._marks) != 1 and len(set(readings(digits).values())) > 1

    def value(self, digits: str) -> float:
        possible = readings(digits)
        if not possible:
            raise BadValue(f"{quoted(digits)} is not a number")
        if len(set(possible.values())) == 1:
            return possible.popitem()[1]
        if len(self._marks) == 1:
            return possible[min(self._marks)]
        if "," not in digits and not self._marks:
            return possible["."]
        raise BadValue(f"{two_meanings(digits)}; write it without grouping")
