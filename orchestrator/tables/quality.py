"""Columns in which a historian calls each sample good or bad."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from orchestrator.tables.cells import any_case, cell_at
from orchestrator.tables.columns import Heading
from orchestrator.tables.grid import Row

QUALITY_NAME = any_case(
    r"(.*?)[ ._:-]*(?:(?:quality|qualität|qualité|status|validity)(?:[ _]?(?:code|flag))?"
    r"|flags?|questionable)"
)
_GOOD = any_case(r"good.*|ok|gut|bon(?:ne)?|valid|192(?:\.0(?:e0)?)?")
_OPC_GOOD = any_case(r"19[2-9]|2[0-4][0-9]|25[0-5]")
_PLAINLY_BAD = any_case(r"(?:bad|uncertain|questionable|invalid|schlecht).*")
_BAD = any_case(rf".*(?:{_PLAINLY_BAD.pattern}|(?:fail|fault|error|time ?out|stale).*)")


class Judge(NamedTuple):
    heading: Heading
    condemns: Callable[[str], object]
    is_understood: bool = True
    """If not, the column may be a signal, or hold codes of a system's own."""


def judge_of(column: Heading, body: Sequence[Row], is_long: bool) -> Judge:
    """The quality of steam, and the status of a pump, are values."""
    if column.name.lower().endswith("questionable"):
        return Judge(column, lambda text: text.lower() in ("true", "1", "-1", "yes"))
    cells = {cell_at(row, column.index) for row in body}
    if not any(map(_GOOD.fullmatch, cells)) and not all(map(_BAD.fullmatch, cells)):
        return Judge(column, _PLAINLY_BAD.fullmatch, is_understood=False)
    # Beside the signals of a wide table, a status may also say what the plant is doing.
    is_strict = is_long or not column.name.lower().endswith(("status", "flag", "flags"))

    def condemns(text: str) -> object:
        is_good = not text or _GOOD.fullmatch(text) or _OPC_GOOD.fullmatch(text)
        return not is_good and (is_strict or text.isdigit() or _BAD.fullmatch(text))

    return Judge(column, condemns)
