"""CSV, TSV and their kin. pandas splits a long file, and is not imported for a short one."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from orchestrator.errors import InputError
from orchestrator.tables.grid import Block, Grid, Row, in_blocks

SEPARATORS = ("\t", ";", "|", ",", " ")
PIECE = 2_000_000
"""Characters split at a time. One piece is done in less time than pandas takes to import."""
_NUMBER_STARTS = "-+.0123456789"
_TOP = 200_000
_LONGEST_CELL_LINES = 200
# `#N/A` is a spreadsheet's value, and `#` alone the heading of row numbers.
_COMMENT = re.compile(r"^[ \t]*#(?![,;\t]|[A-Z][A-Z/0]+[!?]|N/A|NV\b|#+[,;\t]).*", re.MULTILINE)
_COMMENTED_HEADING = re.compile(r"\A((?:#.*\n)*)# ?(?=.*\n *[-+]?[0-9])")
_STATED = re.compile(r'\A"?sep=(.)"?[,;\t]*$', re.MULTILINE | re.IGNORECASE)


class Delimited(Grid):
    def __init__(self, source: str, text: str, separator: str | None) -> None:
        self.source = source
        text = text.rstrip("\x1a")
        if stated := _STATED.match(text):
            text, separator = text[stated.end() :], separator or stated[1]
        self._comments: list[tuple[int, str]] = []
        if "#" in text:
            text = self._without_comments(_COMMENTED_HEADING.sub(r"\1", text))
        text = _without_wrapping(text)
        self.separator = separator or _separator(text[:_TOP])
        self._text = _aligned(text) if self.separator == " " else text
        self._delimiter = self.separator.replace(" ", "\t")

    def _without_comments(self, text: str) -> str:
        kept, line, start = [], 1, 0
        for comment in _COMMENT.finditer(text):
            kept.append(text[start : comment.start()])
            line, start = line + kept[-1].count("\n"), comment.end()
            self._comments.append((line, comment[0]))
        return "".join([*kept, text[start:]])

    def comments(self) -> Iterator[Row]:
        for line, text in self._comments:
            with suppress(InputError):  # prose need not be valid CSV
                yield from self._split(line, _with_tabs(text) if self.separator == " " else text)

    def rows(self) -> Iterator[Row]:
        for line, piece in self._pieces(1):
            yield from self._split(line, piece)

    def blocks(self, first_line: int) -> Iterator[Block]:
        for line, piece in self._pieces(first_line):
            block = self._split_evenly(line, piece) if len(self._text) > PIECE else None
            yield from [block] if block else in_blocks(self._split(line, piece))

    def _pieces(self, line: int) -> Iterator[tuple[int, str]]:
        text, start = self._text, 0
        for _ in range(line - 1):
            start = text.index("\n", start) + 1
        while start < len(text):
            end = text.find("\n", start + PIECE) + 1 or len(text)
            quotes = text.count('"', start, end)
            for _ in range(_LONGEST_CELL_LINES):  # never cut within a quoted cell
                if quotes % 2 == 0:
                    break
                cut, end = end, text.find("\n", end) + 1 or len(text)
                quotes += text.count('"', cut, end)
            yield line, text[start:end]
            line, start = line + text.count("\n", start, end), end

    def _split(self, first_line: int, piece: str) -> Iterator[Row]:
        # Space after a closing quote is harmless, but a quote left open would swallow rows.
        piece = re.sub(rf'" +(?={re.escape(self._delimiter)}|\n|\Z)', '"', piece)
        lines = io.StringIO(piece)
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)
        line, start = first_line, 0
        while True:
            try:
                cells = next(reader, None)
            except csv.Error as error:
                if first_line + reader.line_num > line + 1 or "field limit" in str(error):
                    raise InputError(
                        f"{self.source}:{line}: this is not valid CSV: {error}. "
                        "Check the row's quotes."
                    ) from error
                cells = piece[start : lines.tell()].split(self._delimiter)  # its quotes are text
            if cells is None:
                return
            if any(cells := [cell.strip() for cell in cells]):
                yield line, cells
            line, start = first_line + reader.line_num, lines.tell()

    def _split_evenly(self, first_line: int, piece: str) -> Block | None:
        """None unless each line is one row, and none has more cells than the first."""
        import pandas

        try:
            frame = pandas.read_csv(
                io.BytesIO(piece.encode()),
                sep=self._delimiter,
                header=None,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except ValueError:
            return None
        if len(frame) != piece.count("\n") + (not piece.endswith("\n")):
            return None
        lines = np.arange(first_line, first_line + len(frame))
        return Block(lines, [frame[name].tolist() for name in frame])


def _without_wrapping(text: str) -> str:
    """Without the quotes and padding that are put round cells and rows to get them past Excel."""
    lines = list(filter(None, text[:_TOP].split("\n", 400)[:400]))

    def mostly(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in lines) > len(lines)

    # A file that was opened with the wrong separator is saved with each row in one cell.
    if mostly(wrapped := r'(?m)^"((?:[^"\n]|"")*+)"[,;\t]*$'):
        text = re.sub(wrapped, lambda row: row[1].replace('""', '"'), text)
    for padding, separator in (";,", ",;"):
        if mostly(rf"^(?=.*{separator})[^{padding}]*{padding}+$") and separator in lines[0]:
            text = re.sub(rf"(?m)(?<!{padding}){padding}++$", "", text)
    if mostly(single := r"(?m)(?<![^,;\t\n])'([^'\"\n]*)'(?![^,;\t\n])"):
        text = re.sub(single, r'"\1"', text)
    return re.sub(r'(?<![^,;\t\n])=(?="[^"\n]*")', "", text) if '="' in text else text


def _separator(top: str) -> str:
    """Commas come late, since they also stand within the numbers of other files."""
    unquoted = re.sub(r'"[^"\n]*"|\[[^\]\n]{0,40}\]', "x", top)
    lines = list(islice(filter(None, map(str.strip, unquoted.split("\n"))), 400))
    worded = "".join(line for line in lines if line[0] not in _NUMBER_STARTS)
    lines = [line for line in lines if not re.match(r"[^\W\d][^0-9]*$", line)] or lines
    counts = {mark: sum(mark in line for line in lines) for mark in SEPARATORS[:-1]}
    most = max(counts.values())
    spaced = sum(" " in line and line[0] in _NUMBER_STARTS for line in lines)
    if 3 * most < len(lines) <= 2 * spaced:
        return " "
    common = [mark for mark, count in counts.items() if most and count >= 0.6 * most] or [","]
    return next((mark for mark in common if mark in worded), common[0])  # the headings have it too


def _aligned(text: str) -> str:
    """A heading may hold spaces too, so it is cut in the way that gives one for each column."""
    lines = text.split("\n", 400)
    rows = list(map(_with_tabs, lines))
    widths = Counter(x.count("\t") for x in rows if re.match(r"[-+.]?[0-9]", x))
    for width, _ in widths.most_common(1):
        for place, line in enumerate(lines[:400]):
            if rows[place].count("\t") > width and re.match(r" *[^\W\d]", line):
                wide = re.sub(r" {2,}", "\t", line.strip(" "))
                stamped = re.sub(r"(?i)^(dat\w+)\t(time|\w*zeit)", r"\1 \2", rows[place])
                rows[place] = next(
                    (x for x in (wide, stamped) if x.count("\t") == width), rows[place]
                )
    return "\n".join(rows)


def _with_tabs(text: str) -> str:
    """Columns set apart by spaces. A unit stays with its name, and a clock time with its date."""
    text = re.sub(r"(?m)^ +|(?<! ) ++$", "", text)
    return re.sub(r" {2,}| (?![\[(]|[0-9]{1,2}:|[AP]M\b)", "\t", text)
