"""A long function is called instead of inlined, and nothing else about a model changes."""

import math

import fmpy
import numpy as np
import pytest
from fmpy.fmi2 import FMU2Slave

from fmu_units import build_fmu
from fmu_units.compiler import translate

# Taylor's series make `grow(x, y)` a long way to write exp(x y), and `twice` calls it in turn.
FUNCTIONS = """
function grow input Real x, y; output Real z, alone, same; protected Real term;
algorithm z := 1; term := 1; alone := 2 * x; same := y;
  for k in 1:60 loop term := term * x * y / k; z := z + term; end for;
end grow;
function twice input Real x, y; output Real z;
algorithm z := 0; for k in 1:60 loop z := z + grow(x, y) * (x / 4) ^ k; end for;
end twice;
"""


def shared_files(path):
    return {file.name: file.text for file in translate(path, {}, None).c_files()[1:]}


def test_models_share_one_copy_of_a_function(model):
    one = shared_files(model(FUNCTIONS + "output Real a = grow(time, time + 1);"))
    other = shared_files(
        model(FUNCTIONS + "output Real b[20] = {grow(time / i, sin(time)) for i in 1:20};")
    )
    names = [name for name in one if name.startswith("shared_grow")]
    assert len(names) == 2
    assert all(one[name] == other[name] for name in names)
    assert len(other["model_step0.c"]) < 5 * len(one[names[0]])


def test_calls_stand_wherever_an_expression_may(simulate):
    result = simulate(
        FUNCTIONS
        + """parameter Real k = 0.5; parameter Real p = grow(k, 2 * k);
        parameter Integer n = 1; parameter Real q = grow(n, n + 1);
        Real sized[integer(grow(n, n))] = {1, 2};
        Real a = grow(time, k), nested = twice(time, k), root(start = 0.5), sum_;
        Real loop_, alone, unused, x(start = 0, fixed = true), w(start = 1, fixed = true);
        Real first, second; Boolean late = time > grow(k, -k);
        equation
        grow(root, root + 1) = exp(time * (time + 1)); sum_ + grow(a, k) = 3;
        (unused, alone) = grow(time, loop_); loop_ = alone + 1;
        der(grow(x, k)) = 1; der(w) = -grow(w, -w) * exp(w ^ 2) * w;
        first + grow(time, k) * second = 1; first - second = a;"""
    )
    t = result["time"]
    a = np.exp(t / 2)
    expected = {
        "p": math.exp(0.5),
        "q": math.exp(2),
        "a": a,
        "nested": a * t / (4 - t),
        "root": t,
        "sum_": 3 - np.exp(a / 2),
        "unused": np.exp(t * (2 * t + 1)),
        "x": 2 * np.log(1 + t),
        "w": np.exp(-t),
        "second": (1 - a) / (1 + a),
        "late": t > math.exp(-0.25),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(result[name], values, atol=1e-6, err_msg=name)


def test_derivatives_through_calls_are_exact(model, tmp_path):
    path = build_fmu(
        model(FUNCTIONS + "input Real u(start = 0.7), v(start = 0.3); output Real y = twice(u, v);")
    )
    description = fmpy.read_model_description(path)
    u, v, y = (one.valueReference for one in description.modelVariables)
    fmu = FMU2Slave(
        guid=description.guid,
        modelIdentifier="M",
        unzipDirectory=fmpy.extract(path, tmp_path / "fmu"),
    )
    fmu.instantiate()
    fmu.enterInitializationMode()
    fmu.exitInitializationMode()
    # So many points that they push each other out of the memo, and each of them twice.
    for x in [*np.linspace(0.1, 1, 300)] * 2:
        fmu.setReal([u], [x])
        value = math.exp(0.3 * x) * x / (4 - x)
        assert fmu.getReal([y]) == [pytest.approx(value, rel=1e-13)]
        slope = value * (0.3 + 1 / x + 1 / (4 - x) + 2 * x)
        assert fmu.getDirectionalDerivative([y], [u, v], [1, 2]) == [pytest.approx(slope, 1e-13)]
    fmu.freeInstance()
