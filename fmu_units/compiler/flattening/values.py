"""The values that Modelica expressions have while a model is flattened."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fmu_units.compiler.flat import Kind
from fmu_units.compiler.symbolic import Number, choose
from fmu_units.spelling import nearest

MAX_ELEMENTS = 1_000_000


class Fault(Exception):
    """An error in the model, raised where its place is not known."""


@dataclass(frozen=True, eq=False, slots=True)
class Scalar:
    kind: Kind
    number: Number


@dataclass(frozen=True, eq=False)
class Text:
    """A String, in which numbers may stand that are known only at run time."""

    parts: tuple[str | Scalar, ...]

    def __str__(self) -> str:
        if not all(isinstance(part, str) for part in self.parts):
            raise Fault("a String that changes is supported only as the message of an assertion.")
        return "".join(map(str, self.parts))


@dataclass(frozen=True, eq=False)
class Record:
    fields: dict[str, Value]


Array: TypeAlias = NDArray[Any]
Value: TypeAlias = Scalar | Text | Record | Array

NUMERIC = ("Real", "Integer")


def integer(number: int) -> Scalar:
    return Scalar("Integer", float(number))


def shape(value: object) -> tuple[int, ...]:
    return value.shape if isinstance(value, np.ndarray) else ()


def describe(value: Value) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of size {list(value.shape)}"
    if isinstance(value, Record):
        return f"a record with {', '.join(value.fields)}"
    kind = "String" if isinstance(value, Text) else str(value.kind)
    return f"{'an' if kind == 'Integer' else 'a'} {kind}"


def suggestion(name: str, candidates: Iterable[str]) -> str:
    meant = nearest(name, candidates)
    return f" Did you mean `{meant}`?" if meant else ""


def scalar(value: Value, *kinds: Kind) -> Scalar:
    if not isinstance(value, Scalar) or (kinds and value.kind not in kinds):
        wanted = " or ".join(map(str, kinds)) or "a scalar"
        raise Fault(f"expected {wanted}, found {describe(value)}.")
    return value


def array(value: Value, rank: int | None = None) -> Array:
    if not isinstance(value, np.ndarray) or rank not in (None, value.ndim):
        wanted = {1: "a vector", 2: "a matrix"}.get(rank or 0, "an array")
        raise Fault(f"expected {wanted}, found {describe(value)}.")
    return value


def text(value: Value) -> Text:
    if not isinstance(value, Text):
        raise Fault(f"expected a String, found {describe(value)}.")
    return value


def check_size(sizes: Sequence[int]) -> None:
    if min(sizes, default=0) < 0:
        raise Fault(f"an array cannot have the size {list(sizes)}.")
    if np.prod([max(size, 1) for size in sizes], dtype=float) > MAX_ELEMENTS:
        raise Fault(
            f"an array of size {list(sizes)} is past the limit of {MAX_ELEMENTS:,} elements."
        )


def assemble(items: Sequence[Any], sizes: Sequence[int] | None = None) -> Array:
    """An array of these sizes. Items that are arrays add their own dimensions."""
    sizes = [len(items)] if sizes is None else sizes
    inner = shape(items[0]) if len(items) else ()
    check_size([*sizes, *inner])
    result = np.empty((len(items), *inner), dtype=object)
    for position, item in enumerate(items):
        if shape(item) != inner:
            raise Fault("the elements of an array must all have the same size.")
        result[position] = item
    return result.reshape((*sizes, *inner))


def each(function: Callable[..., Any], *values: Any) -> Any:
    """Apply `function` element by element. A value that is no array goes with every element."""
    shapes = {value.shape for value in values if isinstance(value, np.ndarray)}
    if not shapes:
        return function(*values)
    if len(shapes) > 1:
        raise Fault(f"sizes differ: {' and '.join(describe(value) for value in values)}.")
    (sizes,) = shapes
    items = [
        function(*(value[index] if isinstance(value, np.ndarray) else value for value in values))
        for index in np.ndindex(sizes)
    ]
    return assemble(items, sizes)


def leaves(value: Value) -> Iterator[Scalar | Text]:
    if isinstance(value, Scalar | Text):
        yield value
    else:
        for item in value.fields.values() if isinstance(value, Record) else value.flat:
            yield from leaves(item)


def combine(function: Callable[..., Value], first: Value, *others: Value) -> Value:
    """Apply `function` to matching leaves of values that have one structure."""
    for other in others:
        if (
            type(other) is not type(first)
            or shape(other) != shape(first)
            or getattr(other, "fields", {}).keys() != getattr(first, "fields", {}).keys()
        ):
            raise Fault(f"these do not match: {describe(first)} and {describe(other)}.")
    if isinstance(first, Record):
        records = [value for value in (first, *others) if isinstance(value, Record)]
        return Record(
            {
                name: combine(function, *(one.fields[name] for one in records))
                for name in first.fields
            }
        )
    if isinstance(first, np.ndarray):
        return array(each(lambda *items: combine(function, *items), first, *others))
    return function(first, *others)


def common_kind(left: Scalar, right: Scalar) -> Kind:
    if left.kind == right.kind:
        return left.kind
    if left.kind in NUMERIC and right.kind in NUMERIC:
        return "Real"
    raise Fault(f"these do not match: {describe(left)} and {describe(right)}.")


def convert(value: Value, kind: Kind, name: str) -> Scalar | Text:
    """The value as a variable of this kind holds it."""
    if isinstance(value, Text) and kind == "String":
        return value
    if isinstance(value, Scalar) and (value.kind == kind or (value.kind, kind) == NUMERIC[::-1]):
        return Scalar(kind, value.number)
    hint = " Use integer() to round." if getattr(value, "kind", None) == "Real" != kind else ""
    raise Fault(f"`{name}` is {kind} and cannot take {describe(value)}.{hint}")


def select(condition: Number, if_true: Value, if_false: Value) -> Value:
    def pick(one: Value, other: Value) -> Value:
        if isinstance(one, Text):
            if str(one) != str(other):
                raise Fault("a choice between Strings must depend on parameters alone.")
            return one
        one, other = scalar(one), scalar(other)
        return Scalar(common_kind(one, other), choose(condition, one.number, other.number))

    return combine(pick, if_true, if_false)
