"""Times that come from integer counts, and how close two times may be."""

import math
from array import array
from bisect import bisect_left
from fractions import Fraction

import numpy as np

from orchestrator.plan import Settings

_MANY, _EXACT = 64, 2**52
"""From how many times on NumPy is quicker, and up to where it divides integers as Python does."""


class Grid:
    """Evenly spaced times, each the float nearest to its decimal value, so that none drifts."""

    def __init__(self, start: float, interval: float) -> None:
        origin, spacing = Fraction(str(start)), Fraction(str(interval))
        self._denominator = math.lcm(origin.denominator, spacing.denominator)
        self._origin = int(origin * self._denominator)
        self._spacing = int(spacing * self._denominator)
        self._count = 0
        self.interval = interval
        self.next = self.previous = start
        self.reach(start)

    def reach(self, time: float) -> bool:
        """Move `next` beyond `time`, and say whether a point of the grid was passed."""
        passed = self.next <= time
        while self.next <= time:
            self._count += 1
            self.previous = self.next
            self.next = (self._origin + self._count * self._spacing) / self._denominator
        return passed

    def upcoming(self, until: float, most: int) -> "array[float]":
        """Its points from `next` on, up to and including the first that is not before `until`."""
        count = min(most, math.ceil((until - self.next) / self.interval) + 2)
        first, spacing = self._origin + self._count * self._spacing, self._spacing
        stop, denominator = first + count * spacing, self._denominator
        if count > _MANY and max(abs(first), abs(stop), denominator) < _EXACT:
            times = array("d", ((first + spacing * np.arange(count)) / denominator).tobytes())
        else:
            times = array("d", [n / denominator for n in range(first, stop, spacing)])
        return times[: bisect_left(times, until) + 1]

    def skip(self, count: int) -> None:
        """Pass so many points."""
        self._count += count - 1
        self.next = (self._origin + self._count * self._spacing) / self._denominator
        self.reach(self.next)


def resolution(settings: Settings) -> float:
    """Times closer than this differ only by rounding, and count as one."""
    return 16 * math.ulp(max(abs(settings.start), abs(settings.stop)))


def instant(settings: Settings) -> float:
    """How closely events are located. A step this short carries a jump through the plant."""
    scale = min(1.0, (settings.stop - settings.start) / 10)
    return max(0.01 * min(settings.tolerance, 1e-4) * scale, 64 * resolution(settings))


def roundest(low: float, high: float) -> float:
    """The time in (low, high] with the fewest decimals: clocks in units mostly tick at such."""
    for decimals in range(16):
        for candidate in (round(high, decimals), round((low + high) / 2, decimals)):
            if low < candidate <= high:
                return candidate
    return high
