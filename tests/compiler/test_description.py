"""modelDescription.xml, settings and the cache."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock
from xml.etree import ElementTree

import fmpy
import pytest

from fmu_units import ModelError, build_fmu, building, inspect_model, list_models
from fmu_units.measures import BaseUnit, base_unit

TANK = """
type Shape = enumeration(box "With corners", ball);
parameter Integer cells(min = 1) = 2;
parameter Boolean heated = false;
parameter Shape shape = Shape.ball;
parameter Real volume(unit = "m3", min = 0) = 4, gain = 1;
parameter Real capacity = 10 * volume;
final parameter Real half = volume / 2;
parameter Real band(unit = "K", displayUnit = "degC") = 1 annotation(absoluteValue = false);
input Real inflow(start = 1), bias;
input Boolean open(start = true);
output Real p(unit = "Pa", displayUnit = "bar", nominal = 1e5) = mass + Integer(shape) * band;
output Real flow_out = if open then gain * bias else 0;
output Real mass, clock(start = 3, fixed = true), T[cells];
protected Real hidden = 2 * time;
initial equation mass = capacity;
equation
  der(mass) = inflow; der(clock) = 1;
  if heated then T = fill(hidden, cells); else T = zeros(cells); end if;
"""


def variables_of(path):
    return {one.name: one for one in fmpy.read_model_description(str(path)).modelVariables}


def test_variables_are_classified(model):
    path = model(TANK)
    interface = inspect_model(path)
    assert (interface.structural, interface.derived) == ({"cells", "heated"}, {"capacity"})
    variables = variables_of(build_fmu(path))
    kinds = {name: (one.causality, one.variability, one.start) for name, one in variables.items()}
    expected = {
        "cells": ("local", "constant", "2"),
        "shape": ("parameter", "tunable", "2"),
        "volume": ("parameter", "fixed", "4.0"),
        "gain": ("parameter", "tunable", "1.0"),
        "half": ("calculatedParameter", "fixed", None),
        "open": ("input", "discrete", "true"),
        "mass": ("output", "continuous", None),
        "clock": ("output", "continuous", "3.0"),
    }
    assert {name: kinds[name] for name in expected} == expected
    assert "hidden" not in variables
    assert variables["p"].nominal == "100000.0"
    document = ElementTree.parse(interface.description)  # FMPy drops this attribute
    assert [one.get("name") for one in document.findall(".//*[@relativeQuantity='true']/..")] == [
        "band"
    ]


def test_units_and_dependencies(model):
    description = fmpy.read_model_description(str(build_fmu(model(TANK))))
    units = {unit.name: unit for unit in description.unitDefinitions}
    pascal, celsius = units["Pa"], units["K"].displayUnits[0]
    assert (pascal.baseUnit.kg, pascal.baseUnit.m, pascal.baseUnit.s) == (1, -1, -2)
    assert (pascal.displayUnits[0].factor, celsius.offset) == (1e-5, -273.15)

    def names(unknowns):
        return {one.variable.name: {known.name for known in one.dependencies} for one in unknowns}

    outputs, initial = names(description.outputs), names(description.initialUnknowns)
    assert (outputs["p"], outputs["flow_out"], outputs["T[1]"]) == (
        {"mass"},
        {"bias", "open"},
        set(),
    )
    assert initial["p"] == {"volume", "shape", "band"} and "clock" not in initial


def test_settings_at_build_and_at_run_time(simulate):
    result = simulate(TANK, start_values={"volume": 1, "clock": 5, "shape": 1})
    assert (result["p"][-1], result["clock"][-1]) == pytest.approx((12, 6))
    settings = {"cells": 3, "heated": True, "capacity": None, "shape": "box", "inflow": 2}
    assert simulate(TANK, settings=settings)["mass"][0] == 40
    result = simulate(TANK, settings=settings, start_values={"capacity": 7})
    assert (result["T[3]"][-1], result["p"][-1]) == pytest.approx((2, 10))


def test_a_parameter_out_of_range_stops_the_start(simulate, capfd):
    with pytest.raises(Exception, match="fmi2ExitInitializationMode"):
        simulate(TANK, start_values={"volume": -1})
    assert "volume must be at least 0, not -1" in capfd.readouterr().out


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"volme": 1}, "`volme` does not exist.*Did you mean `volume`"),
        ({"half": 1}, "`half` cannot be set"),
        ({"cells": 2.5}, "`cells` must be a whole number"),
        ({"cells": 0}, "`cells` must be at least 1, not 0"),
        ({"volume": -1}, "`volume` must lie between 0 and inf"),
        ({"shape": "cone"}, "one of box, ball"),
    ],
)
def test_bad_settings(model, settings, message):
    with pytest.raises(ModelError, match=message):
        inspect_model(model(TANK), settings)


def test_text_stays_text(model, simulate, capfd):
    nasty = r"<a> & \"q\" */ ??/ %s \\ 蒸気"
    plain = nasty.replace(r"\"", '"').replace("\\\\", "\\")
    body = f"""output Real 'y */ "' = time "{nasty}"; equation assert(time < 0.5, "{nasty}");"""
    assert variables_of(build_fmu(model(body)))["'y */ \"'"].description == plain
    with pytest.raises(Exception, match="fmi2DoStep"):
        simulate(body)
    assert plain in capfd.readouterr().out


def test_the_cache_follows_every_file_that_was_read(write, simulate):
    write("Gain.mo", "package Gain constant Real k = 1; end Gain;")
    path = write("Uses.mo", "model Uses Real y = Gain.k; end Uses;")
    first = build_fmu(path)
    code = "import sys, fmu_units; print(fmu_units.build_fmu(sys.argv[1]), 'casadi' in sys.modules)"
    again = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    assert again.stdout.strip() == f"{first} False"
    write("Gain.mo", "package Gain constant Real k = 2; end Gain;")
    assert simulate(path)["y"][-1] == 2


def test_concurrent_builds_agree(model, tmp_path):
    path = model(f'Real y = 3 "{tmp_path.as_posix()}";')  # new to the cache
    code = "import sys, fmu_units; print(fmu_units.build_fmu(sys.argv[1]))"
    with ThreadPoolExecutor() as pool:
        outputs = set(pool.map(subprocess.check_output, [[sys.executable, "-c", code, path]] * 3))
    assert outputs == {f"{build_fmu(path)}\n".encode()}


def test_a_second_build_waits_for_the_first(model, tmp_path, monkeypatch):
    path = model(f'Real y = 4 "{tmp_path.as_posix()}";')
    compiled = Mock(wraps=building.compile_model)
    monkeypatch.setattr(building, "compile_model", compiled)
    with ThreadPoolExecutor() as pool:
        assert len(set(pool.map(build_fmu, [path] * 3))) == 1
    assert compiled.call_count == 1


def test_what_a_disk_cleaner_took_from_the_cache_is_built_again(model, tmp_path):
    path = model(f'Real y = 5 "{tmp_path.as_posix()}";')
    files = [build_fmu(path), inspect_model(path).description]
    contents = [file.read_bytes() for file in files]
    for file in files:
        file.unlink()
    assert [build_fmu(path), inspect_model(path).description] == files
    assert [file.read_bytes() for file in files] == contents


def test_an_unknown_model_gets_the_nearest_name():
    assert "Pipe" in [model.name for model in list_models()]
    with pytest.raises(ModelError, match="Did you mean 'Pipe'"):
        build_fmu("pipes")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("J/(kg.K)", BaseUnit({"m": 2, "s": -2, "K": -1})),
        ("W/m2/K", BaseUnit({"kg": 1, "s": -3, "K": -1})),
        ("degC", BaseUnit({"K": 1}, 1, 273.15)),
        ("degC/s", BaseUnit({"K": 1, "s": -1})),
        ("barg", BaseUnit({"kg": 1, "m": -1, "s": -2}, 1e5, 101325)),
        ("kW.h", BaseUnit({"kg": 1, "m": 2, "s": -2}, 3.6e6)),
        ("1", BaseUnit()),
        ("beans", None),
        ("kg/(m", None),
    ],
)
def test_unit_strings(text, expected):
    assert base_unit(text) == expected


def test_no_type_has_the_name_of_a_variable(model):
    body = "type E = enumeration(a, b); record R Real E = 1; end R; R M; parameter E e = E.b;"
    description = fmpy.read_model_description(build_fmu(model(body)))
    (kind,) = description.typeDefinitions
    assert [one.name for one in description.modelVariables] == ["M.E", "e"]
    assert kind.name != "M.E"


def test_numbers_that_the_schema_has_no_room_for_are_left_out(model):
    body = "parameter Integer n(max = 3000000000) = 1; annotation(experiment(StopTime = 1e999));"
    description = fmpy.read_model_description(build_fmu(model(body)))
    assert description.modelVariables[0].max is None
    assert description.defaultExperiment is None
