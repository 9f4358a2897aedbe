"""A run's outcome, as the Python API gives it."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from orchestrator.errors import SimulationError
from orchestrator.measurements import Measurement, aligned

if TYPE_CHECKING:
    from pandas import DataFrame


class Loader(Protocol):
    def __call__(self, only: Sequence[str] | None = None) -> "DataFrame":
        """`only` names the columns that are needed. Others may come too."""


class Result:
    """The same as a run folder holds. The frames are made when they are first used."""

    def __init__(
        self,
        summary: dict[str, Any],
        folder: Path | None,
        results: Loader,
        events: Loader,
        measurements: Sequence[Measurement] = (),
    ) -> None:
        self.summary = summary
        self.folder = folder
        self._results = results
        self._events = events
        self._measurements = measurements

    @cached_property
    def results(self) -> "DataFrame":
        """`time`, then each recorded signal in its FMU's own unit."""
        return self._results()

    @cached_property
    def events(self) -> "DataFrame":
        """`time`, `name` and `changes`."""
        return self._events()

    @cached_property
    def comparison(self) -> "DataFrame":
        """Each measured sample beside the simulated value at its time."""
        return aligned(self._measurements, measured_columns(self._results, self._measurements))

    @property
    def passed(self) -> bool:
        """Whether the run came to its end with no check failed."""
        return bool(self.summary["passed"])

    def __repr__(self) -> str:
        summary = self.summary
        return f"<Result of {summary['title']!r}: {summary['status']} at {summary['end_time']:g} s>"


def measured_columns(load: Loader, measurements: Sequence[Measurement]) -> "DataFrame":
    """A long run's other columns would fill the memory."""
    return load(["time", *dict.fromkeys(str(one.signal) for one in measurements)])


class RunError(SimulationError):
    """A run that failed, with the rows up to the failure in `result`."""

    result: Result
