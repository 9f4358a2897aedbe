"""A scenario driven step by step from Python, for predictive control and learning loops."""

import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from fmu_units.measures import tidy
from orchestrator.accounts import Totals
from orchestrator.errors import InputError, SimulationError
from orchestrator.expressions.measures import SECOND, parse_measure
from orchestrator.expressions.slot import Slot
from orchestrator.keeping.inputs import Input, bad_input, entry_of, settings_of, write_inputs
from orchestrator.keeping.writing import Keeping
from orchestrator.master import Snapshot as MasterSnapshot
from orchestrator.plan import Signal
from orchestrator.results import MemoryStore, Result
from orchestrator.results.folder import KEPT
from orchestrator.results.memory import Chain, LateFolder, unchained
from orchestrator.results.recorder import Gist
from orchestrator.running import PathLike, Run
from orchestrator.scenario import load_scenario
from orchestrator.scenario.changes import plain
from orchestrator.unit import Variable

_TIME = Slot("time", Signal("", "time"), Variable("time", measure=SECOND))


@dataclass(frozen=True)
class Snapshot:
    """A simulation at one time: its units, its logic and its recorded rows."""

    time: float
    _master: MasterSnapshot = field(repr=False)
    _gist: Gist = field(repr=False)
    _rows: tuple[Chain, Chain] = field(repr=False)
    _totals: Totals = field(repr=False)
    _inputs: Chain = field(repr=False)


@dataclass
class _Journal:
    """The steps and settings that led to the present, for a simulation with a run folder."""

    folder: Path | None
    inputs: Chain = None

    def note(self, *one: Any) -> None:
        if self.folder:
            self.inputs = (list(one), self.inputs)


def _close(run: Run, store: MemoryStore, journal: _Journal) -> None:
    run.master.close()
    if journal.folder:
        store.close()
        write_inputs(journal.folder / KEPT, (Input(*one) for one in unchained(journal.inputs)))
        run.conclude()


def _text(given: object, noun: str) -> str:
    if not isinstance(given, str):
        raise InputError(f"{noun} must be a text, not a value of type {type(given).__name__}")
    return given


class Simulation:
    """A started scenario. Its logic runs as usual, and its rows are kept in memory.

    With `out`, closing it leaves a run folder there, which replays with the same steps and inputs.
    """

    def __init__(
        self,
        scenario: PathLike,
        set: Mapping[str, Any] | None = None,
        *,
        out: PathLike | None = None,
        overwrite: bool = False,
    ) -> None:
        self._store = MemoryStore() if out is None else LateFolder(Path(out), overwrite)
        self._journal = _Journal(self._store.path)
        self._scenario = load_scenario(scenario, set or {})
        self._scope = self._scenario.scope
        self._run = Run(self._scenario, self._store, keeping=Keeping(is_stepped=True))
        self._master = self._run.master
        self._run.open()
        self._close = weakref.finalize(self, _close, self._run, self._store, self._journal)
        try:
            with self._simulating():
                self._master.start()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def time(self) -> float:
        return self._master.time

    @property
    def finished(self) -> bool:
        """Whether the stop time has come, or a unit has ended the run."""
        return self._run.at_stop_time or self._master.stopped is not None

    def step(self, duration: float | str | None = None) -> float:
        """Advance by `duration`, or by one output interval, but not past the stop time."""
        settings = self._scenario.settings
        if self.finished:
            why = self._master.stopped or "it is at its stop time; `run.stop` sets a later one"
            raise InputError(f"the simulation cannot go on: {why}")
        seconds = settings.output_interval
        if duration is not None:
            with bad_input():
                seconds = self._scope.seconds(entry_of("duration", duration))
        until = tidy(self.time + seconds)
        # The sum of many steps may miss the stop time by a rounding error.
        until = settings.stop if until > settings.stop - 1e-6 * seconds else until
        self._journal.note(until)
        with self._simulating():
            self._master.advance(until)
        return self.time

    def get(self, name: str | Iterable[str], unit: str | None = None) -> Any:
        """A variable now, in its own unit or in `unit`. An array comes as a flat list.

        For several names it gives a list of their values.
        """
        if not isinstance(name, str) and isinstance(name, Iterable):
            return [self._get(_text(one, "a name"), unit) for one in name]
        return self._get(_text(name, "a name"), unit)

    def _get(self, name: str, unit: str | None) -> Any:
        with bad_input():
            measure = None if unit is None else parse_measure(_text(unit, "a unit"))
            if name == "time":
                return _TIME.express(self.time, measure) if measure else self.time
            owner, rest = self._scope.owner(name)
            values: list[Any] = []
            for slot in owner.select(rest):
                with self._simulating():
                    value: Any = self._master.get(slot.signal)
                value = -value if slot.sign < 0 else value
                values.append(slot.express(value, measure) if measure else value)
        return values[0] if rest in owner.slots or rest not in owner.arrays else values

    def set(self, name: str | Mapping[str, Any], value: Any = None) -> None:
        """Set an unconnected input or a tunable parameter, or a mapping of several.

        Outputs show it after the next step. If any value is refused, none is set.
        """
        if isinstance(name, Mapping) != (value is None):
            raise InputError('`set` takes a name and a value, or a mapping such as {"a.u": 1}')
        given = name if isinstance(name, Mapping) else {_text(name, "a name"): value}
        with bad_input():
            checked = {x: settings_of(self._scenario, _text(x, "a name"), given[x]) for x in given}
        for one, values in checked.items():
            for signal, converted in values.items():
                with self._simulating():
                    self._master.set(signal, converted)
            self._journal.note(self.time, one, plain(given[one]))

    def snapshot(self) -> Snapshot:
        """The state now, which can be restored any number of times, in any order."""
        state = self._master.snapshot()
        gist = replace(self._run.recorder.gist)
        rows, totals = self._store.save(), self._run.meters.last
        return Snapshot(self.time, state, gist, rows, totals, self._journal.inputs)

    def restore(self, snapshot: Snapshot) -> None:
        """Return to a snapshot of this simulation, even after a failed step."""
        if not isinstance(snapshot, Snapshot):
            raise InputError("`restore` takes what `snapshot` returned")
        with self._simulating():
            self._master.restore(snapshot._master)
        self._run.recorder.gist = replace(snapshot._gist)
        self._store.restore(snapshot._rows)
        self._run.meters.last = snapshot._totals
        self._journal.inputs = snapshot._inputs
        self._run.failure = None

    def result(self) -> Result:
        """The rows, events and summary up to now. It also works after `close`."""
        return self._run.result()

    def close(self) -> None:
        self._close()

    @contextmanager
    def _simulating(self) -> Iterator[None]:
        try:
            yield
        except SimulationError as failure:
            self._run.failure = failure
            raise self._run.error(failure) from failure
