"""The values that pass between units.

Over a step each continuous signal is a straight line, kept as its value at the end and its rise
over the step. The line has the signal's true end value and its true mean, and so may miss the
value at the start. For a linear plant that is the Radau IIA method: third order, and damped
however stiff the coupling is. The miss at the start measures the error.
"""

import math
from collections.abc import Iterable, Sequence, Set
from ctypes import addressof
from functools import partial
from typing import Any

import numpy as np

from orchestrator.master.kernel import kernel, layout
from orchestrator.master.kernel.arena import Arena
from orchestrator.master.wiring import Array, Shared, Wiring
from orchestrator.plan import Link, Override, Signal
from orchestrator.unit import Value, Variable

END, RISE = 0, 1
SMALLEST_SCALE = 1e-3
"""The scale of a signal that has no nominal value and has so far been next to nothing."""
LEAST_STAIR = 1e-3
"""The part of the tolerance below which a stair is not worth an event."""
_STATE = (
    *("time", "levels", "last_levels", "unsettled", "jolted", "restless"),
    *("settings", "overrides", "unwritten"),
)


def cast(variable: Variable, value: Value) -> Value:
    if isinstance(value, str | bytes):
        return value
    if variable.kind == "real":
        return float(value)
    return bool(value) if variable.kind == "boolean" else round(value)


def combine(variable: Variable, links: Sequence[Link], values: Sequence[Value]) -> Value:
    """What an input gets from its links, given the values of their sources."""
    if len(links) == 1 and links[0].factor == 1 and links[0].offset == 0:
        return cast(variable, values[0])
    terms = zip(links, values, strict=True)
    return cast(variable, sum(link.factor * float(value) + link.offset for link, value in terms))


class Board(Shared):
    """The kernel holds the addresses of its arrays, so they are only ever changed in place."""

    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self.time = wiring.settings.start
        self.size = 0.0
        """Of the step in hand."""

        self.slots = slots = np.zeros(len(wiring.slots), np.dtype(layout.Slot))
        self.lines: Array = slots["line"]
        self.guesses: Array = slots["guess"]
        self.last: Array = slots["last"]
        self.totals: Array = slots["total"]
        self.scale: Array = slots["scale"]
        self.sent: Array = slots["sent"]
        nominals = [wiring.nominal(signal) for signal in wiring.slots]
        slots["scale"] = [nominal or SMALLEST_SCALE for nominal in nominals]
        slots["peak_share"] = [0.1 if nominal else 1.0 for nominal in nominals]
        slots["last_flat"] = True

        self.channels = channels = np.zeros(len(wiring.channels), np.dtype(layout.Channel))
        self.given: Array = channels["given"]
        """The lines that the units were given."""
        self.dues: Array = channels["due"]
        self.gain: Array = channels["gain"]
        self.constant: Array = channels["constant"]
        self.owed: Array = channels["owed"]
        self.delivered: Array = channels["delivered"]
        self.gain[:] = 1.0

        columns = [
            Signal(table.name, name) for table in wiring.plan.tables for name in table.columns
        ]
        self.ramps = np.zeros(len(columns), np.dtype(layout.Ramp))
        self.ramps["slot"] = [wiring.slot[column] for column in columns]

        self.levels: dict[Signal, Value] = {}
        self.last_levels: dict[Signal, Value] = {}
        self.arrivals: dict[Signal, Value] = {}
        """Levels and stairs that changed within the step in hand. They take effect at its end."""
        self.unsettled: set[Signal] = set()
        """Outputs that may have jumped since they were read, because an input did."""
        self.jolted = False
        """Whether a jump is waiting to be carried through the plant by a very short step."""
        self.restless: set[Signal] = set()
        """Levels that change in any step, however short, and so have no instant to find."""
        self.settings: dict[Signal, Value] = {}
        self.overrides: dict[Signal, Override] = {}
        self.unwritten: dict[str, dict[str, Value]] = {}
        self.may_have_warned: set[str] = set()
        """The units worth asking at each row."""
        self.arena = Arena()
        self._show_to_kernel()

    def _show_to_kernel(self) -> None:
        wiring = self.wiring
        self._links = np.zeros(len(wiring.link_slots), np.dtype(layout.Link))
        self._links["factor"], self._links["slot"] = wiring.link_factors, wiring.link_slots
        self._first_links = wiring.link_channels.searchsorted(np.arange(len(self.channels) + 1))
        arrays = self.slots, self.channels, self._links, self._first_links, self.ramps
        self.record = layout.Board(
            *(array.ctypes.data for array in arrays),
            *map(len, (self.slots, self.channels, self.ramps)),
            tolerance=wiring.settings.tolerance,
            least_stair=LEAST_STAIR * wiring.settings.tolerance,
            has_flows=bool(wiring.flows or wiring.plan.ledgers),
        )
        library, address = kernel(), addressof(self.record)
        # Each is described in kernel/board.c.
        self.open = partial(library.board_open, address)
        self.find_dues = partial(library.board_due, address)
        self.gap = partial(library.board_gap, address)
        self.post = partial(library.board_post, address)
        self.judge = partial(library.board_judge, address)
        self.close = partial(library.board_close, address)
        self.keep = partial(library.board_keep, address)
        self.step_unit = partial(library.unit_step, address)

    def state(self) -> dict[str, Any]:
        """All that changes, between two steps. It shares objects with the board."""
        return {
            **{name: getattr(self, name) for name in _STATE},
            "slots": self.slots.tobytes(),
            "channels": self.channels.tobytes(),
            "ramps": self.ramps[["value", "slope", "since"]].tolist(),
        }

    def resume(self, state: dict[str, Any]) -> None:
        self.slots[:] = np.frombuffer(state["slots"], self.slots.dtype)
        self.channels[:] = np.frombuffer(state["channels"], self.channels.dtype)
        self.ramps[["value", "slope", "since"]] = state["ramps"]
        self.arrivals = {}
        for name in _STATE:
            setattr(self, name, state[name])

    def value(self, signal: Signal) -> Value | None:
        """A signal at the end of the step in hand, or None if only its unit knows."""
        wiring = self.wiring
        if signal in self.arrivals:
            return self.arrivals[signal]
        if signal in self.levels:
            return self.levels[signal]
        if signal in wiring.slot:
            return float(self.lines[wiring.slot[signal], END])
        if signal in wiring.feeds:
            return self.linked(signal)
        return self._overridden(signal, self.settings[signal]) if signal in self.settings else None

    def watched(self) -> list[Value]:
        """What the logic reads."""
        return [value for value in map(self.value, self.wiring.watched) if value is not None]

    def linked(self, target: Signal) -> Value:
        """What a connected input gets."""
        wiring = self.wiring
        links = wiring.feeds[target]
        values = [
            self.levels[link.source]
            if link.source in self.levels
            else float(self.lines[wiring.slot[link.source], END])
            for link in links
        ]
        return self._overridden(target, combine(wiring.variable(target), links, values))

    def _overridden(self, signal: Signal, value: Value) -> Value:
        override = self.overrides.get(signal)
        if override is None:
            return value
        forced = override.value
        if override.gain:
            forced = float(forced) + override.gain * float(value)
        return cast(self.wiring.variable(signal), forced)

    def rewire(self, signal: Signal) -> None:
        """Let a new setting or override of an input or parameter act from now on."""
        wiring = self.wiring
        if signal in wiring.channel:
            links = wiring.feeds.get(signal)
            base = sum(link.offset for link in links) if links else self.settings[signal]
            override = self.overrides.get(signal)
            self.gain[wiring.channel[signal]] = override.gain if override else 1.0
            self.constant[wiring.channel[signal]] = float(self._overridden(signal, base))
        elif signal not in wiring.feeds:
            value = self._overridden(signal, self.settings[signal])
            self.unwritten.setdefault(signal.owner, {})[signal.variable] = value

    def publish(self, signal: Signal, value: Value) -> None:
        """Let the inputs that a level feeds see its new value."""
        if signal in self.wiring.levels:
            self.levels[signal] = value
        if signal in self.wiring.slot:
            self.lines[self.wiring.slot[signal]] = float(value), 0.0

    def disturb(self, sources: Iterable[Signal]) -> None:
        """Note that these outputs have jumped."""
        for source in sources:
            for target in self.wiring.targets.get(source, ()):
                self.unsettle(self.wiring.reach(target), jolt=source not in self.restless)

    def unsettle(self, outputs: Set[Signal], jolt: bool = True) -> None:
        self.unsettled |= outputs
        self.jolted |= jolt and bool(outputs)

    def channel_scale(self) -> Array:
        scale = self.wiring.spread(self.scale, np.abs(self.wiring.link_factors))
        return np.where(scale > 0, scale, 1.0)

    def grow_scale(self) -> None:
        np.maximum(self.scale, self.slots["peak_share"] * np.abs(self.last), out=self.scale)

    def rounding(self, slots: slice) -> Array:
        """How much of each slot's rise may be mere rounding of its total."""
        totals: Array = self.slots["last_total"][slots]
        return np.abs(totals) * (16 * math.ulp(1.0) / self.size)
