"""Each limit of docs/modelica.md, from both sides, and text that is hardly Modelica."""

import random

import pytest
from compiler.test_refusals import SAMPLE
from fmpy.fmi1 import FMICallException

from fmu_units import ModelError, inspect_model
from fmu_units.compiler.parsing.classes import parse


def nested(depth):
    classes = [f"model A{n} A{n - 1} a; end A{n};" for n in range(1, depth)]
    return f"model A0 Real x = 1; end A0; {' '.join(classes)} A{depth - 1} a;"


def inherited(depth):
    classes = [f"model A{n} extends A{n - 1}; end A{n};" for n in range(1, depth + 1)]
    return f"model A0 Real x = 1; end A0; {' '.join(classes)} A{depth} a;"


def called(depth):
    return f"""function f input Integer n; input Real x; output Real y;
        algorithm y := if n > 1 then f(n - 1, x) + 1 else x; end f; Real z = f({depth}, time);"""


@pytest.mark.parametrize(("body", "limit"), [(nested, 40), (inherited, 40), (called, 30)])
def test_a_depth_is_taken_up_to_its_limit(model, body, limit):
    inspect_model(model(body(limit)))
    with pytest.raises(ModelError, match=rf"M\.mo:\d: .*{limit}"):
        inspect_model(model(body(limit + 1)))


def test_a_file_is_read_up_to_its_limit(model):
    room = 16 * 2**20 - model("Real x = 1; //").stat().st_size
    inspect_model(model("Real x = 1; //" + "-" * room))
    with pytest.raises(ModelError, match="larger than 16 MiB"):
        inspect_model(model("Real x = 1; //" + "-" * (room + 1)))


@pytest.mark.parametrize(
    "body",
    [
        "Real x[1000001];",
        "model A Real x[1001]; end A; A a[1000];",
        "model A end A; model B A a[500]; end B; B b[2100];",
    ],
)
def test_too_many_variables_are_refused_before_they_are_made(model, body):
    with pytest.raises(ModelError, match=r"M\.mo:2: .*1,000,000"):
        inspect_model(model(body))


def test_an_open_loop_makes_fifty_passes(simulate):
    body = """input Real u; output Real n; algorithm n := 0;
        while n < u loop n := n + 1; end while;"""
    assert simulate(body, start_values={"u": 50})["n"][-1] == 50
    with pytest.raises(FMICallException):
        simulate(body, start_values={"u": 51})


SCRAPS = [
    *"\"'\\(){}[];,.:=^-+*/<>\0\n\ufeff°",
    "/*",
    "//",
    "1e",
    "9" * 5000,
    "1e999",
    "end ",
    "if ",
]


def garbled(text, chance):
    for _ in range(chance.randint(1, 5)):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 1, 30])
        piece = chance.choice([text[start:end], chance.choice(SCRAPS), ""])
        text = text[:start] + piece * chance.choice([1, 1, 1, 2, 300]) + text[end:]
    return text


def test_garbled_text_is_parsed_or_refused_by_line():
    chance, refused = random.Random(1), 0
    for _ in range(300):
        try:
            parse(garbled(f"model M {SAMPLE} end M;", chance), "M.mo")
        except ModelError as error:
            assert str(error).startswith("M.mo:") and len(str(error)) < 500
            refused += 1
    assert 150 < refused < 300
