"""One running unit, with its reads and writes prepared: set, step, get."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from ctypes import addressof, c_double

from orchestrator.errors import SimulationError
from orchestrator.master.board import END, Board
from orchestrator.master.kernel import layout
from orchestrator.master.wiring import Array, Shared, Wiring
from orchestrator.plan import Signal
from orchestrator.unit import Shortfall, Unit, UnitError, Value, gist

NEXT_EVENT = "next_event_time"
"""A unit with a variable of this name has steps end at that time, so that no pulse is missed."""
MOST_WARNINGS = 20
"""A unit that warns in every step would drown the rest."""


class Refusal(Exception):
    """A step that failed, though a shorter one may not."""

    def __init__(
        self, cause: str, unit: str | None, *, final: bool = False, reached: float | None = None
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.unit = unit
        self.final = final
        self.reached = reached


@contextmanager
def blaming(unit: str, time: float) -> Iterator[None]:
    try:
        yield
    except UnitError as error:
        raise SimulationError(str(error), unit, time) from error


def not_finite(names: Sequence[str], values: Sequence[Value]) -> str | None:
    """What is wrong with the first value that is NaN or infinite, if there is one."""
    for name, value in zip(names, values, strict=True):
        if isinstance(value, float) and not math.isfinite(value):
            return f"its variable '{name}' is {'NaN' if math.isnan(value) else 'infinite'}"
    return None


def _names(signals: Sequence[Signal]) -> list[str]:
    return [signal.variable for signal in signals]


def _span(numbers: Sequence[int]) -> slice:
    return slice(min(numbers), max(numbers) + 1) if numbers else slice(0, 0)


class Member(Shared):
    def __init__(self, name: str, unit: Unit, board: Board) -> None:
        self.name = name
        self.unit = unit
        self._board = board
        wiring = board.wiring
        description = wiring.units[name].description
        sampled = wiring.is_sampled(name)
        self.can_retry = description.can_roll_back and not sampled
        self.interpolates = description.accepts_input_derivatives and not sampled
        self.announces = (NEXT_EVENT,) if NEXT_EVENT in description.variables else ()
        self.moved = False
        """Whether the unit has left the start of the step in hand."""
        self.farewell: Shortfall | None = None
        """Set if the unit asked, in its last step, to end the run."""
        self.warnings: list[str] = []
        board.may_have_warned.add(name)
        self._warned: set[str] = set()
        self._saved: object | None = None
        # The first integrates a flow law best, and the second drives a lag best.
        gives_flows = any(
            target in wiring.flows
            for output in wiring.outputs[name]
            for target in wiring.targets.get(output, ())
        )
        splits = wiring.settings.step is None and not sampled
        knee = splits * (3 / 4 if gives_flows else 2 / 3)
        self.record = board.arena.place(
            layout.Unit(
                knee=knee, can_retry=self.can_retry, interpolates=self.interpolates, bends=True
            )
        )
        """What the kernel knows. `keeps_past`: a snapshot may yet take the unit further back."""
        self.address = addressof(self.record)
        self._readers: dict[tuple[str, ...], Callable[[], list[Value]]] = {}
        self._writers: dict[str, Callable[[Sequence[Value]], None]] = {}
        self._prepare_inputs(wiring)
        self._prepare_outputs(wiring)

    def _prepare_inputs(self, wiring: Wiring) -> None:
        inputs = wiring.inputs[self.name]
        self.inputs = [signal for signal in inputs if signal in wiring.channel]
        self.channels = _span([wiring.channel[signal] for signal in self.inputs])
        self._latches = [signal for signal in inputs if signal not in wiring.channel]
        self._channels = self.channels.start, len(self.inputs)
        self.record.first_channel, self.record.channel_count = self._channels
        self.given = self._board.given[self.channels]
        self._dues = self._board.dues[self.channels]
        # Held for a whole step, an input is right either at the end or on average.
        variables = wiring.units[self.name].description.variables.values()
        lists = [variable.depends_on for variable in variables if variable.causality == "output"]
        self._lags = [
            0.5
            if signal in wiring.flows
            or all(direct is not None and signal.variable not in direct for direct in lists)
            else 0.0
            for signal in self.inputs
        ]
        self._board.channels["lag"][self.channels] = self._lags
        self._write = self.unit.writer(_names(self.inputs))
        self._write_latches = self.unit.writer(_names(self._latches))
        if self.interpolates and self.inputs:
            self._write_rates = self.unit.derivative_writer(_names(self.inputs), 1)
            self._write_curvatures = self.unit.derivative_writer(_names(self.inputs), 2)

    def _prepare_outputs(self, wiring: Wiring) -> None:
        followed = wiring.outputs[self.name]
        self.levels = [signal for signal in followed if signal in wiring.levels]
        self.outputs = sorted(set(followed) - wiring.levels, key=wiring.slot.__getitem__)
        self.slots = _span([wiring.slot[signal] for signal in self.outputs])
        totalled = sorted(wiring.totals.keys() & followed, key=wiring.slot.__getitem__)
        self._totalled = _span([wiring.slot[signal] for signal in totalled])
        totals = [wiring.totals[signal] for signal in totalled]
        self._number_names = _names(self.outputs + totals)
        self._level_names = _names(self.levels)
        self._read_numbers: Callable[[], list[float]]
        self._read_numbers = self.unit.reader(self._number_names)  # type: ignore[assignment]
        self._read_levels = self.unit.reader(self._level_names)
        rest = [signal for signal in self.outputs if signal not in wiring.totals]
        rated = [signal for signal in rest if wiring.has_rate(signal)]
        self._rate_names = _names(rated)
        # A vessel behind a shut valve is flat too, so units with flows have no stairs.
        has_flows = bool(totalled) or not wiring.flows.isdisjoint(self.inputs)
        self._possible_stairs = {s: wiring.slot[s] for s in rated if not has_flows}
        self._board.slots["may_stair"][list(self._possible_stairs.values())] = True
        self._read_rates = self.unit.derivative_reader(self._rate_names) if rated else list

        record = self.record
        record.first_slot, record.slot_count = self.slots.start, len(self.outputs)
        record.number_count, record.rate_count = len(self._number_names), len(rated)
        self._numbers = self._board.arena.place((c_double * record.number_count)())
        self._rates = self._board.arena.place((c_double * record.rate_count)())
        record.numbers, record.rates = addressof(self._numbers), addressof(self._rates)

    def read(self, names: tuple[str, ...], time: float) -> list[Value]:
        try:
            if names not in self._readers:
                self._readers[names] = self.unit.reader(names)
            return self._readers[names]()
        except UnitError as error:
            raise SimulationError(str(error), self.name, time) from error

    def write(self, name: str, value: Value) -> None:
        if name not in self._writers:
            self._writers[name] = self.unit.writer([name])
        self._writers[name]([value])

    def due(self) -> Array:
        """The lines that its channels should get, by the slots as they stand. It is a view."""
        self._board.find_dues(*self._channels)
        return self._dues

    def gap(self) -> float:
        """How far, in scale, what it was given is from what is now due."""
        gap: float = self._board.gap(*self._channels)
        return gap

    def step(self, lines: Array) -> None:
        self.given[:] = lines
        self.advance(feed=False)

    def advance(self, feed: bool = True) -> None:
        """Take the step in hand from its start, and post the outputs.

        With `feed` the inputs are what is due, and otherwise what stands in `given`.
        """
        board = self._board
        if feed:
            self.given[:] = self.due()
        rows: list[list[float]] = self.given.tolist()
        if board.record.bending and self.record.bends:
            channels, share = board.channels[self.channels], board.record.share
            if any(bent := channels["bent"].tolist()):
                for row, anchor, bends in zip(rows, channels["anchor"].tolist(), bent, strict=True):
                    row.append(0.5 * ((1 + share) * row[0] - row[1] - anchor) if bends else 0.0)
        self.drive(rows, board.time, board.size)
        self._post()

    def drive(self, lines: list[list[float]], time: float, size: float) -> None:
        try:
            self._begin()
            shortfall = self._follow(lines, time, size)
        except UnitError as error:
            raise self._refusal(error) from error
        if shortfall:
            self._fall_short(shortfall, size)

    def _begin(self) -> None:
        """Bring the unit to the start of the step, with all inputs but the channels."""
        if self.moved:
            self.rewind()
        elif self.can_retry:
            self.collect_warnings()
            self._saved = self.unit.save(self._saved)
        self.moved = True
        self.farewell = None
        for name, value in self._board.unwritten.get(self.name, {}).items():
            self.write(name, value)
        self._latch()

    def _latch(self) -> None:
        if self._latches:
            self._write_latches([self._board.linked(signal) for signal in self._latches])

    def _fall_short(self, shortfall: Shortfall, size: float) -> None:
        if shortfall.wants_to_stop:
            self.farewell = shortfall
            return
        cause = f"it discarded a step of {size:.3g} s"
        if not self.can_retry:
            cause += " and cannot take it again; set a shorter step for the run"
        cause += f": {shortfall.message}" if shortfall.message else ""
        raise Refusal(cause, self.name, final=not self.can_retry, reached=shortfall.reached)

    def _follow(self, lines: list[list[float]], time: float, size: float) -> Shortfall | None:
        """kernel/unit.c makes the same calls, for the units that it can reach."""
        record = self.record
        if not lines:
            pass
        elif len(lines[0]) > 2:
            # The bend is 1 - 4s + 3s², in the part s of the step.
            self._write([end - rise + bend for end, rise, bend in lines])
            self._write_rates([(rise - 4 * bend) / size for _, rise, bend in lines])
            record.bends = False  # It stays so if the unit refuses second derivatives.
            self._write_curvatures([6 * bend / (size * size) for _, _, bend in lines])
            record.bends = True
        elif self.interpolates:
            self._write([end - rise for end, rise in lines])
            self._write_rates([rise / size for _, rise in lines])
        elif record.knee and any(rise for _, rise in lines):
            # Two held values that have both the line's mean and its end.
            self._write([end - rise * 0.5 / record.knee for end, rise in lines])
            knee = time + record.knee * size
            shortfall = self.unit.step(time, knee - time, record.keeps_past)
            return shortfall or self._second_piece([end for end, _ in lines], time, size)
        else:
            held = zip(lines, self._lags, strict=True)
            self._write([end - lag * rise if lag else end for (end, rise), lag in held])
        return self.unit.step(time, size, record.keeps_past)

    def _second_piece(self, ends: list[float], time: float, size: float) -> Shortfall | None:
        knee = time + self.record.knee * size
        self._write(ends)
        return self.unit.step(knee, time + size - knee, self.can_retry)

    def fetch(self) -> tuple[list[float], list[Value]]:
        """Its continuous outputs followed by its totals, and its levels."""
        try:
            numbers = self._read_numbers() if self._number_names else []
        except UnitError as error:
            raise self._refusal(error) from error
        if not math.isfinite(sum(numbers)):
            self._require_finite(self._number_names, numbers)
        return numbers, self._fetch_levels() if self.levels else []

    def _fetch_levels(self) -> list[Value]:
        try:
            levels = self._read_levels()
        except UnitError as error:
            raise self._refusal(error) from error
        self._require_finite(self._level_names, levels)
        return levels

    def _require_finite(self, names: Sequence[str], values: Sequence[Value]) -> None:
        if cause := not_finite(names, values):
            raise Refusal(self.with_log(cause), self.name, final=not self.can_retry)

    def _post(self) -> None:
        self._numbers[:], levels = self.fetch()
        try:
            self._rates[:] = self._read_rates()
        except UnitError as error:
            raise self._refusal(error) from error
        self._post_discrete(levels, has_stair=self._board.post(self.address))

    def _post_discrete(self, levels: Sequence[Value], has_stair: int) -> None:
        board = self._board
        for signal, slot in self._possible_stairs.items() if has_stair or board.arrivals else ():
            board.arrivals.pop(signal, None)
            # Hold an output that is declared continuous but jumps, as a sampled controller's does.
            if board.slots["stair"][slot]:
                board.arrivals[signal] = float(board.lines[slot, END])
                board.lines[slot] = board.last[slot], 0.0
        for signal, value in zip(self.levels, levels, strict=True):
            if signal in board.unsettled:
                board.publish(signal, value)
            elif value != board.levels[signal]:
                board.arrivals[signal] = value
            else:
                board.arrivals.pop(signal, None)

    def load(self) -> list[Signal]:
        """Post its outputs as they are now, and return the levels that have changed."""
        board = self._board
        numbers, levels = self.fetch()
        board.lines[self.slots, 0] = numbers[: len(self.outputs)]
        board.totals[self._totalled] = numbers[len(self.outputs) :]
        news = [
            (s, v) for s, v in zip(self.levels, levels, strict=True) if board.levels.get(s) != v
        ]
        for signal, value in news:
            board.publish(signal, value)
        return [signal for signal, _ in news]

    def rewind(self) -> None:
        """Return to the start of the step in hand."""
        try:
            self.unit.restore(self._saved)
            self.unit.take_warnings()  # They were of a step that does not stand.
        except UnitError as error:
            raise self._lost_past(error) from error
        self.moved = False

    def collect_warnings(self) -> None:
        for message in self.unit.take_warnings():
            if len(self._warned) < MOST_WARNINGS and gist(message) not in self._warned:
                self._warned.add(gist(message))
                last = " (no more will be shown)" if len(self._warned) == MOST_WARNINGS else ""
                self.warnings.append(f"unit '{self.name}': {message}{last}")

    def stand_still(self) -> None:
        """Its present state, which it has been given from outside, starts the next step."""
        self.moved, self.farewell = False, None

    def take_warnings(self) -> list[str]:
        with suppress(UnitError):
            self.collect_warnings()
        taken, self.warnings = self.warnings, []
        return taken

    def remember(self) -> tuple[bool, set[str]]:
        """What it has learnt of its unit, which a checkpoint keeps."""
        return self.record.bends, self._warned

    def recall(self, memory: tuple[bool, set[str]]) -> None:
        self.record.bends, self._warned = memory

    def release(self) -> None:
        saved, self._saved = self._saved, None
        if saved is not None:
            self.unit.release(saved)

    def with_log(self, cause: str) -> str:
        return "\n  ".join([cause, *self.unit.last_log_lines()])

    def _lost_past(self, error: UnitError) -> Refusal:
        return Refusal(f"it could not roll back: {error}", self.name, final=True)

    def _refusal(self, error: UnitError) -> Refusal:
        return Refusal(str(error), self.name, final=error.fatal or not self.can_retry)
