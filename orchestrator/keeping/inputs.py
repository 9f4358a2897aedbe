"""What was done to a run from outside: the steps and settings of the stepping API or a branch."""

import json
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.tree import value_of
from orchestrator.plan import Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.changes import given_entry
from orchestrator.scenario.document import Entry, Findings, Place
from orchestrator.scenario.logic import require_changeable
from orchestrator.scenario.scope import Scope
from orchestrator.unit import Value
from orchestrator.writing import write_whole

INPUTS = "inputs.jsonl"
_FIRST_LINE = json.dumps({"format": 1})


class Input(NamedTuple):
    """The run was taken to `time`. With a name, that variable was then set."""

    time: float
    name: str | None = None
    value: Any = None


def entry_of(name: str, value: Any) -> Entry:
    return given_entry(name, value, Place(name), Findings())


@contextmanager
def bad_input(place: str = "") -> Iterator[None]:
    try:
        yield
    except BadValue as error:
        raise InputError(f"{place}{error}") from None


def seconds_in(name: str, duration: float | str) -> float:
    with bad_input():
        return Scope().seconds(entry_of(name, duration))


def settings_of(scenario: Scenario, name: str, value: Any) -> dict[Signal, Value]:
    """What setting an input or a tunable parameter comes to. Raises BadValue."""
    scope, settings = scenario.scope, {}
    for slot, item in scope.spread(*scope.owner(name), entry_of(name, value)):
        require_changeable(slot, scenario.wiring.feeds, overrides=False)
        settings[slot.signal] = value_of(slot.convert(scope.given_for(slot, item)))
    return settings


def write_inputs(kept: Path, inputs: Iterable[Input]) -> None:
    lines = (json.dumps(one._asdict() if one.name else {"time": one.time}) for one in inputs)
    write_whole(kept / INPUTS, "".join(f"{line}\n" for line in (_FIRST_LINE, *lines)).encode())


def read_inputs(kept: Path) -> list[Input]:
    path, inputs = kept / INPUTS, []
    try:
        lines = path.read_bytes().splitlines()
    except OSError as error:
        raise InputError(
            f"cannot read {path}: {error.strerror}. A simulation writes its rows and its inputs "
            "only when it is closed."
        ) from error
    if lines[:1] != [_FIRST_LINE.encode()]:
        raise InputError(f"{path}:1: it is damaged, or needs a newer steamcosim than this one.")
    for number, line in enumerate(lines[1:], 2):
        try:
            one = Input(**json.loads(line))
            if not math.isfinite(one.time) or not isinstance(one.name, str | None):
                raise ValueError
        except (ValueError, TypeError, OverflowError, RecursionError):
            raise InputError(f"{path}:{number}: it is damaged. Restore it from a copy.") from None
        inputs.append(one)
    return inputs
