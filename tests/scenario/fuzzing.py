"""Seeded broken scenarios. In tests/, `python -m scenario.fuzzing SEED COUNT` tries more."""

import random
import re
import resource
import sys
import tempfile
from pathlib import Path

from scenario.bench import scenario, unit
from support.fuzzing import capped

import orchestrator

BASE = scenario(
    f"""tolerance = 1e-4\nrecord = ["a.*", "g.q"]
[parameters]\nk = 2\np_max = "7 barg"\nT_set = "95 °C"\nrow = [1, 2]\nword = "'slow'"
{unit("a", more="set = { gain = 'k', mode = 'word' }")}
{unit("r", "Row", "set = { lengths = 'row' }")}
{unit("g", "Gauge", "map = { q = { variable = 'p', unit = 'bar' }, z = '-any' }")}
[units.pid]\nmodel = "PID"\nperiod = "1 s"\nset = {{ setpoint = "p_max", span = "1 bar" }}
[connections]
g.p_in = {{ from = "a.p", factor = 2, offset = "1 bar" }}
pid.measurement = ["g.q"]
[tables.t]\nfile = "t.csv"\ninterpolate = "hold"\nstart = 0\nunits = {{ x = "kg" }}
[measurements]
a.x = {{ from = "t.x", uncertainty = ["2 %", "1 kg"], between = [0, "10 s"] }}
[accounts]\nT_ambient = "20 °C"\nfuel = {{ price = "30 EUR/MWh", co2 = "0.2 kg/kWh" }}
[export]\ninputs = ["a.heating"]\nwithout = ["r"]
[[rules]]\nname = "r"\nwhen = "a.x > 1 kg for 2 s"\nset = {{ a.u = "t.x / 1 s" }}
otherwise = {{ a.u = 0 }}
[[sequences]]\nname = "s"\nrepeat = 2
steps = [{{ name = "one", until = "s.done", timeout = 1, next = "end" }}]
[[faults]]\nwhen = true\nduration = "1 s"\nstuck = ["a.u"]\nbias = {{ a.u = 1 }}
[[interlocks]]\nname = "trip"\nwhen = "a.T > T_set hysteresis 2 K"\nset = {{ a.enabled = false }}
[[checks]]\nalways = "a.x < 2"
"""
)


def _each(text):
    return re.split(r";\s*", text)


VALUES = _each(r"""0; 1; -1; 0.5; inf; nan; 1e308; 5e-324; 9223372036854775807; true; 12:00:00;
    2026-03-17; []; [1]; [{}]; [[]]; [[1],[2,3]]; [true,'a']; {}; {a=1}; {a={}}; {name=1}; {from=1};
    {unit=[]}; {from='a.x', factor=0}; {variable='-'}; {''=1}; ""; " "; "."; "a"; "a."; "a.u"; "*";
    "\u0000"; "\u001b[2J"; '[1]'""")
VALUES += ["1" + "0" * 400, repr("x" * 300)]
NUMBERS = _each("""0; 1; 2.5; -3; 1e308; 1e999; 1e-320; pi; k; time; 8 bar; 2 barg; 95 °C; 5 K;
    1 kg; 3 s; 50 %; 2 m3; 4 Ym9; p_max; T_set; a.x; a.p; a.T; a.echo; g.q; g.T; g.z; pid.y;
    pid.setpoint; r.y[1]; t.x; s.elapsed; s.cycles""")
TRUTHS = _each("true; a.running; s.done; trip.active; a.mode == slow; s.step != 'one'; word == 'x'")
SIGNS = [*"()[]{}.,'\"`=#*^/\\ \n\t\r\0%°−≥²é", "\ufeff", "\u2028", "'''", '"""', " for ", "not "]
NAMES = _each("""k; p_max; row; word; run.stop; run.start; run.step; run.output_interval;
    run.record; run.tolerance; run; a.u; a.count; a.mode; a.enabled; a.x; a.; .; ; r.grid; r.u;
    r.u[9]; g.z; g.T_in; pid.span; t.x; nobody.x""")
REMOVABLE = _each("""units; units.a; units.g.map; units.g.map.q; units.a.set.gain; units.a.class.x;
    connections; rules.r; connections.g.p_in; tables.t; measurements.a.x; run.stop; format;
    parameters.k; sequences.s.steps; ; .""")
_VALUE = re.compile(r"""= ("[^"]*"|'[^']*'|[\w.-]+|\[[^][]*\]|\{[^{}]*\})""")


def number(chance, depth):
    if depth <= 0 or chance.random() < 0.2:
        return chance.choice(NUMBERS)
    a, b = number(chance, depth - 1), number(chance, depth - 2)
    forms = [f"({a} {sign} {b})" for sign in "+-*/^"]
    forms += [f"{name}({a}, {b})" for name in ("min", "max", "mod")]
    forms += [f"{name}({a})" for name in ("-", "abs", "sqrt", "exp", "log", "floor")]
    return chance.choice(forms)


def condition(chance, depth=2):
    if depth <= 0 or chance.random() < 0.5:
        sign = chance.choice(["<", ">=", "==", "!="])
        comparison = f"{number(chance, 2)} {sign} {number(chance, 1)}"
        return chance.choice([comparison, comparison, chance.choice(TRUTHS)])
    a, b, x = condition(chance, depth - 1), condition(chance, depth - 2), number(chance, 0)
    forms = [f"{a} and {b}", f"not ({a} or {b})", f"({a}) == ({b})", f"({a}) for {x}"]
    return chance.choice([*forms, f"{a} hysteresis {x}"])


def garbled(chance, text):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice([*SIGNS, "", "", ""]) + text[at + chance.randint(0, 2) :]
    return text


def expression(chance):
    text = number(chance, chance.randint(0, 3)) if chance.random() < 0.6 else condition(chance)
    return garbled(chance, text) if chance.random() < 0.2 else text


def _any_value(chance):
    if chance.random() < 0.6:
        return chance.choice(VALUES)
    return '"' + re.sub(r'["\\\0-\x1f]', "", expression(chance)) + '"'


def _one_value_changed(chance, text, value):
    start, end = chance.choice([x.span(1) for x in _VALUE.finditer(text)])
    return text[:start] + value + text[end:]


def of_bytes(chance):
    encoding = chance.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    data = bytearray(garbled(chance, BASE).encode(encoding, "replace"))
    if chance.random() < 0.5:
        at = chance.randrange(len(data))
        data[at : at + chance.choice([0, 1, 10**4])] = chance.randbytes(chance.randint(0, 3))
    return bytes(data), {}


def of_structure(chance):
    lines = BASE.split("\n")
    for _ in range(chance.randint(1, 2)):
        at = chance.randrange(len(lines))
        other = chance.choice(lines)
        turned = other[1:-1] if other.startswith("[[") else f"[{other}]" * other.startswith("[")
        as_value = f"{lines[at].strip('[]').partition(' =')[0]} = {chance.choice(VALUES)}"
        lines[at : at + chance.randint(0, 3)] = [chance.choice(["", other, turned, as_value])]
    return "\n".join(lines).encode(), {}


def of_values(chance):
    return _one_value_changed(chance, BASE, _any_value(chance)).encode(), {}


def of_conditions(chance):
    target = chance.choice(["a.u", "a.count", "a.mode", "g.T_in", "pid.setpoint", "g.any_in"])
    value = chance.choice(["0", number(chance, 2)])
    rule = f'[[rules]]\nwhen = "{condition(chance)}"\nset.{target} = "{value}"'
    return (BASE + rule).encode(), {}


def of_extending(chance):
    key = chance.choice([*REMOVABLE[:-2], "extends", "remove", "rules", "units.a.set", "faults"])
    lines = {
        "format": 1,
        "extends": "'base'",
        "remove": chance.sample(REMOVABLE, chance.randint(0, 2)),
    }
    lines[key] = _any_value(chance)
    return "".join(f"{key} = {value}\n" for key, value in lines.items()).encode(), {}


def of_changes(chance):
    others = [None, b"\0", {}, (), 10**5000, 1j, float("nan"), [[1, 2, 3], ["4 m"] * 3], "\udcff"]
    value = chance.choice([_any_value(chance), expression(chance), chance.choice(others)])
    return BASE.encode(), {chance.choice(NAMES): value}


MAKERS = (of_bytes, of_structure, of_values, of_conditions, of_extending, of_changes)


def is_accepted(folder, data, changes):
    """Fails unless it is, or each problem has its place and is of a length that can be read."""
    for name, text in (("t.csv", "time,x\n0,1\n10,1"), ("base.toml", BASE)):
        (folder / name).write_text(text, "utf-8")
    (folder / "plant.toml").write_bytes(data)
    try:
        with capped():
            orchestrator.check(folder / "plant.toml", changes)
    except orchestrator.InputError as error:
        assert error.problems
        for problem in error.problems:
            assert problem.startswith((str(folder), "--set ")) and len(problem) < 2000, problem
        return False
    return True


def _campaign(seed, count):
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    with tempfile.TemporaryDirectory() as folder:
        for case in range(seed, seed + count):
            maker = MAKERS[case % len(MAKERS)]
            try:
                is_accepted(Path(folder), *maker(random.Random(case)))
            except Exception as error:
                print(f"{maker.__name__}, seed {case}: {error!r:.200}")


if __name__ == "__main__":
    _campaign(*map(int, sys.argv[1:]))
