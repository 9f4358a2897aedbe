"""The C files of a model: its routines, and the tables of runtime/model.h."""

from collections.abc import Iterable, Sequence

from fmu_units.compiler.emitting.c_routines import RoutineWriter, declaration
from fmu_units.compiler.emitting.c_statements import c_number
from fmu_units.compiler.lowering.interface import Export
from fmu_units.compiler.lowering.programs import Pattern, Programs, Stage, Unknown
from fmu_units.packing import CFile, Effort

_BYTES_PER_FILE = 400_000
_TYPES = {"Real": "TYPE_REAL", "Boolean": "TYPE_BOOLEAN", "String": "TYPE_STRING"}


def c_files(programs: Programs, guid: str) -> list[CFile]:
    tables = _Tables(programs)
    writer = tables.writer
    files = [CFile("model.c", tables.model(guid), "none")]
    lookups = "".join(f"double {name}(double position);\n" for name in writer.tables.values())

    def headed(code: str, declarations: str = "") -> str:
        called = (declaration(name) + "\n" for name in writer.shared if f"({name}," in code)
        return f'#include <math.h>\n\n#include "memo.h"\n\n{declarations}{"".join(called)}{code}'

    efforts: dict[Effort, tuple[str, list[str]]] = {
        "quick": ("step", writer.hot),
        "none": ("start", writer.cold),
    }
    for effort, (stem, functions) in efforts.items():
        groups: list[str] = []
        for function in functions:
            if not groups or len(groups[-1]) > _BYTES_PER_FILE:
                groups.append("")
            groups[-1] += "\n" + function
        files += [
            CFile(f"model_{stem}{n}.c", headed(code, lookups), effort)
            for n, code in enumerate(groups)
        ]
    return files + [
        CFile(name.removeprefix("steamcosim_") + ".c", headed("\n" + code), "full")
        for name, code in writer.shared.items()
    ]


def c_string(text: str) -> str:
    """Octal escapes keep any text as it is, whatever the compiler's character set."""
    characters = (
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\?' else f"\\{byte:03o}"
        for byte in text.replace("\0", " ").encode(errors="replace")
    )
    return f'"{"".join(characters)}"'


def _struct(*members: object) -> str:
    return f"{{{', '.join(map(str, members))}}}"


class _Tables:
    def __init__(self, programs: Programs) -> None:
        self._programs = programs
        self._slots = programs.layout.slots
        self._arrays: list[str] = []
        tables = programs.layout.systems.flat.tables
        names = {key: self._lookup(table.values) for key, table in tables.items()}
        self.writer = RoutineWriter(self._slots, names)

    def model(self, guid: str) -> str:
        programs, layout, write = self._programs, self._programs.layout, self.writer.write
        members: dict[str, object] = {
            "name": c_string(layout.systems.flat.name),
            "guid": c_string(guid),
            "takes_strides": int(layout.systems.flat.is_plant and bool(programs.unknowns)),
            "state_count": len(layout.systems.states),
            "algebraic_count": len(layout.algebraics),
            "first_unknown": layout.first_unknown,
            "first_rate": layout.first_rate,
            "unknowns": self._unknowns(programs.unknowns),
            "input_count": len(layout.inputs),
            "first_input": layout.first_input,
            "first_input_rate": layout.first_input_rate,
            "parameters": write(programs.parameters, "parameters", False),
            "initial": self._program(programs.initial, "initial", False),
            "update": self._program(programs.update, "update", True),
            "rates": write(programs.rates, "rates", True),
            "jacobian": write(programs.jacobian, "jacobian", True),
            "pattern": self._pattern(programs.pattern),
            "tangent": write(programs.tangent, "tangent", True),
            **self._events(),
        }
        # By now every symbol has its slot.
        exports = {export.slot: export for export in layout.exports}
        count = len(self._slots.start)
        members["slot_count"], members["work_size"] = count, f"MEMO_SIZE + {self.writer.work_size}"
        members["start"] = self._array("double", map(c_number, self._slots.start))
        members["variables"] = self._array(
            "Variable", (_variable(exports.get(n)) for n in range(count))
        )
        fields = "".join(f"    .{name} = {value},\n" for name, value in members.items())
        head = '#include <math.h>\n#include <stddef.h>\n\n#include "memo.h"\n#include "model.h"\n'
        tail = f"const Model steamcosim_model = {{\n{fields}}};\n"
        return "\n".join([head, *self.writer.entry_points, *self._arrays, tail])

    def _array(self, c_type: str, items: Iterable[object]) -> str:
        lines = "".join(f"    {item},\n" for item in items)
        if not lines:
            return "NULL"
        name = f"table{len(self._arrays)}"
        self._arrays.append(f"static {c_type} const {name}[] = {{\n{lines}}};")
        return name

    def _lookup(self, values: Sequence[float]) -> str:
        array = self._array("double", map(c_number, values))
        # An assertion reports a subscript out of range, which must not be followed meanwhile.
        is_inside = f"position >= 0 && position < {len(values)}"
        self._arrays.append(
            f"double steamcosim_{array}(double position)\n{{\n"
            f"    return {array}[{is_inside} ? (int)position : 0];\n}}"
        )
        return f"steamcosim_{array}"

    def _unknowns(self, unknowns: Sequence[Unknown]) -> str:
        rows = (
            _struct(slot, nominal, c_number(low), c_number(high))
            for slot, nominal, low, high in unknowns
        )
        return self._array("Unknown", rows)

    def _pattern(self, pattern: Pattern) -> str:
        return _struct(len(pattern.order), *(self._array("int", numbers) for numbers in pattern))

    def _program(self, stages: Sequence[Stage], name: str, is_hot: bool) -> str:
        rows, write = [], self.writer.write
        for n, (assign, implicit) in enumerate(stages):
            first = write(assign, f"{name}{n}", is_hot) if assign.values else "NULL"
            if implicit is None:
                rows.append(_struct(first, "NULL", "NULL", "NULL", "{0, NULL, NULL, NULL}", '""'))
                continue
            residual = write(implicit.residual, f"{name}{n}_residual", is_hot)
            jacobian = write(implicit.jacobian, f"{name}{n}_jacobian", is_hot)
            unknowns, pattern = self._unknowns(implicit.unknowns), self._pattern(implicit.pattern)
            rows.append(
                _struct(first, residual, jacobian, unknowns, pattern, c_string(implicit.label))
            )
        return _struct(len(rows), self._array("Stage", rows))

    def _events(self) -> dict[str, object]:
        systems, slot, at = (
            self._programs.layout.systems,
            self._slots.of,
            self._programs.event_slots,
        )
        events = systems.update.events
        memories: dict[bool, list[str]] = {False: [], True: []}
        for variable in systems.flat.variables:
            if variable.pre:
                pair = _struct(slot(variable.symbol), slot(variable.pre.symbol))
                memories[variable.is_continuous].append(pair)
        relations = [
            _struct(
                f"RELATION_{one.kind}",
                *at("relation", n),
                slot(one.held),
                c_string(f"the relation at {one.place.label}"),
            )
            for n, one in enumerate(events.relations)
        ]
        samplers = [
            _struct(
                *at("sampler", n, 2), slot(one.tick), c_string(f"the sample at {one.place.label}")
            )
            for n, one in enumerate(events.samplers)
        ]
        reinits = [
            _struct(*at("reinit", n, 2), slot(one.state.symbol))
            for n, one in enumerate(events.reinits)
        ]
        assertions = []
        for n, one in enumerate(events.assertions):
            holds, *values = at("assertion", n, 1 + len(one.values))
            texts = self._array("const char *", map(c_string, one.texts))
            assertions.append(
                _struct(
                    f"ASSERTION_{one.level}", holds, len(values), texts, self._array("int", values)
                )
            )
        members: dict[str, object] = {}
        for count, name, c_type, rows in (
            ("relation_count", "relations", "Relation", relations),
            ("sampler_count", "samplers", "Sampler", samplers),
            ("discrete_count", "discrete", "Memory", memories[False]),
            ("continuous_count", "continuous", "Memory", memories[True]),
            ("reinit_count", "reinits", "Reinit", reinits),
            ("assertion_count", "assertions", "Assertion", assertions),
        ):
            members |= {count: len(rows), name: self._array(c_type, rows)}
        return members


def _variable(export: Export | None) -> str:
    if export is None:
        return _struct("NULL", "TYPE_REAL", "ROLE_COMPUTED", 0, "NULL")
    variable = export.variable
    role = "ROLE_COMPUTED"
    if export.causality == "parameter":
        role = f"ROLE_{export.variability.upper()}_PARAMETER"
    elif export.causality == "input":
        role = "ROLE_INPUT"
    elif export.start is not None and export.variability != "constant":
        role = "ROLE_START"
    c_type = (
        _TYPES.get(variable.kind, "TYPE_INTEGER")
        if isinstance(variable.kind, str)
        else "TYPE_INTEGER"
    )
    text = c_string(variable.text) if variable.kind == "String" else "NULL"
    return _struct(c_string(variable.name), c_type, role, int(export.causality == "output"), text)
