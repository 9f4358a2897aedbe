"""The class that users derive from, and the declarations of its variables."""

import contextlib
import copy
import inspect
import math
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

Value = float | int | bool | str
T = TypeVar("T", float, int, bool, str)

KINDS: dict[str, type] = {"float": float, "int": int, "bool": bool, "str": str}
_INTEGER_LIMIT = 2**31


@dataclass(frozen=True)
class Declaration:
    """One variable of the FMU."""

    causality: str
    default: Any
    unit: str
    description: str
    min: float | None = None
    max: float | None = None
    nominal: float | None = None
    relative: bool = False
    tunable: bool = False
    discrete: bool = False
    feedthrough: bool = True
    kind: str = ""
    """A key of KINDS, known once the class's annotations have been read."""
    place: tuple[str, int] = ("", 0)

    def convert(self, name: str, value: Any) -> Value:
        """The value as a plain instance of the variable's kind."""
        try:
            plain = _CONVERTERS[self.kind](value)
        except (TypeError, ValueError):
            mend = f" Declare it as `{name}: float`." if isinstance(value, float) else ""
            raise TypeError(
                f"the {self.causality} `{name}` is of type {self.kind} "
                f"and cannot hold {value!r:.80}.{mend}"
            ) from None
        if plain != plain:
            raise ValueError(f"the {self.causality} `{name}` would be NaN")
        return plain

    def check_limits(self, name: str, value: Any) -> None:
        if self.min is not None and value < self.min:
            raise ValueError(f"`{name}` is {value!r}, but it must be at least {self.min!r}")
        if self.max is not None and value > self.max:
            raise ValueError(f"`{name}` is {value!r}, but it must be at most {self.max!r}")

    def settled(self, name: str, annotation: object) -> "Declaration":
        """This declaration with its kind, checked."""
        kind = getattr(annotation, "__name__", annotation)
        if not isinstance(kind, str) or kind not in KINDS:
            kind = self._kind_of_default(name)
        if kind != "float" and (self.unit or self.relative or self.nominal is not None):
            raise TypeError(
                f"`{name}` is of type {kind}; only a float has a unit or a nominal value"
            )
        if kind in ("bool", "str") and (self.min is not None or self.max is not None):
            raise TypeError(f"`{name}` is of type {kind}; only a number has limits")
        if self.nominal is not None and not 0 < self.nominal < math.inf:
            raise ValueError(f"the nominal value of `{name}` must be positive and finite")
        typed = replace(self, kind=kind)
        low, high = (
            None if limit is None or limit == no_limit else typed.convert(name, limit)
            for limit, no_limit in ((self.min, -math.inf), (self.max, math.inf))
        )
        typed = replace(
            typed,
            default=typed.convert(name, self.default),
            min=cast(float | None, low),
            max=cast(float | None, high),
            nominal=None if self.nominal is None else float(self.nominal),
        )
        typed.check_limits(name, typed.default)
        return typed

    def _kind_of_default(self, name: str) -> str:
        for kind in ("bool", "int", "float", "str"):
            if isinstance(self.default, KINDS[kind]):
                return "float" if kind == "int" and self.unit else kind
        raise TypeError(
            f"the default of `{name}` is {self.default!r:.80}; give a float, int, bool or str"
        )


def _to_float(value: Any) -> float:
    if isinstance(value, str | bytes):
        raise TypeError
    return float(value)


def _to_int(value: Any) -> int:
    whole = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    if not -_INTEGER_LIMIT <= whole < _INTEGER_LIMIT:
        raise ValueError
    return int(whole)


def _to_bool(value: Any) -> bool:
    if value not in (True, False):
        raise TypeError
    return bool(value)


def _to_str(value: Any) -> str:
    if not isinstance(value, str) or "\0" in value:
        raise TypeError
    return value.encode().decode()  # refuses lone surrogates, on which the binary would crash


_CONVERTERS: dict[str, Callable[[Any], Value]] = {
    "float": _to_float,
    "int": _to_int,
    "bool": _to_bool,
    "str": _to_str,
}


def _declare(causality: str, default: Any, unit: str, description: str, **options: Any) -> object:
    """Its callers give it the type of its value, which the attribute has on an instance."""
    if not isinstance(unit, str) or not isinstance(description, str):
        raise TypeError("give the default, then the unit and the description as text")
    unit = "1" if unit == "-" else unit
    caller = sys._getframe(2)
    place = (caller.f_code.co_filename, caller.f_lineno)
    return Declaration(causality, default, unit, description, place=place, **options)


def Parameter(
    default: T,
    unit: str = "",
    description: str = "",
    *,
    min: float | None = None,
    max: float | None = None,
    relative: bool = False,
    tunable: bool = False,
) -> T:
    """A value that is set before the run or, if `tunable`, between steps too."""
    return cast(T, _declare("parameter", **locals()))


def Input(
    default: T,
    unit: str = "",
    description: str = "",
    *,
    min: float | None = None,
    max: float | None = None,
    nominal: float | None = None,
    relative: bool = False,
) -> T:
    """A value that comes from outside and holds during each step."""
    return cast(T, _declare("input", **locals()))


def Output(
    default: T,
    unit: str = "",
    description: str = "",
    *,
    min: float | None = None,
    max: float | None = None,
    nominal: float | None = None,
    relative: bool = False,
    discrete: bool = False,
    feedthrough: bool = True,
) -> T:
    """A value that `start` and `step` assign.

    `discrete` says that it moves in jumps. `feedthrough=False` says that no input reaches it
    without delay, as with an integral.
    """
    return cast(T, _declare("output", **locals()))


class DeclarationError(TypeError):
    """A fault that is found when the class is complete, but belongs to one of its lines."""

    def __init__(self, message: str, place: tuple[str, int]) -> None:
        super().__init__(message)
        self.place = place


class Group:
    """Variables under a common prefix: as the attribute `inlet`, its `p` is `inlet.p`."""

    # The instance's dictionary is its state, so the bookkeeping stays out of it.
    __slots__ = ("__dict__", "__weakref__", "_driven", "_members")
    _members: dict[str, "Declaration | Group"]
    _driven: bool

    def __init_subclass__(cls) -> None:
        annotations = inspect.get_annotations(cls)
        for name, member in list(vars(cls).items()):
            if isinstance(member, Declaration):
                try:
                    setattr(cls, name, member.settled(name, annotations.get(name)))
                except (TypeError, ValueError) as error:
                    raise DeclarationError(str(error), member.place) from None

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        self = super().__new__(cls)
        object.__setattr__(self, "_members", {})
        object.__setattr__(self, "_driven", False)
        attributes = {k: v for base in reversed(cls.__mro__) for k, v in vars(base).items()}
        for name, member in attributes.items():
            if isinstance(member, Declaration):
                # A plain mixin class has not settled its own.
                member = member if member.kind else member.settled(name, _annotation(cls, name))
                self._members[name] = member
                vars(self)[name] = member.default
            elif isinstance(member, Group):
                self._members[name] = vars(self)[name] = copy.deepcopy(member)
            elif not name.isupper() and not name.startswith("__") and _may_change(member):
                # `history = []` in a class is meant as each instance's own, and must roll back.
                with contextlib.suppress(Exception):  # what cannot be copied stays in the class
                    vars(self)[name] = copy.deepcopy(member)
        return self

    def __setattr__(self, name: str, value: Any) -> None:
        member = self._members.get(name)
        if isinstance(value, Declaration):
            if value is not member:  # which a dataclass's __init__ would assign
                raise TypeError(f"declare `{name}` in the body of the class, not in a method")
            value = value.default
        if isinstance(member, Declaration):
            if self._driven and member.causality != "output":
                raise AttributeError(
                    f"`{name}` is one of the unit's {member.causality}s, which only the simulator "
                    "sets. Keep your value in an attribute of another name."
                )
            value = member.convert(name, value)
        elif member is not None:
            raise AttributeError(f"`{name}` is a group of variables. Assign to its members.")
        object.__setattr__(self, name, value)


def _annotation(cls: type, name: str) -> object:
    owner = next(base for base in cls.__mro__ if name in vars(base))
    return inspect.get_annotations(owner).get(name)


def _may_change(value: object) -> bool:
    constant = value is None or type(value) is object or isinstance(value, Value | type)
    return not constant and not hasattr(type(value), "__get__")


class PythonUnit(Group):
    """A unit written in Python. Declare its variables in the class and write `step`.

    Every attribute of the instance is saved and restored when the simulator rolls back.
    """

    files: ClassVar[Sequence[str]] = ()
    """More files to pack: names, folders or patterns, relative to the unit's file."""
    can_roll_back: ClassVar[bool] = True
    """False for a unit whose steps cannot be undone, such as one that talks to hardware."""

    def start(self, time: float) -> None:
        """Set the state and the first outputs from the parameters and the first inputs.

        If those change while the plant finds its start, it runs again on a new instance.
        """

    def step(self, time: float, dt: float) -> None:
        """Advance from `time` to `time + dt`, in seconds, and assign the outputs."""
        raise NotImplementedError


class Member(NamedTuple):
    """A variable of one instance."""

    name: str
    declaration: Declaration
    values: dict[str, Any]
    key: str


def members(group: Group, prefix: str = "") -> Iterator[Member]:
    """All variables in the order of their declaration, which gives their value references."""
    for key, member in group._members.items():
        if isinstance(member, Group):
            yield from members(member, f"{prefix}{key}.")
        else:
            yield Member(prefix + key, member, vars(group), key)


def groups(group: Group) -> Iterator[Group]:
    """The group and all those inside it."""
    yield group
    for member in group._members.values():
        if isinstance(member, Group):
            yield from groups(member)
