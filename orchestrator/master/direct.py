"""A unit that the kernel calls itself, with no Python between set, step and get."""

from collections.abc import Sequence
from ctypes import Array, addressof, c_double, c_int, c_uint
from typing import Any

from orchestrator.master.board import END, Board
from orchestrator.master.kernel import layout
from orchestrator.master.member import Member
from orchestrator.unit import DirectUnit, Shortfall, Unit, UnitError

_FUNCTIONS = {
    "set_values": "SetReal",
    "set_derivatives": "SetRealInputDerivatives",
    "do_step": "DoStep",
    "get_values": "GetReal",
    "get_derivatives": "GetRealOutputDerivatives",
    "get_state": "GetFMUstate",
    "set_state": "SetFMUstate",
}
_GETTERS = {
    "real": "GetReal",
    "integer": "GetInteger",
    "enumeration": "GetInteger",
    "boolean": "GetBoolean",
}


def member_for(name: str, unit: Unit, board: Board) -> Member:
    wiring = board.wiring
    totals = [wiring.totals[signal] for signal in wiring.outputs[name] if signal in wiring.totals]
    if (
        isinstance(unit, DirectUnit)
        and unit.takes_direct_calls()
        and not wiring.is_sampled(name)
        and all(wiring.variable(total).kind == "real" for total in totals)
    ):
        return DirectMember(name, unit, board)
    return Member(name, unit, board)


class DirectMember(Member):
    unit: DirectUnit

    def __init__(self, name: str, unit: DirectUnit, board: Board) -> None:
        super().__init__(name, unit, board)
        self.is_ahead = False
        """Whether a stride has taken it through the step in hand already."""
        record, inputs = self.record, [signal.variable for signal in self.inputs]
        orders = max(len(inputs), len(self._rate_names))
        arrays: dict[str, Array[Any]] = {
            "inputs": (c_double * len(inputs))(),
            "input_references": self._references(inputs),
            "number_references": self._references(self._number_names),
            "rate_references": self._references(self._rate_names),
            "first_orders": (c_int * orders)(*[1] * orders),
            "second_orders": (c_int * orders)(*[2] * orders),
        }
        self._arrays = {field: board.arena.place(array) for field, array in arrays.items()}
        for field, array in self._arrays.items():
            setattr(record, field, addressof(array))
        record.instance = unit.instance_address()
        for field, function in _FUNCTIONS.items():
            setattr(record, field, unit.function_address(function))
        noisy = board.may_have_warned
        unit.on_logging(lambda _line: noisy.add(name))
        self._held = self._hold(self._level_names + list(self.announces))
        record.levels, record.level_count = addressof(self._held), len(self._held)

    def _references(self, names: Sequence[str]) -> "Array[c_uint]":
        return (c_uint * len(names))(*map(self.unit.reference, names))

    def _hold(self, names: Sequence[str]) -> "Array[layout.Level]":
        variables = self._board.wiring.units[self.name].description.variables
        kinds = {name: variables[name].kind for name in names}
        self.can_stride = _GETTERS.keys() >= set(kinds.values())
        held = [
            layout.Level(
                get=self.unit.function_address(_GETTERS[kinds[name]]),
                reference=self.unit.reference(name),
                call=layout.CALLS.index(_GETTERS[kinds[name]]),
            )
            for name in (names if self.can_stride else ())
        ]
        return (layout.Level * len(held))(*held)

    def advance(self, feed: bool = True) -> None:
        board = self._board
        try:
            if self.is_ahead:
                outcome = self._catch_up(feed)
            else:
                outcome = board.step_unit(self.address, self._beginning(), feed)
            if outcome & ~layout.STAIR and not self._stands(outcome):
                self._post()
                return
        except UnitError as error:
            raise self._refusal(error) from error
        if self.levels or outcome or board.arrivals:
            self._post_discrete(self._fetch_levels() if self.levels else (), outcome & layout.STAIR)

    def _catch_up(self, feed: bool) -> int:
        """Put on the board again what the stride had, and call nothing."""
        self.is_ahead = False
        if feed:
            self.given[:] = self.due()
        outcome: int = self.record.outcome
        if not outcome & (layout.FAILED | layout.NOT_FINITE):
            self._board.post(self.address)
        return outcome

    def _beginning(self) -> int:
        """What is left to the kernel of `_begin`."""
        if (
            self._latches
            or self.name in self._board.unwritten
            or not (self.record.state and self.unit.is_usable())
        ):
            self._begin()
            self.unit.require_usable()
            self._show_state()
            return layout.AS_IT_IS
        self.farewell = None
        if self.moved:
            self.unit.take_warnings()  # They were of a step that does not stand.
            return layout.RESTORE
        self.collect_warnings()
        self.moved = True
        return layout.SAVE

    def _show_state(self) -> None:
        if self._saved is not None:
            self.record.state = self.unit.state_address(self._saved)

    def _stands(self, outcome: int) -> bool:
        """Act on the statuses that the kernel has met, and say whether it read the outputs."""
        record, board = self.record, self._board
        if outcome & layout.WARNED:
            board.may_have_warned.add(self.name)
            self.unit.interpret(layout.CALLS[record.warned_call], layout.WARNING)
        if outcome & layout.FAILED and (shortfall := self._finish_step(record.failed_call)):
            self._fall_short(shortfall, board.size)
        return not outcome & (layout.FAILED | layout.NOT_FINITE)

    def _finish_step(self, call: int) -> Shortfall | None:
        """Only a step can get past a status: it was pending, or the unit asks to end the run."""
        board = self._board
        if call == layout.SET_CURVATURES:
            self.record.bends = False
        try:
            shortfall = self.unit.interpret(layout.CALLS[call], self.record.status)
        except UnitError as error:
            if call == layout.SET_STATE:
                raise self._lost_past(error) from error
            if call == layout.GET_STATE:
                self.moved = False
            raise
        if call == layout.FIRST_PIECE and not shortfall:
            return self._second_piece(self.given[:, END].tolist(), board.time, board.size)
        return shortfall

    def prepare_stride(self) -> None:
        """Do once what stays the same in every step of a stride."""
        board = self._board
        if self._held:
            announced = self.read(self.announces, board.time) if self.announces else []
            values = [*map(board.levels.__getitem__, self.levels), *announced]
            for level, value in zip(self._held, values, strict=True):
                level.value = float(value)
        if self.can_retry and self._saved is None:
            self._saved = self.unit.save()
        self._show_state()
        self._latch()

    @property
    def needs_preparing(self) -> bool:
        """Before every stride, and not only before the first."""
        return bool(self._held or self._latches)

    def take_warnings(self) -> list[str]:
        self._board.may_have_warned.discard(self.name)
        return super().take_warnings()

    def stand_still(self) -> None:
        super().stand_still()
        self.is_ahead = False

    def release(self) -> None:
        self.record.state = None
        super().release()
