"""The public face as it is now. In tests/, `python -m public.face` writes it to the two lists."""

import argparse
import ast
import inspect
import json
import re
import tempfile
import textwrap
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from scenario.bench import BENCH

import fmu_units
import orchestrator
from orchestrator.cli.arguments import make_parsers
from orchestrator.expressions.checker import BUILT_IN, FUNCTIONS
from orchestrator.expressions.parser import KEYWORDS
from orchestrator.scenario.document import Entry
from orchestrator.scenario.extending import read_whole
from orchestrator.scenario.shipped import shipped_scenarios

FACE, MODELS = (Path(__file__).with_name(name) for name in ("face.toml", "models.toml"))
HEADING = "# Kept for good: lines and words may be added here, but never removed or changed.\n"
FLAGS = "# `--a` stands alone, `--a=` takes a value, and `+` means that it may be repeated.\n"
VARIABLES = "# Each variable has its unit or type in brackets, and an array ends in (:).\n"
MADE_BY_USERS = ("Simulation", "FlowPort", "VesselPort")
UNIT = f"format = 1\nrun.stop = 1\n[units.unit]\nmodelica = '{BENCH}'\nclass = 'Bench.Store'\n"
# One of each kind of table, and each key that takes one of several words.
SKELETON = UNIT.replace("run.stop = 1", "run = { stop = 1, coupling = '' }")
SKELETON += """loader = ''\ninterface = ''\nmap.mapped = { variable = 'x' }
[tables.table]\ninterpolate = ''\ndecimal = ''\ndates = ''\nbad_samples = ''\nfile = ''
[connections]\nconnection = { from = '' }\n[measurements]\nmeasurement = { from = '' }
[accounts.fuel]\n[export]\n[[rules]]\n[[faults]]\n[[interlocks]]\n[[checks]]
[[sequences]]\nname = 's'\nsteps = [{ name = 'one' }]
"""


def _signature(function):
    bare = [
        one.replace(annotation=one.empty)
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
    ]
    return str(inspect.Signature(bare))


def _members(kind):
    """What instances have, though only `__init__` or an annotation may tell."""
    names = set()
    for base in kind.__mro__:
        if base.__module__.startswith(("orchestrator", "fmu_units")):
            names |= {*vars(base), *vars(base).get("__annotations__", ())}
            for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
                if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                    names |= {node.attr} if ast.unparse(node.value) == "self" else set()
    return sorted(name for name in names if not name.startswith("_"))


def python():
    calls, classes = {}, {}
    for package in (orchestrator, fmu_units):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            if not inspect.isclass(thing) or name in MADE_BY_USERS:
                calls[path] = _signature(thing)
            if inspect.isclass(thing):
                bases = [x.__name__ for x in thing.__mro__[1:]]
                classes[path] = [f"is:{x}" for x in bases if x in (*package.__all__, "Exception")]
                classes[path] += ["with"] * hasattr(thing, "__enter__")
                for member in _members(thing):
                    if inspect.isfunction(method := getattr(thing, member, None)):
                        calls[f"{path}.{member}"] = _signature(method)
                    else:
                        classes[path].append(member)
    return {"calls": calls, "classes": classes}


def commands():
    top, parsers = make_parsers()
    offered, required = {}, {}
    for name, parser in {"steamcosim": top, **parsers}.items():
        words = offered[name] = []
        for action in parser._actions:
            repeats = "+" * (
                isinstance(action, argparse._AppendAction) or action.nargs in ("+", "*")
            )
            if not action.option_strings:
                words.append(f"argument{sum('argument' in x for x in words) + 1}{repeats}")
            words += [f"{x}{'=' * (action.nargs != 0)}{repeats}" for x in action.option_strings]
            if action.required and action.nargs != "*":
                required.setdefault(name, []).append(words[-1])
            if action.option_strings:
                words += [f"{action.option_strings[-1]}={x}" for x in action.choices or ()]
    return {"commands": offered, "required": required}


def scenario_keys(folder):
    """As the reader asks for them."""
    keys, choices = {}, {}
    table, one_of = Entry.table, Entry.one_of

    def noting_keys(entry, allowed=None):
        if allowed:
            keys[entry.key or "top"] = list(allowed)
        return table(entry, allowed)

    def noting_choices(entry, allowed):
        choices[entry.key] = list(allowed)
        return one_of(entry, allowed)

    (folder / "all.toml").write_text(SKELETON)
    noting = patch.multiple(Entry, table=noting_keys, one_of=noting_choices)
    with noting, suppress(orchestrator.InputError):
        orchestrator.check(folder / "all.toml")
    words = {"functions": list(FUNCTIONS), "words": sorted({*KEYWORDS, *BUILT_IN})}
    return {"keys": keys, "choices": dict(sorted(choices.items())), "expressions": words}


def outputs(folder):
    (folder / "one.toml").write_text(UNIT)
    result = orchestrator.run(folder / "one.toml")
    found = {
        "summary": result.summary,
        "events": result.events,
        "describe": orchestrator.describe(BENCH, class_name="Bench.Store"),
        "list_models": orchestrator.list_models(),
        "list_scenarios": orchestrator.list_scenarios(),
    }
    return {"outputs": {name: list(columns) for name, columns in found.items()}}


def scenarios():
    """Each shipped one's parameters and units, which `--set` and the results name."""
    wholes = {name: read_whole(path) for name, path in shipped_scenarios().items()}
    return {
        name: [
            *whole.section("parameters").value,
            *(f"{x}.*" for x in whole.section("units").value),
        ]
        for name, whole in wholes.items()
    }


def face(folder):
    parts = python() | commands() | scenario_keys(folder) | outputs(folder)
    return parts | {"scenarios": scenarios()}


def model(name):
    parts = {key: {} for key in ("ports", "parameters", "tunable", "inputs", "outputs", "choices")}
    for row in orchestrator.describe(name).itertuples():
        variable = re.sub(r"\[[0-9,]+\]", "(:)", row.name)
        kind = row.unit if row.type == "real" else row.type
        part = f"{row.causality}s"
        part = "tunable" if (part, row.variability) == ("parameters", "tunable") else part
        if part in parts:
            parts[part][f"{variable}[{kind}]" if kind else variable] = None
            parts["choices"] |= dict.fromkeys(f"{variable}={choice}" for choice in row.choices)
        if row.port:
            parts["ports"][f"{row.name.rpartition('.')[0]}[{row.port.replace(' ', '-')}]"] = None
    return {part: list(words) for part, words in parts.items() if words}


def _as_toml(tables, legend):
    lines = [HEADING + legend]
    for heading, table in tables.items():
        lines.append(f"[{heading}]")
        for key, value in table.items():
            key = f'"{key}"' if "." in key else key
            text = value if isinstance(value, str) else " ".join(value)
            if len(key + text) > 94:
                text = "\n".join(["", *textwrap.wrap(text, 96, break_on_hyphens=False)])
            lines.append(f'{key} = """{text}"""' if "\n" in text else f"{key} = {json.dumps(text)}")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        FACE.write_text(_as_toml(face(Path(scratch)), FLAGS), "utf-8")
    names = sorted(orchestrator.list_models()["name"])
    MODELS.write_text(_as_toml({name: model(name) for name in names}, VARIABLES), "utf-8")
