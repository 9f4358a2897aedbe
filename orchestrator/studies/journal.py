"""A sweep's tables, written as the cases finish so that an interrupted sweep loses none."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from orchestrator.errors import InputError
from orchestrator.expressions.slot import Slot
from orchestrator.studies.designs import LABEL

if TYPE_CHECKING:
    from pandas import DataFrame

CASES, TRACES = "cases.csv", "traces.csv"
_FORMULA_STARTS = tuple("=+-@'")


def _lines(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, cells) for cells in rows)
    return text.getvalue().encode(errors="backslashreplace")


def _cell(value: Any) -> Any:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return value if isinstance(value, int | float) else as_text(value)


def as_text(value: object) -> str:
    """On one line, and with an apostrophe before what a spreadsheet would run."""
    text = " ".join(str(value).split())
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


class Journal:
    """A CSV file with a block of whole lines for each case, whose number begins each line."""

    def __init__(self, path: Path, columns: Sequence[str], count: int) -> None:
        self._path, self._heading = path, _lines([["case", *columns]])
        self._spans = np.zeros((count, 2), np.int64)

    def has(self, index: int) -> bool:
        return bool(self._spans[index, 1])

    def count(self) -> int:
        return int(np.count_nonzero(self._spans[:, 1]))

    def recover(self) -> None:
        """Find the cases in the file. A line that was cut short does not count."""
        if not self._path.exists():
            return
        with self._path.open("rb") as file:
            heading = file.readline()
            if heading != self._heading and not self._heading.startswith(heading):
                raise self._damaged(1)
            start, before = len(heading), -1
            for number, line in enumerate(file, 2):
                head = line.partition(b",")[0][:12]
                if not line.endswith(b"\n"):
                    break
                if not head.isdigit() or not 1 <= int(head) <= len(self._spans):
                    raise self._damaged(number)
                index = int(head) - 1
                if index != before:
                    self._spans[index, 0] = start
                start, before = start + len(line), index
                self._spans[index, 1] = start

    def _damaged(self, line: int) -> InputError:
        return InputError(
            f"{self._path}:{line}: the file has been changed, so the sweep cannot resume. "
            "Start it anew with --overwrite, or in another folder."
        )

    def keep_only(self, other: "Journal") -> None:
        self._spans[other._spans[:, 1] == 0] = 0

    def tidy(self) -> None:
        """Write the file anew, whole and in the order of the cases."""
        draft = self._path.with_name(f".{self._path.name}.part")
        self._path.touch()
        lengths = self._spans[:, 1] - self._spans[:, 0]
        with self._path.open("rb") as old, draft.open("wb") as new:
            new.write(self._heading)
            for index in np.flatnonzero(lengths):
                old.seek(self._spans[index, 0])
                new.write(old.read(lengths[index]))
        draft.replace(self._path)
        ends = len(self._heading) + np.cumsum(lengths)
        self._spans = np.column_stack([ends - lengths, ends]) * (lengths > 0)[:, None]

    def add(self, index: int, rows: Iterable[Iterable[Any]]) -> None:
        block = _lines([index + 1, *row] for row in rows)
        with self._path.open("ab") as file:
            start = file.tell()
            file.write(block)
        self._spans[index] = start, start + len(block)


def rows_in(path: Path) -> Iterator[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        yield from csv.DictReader(file)


def read_cases(path: Path, slots: Mapping[str, Slot | None], **options: Any) -> "DataFrame":
    """`slots` tell which columns stay text, whatever they look like."""
    import pandas

    texts = [name for name, slot in slots.items() if slot and slot.variable.kind == "string"]
    texts += [LABEL, "error"]
    if tuple(map(int, pandas.__version__.split(".")[:2])) < (3, 1):
        options["float_precision"] = "round_trip"
    options |= {"dtype": dict.fromkeys(texts, str), "keep_default_na": False, "na_values": [""]}
    frame: DataFrame = pandas.read_csv(path, low_memory=False, **options)
    for name in frame.columns.intersection(texts):
        frame[name] = frame[name].fillna("").str.removeprefix("'")
    return frame
