"""One step of the whole plant: tried, judged, shortened if need be, and accepted."""

import math
from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import takewhile

import numpy as np

from orchestrator.errors import SimulationError
from orchestrator.master import clock
from orchestrator.master.board import Board
from orchestrator.master.control import Control
from orchestrator.master.course import Course
from orchestrator.master.crossing import Crossing, Reading
from orchestrator.master.cycle import Cycle
from orchestrator.master.forecast import Forecast
from orchestrator.master.jumps import Jumps, look_past_jump
from orchestrator.master.member import Member, Refusal
from orchestrator.master.sampler import Sampler
from orchestrator.master.schedule import Schedule
from orchestrator.master.wiring import Array
from orchestrator.unit import Value

Margins = Callable[[float, Sequence[Value]], Sequence[float]]

CRAWL_STEPS = 20_000
CRAWL_SHARE = 1e-6
"""A run that gains less than this part of its length in so many steps would never end."""


class Stepper:
    """With the board it holds all the master's own state of a run. A deep copy saves its part."""

    def __init__(
        self,
        board: Board,
        schedule: Schedule,
        members: Mapping[str, Member],
        course: Course | None,
    ) -> None:
        wiring, settings = board.wiring, board.wiring.settings
        self._members = members
        self._course = course
        self.board = board
        self._forecast = Forecast(board, schedule)
        for member in members.values():
            member.load()
        self._forecast.keep()
        board.slots["value"] = board.last
        self.control = Control(board, schedule)
        self._instant = clock.instant(settings)
        self._resolution = clock.resolution(settings)
        self._grid = clock.Grid(settings.start, settings.step) if settings.step else None
        if not self._grid:
            board.unsettle({signal for name in members for signal in wiring.outputs[name]})

        self._jacobi = settings.coupling == "jacobi"
        self._tried = [members[name] for names, _ in schedule.groups for name in names]
        self._groups: list[Cycle | Member] = [
            Cycle([members[name] for name in names], board) if cycle else members[names[0]]
            for names, cycle in schedule.groups
        ]
        self.cycles = [group for group in self._groups if isinstance(group, Cycle)]
        self._trailing = [members[name] for name in schedule.trailing]
        self._samplers = [
            Sampler(members[n], period, board) for n, period in schedule.sampled.items()
        ]

        self._stepped = self._tried + self._trailing
        self._announcers = [member for member in self._stepped if member.announces]

        self._crossing: Crossing | None = None
        self._jumps = Jumps(board, self._tried, self._instant)
        self._rejections = 0
        """Since the last accepted step of some length."""
        self._retreat = math.inf
        """The longest step after a refusal."""
        self._milestone = board.time
        self.counts: Counter[str] = Counter()
        self.sizes = math.inf, 0.0
        self.stopped: str | None = None

    def turn_tables(self) -> None:
        self.board.disturb(self._forecast.turn_tables(self.board.time + self._resolution))

    def acted(self) -> None:
        """The logic has new conditions, so what was known of their zeros is void."""
        self._crossing = None

    def step(self, limit: float, margins: Margins | None, may_stride: bool) -> None:
        """Take one step, or with `may_stride` perhaps many, which end at `limit` or before."""
        board, own = self.board, self._own_limit()
        if may_stride and not self._stride(limit, own, margins):
            return
        limit = self._nearer(limit, min(own, self._grid.next) if self._grid else own)
        if board.jolted and not self._grid:
            self._settle(margins)
        start = self.board.watched() if margins else []
        while True:
            end = self._choose_end(limit)
            try:
                self._forecast.open(end - board.time)
                # Conditions on time alone are settled before any unit moves.
                if margins and not start and self._overshoots(end, start, margins):
                    continue
                self._try()
                if self._ends_early(end) or not (self._grid or self._is_accurate(end)):
                    continue
                if margins and start and self._overshoots(end, start, margins):
                    continue
                for member in self._trailing:
                    member.advance()
                self._accept(end)
                return
            except Refusal as refusal:
                self._back_off(refusal)

    def _settle(self, margins: Margins | None) -> None:
        """Learn the outputs just after a jump, to spare the whole plant a very short step."""
        board = self.board
        before = board.lines.copy()
        try:
            self._forecast.open(0.02 * self._instant)
            settled = look_past_jump(board, self._tried)
        except Refusal as refusal:
            if refusal.final:
                raise
            settled = False
        if settled and margins:
            settled = max(margins(board.time, self.board.watched()), default=0.0) <= 0
        if settled:
            self.control.expect_transient()
            self._forecast.settle()
        else:
            board.lines[:], board.levels, board.arrivals = before, board.last_levels.copy(), {}

    def _own_limit(self) -> float:
        """The next breakpoint, sample or announced event."""
        own = [self._forecast.next_breakpoint, *(sampler.grid.next for sampler in self._samplers)]
        now = self.board.time
        announced = (float(one.read(one.announces, now)[0]) for one in self._announcers)
        return min(own + [time for time in announced if time > now + self._resolution])

    def _nearer(self, limit: float, other: float) -> float:
        return other if other < limit - self._resolution else limit

    def _stride(self, limit: float, own: float, margins: Margins | None) -> bool:
        """Take the fixed steps that need no decision. Says whether a single one must follow."""
        board, grid, course, close = self.board, self._grid, self._course, self._resolution
        if not (grid and course and self._is_at_ease(grid) and course.is_open()):
            return True
        ends = grid.upcoming(min(limit, own) - close, course.reach)
        last = self._nearer(limit, min(own, ends[-1]))
        if ends.pop() <= last + close:
            ends.append(last)
        aim = min((aim for aim in self._jumps.aims if aim > board.time + close), default=math.inf)
        del ends[bisect_right(ends, aim + close) :]
        if margins and not board.wiring.watched and margins(board.time, ()):
            # Conditions on time alone are settled before any unit moves.
            ends = array("d", takewhile(lambda end: max(margins(end, ())) <= 0, ends))
        if not ends:
            return True
        record = course.stride(ends, self._forecast.span)
        if done := record.done:
            self._forecast.span = board.record.span
            grid.skip(done)
            self.control.accept_stride(record)
            self.counts["accepted"] += done
            self.sizes = min(self.sizes[0], record.shortest), max(self.sizes[1], record.longest)
            for cycle in self.cycles:
                cycle.sweeps += done
        if record.is_open:
            return True
        if self._samplers:
            self._sample()
            self._hear_farewells(sampler.member for sampler in self._samplers)
        return False

    def _is_at_ease(self, grid: clock.Grid) -> bool:
        board = self.board
        return (
            board.time - grid.previous <= self._resolution
            and self._retreat > 2 * grid.interval
            and not (board.unsettled or self._crossing)
            and not any(self._members[name] in self._stepped for name in board.unwritten)
            and all(cycle.is_mild for cycle in self.cycles)
        )

    def _choose_end(self, limit: float) -> float:
        time = self.board.time
        self._jumps.aims = [aim for aim in self._jumps.aims if aim > time + self._resolution]
        wishes = [time + self._retreat, *self._jumps.aims]
        if self._crossing and self._crossing.right.time <= time + self._resolution:
            self._crossing = None
        if self.board.jolted and (self._crossing or not self._grid):
            wishes.append(time + self._instant)
        elif self._crossing:
            wishes.append(self._crossing.aim())
        if (wish := min(wishes)) < limit - self._resolution:
            limit = wish
        return limit if self._grid else self.control.end_of_step(time, limit)

    def _is_instant(self) -> bool:
        return self.board.size <= 1.01 * self._instant

    def _try(self) -> None:
        board = self.board
        instant = self._is_instant()
        results = []
        for group in self._groups:
            if isinstance(group, Member):
                group.advance()
            else:
                group.step(board, patient=instant)
            if self._jacobi and not instant:
                # The other groups see only the guess.
                results.append((group.slots, board.lines[group.slots].copy()))
                board.lines[group.slots] = board.guesses[group.slots]
        for slots, lines in results:
            board.lines[slots] = lines

    def _errors(self) -> Array:
        """Each slot's error in the step in hand, in tolerances."""
        self.board.judge()
        errors: Array = self.board.slots["error"]
        for cycle in self.cycles:
            if cycle.worst_magnification > 1 and not cycle.is_mild:
                held = cycle.holding_error(self.board) / self.board.wiring.settings.tolerance
                errors[cycle.slots] = np.maximum(errors[cycle.slots], held)
        return errors

    def _ends_early(self, end: float) -> bool:
        """Whether a unit asked to end the run within the step, so that it must be cut there."""
        times = [m.farewell.reached for m in self._tried if m.farewell and m.farewell.reached]
        if not times or not all(member.can_retry for member in self._tried):
            return False
        reached = min(times)
        if self._is_instant() or reached > end - self._instant:
            return False
        self._jumps.aims.append(max(reached, self.board.time + self._instant))
        return True

    def _is_accurate(self, end: float) -> bool:
        board = self.board
        if self._is_instant():
            return True
        if board.arrivals and self._jumps.find_level(end):
            self.counts["located"] += 1
            return False
        errors = self._errors() * self.control.reducible
        error = float(errors.max(initial=0.0))
        if error <= 1:
            return True
        self.counts["rejected"] += 1
        # An error that a shorter step has not mended is a jump's, however small.
        found = self._jumps.find(end, errors, least_error=1.0 if self._rejections else 10.0)
        # Jumps that turn up again and again may be none, and must not hold the run.
        if not found or self._rejections >= 3:
            self.control.shorten(board.size, error)
        self._rejections += 1
        return False

    def _overshoots(self, end: float, start: Sequence[Value], margins: Margins) -> bool:
        reading = Reading(end, margins(end, self.board.watched()))
        crossed = max(reading.margins, default=0.0) > 0
        if self._crossing and reading.margins:
            self._crossing.add(reading)
        if not crossed or self._is_instant():
            return False
        if not self._crossing:
            left = Reading(self.board.time, margins(self.board.time, start))
            self._crossing = Crossing(left, reading, self._instant)
        self.counts["located"] += 1
        return True

    def _back_off(self, refusal: Refusal) -> None:
        """Shorten a refused step, or give up if the failure is as well located as it can be."""
        board = self.board
        stuck = [m.name for m in self._stepped if m.moved and not m.can_retry]
        if refusal.final or stuck or board.size <= 0.1 * self._instant:
            cause = refusal.cause
            if stuck and not refusal.final:
                cause += f" (no shorter step could be tried, as '{stuck[0]}' cannot roll back)"
            raise SimulationError(cause, refusal.unit, refusal.reached or board.time) from refusal
        self.counts["refused"] += 1
        self._retreat = board.size / 4
        gained = (refusal.reached or board.time) - board.time
        if 0.1 * board.size < gained < board.size - self._instant:
            self._retreat = gained

    def _accept(self, end: float) -> None:
        board, size = self.board, self.board.size
        usual = self._grid.interval if self._grid else self.control.proposal
        informative = not self._is_instant() and size > 0.02 * min(usual, self._forecast.span)
        errors = self._errors()
        is_fast = not self._grid and usual <= 6 * self._instant and errors.max(initial=0.0) <= 1
        self.control.accept(errors)
        self._jumps.note(end)
        if is_fast or self.control.forced > 1:
            informative = True  # It is no jump, but a transient as fast as the shortest step.
        elif self._is_instant():
            self._forecast.forget(np.flatnonzero(errors > 1).tolist())
        else:
            self._rejections = 0
        for cycle in self.cycles:
            board.slots["best"][cycle.slots] = cycle.best
            board.slots["undamped"][cycle.slots] = not cycle.needs_damping
        self._forecast.close(end, informative)
        for member in self._stepped:
            member.moved = False
            board.unwritten.pop(member.name, None)
        if self._grid:
            self._grid.reach(end + self._resolution)
        self._sample()
        self._retreat *= 2
        self._tally(size)

    def _sample(self) -> None:
        for sampler in self._samplers:
            if sampler.grid.next <= self.board.time + self._resolution:
                sampler.sample(self.board)
        self._forecast.keep()

    def _tally(self, size: float) -> None:
        board = self.board
        self.counts["accepted"] += 1
        self.sizes = min(self.sizes[0], size), max(self.sizes[1], size)
        self._hear_farewells(self._members.values())
        if self.counts["accepted"] % CRAWL_STEPS == 0:
            settings = board.wiring.settings
            gained, self._milestone = board.time - self._milestone, board.time
            if gained < CRAWL_SHARE * (settings.stop - settings.start) and not self._grid:
                limits = "".join(
                    f", limited by {n}" for n, _ in self.control.limiting.most_common(1)
                )
                raise SimulationError(
                    f"{CRAWL_STEPS} steps gained only {gained:.3g} s{limits}. Something switches "
                    "without end: give it hysteresis or a period, or set a fixed step",
                    time=board.time,
                )

    def _hear_farewells(self, members: Iterable[Member]) -> None:
        for member in members:
            if member.farewell and not self.stopped:
                when = member.farewell.reached or self.board.time
                self.stopped = f"unit '{member.name}' asked to end the run at {when:.6g} s"
                if member.farewell.message:
                    self.stopped += f": {member.farewell.message}"
