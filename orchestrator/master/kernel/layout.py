"""The structures of kernel.h, field for field."""

from ctypes import Structure, c_bool, c_double, c_int, c_size_t, c_uint, c_void_p
from typing import Any

FAILED, WARNED, NOT_FINITE, STAIR = 1, 2, 4, 8
"""The bits of what came of a unit's step."""
AS_IT_IS, SAVE, RESTORE = range(3)
"""What is done with a unit's state before its step."""
CALLS = (
    *("GetFMUstate", "SetFMUstate", "SetReal", *["SetRealInputDerivatives"] * 2),
    *("DoStep", "DoStep", "GetReal", "GetRealOutputDerivatives", "GetInteger", "GetBoolean"),
)
GET_STATE, SET_STATE, SET_CURVATURES, FIRST_PIECE = 0, 1, 4, 5
"""Places in `CALLS`."""
WARNING = 1
"""The status fmi2Warning."""

_Line = c_double * 2


def _of(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Slot(Structure):
    """A number that a unit or table gives."""

    _fields_ = (
        # Over the step in hand: the line, its first guess, and a cycle's estimate of the solution.
        *_of(_Line, "line guess best"),
        # At its start: the output, the same without what an iteration left over, and its trend.
        *_of(c_double, "last value slope curve secant"),
        # The parts of its peak that count as scale, and of its miss and rise that count as error.
        *_of(c_double, "scale peak_share miss_share rise_share error"),
        *_of(c_double, "total last_total sent gross_sent"),
        # See Forecast.
        *_of(c_bool, "smooth totalled rated iterated undamped guessed blind unsettled"),
        # An output with no slope that changes all the same is a stair, and acts as a level.
        *_of(c_bool, "may_stair flat last_flat stair"),
    )


class Channel(Structure):
    """A continuous input. Its due is gain * (sum over its links) + bias."""

    _fields_ = (
        ("given", _Line),
        # A held input gets its end less this part of its rise.
        ("lag", c_double),
        # In the step in hand it may get just one slot's line, unchanged.
        ("copied", c_size_t),
        ("is_copy", c_bool),
        # Whether it is fed with totals, belongs to a sampled unit, and gets a bent line.
        *_of(c_bool, "carried waiting bent"),
        ("due", _Line),
        # Bias is constant plus repayment.
        *_of(c_double, "gain constant bias anchor"),
        # Owed is what a flow's source has sent and its target has not yet been given.
        *_of(c_double, "owed repayment_time delivered gross_delivered"),
        *_of(c_double, "misfit"),
    )


class Link(Structure):
    _fields_ = (("factor", c_double), ("slot", c_size_t))


class Ramp(Structure):
    """A table's column, since its last breakpoint."""

    _fields_ = (*_of(c_double, "value slope since"), ("slot", c_size_t))


class Board(Structure):
    _fields_ = (
        # The links of channel i are those from first_links[i] up to first_links[i + 1].
        *_of(c_void_p, "slots channels links first_links ramps"),
        *_of(c_size_t, "slot_count channel_count ramp_count"),
        # Share is size / (size + span).
        *_of(c_double, "time size span share tolerance least_stair"),
        *_of(c_bool, "has_flows bending"),
    )


class Level(Structure):
    """A discrete output, and the value that it must keep for a stride to go on."""

    _fields_ = (("get", c_void_p), ("value", c_double), ("reference", c_uint), ("call", c_int))


class Unit(Structure):
    _fields_ = (
        *_of(c_size_t, "first_channel channel_count first_slot slot_count number_count rate_count"),
        # Numbers are its outputs, then its totals.
        *_of(c_void_p, "numbers rates"),
        # Only a unit that the kernel calls needs the rest.
        *_of(c_void_p, "inputs instance input_references number_references rate_references"),
        *_of(c_void_p, "first_orders second_orders set_values set_derivatives do_step"),
        *_of(c_void_p, "get_values get_derivatives get_state set_state state levels"),
        ("level_count", c_size_t),
        # The part of a step after which held inputs change, or zero if they are held throughout.
        ("knee", c_double),
        *_of(c_int, "outcome failed_call status warned_call"),
        *_of(c_bool, "can_retry keeps_past interpolates bends"),
    )


class Group(Structure):
    """Units in a row, or a cycle whose one sweep must leave no more than `goal`."""

    _fields_ = (
        *_of(c_size_t, "first_unit unit_count"),
        ("goal", c_double),
        # Under Jacobi all groups are hidden, and see only each other's guesses.
        *_of(c_bool, "is_cycle is_hidden"),
    )


class Course(Structure):
    """The order of the units in a stride, and the stride's statistics."""

    _fields_ = (
        *_of(c_void_p, "units groups"),
        ("group_count", c_size_t),
        ("trailing", Group),
        # How many steps stand, and how many units have taken the next one too.
        *_of(c_size_t, "done stepped exceeded largest_slot"),
        *_of(c_double, "largest largest_time shortest longest"),
        # Not if each unit follows all its sources, and no flow is repaid.
        ("needs_guesses", c_bool),
        # Whether it broke off within a step.
        ("is_open", c_bool),
    )
