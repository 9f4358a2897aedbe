"""Values given for one run, by `--set` or by the Python API's `set`."""

import math
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from orchestrator.errors import InputError
from orchestrator.scenario.document import DEEPEST, Entry, Findings, Place, make_entry, too_deep
from orchestrator.scenario.lines import has_long_key
from orchestrator.text import quoted, suggest


def plain(value: Any, depth: int = 0) -> Any:
    """A Python value, or text from a command line, as TOML would give it."""
    if hasattr(value, "magnitude") and hasattr(value, "units"):  # a pint quantity
        return f"{value:~C}"
    if isinstance(value, np.timedelta64 | np.ndarray) and value.dtype.kind == "m":
        value = value.astype("timedelta64[us]")  # `tolist` gives nanoseconds as bare numbers
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, timedelta):
        return f"{value.total_seconds()!r} s"
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, list | tuple):
        if depth > DEEPEST:
            raise too_deep("set")
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, str) and value.lstrip().startswith(("[", '"')):
        return _from_toml(value)
    if isinstance(value, int) and value.bit_length() > 1000:  # too long for a float, or to print
        return math.inf if value > 0 else -math.inf
    return value if isinstance(value, str | int | float) else str(value)


def _from_toml(text: str) -> Any:
    """A list or a quoted text. Anything else is left as it is, for its reader to refuse."""
    try:
        pairs = {} if has_long_key(text, DEEPEST) else tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text
    return pairs["value"] if len(pairs) == 1 else text


def given_entry(name: str, value: Any, place: Place, findings: Findings) -> Entry:
    return make_entry((name,), plain(value), lambda path: place, findings)


class Changes:
    def __init__(self, given: Mapping[str, Any], findings: Findings) -> None:
        if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
            raise InputError('`set` takes names with values, as in set={"tank.volume": "2 m3"}')
        self.plain = {name.strip(): plain(value) for name, value in given.items()}
        self.entries = {
            name: given_entry(name, value, Place(f"--set {quoted(f'{name}={value}')}"), findings)
            for name, value in self.plain.items()
        }
        self._findings = findings
        self._by_owner: dict[str, dict[str, Entry]] = {}
        for name, entry in self.entries.items():
            owner, dot, key = name.partition(".")
            if dot:
                self._by_owner.setdefault(owner, {})[key] = replace(entry, key=key)

    def check_names(self, parameters: Collection[str], units: Collection[str]) -> None:
        for name, entry in self.entries.items():
            head, dot, _ = name.partition(".")
            if not dot and name not in parameters:
                known = [*parameters, *(f"run.{key}" for key in ("stop", "tolerance", "step"))]
                hint = suggest(name, known, "names")
                entry.complain(
                    f"the scenario has no parameter {quoted(name)}. {hint} "
                    "A unit's variable is written UNIT.VARIABLE."
                )
            elif dot and head != "run" and head not in units:
                hint = suggest(head, units, "units")
                if head in ("units", "parameters"):
                    hint = "Write UNIT.VARIABLE, run.KEY or a scenario parameter's name alone."
                entry.complain(f"there is no unit {quoted(head)}. {hint}")

    def of_parameters(self, parameters: Collection[str]) -> dict[str, Entry]:
        return {name: entry for name, entry in self.entries.items() if name in parameters}

    def below(self, owner: str) -> Entry:
        """The changes to one unit or to `run`, as a table."""
        return Entry(owner, self._by_owner.get(owner, {}), Place("--set"), self._findings)
