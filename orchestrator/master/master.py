"""The master's face: a run that can be advanced, read, set, saved and restored."""

import copy
import math
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from orchestrator.errors import InputError, SimulationError
from orchestrator.master import clock, report
from orchestrator.master.audit import Audit, audited
from orchestrator.master.board import Board, cast
from orchestrator.master.course import Course, course_for, is_due
from orchestrator.master.direct import member_for
from orchestrator.master.initial import Initialiser
from orchestrator.master.member import Member, Refusal, blaming, not_finite
from orchestrator.master.reading import Reader, adopt
from orchestrator.master.schedule import Schedule
from orchestrator.master.stepper import Stepper
from orchestrator.master.tap import Tap
from orchestrator.master.wiring import Wiring
from orchestrator.plan import Actions, Observer, Override, Plan, Signal
from orchestrator.unit import Unit, UnitError, Value

_thread_pools = cache(ThreadpoolController)


@dataclass
class _Run:
    stepper: Stepper
    audit: Audit
    outputs: clock.Grid


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A run at one time. The units' states in it are freed once it is dropped."""

    time: float
    _run: tuple[_Run, dict[str, Any]]
    _units: dict[str, object]
    _logic: object


class Master:
    def __init__(self, plan: Plan, observer: Observer) -> None:
        self._plan = plan
        self._observer = observer
        self._wiring = wiring = Wiring(plan)
        self._schedule = Schedule(wiring)
        self._resolution = clock.resolution(plan.settings)
        self._board = Board(wiring)
        self._course: Course | None = None
        self._lock = threading.RLock()
        """Keeps another thread from closing units while the kernel calls them."""
        self._units: dict[str, Unit] = {}
        self._members: dict[str, Member] = {}
        self._recorded = Reader(self._board, self._members, plan.recorded)
        self._audited = Reader(self._board, self._members, audited(wiring))
        self._run: _Run | None = None
        self._halt: str | None = "the run has not been started"
        self._closed = False
        self._snapshots: weakref.WeakSet[Snapshot] = weakref.WeakSet()
        self._dropped: list[dict[str, object]] = []
        self.tap: Tap | None = None
        self.after_row: Callable[[], None] | None = None
        """Called at each output time, once the logic has acted. It may `serialise` the run."""

    @property
    def time(self) -> float:
        return self._board.time

    @property
    def stopped(self) -> str | None:
        """Why a unit asked to end the run, if one has."""
        return self._run.stepper.stopped if self._run else None

    def start(self) -> None:
        """Open the units, find consistent initial values, and emit the first row."""
        if self._units or self._run or self._closed:
            raise InputError("a run can be started only once")
        wiring, settings = self._wiring, self._plan.settings
        with self._working():
            for name, planned in wiring.units.items():
                with blaming(name, settings.start):
                    unit = self._units[name] = planned.open()
                    unit.start(
                        planned.values, settings.start, settings.stop, settings.unit_tolerance
                    )
                    self._members[name] = member_for(name, unit, self._board)
            Initialiser(wiring, self._members).run()
            for name, unit in self._units.items():
                with blaming(name, settings.start):
                    unit.finish_start()
            self._course = course_for(self._board, self._schedule, self._members)
            stepper = Stepper(self._board, self._schedule, self._members, self._course)
            for signal in (*wiring.channels, *wiring.watched):
                if wiring.is_settable(signal):
                    adopt(self._board, self._members, signal)
            for signal in wiring.channels:
                stepper.board.rewire(signal)
            audit = Audit(stepper.board, self._audited.read_numbers())
            self._run = _Run(stepper, audit, clock.Grid(settings.start, settings.output_interval))
            if self.tap:
                self.tap.note_start(stepper.board, self._schedule)
            self._emit_row(self._run)
            self._consult_logic(stepper, always=True)

    def advance(self, until: float) -> None:
        """Run on to `until`, or until a unit asks to end the run."""
        run, stop, logic = self._ready(), self._plan.settings.stop, self._plan.logic
        stepper, board, close = run.stepper, run.stepper.board, self._resolution
        if not board.time - close <= until <= stop + close:
            raise InputError(
                f"cannot advance to {until:.9g} s: the run is at {board.time:.9g} s "
                f"and stops at {stop:.9g} s"
            )
        with self._working():
            while board.time < until - close and not stepper.stopped:
                # Of times that differ only by rounding, the first named here is the one taken.
                limit = stop
                for time in (run.outputs.next, logic.next_time() if logic else math.inf, until):
                    if board.time + close < time < limit - close:
                        limit = time
                with self._lock:
                    may_stride = not (self.tap or self._closed)
                    stepper.step(limit, logic.margins if logic else None, may_stride)
                if self.tap:
                    self.tap.note_step(board)
                is_last = board.time == stop or stepper.stopped
                if is_row := run.outputs.reach(board.time + close) or is_last:
                    self._emit_row(run)
                self._consult_logic(stepper)
                if is_row and not is_last and self.after_row:
                    self.after_row()

    def get(self, signal: Signal) -> Value:
        """A signal now. Outputs show what `set` has changed only after the next step."""
        self._check_exists(signal)
        self._ready()
        return Reader(self._board, self._members, [signal]).read()[0]

    def set(self, signal: Signal, value: Value) -> None:
        """Give an unconnected input or a tunable parameter a value from now on."""
        self._check_exists(signal)
        variable = self._wiring.variable(signal)
        if signal in self._wiring.feeds:
            raise InputError(f"{signal} is connected, so it cannot be set")
        if variable.causality != "input" and (
            variable.causality != "parameter" or variable.variability != "tunable"
        ):
            raise InputError(f"{signal} is neither an input nor a tunable parameter")
        text = variable.kind in ("string", "binary")
        if text != isinstance(value, str | bytes) or not_finite([""], [value]):
            raise InputError(f"{signal} is of the kind {variable.kind} and cannot be {value!r}")
        self._change(self._ready().stepper, {signal: value}, {})

    def impose(self, actions: Actions) -> None:
        """Act as the logic would, with values that have been checked."""
        self._change(self._ready().stepper, dict(actions.settings), dict(actions.overrides))

    def snapshot(self) -> Snapshot:
        run = self._ready()
        if names := ", ".join(f"'{unit.name}'" for unit in self._wiring.without_rollback()):
            raise InputError(f"a snapshot needs units that can save their state, unlike {names}")
        self._release_dropped()
        states = {}
        for name, unit in self._units.items():
            with blaming(name, self.time):
                states[name] = unit.save()
        logic = self._plan.logic.save() if self._plan.logic else None
        snapshot = Snapshot(self.time, copy.deepcopy((run, self._board.state())), states, logic)
        self._snapshots.add(snapshot)
        weakref.finalize(snapshot, self._dropped.append, states)
        return snapshot

    def restore(self, snapshot: Snapshot) -> None:
        """Go to a snapshot of this run, even after a failure. Later rows are emitted again."""
        if self._closed or snapshot not in self._snapshots:
            raise InputError("only the open run that took a snapshot can restore it")
        with self._working():
            for name, member in self._members.items():
                with blaming(name, snapshot.time):
                    member.unit.restore(snapshot._units[name])
                member.stand_still()
            if self._plan.logic:
                self._plan.logic.restore(snapshot._logic)
            self._run, board = copy.deepcopy(snapshot._run)
            self._board.resume(board)

    @property
    def fixtures(self) -> list[object]:
        """What a serialised run refers to, and each run of the plan makes for itself."""
        return [self._wiring, self._schedule, self._board, self._course, *self._members.values()]

    def serialise(self) -> object:
        """The run between two steps, valid until the next. A UnitError says why there is none."""
        units = {}
        for name, member in self._members.items():
            description = self._wiring.units[name].description
            try:
                if not (description.can_roll_back and description.can_serialise):
                    raise UnitError("its FMU does not offer to serialise its state")
                if description.controls_own_error and not member.can_retry:
                    raise UnitError("with a period, its solver has a history that cannot be saved")
                units[name] = member.unit.serialise(), member.remember()
            except UnitError as error:
                raise UnitError(f"unit '{name}': {error}") from error
        logic = self._plan.logic.save() if self._plan.logic else None
        return self._run, self._board.state(), units, logic

    def deserialise(self, data: Any) -> None:
        """Go from the start to where another run of the same plan was serialised."""
        run, board, units, logic = data
        with self._working():
            for name, member in self._members.items():
                state, memory = units[name]
                with blaming(name, self.time):
                    member.unit.deserialise(state)
                member.recall(memory)
            if self._plan.logic:
                self._plan.logic.restore(logic)
            self._board.resume(board)
            self._run = run

    def report(self) -> dict[str, Any]:
        run = self._run
        stepper = run.stepper if run else None
        audit = run.audit if run else None
        if run and not self._halt:
            # On a copy, so that asking for a report changes no later one.
            audit = copy.copy(run.audit)
            audit.update(self._audited.read_numbers())
        return {
            "steps": report.steps(stepper),
            "coupling": report.coupling(self._wiring, self._schedule, stepper),
            "balances": audit.report() if audit else {},
            "not_guaranteed": report.not_guaranteed(self._wiring, self._schedule, stepper),
        }

    def close(self) -> None:
        if self._closed:
            return
        with self._lock, ExitStack() as stack:
            for unit in self._units.values():
                stack.callback(unit.close)
            halted, self._halt, self._closed = self._halt, "the run is closed", True
            if self._run and not halted:
                # After a failure a unit may take no further call. Closing frees its states then.
                with suppress(UnitError, SimulationError):
                    self._run.audit.update(self._audited.read_numbers())
                    self._dropped += [snapshot._units for snapshot in self._snapshots]
                    self._release_dropped()
                    for member in self._members.values():
                        member.release()

    def _ready(self) -> _Run:
        if self._halt or self._run is None:
            raise InputError(self._halt or "")
        return self._run

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Whatever breaks off the work leaves the units in no state to go on from."""
        self._halt = "the run has failed or was interrupted; restore a snapshot or start anew"
        for member in self._members.values():
            member.record.keeps_past = bool(self._snapshots)
        if self._course:
            self._course.inspect()
        try:
            # Threads slow such small matrices down, and make results depend on the machine.
            with _thread_pools().limit(limits=1, user_api="blas"):
                yield
        except Refusal as refusal:
            raise SimulationError(refusal.cause, refusal.unit, self.time) from refusal
        finally:
            self._pass_on_warnings(self._members)
        self._halt = None

    def _check_exists(self, signal: Signal) -> None:
        unit = self._wiring.units.get(signal.owner)
        if signal not in self._wiring.slot and not (
            unit and signal.variable in unit.description.variables
        ):
            raise InputError(f"there is no signal {signal}")

    def _release_dropped(self) -> None:
        while self._dropped:
            for name, state in self._dropped.pop().items():
                with blaming(name, self.time):
                    self._units[name].release(state)

    def _emit_row(self, run: _Run) -> None:
        self._observer.row(self.time, self._recorded.read_finite())
        if self._plan.ledgers:
            run.audit.update(self._audited.read_numbers())
        self._pass_on_warnings(self._board.may_have_warned)

    def _consult_logic(self, stepper: Stepper, always: bool = False) -> None:
        logic, time = self._plan.logic, stepper.board.time
        if logic:
            logic.observe(time, self._board.watched())
        stepper.turn_tables()
        if logic is None:
            return
        values = self._board.watched()
        due = always or is_due(logic, time, values)
        while due or logic.next_time() <= time + self._resolution:
            planned = logic.next_time()
            actions = logic.act(
                max(time, planned) if planned <= time + self._resolution else time, values
            )
            self._change(stepper, dict(actions.settings), dict(actions.overrides))
            stepper.acted()
            for event in actions.events:
                self._observer.event(event)
            due = False
            if logic.next_time() <= planned:
                break

    def _change(
        self,
        stepper: Stepper,
        settings: dict[Signal, Value],
        overrides: dict[Signal, Override | None],
    ) -> None:
        board = stepper.board
        if self.tap:
            self.tap.note_change(board.time, settings, overrides)
        for signal in {**settings, **overrides}:
            adopt(self._board, self._members, signal)
            before = board.settings.get(signal), board.overrides.get(signal)
            if signal in settings:
                board.settings[signal] = cast(self._wiring.variable(signal), settings[signal])
            if override := overrides.get(signal):
                board.overrides[signal] = override
            elif signal in overrides:
                board.overrides.pop(signal, None)
            if before != (board.settings.get(signal), board.overrides.get(signal)):
                board.rewire(signal)
                board.unsettle(self._wiring.reach(signal))

    def _pass_on_warnings(self, names: Iterable[str]) -> None:
        for name in sorted(names):
            for warning in self._members[name].take_warnings():
                self._observer.warning(warning)
