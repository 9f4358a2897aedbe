"""Reading the text files that users write, and wording the messages about them."""

import codecs
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from orchestrator.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_MOST_COMPARED = 1000


def read_bytes(path: Path, size_limit: int, most: int = -1) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is not a file")
        if path.stat().st_size > size_limit:
            raise InputError(f"{path}: the file is over the limit of {size_limit // 10**6} MB")
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from error


def read_text(
    path: Path, size_limit: int, warn: Callable[[str], None], stated: str | None = None
) -> str:
    """A file's text with plain line ends, in the `stated` encoding or whichever common one."""
    data = read_bytes(path, size_limit)
    encoding = stated or _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        if stated:
            raise InputError(f"{path}: the file is not in the encoding {stated}") from error
        if encoding != "utf-8" or not isinstance(error, UnicodeDecodeError):
            raise InputError(f"{path}: the file is damaged; save it again as UTF-8") from error
        text, code_page = _legacy(data)
        line = data.count(b"\n", 0, error.start) + 1
        warn(
            f"{path}:{line}: the file is not UTF-8, so it was read as code page {code_page}. "
            "If any letter has come out wrong, save it as UTF-8."
        )
    del data
    if "\0" in text:
        text = _without_padding(path, text)
    # Python's csv module on Windows, used carelessly, ends its lines with \r\r\n.
    text = text.removeprefix("\ufeff").replace("\r\r\n", "\n")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _without_padding(path: Path, text: str) -> str:
    """Zero bytes pad the cells of some exports, and fill what a logger lost with its power."""
    head = text.rstrip("\0")[:100_000]
    if re.search("[\x01-\x08]", head) or len(re.findall("\0+", head)) > len(head) / 5:
        raise InputError(f"{path}: this is not a text file. Save it as UTF-8 text.")
    if broken := re.search(r"[\w.]\x00+[\w.]", text):
        line = text.count("\n", 0, broken.start()) + 1
        raise InputError(f"{path}:{line}: zero bytes break up this line. Mend or delete it.")
    return text.replace("\0", "")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero bytes of its Latin letters.
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _legacy(data: bytes) -> tuple[str, int]:
    """Only the signs in units bear on a value, so their bytes decide the code page if they can."""
    for number in (936, 949, 932, 950, 850):
        # In code page 850, m³ has the bytes of a Western mü.
        units = ("°C", "°F", "℃", *(("m²", "m³") if number != 850 else ()))
        signs = (unit.encode(f"cp{number}", "ignore") for unit in units)
        if any(len(sign) > 1 and sign in data for sign in signs):
            with suppress(UnicodeDecodeError):
                return data.decode(f"cp{number}"), number
    # Byte by byte, for a UTF-8 file into which a line from elsewhere was pasted.
    western = {0xDC00 + x: bytes([x]).decode("cp1252", "replace") for x in range(128, 256)}
    text = data.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda byte: western[ord(byte[0])], text), 1252


def suggest(word: str, known: Iterable[str], plural: str = "choices") -> str:
    """The end of a message about an unknown word: the nearest match, or else what there is."""
    from fmu_units.spelling import nearest  # its package would slow `--help` down

    names = list(known)
    if close := nearest(word, _neighbours(word, names)):
        return f"Did you mean '{close}'?"
    return f"The {plural} are {listed(names)}." if names else f"There are no {plural}."


def _neighbours(word: str, names: list[str]) -> list[str]:
    """Of very many names, those that begin or end most like the word."""
    if len(names) <= _MOST_COMPARED:
        return names
    near = []
    for way in (1, -1):
        by_key = {name.casefold()[::way]: name for name in names}
        ordered = sorted(by_key)
        place = bisect_left(ordered, word.casefold()[::way])
        near += [by_key[key] for key in ordered[max(place - 20, 0) : place + 20]]
    return near


def listed(names: Iterable[str], most: int = 12) -> str:
    """`a, b and c`, cut short if there are many."""
    items = list(names)
    if len(items) > most:
        items[most:] = [f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted(text: str, most: int = 100) -> str:
    """A user's text for a message, on one line."""
    line = " ".join(text.split())
    return f"'{line}'" if len(line) <= most else f"'{line[:most]}...'"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
