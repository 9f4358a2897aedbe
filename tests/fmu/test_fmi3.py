"""FMI 3.0 co-simulation: types, aliases, arrays and structural parameters."""

import os
from contextlib import closing

import pytest
from support.c_fmus import c_fmu, read, running, write

from orchestrator.errors import InputError
from orchestrator.fmu import prepare_fmu, read_description
from orchestrator.unit import Measure, Shortfall, UnitError


@pytest.fixture
def mixer():
    return c_fmu("mixer")


def test_arrays_appear_as_elements_with_their_aliases_and_types(mixer):
    variables = read_description(mixer).variables
    starts = {name: v.start for name, v in variables.items() if name.startswith(("u[", "w", "te"))}
    assert starts == {
        **{"u[1]": 1, "u[2]": 1, "texts[1]": "a b", "texts[2]": "c"},
        **{"weights[1,1]": 1, "weights[1,2]": 2, "weights[2,1]": 3, "weights[2,2]": 4},
    }
    alias = variables["mass[2]"]
    assert alias.measure == Measure("t", (1, 0, 0, 0, 0, 0, 0, 0), 1000.0)
    assert (alias.causality, alias.nominal, alias.display_unit) == ("output", 5, "kg")
    assert (alias.depends_on, alias.initially_depends_on) == (set(), {"u[1]", "u[2]"})
    assert "tick" not in variables


@pytest.mark.parametrize("isolate", [False, True])
def test_every_type_keeps_its_extreme_values(mixer, isolate):
    values = {
        **{"float32": 0.5, "int8": -128, "uint8": 255, "int16": -(2**15), "uint16": 2**16 - 1},
        **{"int32": -(2**31), "uint32": 2**32 - 1, "size": 5_000_000_000, "uint64": 2**64 - 1},
        **{"flags[2]": True, "texts[2]": "°C", "blob": b"\0\xff\0", "u[2]": 0.1},
    }
    with running(mixer, values, isolate=isolate) as unit:
        assert read(unit, *values) == list(values.values())
        assert read(unit, "flags[1]", "flags[3]", "texts[1]", "u[1]") == [False, False, "a b", 1]
        assert read(unit, "resources").endswith(f"{os.sep}resources{os.sep}")
        with pytest.raises(UnitError, match="from 0 to 255"):
            write(unit, uint8=-1)


def test_elements_are_written_one_by_one_and_roll_back(mixer):
    with running(mixer, {"weights[2,1]": 30.0}) as unit:
        first, second = unit.writer(["u[1]"]), unit.writer(["u[2]"])
        state = unit.save()
        first([10.0])
        second([100.0])
        unit.step(0.0, 1.0, True)
        assert read(unit, "mass[2]", "y[1]") == [700.0, 210.0]
        assert unit.derivative_reader(["y[2]"])() == [700.0]
        unit.restore(state)
        second([2.0])
        unit.step(0.0, 1.0, False)
        assert read(unit, "y[1]", "y[2]") == [5.0, 38.0]


@pytest.mark.parametrize(
    ("values", "result"),
    [({"n": 1}, [1, 3]), ({"n": 0}, [0, 0]), ({"n": 3, "u[3]": 10, "weights[2,3]": 5}, [3, 57])],
)
def test_a_structural_parameter_sizes_the_arrays(mixer, values, result):
    names = read_description(mixer, values).variables
    assert sum(name.startswith("weights") for name in names) == 2 * values["n"]
    with running(mixer, values) as unit:
        unit.step(0.0, 1.0, False)
        assert read(unit, "y[1]", "y[2]") == result


def test_a_structural_parameter_need_not_be_a_size(mixer):
    with closing(prepare_fmu(mixer, "unit").open()) as unit:
        unit.start({"gain": 0.5}, 0.0, None, 1e-4)
        unit.finish_start()
        unit.step(0.0, 1.0, False)
        assert read(unit, "y[1]", "y[2]") == [1.5, 3.5]


@pytest.mark.parametrize("size", [5, -1, 1.5, float("nan")])
def test_an_impossible_size_is_refused(mixer, size):
    with pytest.raises(InputError, match="whole number from 0 to 4"):
        prepare_fmu(mixer, "unit", settings={"n": size})


def test_a_size_cannot_change_after_the_description_is_made(mixer):
    with closing(prepare_fmu(mixer, "unit").open()) as unit, pytest.raises(UnitError, match="n sh"):
        unit.start({"n": 3}, 0.0, None, 1e-4)


def test_a_discard_and_a_wish_to_stop_are_shortfalls(mixer):
    with running(mixer, {"stop_time": 1.5}) as unit:
        assert unit.step(0.0, 20.0, True) == Shortfall(None, False, "100%s too long, #r1#")
        assert unit.step(0.0, 1.0, False) is None
        assert unit.step(1.0, 1.0, False) == Shortfall(1.5, True, "")
