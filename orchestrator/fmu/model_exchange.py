"""A model-exchange FMU made into a unit: a solver, and the handling of events around it."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from orchestrator.fmu.equations import Equations, Solver, SolverFailure, Unevaluable, Vector
from orchestrator.fmu.log import with_last_lines
from orchestrator.fmu.model import Recipe
from orchestrator.fmu.problem import FmuProblem, Polynomial
from orchestrator.unit import Shortfall, UnitError, Value

# The solver's errors add up over its steps and restarts, and must stay below the coupling's.
_TOLERANCE_SHARE = 1e-3
_TIGHTEST_TOLERANCE = 1e-11
# Without a cap, a model with slow states could step over both zeros of an indicator.
_FEWEST_STEPS = 500
_MAX_EVENTS_AT_ONCE = 1000
_ONE_INSTANT = 1e-9


@dataclass
class _Progress:
    """What is kept outside the FMU, and so must be saved with it."""

    time: float = 0.0
    next_event: float = math.inf
    in_event_mode: bool = True
    wants_to_stop: bool = False
    positive: tuple[bool, ...] = ()
    """The side of zero on which each indicator was after the last event."""
    inputs: dict[str, Value] = field(default_factory=dict)
    ramps: dict[str, Polynomial] = field(default_factory=dict)

    def copy(self) -> "_Progress":
        return replace(self, inputs=dict(self.inputs), ramps=dict(self.ramps))


@dataclass(frozen=True)
class _Saved:
    state: object
    progress: _Progress
    states: Vector


class ModelExchange:
    def __init__(self, recipe: Recipe, equations: Equations) -> None:
        self._recipe = recipe
        self._variables = recipe.interface.description.variables
        self._equations = equations
        self._problem = FmuProblem(equations, recipe.model)
        self._now = _Progress()
        self._solver: Solver | None = None
        self._solver_is_current = False
        self._lock = threading.RLock()
        self.log = equations.log

    def start(
        self, values: Mapping[str, Value], time: float, stop: float | None, tolerance: float
    ) -> None:
        self._tolerance = max(tolerance * _TOLERANCE_SHARE, _TIGHTEST_TOLERANCE)
        span = 0.0 if stop is None else stop - time
        self._max_step = span / _FEWEST_STEPS if span > 0 else math.inf
        self._now = _Progress(time, inputs=dict(values))
        self._equations.start(values, time, stop, self._tolerance)

    def finish_start(self) -> None:
        self._equations.finish_start()
        try:
            self._settle_event()
        except (Unevaluable, SolverFailure) as error:
            raise self._failure(error) from error

    def reader(self, names: Sequence[str]) -> Callable[[], list[Value]]:
        read = self._equations.reader(names)

        def read_between_steps() -> list[Value]:
            with self._lock:
                return read()

        return read_between_steps

    def writer(self, names: Sequence[str]) -> Callable[[Sequence[Value]], None]:
        write = self._equations.writer(names)
        smooth = [self._variables[name].variability == "continuous" for name in names]
        flowing = [number for number, is_smooth in enumerate(smooth) if is_smooth]
        write_flowing = self._equations.writer([names[number] for number in flowing])

        def write_changes(values: Sequence[Value]) -> None:
            with self._lock:
                now = self._now
                changed = [
                    number
                    for number, name in enumerate(names)
                    if now.ramps.pop(name, None) or now.inputs.get(name) != values[number]
                ]
                if not all(smooth[number] for number in changed):
                    self._enter_event_mode()
                if now.in_event_mode:
                    write(values)
                elif changed:
                    write_flowing([values[number] for number in flowing])
                    # Even after a small jump, a multistep method's history would lag the input.
                    self._solver_is_current = False
                now.inputs.update(zip(names, values, strict=True))

        return write_changes

    def derivative_reader(self, names: Sequence[str]) -> Callable[[], list[float]]:
        raise UnitError("it gives no derivatives of its outputs")

    def derivative_writer(
        self, names: Sequence[str], order: int
    ) -> Callable[[Sequence[float]], None]:
        def write(derivatives: Sequence[float]) -> None:
            now = self._now
            for name, derivative in zip(names, derivatives, strict=True):
                if derivative or name in now.ramps:
                    value = float(now.inputs.get(name, self._variables[name].start or 0.0))
                    ramp = now.ramps.get(name, Polynomial(now.time, (value,)))
                    now.ramps[name] = ramp.with_derivative(now.time, order, derivative)
                    self._solver_is_current = False

        return write

    def step(self, time: float, size: float, may_roll_back: bool) -> Shortfall | None:
        with self._lock:
            self._problem.prepare_step(self._now.ramps, may_roll_back)
            try:
                self._advance(time + size)
            except (Unevaluable, SolverFailure) as error:
                self._solver_is_current = False
                raise self._failure(error) from error
            if self._now.wants_to_stop:
                return Shortfall(self._now.time, True, self.log.take_reason())
            return None

    def save(self, reuse: object | None = None) -> object:
        with self._lock:
            state = self._equations.save(reuse.state if isinstance(reuse, _Saved) else reuse)
            # The solver's history cannot be saved. Dropping it makes a repeated step exact.
            self._solver_is_current = False
            return _Saved(state, self._now.copy(), self._problem.states.copy())

    def restore(self, state: object) -> None:
        if not isinstance(state, _Saved):
            raise UnitError("the saved state is another unit's")
        with self._lock:
            self._equations.restore(state.state)
            self._now = state.progress.copy()
            self._problem.states = state.states.copy()
            self._solver_is_current = False

    def release(self, state: object) -> None:
        if isinstance(state, _Saved):
            self._equations.release(state.state)

    def serialise(self) -> object:
        with self._lock:
            return self._equations.serialise(), self._now, self._problem.states

    def deserialise(self, data: Any) -> None:
        with self._lock:
            state, self._now, self._problem.states = data
            self._equations.deserialise(state)
            self._solver_is_current = False

    def take_warnings(self) -> list[str]:
        return self.log.take_warnings()

    def last_log_lines(self) -> list[str]:
        return list(self.log.lines)

    def close(self) -> None:
        with self._lock:
            self._equations.close()
            if self._solver is not None:
                self._solver.close()
                self._solver = None

    def _advance(self, end: float) -> None:
        now, problem = self._now, self._problem
        rounding = 200 * math.ulp(max(abs(end), abs(now.time)))
        if problem.indicator_count and not (now.in_event_mode or self._solver_is_current):
            problem.move_to(now.time, problem.states)
            if self._has_crossed():  # an input has jumped over a threshold
                self._enter_event_mode()
        if now.in_event_mode and not now.wants_to_stop:
            self._settle_event()
        crowded = 0
        while now.time < end and not now.wants_to_stop:
            before = now.time
            # An event that only rounding separates from the end belongs to this step.
            target = now.next_event if now.next_event <= end + rounding else end
            if target - before > rounding:
                now.time, states = self._current_solver().advance(target)
                problem.finish_at(now.time, states)
            else:
                now.time = max(target, before)
                problem.finish_at(now.time, problem.states)
                self._solver_is_current = False
            asks_for_event, now.wants_to_stop = problem.take_requests()
            due = asks_for_event or now.time >= now.next_event or self._has_crossed()
            if due and not now.wants_to_stop:
                self._enter_event_mode()
                self._settle_event()
            crowded = crowded + 1 if now.time - before < _ONE_INSTANT + 100 * rounding else 0
            if crowded > _MAX_EVENTS_AT_ONCE:
                raise SolverFailure(f"its events chatter at {now.time:.9g} s; give them hysteresis")

    def _has_crossed(self) -> bool:
        return self._sides() != self._now.positive

    def _sides(self) -> tuple[bool, ...]:
        return tuple((self._equations.indicators() > 0).tolist())

    def _enter_event_mode(self) -> None:
        if not self._now.in_event_mode:
            self._equations.enter_event_mode()
            self._now.in_event_mode = True

    def _settle_event(self) -> None:
        now = self._now
        self._solver_is_current = False
        awaited = now.next_event
        for _ in range(_MAX_EVENTS_AT_ONCE):
            again, now.wants_to_stop, now.next_event = self._equations.update_discrete_states()
            if now.wants_to_stop:
                return
            if not again:
                break
        else:
            raise SolverFailure(f"its event iteration at {now.time:.9g} s does not end")
        # Some FMUs go on naming their last event.
        if now.next_event < now.time or now.next_event == awaited == now.time:
            now.next_event = math.inf
        self._equations.enter_continuous_mode()
        now.in_event_mode = False
        self._problem.fetch_states()
        now.positive = self._sides()

    def _current_solver(self) -> Solver:
        if self._solver is None:
            self._solver = self._new_solver()
        if not self._solver_is_current:
            self._solver.restart(self._now.time, self._problem.states, self._problem.nominals())
            self._solver_is_current = True
        return self._solver

    def _new_solver(self) -> Solver:
        if self._recipe.solver is None:
            from orchestrator.fmu.cvode import Cvode

            size = len(self._problem.states)
            return Cvode(self._problem, size, self._tolerance, self._max_step)
        from orchestrator.fmu.assimulo_solver import AssimuloSolver

        return AssimuloSolver(self._recipe.solver, self._problem, self._tolerance, self._max_step)

    def _failure(self, error: Exception) -> UnitError:
        return UnitError(with_last_lines(str(error).rstrip("."), self.log.lines))
