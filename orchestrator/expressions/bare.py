"""Numbers without a unit that were probably meant in another than the one they get."""

from typing import NamedTuple

from orchestrator.expressions.measures import PRESSURE, TEMPERATURE, is_si
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.typed import COLDEST_LEVEL


class _Habit(NamedTuple):
    """Below these, a bare level or difference looks more like the `usual` unit than like SI."""

    level: float
    difference: float
    si: str
    usual: str


# Water's triple point is at 612 Pa.
_HABITS = {
    PRESSURE: _Habit(500.0, 10.0, "Pa", "bar"),
    TEMPERATURE: _Habit(COLDEST_LEVEL, 0.0, "K", "°C"),
}


def doubt(slot: Slot, number: float, is_level: bool) -> str | None:
    """The warning, if any, for a bare number that is put into `slot` or stands beside it."""
    measure = slot.measure or slot.carried
    if not number or measure is None:
        return None
    if not is_si(measure):
        if slot.name == str(slot.signal):
            return None
        # Written for the unit that this one replaces, the number may have meant SI.
        return (
            f"the bare number for '{slot.name}' is taken in {measure.name}, the unit of "
            f"'{slot.signal}'. Write its unit to be sure."
        )
    habit, like = _HABITS.get(measure.exponents or ()), slot.carries or slot.variable
    typical = like.nominal or like.start
    if habit is None or (isinstance(typical, float) and 0 < abs(typical) < habit.level):
        return None
    is_level = is_level and not slot.variable.relative and not like.relative
    if abs(number) >= (habit.level if is_level else habit.difference):
        return None
    return (
        f"the bare number for '{slot.name}' is taken as {number:g} {habit.si}. "
        f"Write its unit, as in {number:g} {habit.usual}."
    )
