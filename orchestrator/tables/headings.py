"""Names and units as the headings of logs spell them."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import parse_measure
from orchestrator.unit import Measure

_LONGEST = 300
_BRACKETED = re.compile(r"(.*?)\s*\[([^\[\]]*)\]|(.*\S)\s*\(((?:[^()]|\([^()]*\))*)\)")
_INNER = re.compile(r"(.*\S) [\[(](.+?)[\])] (.+)")
_INDEX = re.compile(r"[0-9, ]+")
_APPENDED = re.compile(r"(.+?)(?:( in | / |, )| |(?=°))(\S+)")
_TIME_WORDS = {
    "s": "sec secs second seconds sek sekunde sekunden secondes segundos",
    "ms": "msec millis millisecond milliseconds",
    "us": "usec micros microseconds",
    "ns": "nanos nanoseconds",
    "min": "mins minute minutes minuten minutos minuti",
    "h": "hr hrs hour hours std stunde stunden heures horas",
    "d": "day days tage jours",
}
_TIMES = {word: unit for unit, words in _TIME_WORDS.items() for word in (unit, *words.split())}
_SYMBOLS = (
    "t kg g lb lbs klb m mm cm "
    "bar barg bara mbar Pa kPa kPag MPa psi psig psia K degC degF W kW kWh MWh J kJ MJ GJ L "
    "rpm Hz gpm tph abs ppm percent"
)
# In a plant's log T/H is no tesla per henry, and C no coulomb. Only `mw` and `mj` stay unknown.
_MEANT = {symbol.lower(): symbol for symbol in _SYMBOLS.split() if symbol != "MJ"}
_MEANT |= _TIMES | {"c": "°C", "f": "°F", "oc": "°C", "celsius": "°C", "pct": "%", "brix": "%"}
_MEANT |= {"pph": "lb/h", "kpph": "klb/h", "lpm": "L/min", "barü": "barg", "mmbtu": "MBtu"}
_MEANT |= {"mmwc": "mmH2O", "mmws": "mmH2O"}
_MIXED_CASES = ("oC", "MMBtu", "mmWC", "mmWS")
_WORD = re.compile(r"(?:[°º˚] ?|(?i:deg(?:rees?)?[ ._]?)(?=[CFcf]\b))?([A-Za-zµü]+)")
# In brackets, these say what kind of value it is, or which instrument's.
_REMARK = re.compile(
    r"(?i:av(?:g|erage)|mean|max|last|calc\w*|raw|meas\w*|actual|set ?point)|PV|SP|OP"
    r"|[^\W\d]{2}[\w .-]*(?:[ _-][0-9]|[0-9]{2})\w*"
)
_IN_NAME = re.compile(
    r".*[^\W_]_(?:(?P<amount>t|kg|g|lb|klb|m3|l)(?:_per_|_|p|(?<=kg|m3)(?=h))(?P<time>s|min|hr?|d)"
    r"|(?P<word>[a-z]{2,}))|t(?:emp\w*|_\w+)?_(?P<scale>[CFK])",
    re.IGNORECASE,
)


def split_heading(cell: str) -> tuple[str, str]:
    """The name, and the unit in brackets after it. `x[1]` and `der(x)` have none."""
    match = _BRACKETED.fullmatch(cell) if len(cell) <= _LONGEST else None
    if match is None:
        return cell, ""
    name, unit = match.group(1, 2) if match[1] is not None else match.group(3, 4)
    is_element = _INDEX.fullmatch(unit) and cell.startswith(f"{name}[")
    return (cell, "") if is_element or re.search(r"\bder$", name) else (name, unit.strip())


def name_and_unit(cell: str) -> tuple[str, str]:
    """Also `steam t/h`, `p in bar` and `T [°C] mean`, but not `pump A`."""
    cell = " ".join(cell.split())
    name, unit = split_heading(cell)
    if len(cell) > _LONGEST:
        return cell, ""
    if unit and not is_unit(unit) and (before := name_and_unit(name))[1]:
        return before  # `steam [t/h] (sensor 3)`
    if _REMARK.fullmatch(unit) and (unit == "PV" or not is_unit(unit)):
        return f"{name} {unit}".strip(), ""
    if name == cell and (match := _APPENDED.fullmatch(cell)):
        word = match[3]
        is_clear = match[2] or is_plainly_unit(word)
        # `level min` and `running hours` are names.
        is_name = word.lower() in _TIMES and not re.search("(?i)time|zeit|^t$", match[1])
        if is_clear and (match[2] or not is_name) and is_unit(word):
            return match[1].rstrip("/"), word
    inner = _INNER.fullmatch(cell) if name == cell else None
    if inner and not _INDEX.fullmatch(inner[2]) and is_unit(inner[2]):
        return f"{inner[1]} {inner[3]}", inner[2]
    return _over_unit(cell) if name == cell else (name.rstrip("/ "), unit)


def _over_unit(cell: str) -> tuple[str, str]:
    """`p/bar` and `T/K`, but neither `boiler/p` nor `t/h`."""
    name, _, unit = cell.partition("/")
    is_clear = unit == "K" or is_plainly_unit(unit)
    is_named = name in ("T", "P") or not is_unit(cell)
    if name and is_clear and is_named and unit.lower() not in _TIMES:
        return name, unit
    return cell, ""


def unit_in_name(name: str) -> str:
    """Of `steam_kg_h`, `p_bar` and `T_C`. A last word that may be anything else is no unit."""
    match = _IN_NAME.fullmatch(name) if len(name) <= _LONGEST else None
    if match is None:
        return ""
    if match["amount"]:
        return f"{match['amount']}/{match['time']}"
    word = match["word"] or match["scale"]
    return word if word.lower() in _MEANT.keys() - _TIMES and is_unit(word) else ""


def time_unit_in(name: str) -> str:
    """Of `minutes`, `time_ms`, `Zeit/h` and `elapsedHours`."""
    *before, last = re.split(r"[ _/.-]+|(?<=[a-z])(?=[A-Z])", name[:_LONGEST])
    is_time = re.search(r"(?i)time|zeit|temps|tiempo|elapsed|^t$", "".join(before))
    is_alone = not before and last.lower() not in ("d", "us", "ns", "std")
    return _TIMES.get(last.lower(), "") if is_time or is_alone else ""


def bare_unit(cell: str) -> str:
    """A cell of a row of units, without its brackets."""
    return re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", cell).strip()


@lru_cache(maxsize=1024)
def log_measure(text: str) -> Measure:
    """A unit in any letter case. Raises BadValue."""

    def meant(match: re.Match[str]) -> str:
        word = match[1]
        is_one_case = word.isupper() or word.islower() or word.istitle() or word in _MIXED_CASES
        return _MEANT.get(word.lower(), match[0]) if is_one_case else match[0]

    return parse_measure(_WORD.sub(meant, text.removeprefix("in ")))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    with suppress(BadValue):
        return bool(log_measure(text))
    return False


def is_plainly_unit(text: str) -> bool:
    """`A`, `L2` and `week` are units too, but more often something else."""
    return bool(re.search("[/°%]", text) or (text[1:] and text.lower() in _MEANT)) and is_unit(text)


def same_unit(one: Measure, other: Measure) -> bool:
    return (one.exponents, one.factor, one.offset) == (other.exponents, other.factor, other.offset)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFC", name).casefold())


def find_name(wanted: str, names: Iterable[str]) -> str | None:
    """The one name that is `wanted`, if need be apart from letter case, spaces and signs."""
    known = list(names)
    for fold in (str, str.casefold, _letters):
        if len(found := [name for name in known if fold(name) == fold(wanted)]) == 1:
            return found[0]
    return None
