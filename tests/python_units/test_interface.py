"""What a class declares is what the FMU shows, and FMI's rules of life hold."""

import gc
import sys
import zipfile

import fmpy
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu
from python_units.host import write

from fmu_units import ModelError
from fmu_units.python import FlowPort, Input, Output, PythonUnit, build_python_fmu

EVERYTHING = '''
from fmu_units import Balance, FlowPort, Group, VesselPort

class Jacket(Group):
    T: float = Input(20, "°C", "Jacket <temperature> & \\"so on\\"", min=0, max=150)

class Everything(PythonUnit):
    """Has one of <each>.

    And more to say.
    """
    gain: float = Parameter(0.1 + 0.2, "1/bar", min=0, tunable=True)
    band = Parameter(2, "degC", relative=True)
    stages: int = Parameter(3, min=1, max=9)
    label = Parameter("étuve")
    p: float = Input(7.0, "barg", nominal=10)
    enabled = Input(False)
    batch = Input(0)
    recipe = Input("")
    y: float = Output(0)
    hours = Output(0.0, "h", feedthrough=False, discrete=True)
    running = Output(False)
    count = Output(0)
    status = Output("")
    jacket = Jacket()
    inlet = VesselPort()
    outlet = FlowPort(m_flow_nominal=0.05)
    balance = Balance()

    def start(self, time):
        self.hours += time / 3600
        self.show()

    def step(self, time, dt):
        self.hours += dt / 3600
        self.outlet.deliver(self.y, self.y * self.outlet.h, dt)
        self.show()

    def show(self):
        self.y = self.gain * self.p + self.jacket.T
        self.running = self.enabled
        self.count = self.batch * self.stages
        self.status = f"{self.label}: {self.recipe}"
'''


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    return build_python_fmu(write(tmp_path_factory.mktemp("unit") / "unit.py", EVERYTHING))


def test_a_build_may_change_the_defaults(folder, load):
    path = write(folder / "unit.py", EVERYTHING)
    settings = {"gain": 2, "jacket.T": 30.0, "label": "four", "stages": 5.0, "batch": 2}
    host = load(build_python_fmu(path, settings=settings))
    assert (host.variables["gain"].start, host.variables["stages"].start) == ("2.0", "5")
    host.start({"batch": 3})
    assert (host["y"], host["count"], host["status"]) == (44, 15, "four: ")
    with pytest.raises(ModelError, match="`stages` is 10, but it must be at most 9"):
        build_python_fmu(path, settings={"stages": 10})


def test_the_description_is_valid_and_says_what_was_declared(everything):
    assert validate_fmu(str(everything)) == []
    description = fmpy.read_model_description(everything)
    variables = {each.name: each for each in description.modelVariables}

    def facts(name, *attributes):
        return tuple(getattr(variables[name], attribute) for attribute in attributes)

    assert description.description == "Has one of <each>."
    assert float(variables["gain"].start) == 0.1 + 0.2
    assert facts("gain", "causality", "variability", "unit") == ("parameter", "tunable", "1/bar")
    assert facts("band", "type", "variability") == ("Real", "fixed")
    with zipfile.ZipFile(everything) as archive:  # FMPy does not read this attribute
        assert b'unit="degC" relativeQuantity="true"' in archive.read("modelDescription.xml")
    assert facts("stages", "type", "min", "max") == ("Integer", "1", "9")
    assert facts("label", "type", "start") == ("String", "étuve")
    assert facts("enabled", "type", "variability") == ("Boolean", "discrete")
    assert facts("y", "type", "variability") == ("Real", "continuous")
    assert facts("hours", "variability") == ("discrete",)
    assert facts("jacket.T", "description") == ('Jacket <temperature> & "so on"',)
    assert float(variables["outlet.m_flow"].nominal) == 0.05
    assert float(variables["inlet.m_flow"].nominal) == 1
    assert "balance.energy_supplied" in variables

    units = {unit.name: unit.baseUnit for unit in description.unitDefinitions}
    assert (units["°C"].K, units["°C"].offset) == (1, 273.15)
    assert (units["barg"].m, units["barg"].factor, units["barg"].offset) == (-1, 1e5, 101325)

    running = {u.variable.name: {v.name for v in u.dependencies} for u in description.outputs}
    initial = {
        u.variable.name: {v.name for v in u.dependencies} for u in description.initialUnknowns
    }
    assert running["hours"] == running["inlet.p"] == set()
    assert running["y"] == {name for name, v in variables.items() if v.causality == "input"}
    assert initial["hours"] >= {"p", "gain"}


def test_values_of_every_kind_pass_both_ways(everything, load):
    unit = load(everything).start({"gain": 2.0, "stages": 4, "label": "滅菌"})
    unit.step(0.5, {"p": 3.0, "jacket.T": 1.0, "enabled": True, "batch": 5, "recipe": "50 %s"})
    assert [unit[name] for name in ("y", "running", "count", "status")] == [7, 1, 20, "滅菌: 50 %s"]
    unit.step(0.25, {"gain": 1.0, "outlet.h": 2e6})
    assert unit["y"] == 4
    assert unit["outlet.m_total"] == (2 * 7 + 20) * 0.5 + 7 * 0.25
    assert unit["outlet.H_flow"] == 7 * 2e6


def test_outputs_follow_inputs_during_initialisation_and_start_counts_once(everything, load):
    unit = load(everything).enter({"gain": 2.0}, time=7200.0)
    for p in (1.0, 5.0, 2.0):
        unit.set({"p": p})
        assert (unit["y"], unit["hours"]) == (2 * p + 20, 2)
    unit.set({"p": 10.0})
    unit.fmu.exitInitializationMode()
    assert (unit["y"], unit["hours"]) == (40, 2)


def test_reset_forgets_parameters_state_and_time(everything, load):
    unit = load(everything).start({"stages": 9}, time=3600.0).step()
    unit.fmu.reset()
    unit.start()
    assert (unit["stages"], unit["hours"], unit["outlet.m_total"]) == (3, 0, 0)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda unit: unit.set({"stages": 10}), "`stages` is 10, but it must be at most 9"),
        (lambda unit: unit.start().set({"stages": 2}), "`stages` is fixed during a run"),
        (lambda unit: unit.set({"y": 1.0}), "`y` is an output"),
        (lambda unit: unit.fmu.getReal([2]), "no variable of type float has the value reference 2"),
        (lambda unit: unit.fmu.getReal([2**32 - 1]), "no variable of type float"),
        (lambda unit: unit.enter().step(), "fmi2DoStep is not allowed while the unit is init"),
        (lambda unit: unit.start().step(0.0), "a step must be positive"),
        (lambda unit: unit.start().fmu.doStep(1.0, 1.0), "the unit is at 0.0 s"),
    ],
)
def test_misuse_is_refused_with_the_reason(everything, load, misuse, message):
    unit = load(everything)
    with pytest.raises(FMICallException):
        misuse(unit)
    assert message in unit.log[-1]


def test_many_instances_are_independent_and_leave_nothing_behind(build, load):
    fmu = build("""
        CALLS = []

        class Counter(PythonUnit):
            n = Output(0)
            def step(self, time, dt):
                CALLS.append(time)
                self.n = len(CALLS)
        """)
    load(fmu).start().close()
    path, modules = list(sys.path), set(sys.modules)
    units = [load(fmu).start() for _ in range(60)]
    for index, unit in enumerate(units):
        for _ in range(index % 7):
            unit.step()
    assert [unit["n"] for unit in units] == [index % 7 for index in range(60)]
    for unit in units:
        unit.close()
    gc.collect()
    assert sys.path == path
    assert not [name for name in set(sys.modules) - modules if "steamcosim" in name]
    assert load(fmu).start().step()["n"] == 1


def test_inheritance_postponed_annotations_and_names_in_any_script(folder, load):
    source = """
        from __future__ import annotations
        import fmu_units

        class Base(fmu_units.PythonUnit):
            débit: float = fmu_units.Input(1)
            Δp: float = fmu_units.Output(0)
            def step(self, time, dt):
                self.Δp = self.k * self.débit**2

        class Régulateur(Base):
            k: float = fmu_units.Parameter(2)
        """
    fmu = build_python_fmu(write(folder / "vanne n°1.v2.py", source, header=""))
    assert validate_fmu(str(fmu)) == []
    assert load(fmu).start().step(1, {"débit": 1.5})["Δp"] == 4.5


def test_a_dataclass_in_a_file_that_uses_more_of_the_toolkit(build, load):
    fmu = build("""
        from dataclasses import dataclass
        from fmu_units import build_python_fmu
        from fmu_units.python import *

        @dataclass
        class Unit(PythonUnit):
            limit: float = Parameter(float("inf"), "-")
            y: float = Output(0.0)
            steps: int = 0
            def step(self, time, dt):
                self.steps += 1
                self.y = min(self.steps, self.limit)
        """)
    assert validate_fmu(str(fmu)) == []
    assert load(fmu).start().step().step()["y"] == 2


def test_the_fmu_states_what_it_needs(build):
    fmu = build("""
        import json
        import numpy

        class Unit(PythonUnit):
            y = Output(0.0)
            def step(self, time, dt):
                import lxml.etree

        if __name__ == "__main__":
            import pandas
        """)
    with zipfile.ZipFile(fmu) as archive:
        assert archive.read("resources/requirements.txt").split() == [b"lxml", b"numpy"]
        page = archive.read("documentation/index.html").decode()
    assert "CPython 3.11 or later" in page
    assert "lxml, numpy" in page
    assert fmpy.read_model_description(fmu).coSimulation.needsExecutionTool


def test_a_unit_is_an_ordinary_object_for_its_own_tests():
    class Draw(PythonUnit):
        demand: float = Input(0.0, "kg/s")
        on: bool = Output(False)
        inlet = FlowPort()

        def step(self, time, dt):
            self.on = self.demand > 0
            self.inlet.deliver(-self.demand, -self.demand * self.inlet.h, dt)

    used, other = Draw(), Draw()
    used.demand = 2
    used.step(0, 3)
    assert (used.on, used.inlet.m_total) == (True, -6)
    assert (other.on, other.inlet.m_total) == (False, 0)
