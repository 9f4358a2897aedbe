"""Opening a table's file by what it holds, whatever its name says."""

import re
from pathlib import Path

from orchestrator.errors import InputError
from orchestrator.tables.delimited import Delimited
from orchestrator.tables.grid import LARGEST_FILE, Grid
from orchestrator.tables.options import Options, Warn
from orchestrator.tables.stored import Parquet, sheets
from orchestrator.text import read_bytes, read_text

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as plain xlsx or as CSV",
    b"\x1f\x8b": "a compressed file. Unpack it first",
}
_MARKUP = re.compile(
    rb'(?:\xef\xbb\xbf)?\s*(?:(<(?:\?xml|!doctype|html|table))|[\[{\s]*\{\s*")', re.IGNORECASE
)
_BEYOND_UNIT_SIGNS = re.compile(r"[^\x00-\x7f°²³µ℃\xa0]")


def open_grids(path: Path, options: Options, warn: Warn, limit: int = LARGEST_FILE) -> list[Grid]:
    """One grid, or one for each sheet of a workbook that may be meant."""
    start = read_bytes(path, limit, 100)
    for signature, what in _UNREAD.items():
        if start.startswith(signature):
            raise InputError(f"{path}: this is {what}.")
    if b"opendocument" in start and start.startswith(b"PK"):
        raise InputError(f"{path}: this is an OpenDocument file. Save it as xlsx or as CSV.")
    if start.startswith(b"PK\x03\x04"):
        return sheets(path, options.sheet)
    if start.startswith(b"PAR1\x15"):
        return [Parquet(path)]
    if markup := _MARKUP.match(start):
        what = "HTML or XML" if markup[1] else "JSON"
        raise InputError(f"{path}: this is {what}, whatever its name. Save it as xlsx or as CSV.")
    guesses: list[str] = []
    text = read_text(path, limit, guesses.append, options.encoding)
    if guesses and _BEYOND_UNIT_SIGNS.search(text):
        warn(f'{guesses[0].rstrip(".")}, or set its code page, as in encoding = "cp1251".')
    return [Delimited(str(path), text, options.separator)]


def read_grid(path: Path, limit: int, warn: Warn) -> Grid:
    """A table that is no log. Of a workbook, the first sheet that holds anything."""
    grids = [grid for grid in open_grids(path, Options(), warn, limit) if grid.top]
    if len(grids) > 1:
        warn(f"{grids[0].source}: the workbook has several sheets, and only this one is read")
    return grids[0] if grids else Delimited(str(path), "", None)
