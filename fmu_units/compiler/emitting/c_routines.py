"""C functions for the routines of a model, and for the shared functions that they call."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fmu_units.cache import digest
from fmu_units.compiler.emitting.c_statements import Statements
from fmu_units.compiler.lowering.interface import Slots
from fmu_units.compiler.lowering.programs import Routine
from fmu_units.compiler.symbolic import identity
from fmu_units.compiler.tape import Tape, record, record_function

_ARRAYS = ("v", "out", "work")


@dataclass
class RoutineWriter:
    slots: Slots
    tables: Mapping[int, str]
    """The function that subscripts each table, by the identity of its handle."""
    hot: list[str] = field(default_factory=list)
    """Functions that run at every step, and are worth optimising."""
    cold: list[str] = field(default_factory=list)
    shared: dict[str, str] = field(default_factory=dict)
    """The code of each shared function by its name. Both are the same in every model."""
    entry_points: list[str] = field(default_factory=list)
    work_size: int = 1
    """Beyond the memo."""
    _shared_names: dict[Any, str] = field(default_factory=dict)

    def write(self, routine: Routine, name: str, is_hot: bool) -> str:
        """Add the routine's functions, and return the name by which the tables call it."""
        name, tape = f"steamcosim_{name}", record(routine.values)
        special = {identity(symbol): f"out[{position}]" for symbol, position in routine.seeds}
        special.update(self.tables)
        inputs = [special.get(identity(one)) or f"v[{self.slots.of(one)}]" for one in tape.symbols]
        targets = [f"{routine.array}[{position}]" for position in routine.positions]
        code = self._statements(tape, inputs, targets, "work[MEMO_SIZE + {}]")
        self.work_size = max(self.work_size, len(code.carried))
        count = len(code.bodies)
        parts = [name] if count == 1 else [f"{name}_part{n}" for n in range(count)]
        (self.hot if is_hot else self.cold).extend(map(_function, parts, code.bodies))
        self.entry_points += map(declaration, parts)
        if count > 1:
            self.entry_points.append(_function(name, _calls(parts, _ARRAYS)))
        return name

    def _statements(
        self, tape: Tape, inputs: Sequence[str], targets: Sequence[str], scratch: str
    ) -> Statements:
        places: dict[int, list[str]] = {}
        for target, result in zip(targets, tape.results, strict=True):
            places.setdefault(result, []).append(target)
        code = Statements(tape, inputs, lambda n: self._share(tape.functions[n]), scratch)
        code.write(places)
        return code

    def _share(self, function: Any) -> str:
        if hash(function) not in self._shared_names:
            inputs = [f"v[{n}]" for n in range(function.nnz_in())]
            targets = [f"out[{n}]" for n in range(function.nnz_out())]
            code = self._statements(record_function(function), inputs, targets, "kept[{}]")
            lines = (line for body in code.bodies for line in body)
            name = f"steamcosim_{function.name()}_{digest(*lines)[:12]}"
            arrays = (*_ARRAYS, "kept")
            parts = [f"{name}_part{n}" for n in range(len(code.bodies))]
            texts = [
                "static " + _function(part, body, arrays)
                for part, body in zip(parts, code.bodies, strict=True)
            ]
            whole = [f"double kept[{len(code.carried) + 1}];", *_calls(parts, arrays)]
            self.shared[name] = "\n".join([*texts, _function(name, whole)])
            self._shared_names[hash(function)] = name
        return self._shared_names[hash(function)]


def declaration(name: str) -> str:
    return _signature(name, _ARRAYS) + ";"


def _signature(name: str, arrays: Sequence[str]) -> str:
    return f"void {name}({', '.join(f'double *{array}' for array in arrays)})"


def _calls(names: Iterable[str], arrays: Sequence[str]) -> list[str]:
    return [f"{name}({', '.join(arrays)});" for name in names]


def _function(name: str, body: list[str], arrays: Sequence[str] = _ARRAYS) -> str:
    unused = ", ".join(f"(void){array}" for array in arrays) + ";"
    lines = "".join(f"    {line}\n" for line in [unused, *body])
    return f"{_signature(name, arrays)}\n{{\n{lines}}}\n"
