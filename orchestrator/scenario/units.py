"""A scenario's `[units]`: their sources, values and options."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from orchestrator.errors import InputError
from orchestrator.expressions.errors import AlreadyReported, BadValue
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import value_of
from orchestrator.fmu import LoadOptions
from orchestrator.fmu.model import InterfaceKind
from orchestrator.fmu.options import Loader
from orchestrator.scenario.document import Entry, Findings
from orchestrator.scenario.mapping import make_owner, map_entries
from orchestrator.scenario.scope import Owner, Scope
from orchestrator.scenario.sources import KINDS, Outline, Source, shipped_model
from orchestrator.text import listed, quoted
from orchestrator.unit import Causality, Value

MOST_UNITS = 10_000
_KEYS = (*KINDS, "class", "set", "map", "period", *LoadOptions.__dataclass_fields__)


@dataclass
class CheckedUnit:
    entry: Entry
    source: Source
    outline: Outline
    owner: Owner
    build_settings: dict[str, Any]
    values: dict[str, Value] = field(default_factory=dict)
    """What is set at run time, by the FMU's own names."""
    given: dict[str, Entry] = field(default_factory=dict)
    """Where each variable was set, even if to a wrong value."""
    options: LoadOptions = field(default_factory=LoadOptions)
    period: float | None = None

    @property
    def loading(self) -> Hashable:
        """Equal for units whose FMUs load alike."""
        return self.source, frozenset(self.build_settings.items()), self.options

    def causality(self, name: str) -> Causality:
        """As users see it: what `set` can give a value is a parameter, however it is built in."""
        is_set_at_build = name in self.outline.structural or name in self.outline.derived
        return "parameter" if is_set_at_build else self.owner.own[name].variable.causality


def require_name(entry: Entry) -> None:
    if not re.fullmatch(r"\w[\w -]*", entry.key) or entry.key == "run":
        raise BadValue(
            f"{quoted(entry.key)} cannot name a unit or table; "
            "use letters, digits, _ and -, and any name but 'run'"
        )


def read_unit(
    entry: Entry, changes: Sequence[Entry], scope: Scope, sources: dict[Source, Source]
) -> CheckedUnit:
    """`changes` are settings for this run alone, which win over the file's."""
    require_name(entry)
    keys = entry.table(_KEYS)
    if not isinstance(entry.value, dict):
        raise AlreadyReported
    options, period = _options(keys, scope)
    kinds = [kind for kind in KINDS if kind in keys]
    if len(kinds) != 1:
        found = f"has {listed(kinds)}" if kinds else "has none"
        raise BadValue(f"unit '{entry.key}' needs exactly one of {listed(KINDS)}, but {found}")
    changed = {change.key for change in changes}
    written = [x for x in unique(entry.section("set").flattened()) if x.key not in changed]
    origin = replace(keys[kinds[0]], key=entry.key)
    with origin.checking():
        source = _source(kinds[0], keys)
        source = sources.setdefault(source, source)
        mapping = map_entries(entry.section("map"))
        unit = configure(origin, source, [*written, *changes], scope, mapping)
        return replace(unit, options=options, period=period)
    raise AlreadyReported


def unique(entries: Sequence[Entry]) -> list[Entry]:
    """TOML lets one name be given twice, once dotted and once quoted."""
    first: dict[str, Entry] = {}
    for entry in entries:
        if first.setdefault(entry.key, entry) is not entry:
            entry.complain(f"'{entry.key}' is given twice, here and at {first[entry.key].place}")
    return list(first.values())


def _source(kind: str, keys: dict[str, Entry]) -> Source:
    class_name = None
    if "class" in keys:
        with keys["class"].checking():
            if kind not in ("modelica", "python"):
                raise BadValue("'class' goes only with 'modelica' or 'python'")
            class_name = keys["class"].text()
    if kind == "model":
        return shipped_model(keys[kind].text())
    return Source(kind, keys[kind].path(), class_name)


def _options(keys: dict[str, Entry], scope: Scope) -> tuple[LoadOptions, float | None]:
    readers: dict[str, Any] = {
        "period": scope.seconds,
        "isolate": scope.flag,
        "time_limit": scope.seconds,
        "loader": lambda entry: entry.one_of(get_args(Loader)),
        "interface": lambda entry: entry.one_of(get_args(InterfaceKind)),
        "solver": Entry.text,
    }
    values = {}
    for key in readers.keys() & keys.keys():
        with keys[key].checking():
            values[key] = readers[key](keys[key])
    period = values.pop("period", None)
    return LoadOptions(**values), period


def configure(
    origin: Entry,
    source: Source,
    settings: Sequence[Entry],
    scope: Scope,
    mapping: Sequence[Entry] = (),
) -> CheckedUnit:
    """Describe the unit as its structural settings shape it, and convert all its settings."""
    # Faults met before the shape is final may not be faults, so they go unreported.
    quiet = [_quietly(entry) for entry in mapping]
    build: dict[str, Any] = {}
    while True:
        outline = source.outline(build)
        owner = make_owner(origin.key, outline.description, quiet, source.is_modelica)
        shaping = _shaping(outline, owner, settings, scope)
        if shaping.keys() <= build.keys():
            break
        build = shaping | build
    if mapping:
        owner = make_owner(origin.key, outline.description, mapping, source.is_modelica)
    unit = CheckedUnit(origin, source, outline, owner, build)
    for entry in settings:
        with entry.checking():
            for slot, item in scope.spread(owner, entry.key, entry):
                name = slot.signal.variable
                unit.given[name] = entry
                baked = source.is_modelica and name in outline.structural
                if not baked:
                    _require_settable(slot)
                value = value_of(slot.convert(scope.given_for(slot, item)))
                if not baked:
                    unit.values[name] = value
    return unit


def _quietly(entry: Entry) -> Entry:
    value = entry.value
    if isinstance(value, dict):
        value = {key: _quietly(inner) for key, inner in value.items()}
    return replace(entry, value=value, findings=Findings())


def _shaping(
    outline: Outline, owner: Owner, settings: Sequence[Entry], scope: Scope
) -> dict[str, Any]:
    """The settings that the build needs: sizes first, as they decide which elements exist."""
    structural: dict[str, Any] = {}
    derived: dict[str, Any] = {}
    for entry in settings if outline.structural or outline.derived else ():
        try:
            for slot, item in scope.spread(owner, entry.key, entry):
                name = slot.signal.variable
                if name in outline.structural:
                    structural[name] = value_of(slot.convert(scope.given_for(slot, item)))
                elif name in outline.derived:
                    derived[name] = None
        except (BadValue, InputError):
            continue
    variables = outline.description.variables
    changed = {name: value for name, value in structural.items() if value != variables[name].start}
    return changed or derived


def _require_settable(slot: Slot) -> None:
    variable = slot.variable
    if variable.variability == "constant":
        raise BadValue(f"'{slot.name}' is a constant, and cannot be set")
    if variable.start is None and variable.causality not in ("input", "parameter"):
        raise BadValue(
            f"the unit works out '{slot.name}' itself, so it cannot be set. Set a parameter, "
            "such as a start value; `steamcosim describe` lists them."
        )
