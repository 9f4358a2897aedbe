"""The published cases, simulated and set beside their sources' values.

A group is a pair of files here: NAME.csv holds its reference rows, and `simulate()` in NAME.py
returns our value for each row's id, in the row's unit.
"""

from __future__ import annotations

import csv
import math
from collections.abc import Sequence
from importlib import import_module, resources
from typing import TYPE_CHECKING

from orchestrator.errors import InputError
from orchestrator.text import quoted, suggest

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["validate"]

_COLUMNS = [
    *("group", "id", "case", "quantity", "unit", "source"),
    *("reference", "ours", "tolerance", "verdict", "calibrated", "note"),
]


def validate(groups: Sequence[str] = ()) -> pd.DataFrame:
    """Simulate the published cases of the named groups, or of all, and judge each value.

    The verdict is "holds" or "fails" by the row's absolute tolerance. It is "not reproduced" for
    a published value that the published equations do not give, which has no tolerance. A row
    is `calibrated` if something was chosen to meet it, so that it is no test.
    """
    import pandas as pd

    files = (file.name for file in resources.files(__name__).iterdir())
    known = sorted(name.removesuffix(".csv") for name in files if name.endswith(".csv"))
    names = [groups] if isinstance(groups, str) else list(dict.fromkeys(groups or known))
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            *(
                f"there is no validation group {quoted(name)}. {suggest(name, known, 'groups')}"
                for name in unknown
            )
        )
    return pd.DataFrame([row for name in names for row in _judged(name)], columns=_COLUMNS)


def _judged(group: str) -> list[dict[str, object]]:
    table = resources.files(__name__).joinpath(f"{group}.csv").read_text(encoding="utf-8")
    values = import_module(f"{__name__}.{group}").simulate()
    rows = []
    for row in csv.DictReader(table.splitlines()):
        reference, ours = float(row["reference"]), float(values[row["id"]])
        tolerance = float(row["tolerance"] or "nan")
        if math.isnan(tolerance):
            verdict = "not reproduced"
        else:
            verdict = "holds" if abs(ours - reference) <= tolerance else "fails"
        numbers = {"reference": reference, "ours": ours, "tolerance": tolerance}
        judged = {"verdict": verdict, "calibrated": row["note"].startswith("Calibrated")}
        rows.append({**row, **numbers, **judged, "group": group})
    return rows
