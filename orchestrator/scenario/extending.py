"""One scenario on top of another, by `extends` and `remove`."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.scenario.connections import connection_entries
from orchestrator.scenario.document import Entry, Findings, read_document
from orchestrator.scenario.logic import SECTIONS
from orchestrator.scenario.mapping import map_entries
from orchestrator.scenario.shipped import shipped_scenarios
from orchestrator.scenario.sources import KINDS
from orchestrator.text import quoted, suggest

FORMAT = 1
LONGEST_CHAIN = 20
_TABLES = (
    "parameters",
    "run",
    "units",
    "connections",
    "tables",
    "measurements",
    "accounts",
    "export",
)
_KEYS = ("format", "title", "description", "extends", "remove", *_TABLES, *SECTIONS)
_PAIRINGS = ("connections", "measurements")
# Tables in which a dotted key and a quoted one are the same.
_DOTTED: dict[str, Callable[[Entry], list[Entry]]] = {
    "set": Entry.flattened,
    "map": map_entries,
    "connections": connection_entries,
    "measurements": connection_entries,
}


def read_whole(path: Path) -> Entry:
    """A scenario with all that it inherits. Each value keeps the place where it was written."""
    findings = Findings()
    chain = [_read_file(path, findings, 0)]
    while entry := chain[-1].value.get("extends"):
        with entry.checking():
            base = _base_path(entry)
            if any(base.samefile(root.place.source) for root in chain):
                raise BadValue(f"the scenarios extend each other in a circle, back to {base}")
            if len(chain) == LONGEST_CHAIN:
                raise BadValue(f"the chain of 'extends' is over the limit of {LONGEST_CHAIN} files")
            chain.append(_read_file(base, findings, -len(chain)))
            continue
        findings.raise_problems()  # without its base, everything else would look wrong too
    whole = chain.pop()
    if "remove" in whole.value:
        whole.value["remove"].complain(
            "'remove' takes away what is inherited, so it needs 'extends'"
        )
    for layer in reversed(chain):
        gone = set()
        for item in layer.value["remove"].items() if "remove" in layer.value else ():
            with item.checking():
                whole = _without(whole, item.text(), "")
                section, _, owner = item.text().partition(".")
                if section in ("units", "tables") and "." not in owner:
                    gone.add(owner)
        for pairing in whole.value.keys() & _PAIRINGS if gone else ():
            whole = _without_pairs(whole, pairing, gone)
        whole = _merged(_dropping(whole, ("title", "description")), layer, ())
    return _dropping(whole, ("extends", "remove"))


def _read_file(path: Path, findings: Findings, layer: int) -> Entry:
    root = read_document(path, findings, layer)
    stated = root.value.get("format")
    if stated is None:
        root.complain(f"the file needs 'format = {FORMAT}' at its top")
    elif stated.value != FORMAT or isinstance(stated.value, bool):
        is_number = type(stated.value) is int
        mend = "A higher number needs a newer steamcosim." if is_number else "Write a bare number."
        raise InputError(
            f"{stated.place}: this release reads 'format = {FORMAT}', not {stated.shown()}. {mend}"
        )
    return replace(root, value=root.table(_KEYS))


def _base_path(entry: Entry) -> Path:
    name, own = entry.text(), Path(entry.place.source)
    beside = own.parent / f"{name}.toml"
    shipped = shipped_scenarios()
    if os.path.isfile(beside) and not beside.samefile(own):  # noqa: PTH113 (it takes any text)
        return beside
    if name in shipped:
        return shipped[name]
    if not Path(name).suffix:
        hint = suggest(name, shipped, "shipped scenarios")
        raise BadValue(f"there is no file or shipped scenario {quoted(name)}. {hint}")
    return entry.path()


def _dropping(table: Entry, keys: Iterable[str]) -> Entry:
    return replace(table, value={k: x for k, x in table.value.items() if k not in keys})


def _holding(table: Entry, entries: Iterable[Entry]) -> Entry:
    """Numbered, since a name that was given twice has yet to be reported."""
    return replace(table, value={str(number): entry for number, entry in enumerate(entries)})


def _flattener(path: tuple[str, ...]) -> Callable[[Entry], list[Entry]] | None:
    in_unit = len(path) == 3 and path[0] == "units"
    is_pairing = len(path) == 1 and path[0] in _PAIRINGS
    return _DOTTED.get(path[-1]) if in_unit or is_pairing else None


def _name_of(item: Entry) -> str | None:
    name = item.section("name").value
    return name if isinstance(name, str) else None


def _merged(base: Entry, own: Entry, path: tuple[str, ...]) -> Entry:
    if len(path) == 1 and path[0] in SECTIONS:
        items = list(base.tables())
        places = {_name_of(item): index for index, item in enumerate(items) if _name_of(item)}
        for item in own.tables():
            if _name_of(item) in places:
                items[places.pop(_name_of(item))] = item
            else:
                items.append(item)
        return replace(own, value=items)
    if not isinstance(base.value, dict) or not isinstance(own.value, dict):
        return own
    if flatten := _flattener(path):
        given = {entry.key for entry in flatten(own)}
        return _holding(own, [x for x in flatten(base) if x.key not in given] + flatten(own))
    new_source = len(path) == 2 and path[0] == "units" and own.value.keys() & KINDS.keys()
    # Shipped models share their names and units. Another's settings may mean anything.
    if new_source and not ("model" in base.value and "model" in own.value):
        return own
    value = dict(base.value)
    for key, entry in own.value.items():
        value[key] = _merged(value[key], entry, (*path, key)) if key in value else entry
    return replace(own, value=value)


def _without(table: Entry, name: str, above: str) -> Entry:
    """`table`, whose dotted name is `above`, less what `name` means within it."""
    flatten = _flattener(tuple(above.split(".")[:-1]))
    known: list[str] = []
    if isinstance(table.value, list):
        known = [named for item in table.value if (named := _name_of(item))]
        if name in known:
            return replace(table, value=[x for x in table.value if _name_of(x) != name])
    elif isinstance(table.value, dict) and flatten:
        entries = flatten(table)
        known = [entry.key for entry in entries]
        if name in known:
            return _holding(table, (entry for entry in entries if entry.key != name))
    elif isinstance(table.value, dict):
        known = list(table.value)
        head, _, rest = name.partition(".")
        if head in known and rest:
            inner = _without(table.value[head], rest, f"{above}{head}.")
            return replace(table, value=table.value | {head: inner})
        if head in known:
            return _dropping(table, (head,))
        name = head
    hint = suggest(name, known, "names there")
    raise BadValue(f"nothing inherited is called {quoted(above + name)}. {hint}")


def _without_pairs(root: Entry, pairing: str, gone: set[str]) -> Entry:
    """A unit or table that is removed takes its connections and measurements with it."""

    def stays(item: Entry) -> bool:
        end = item.section("from").value or item.value
        return not (isinstance(end, str) and end.partition(".")[0] in gone)

    kept = [
        replace(entry, value=items) if isinstance(entry.value, list) else entry
        for entry in connection_entries(root.value[pairing])
        if entry.key.partition(".")[0] not in gone and (items := list(filter(stays, entry.items())))
    ]
    return replace(root, value=root.value | {pairing: _holding(root.value[pairing], kept)})
