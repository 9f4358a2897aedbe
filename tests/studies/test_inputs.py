"""Studies of every kind of unit and scenario: structural values, Python, crashing FMUs, SSP."""

import math
import shutil

import pytest
from pytest import approx
from support.c_fmus import c_fmu

from orchestrator import InputError
from orchestrator.scenario import load_scenario
from orchestrator.studies import sweep
from orchestrator.studies.axes import read_axes
from orchestrator.studies.cases import Job
from orchestrator.studies.parcel import pack

UNIT = """
from fmu_units import Output, Parameter, PythonUnit
import helper

class Scaled(PythonUnit):
    count: int = Parameter(1)
    mode: str = Parameter("plain")
    y: float = Output(0.0)

    def step(self, time, dt):
        if self.mode == "raise":
            raise ValueError("on purpose")
        self.y = helper.GAIN * self.count
"""
SYSTEM = """
<SystemStructureDescription xmlns="http://ssp-standard.org/SSP1/SystemStructure" version="1.0"
    name="Trial">
  <System name="top">
    <Connectors>
      <Connector name="supply" kind="input"><Real/></Connector>
      <Connector name="doubled" kind="input"><Real/></Connector>
    </Connectors>
    <Elements>
      <Component name="a" source="tank.fmu"/><Component name="b" source="tank.fmu"/>
      <Component name="c" source="tank.fmu"/>
      <System name="sub"><Elements><Component name="e" source="tank.fmu"/></Elements></System>
    </Elements>
    <Connections>
      <Connection startConnector="supply" endElement="a" endConnector="inflow"/>
      <Connection startConnector="supply" endElement="b" endConnector="inflow"/>
      <Connection startConnector="doubled" endElement="c" endConnector="inflow">
        <LinearTransformation factor="2"/>
      </Connection>
    </Connections>
  </System>
  <DefaultExperiment stopTime="0.5"/>
</SystemStructureDescription>
"""


def test_each_structural_value_is_built_once_and_before_the_cases(plant, capsys):
    vary = {"store.sealed": "false,true", "store.leak": "-1,0.1,0.2"}
    study = sweep(plant(), vary, "final(store.m)", jobs=1, fused=False, progress=True)
    assert study.table["status"].tolist() == ["invalid", "finished", "finished"] * 2
    expected = [4 * math.exp(-0.4), 4 * math.exp(-0.8), 4, 4]
    assert study.table["final(store.m)"].dropna().tolist() == approx(expected, rel=1e-5)
    told = capsys.readouterr().err
    assert "'store.sealed' is structural" in told and "'store.leak'" not in told


def test_a_python_unit_and_the_module_that_it_imports(write, tmp_path, no_plots):
    write("scaled.py", UNIT)
    helper = write("helper.py", "GAIN = 2\n")
    text = 'format = 1\n[run]\nstop = 1\noutput_interval = 1\n[units.u]\npython = "scaled.py"\n'
    scenario, vary = write("plant.toml", text), {"u.mode": "raise,007,=x", "u.count": [3]}
    asked = (scenario, vary, "final(u.y)", tmp_path / "out")
    table = sweep(*asked, jobs=1).table
    assert table["u.mode"].tolist() == ["raise", "007", "=x"]
    assert "on purpose" in table["error"][0] and table["final(u.y)"][1:].tolist() == [6, 6]
    assert sweep(*asked).summary["resumed"] == 3

    base = load_scenario(scenario, {})
    knobs = [axis.knob for axis in read_axes(base, vary)]
    remote = pack(Job.of(base, knobs, last_y, ["u.y"])).unpack()
    helper.write_text("GAIN = 3\n")
    assert remote.perform({"u.count": 5}).found == 10  # from the FMU that was sent along
    with pytest.raises(InputError, match="holds other results already"):
        sweep(*asked)


def last_y(run):
    return run.column("u.y")[-1]


def test_a_case_that_crashes_or_hangs_costs_only_itself(write):
    text = f'format = 1\n[run]\nstop = 1\n[units.probe]\nfmu = "{c_fmu("probe").as_posix()}"\n'
    faults = ["segfault", "print", "spawn_and_hang", "fatal", "none"]
    study = sweep(
        write("probe.toml", text),
        {"probe.fault": faults},
        "final(probe.u)",
        set={"probe.u": 2, "run.output_interval": 1},
        jobs=1,
        time_limit="1.5 s",
    )
    table = study.table
    assert not study.summary["fused"] and table["probe.fault"].tolist() == faults
    assert table["status"].tolist() == ["crashed", "finished", "failed", "failed", "finished"]
    assert "signal 11" in table["error"][0] and "limit of 1.5 s" in table["error"][2]
    assert table["final(probe.u)"].dropna().tolist() == [2, 2]


def test_a_system_takes_the_names_that_set_takes(write, tmp_path):
    shutil.copy(c_fmu("tank"), tmp_path / "tank.fmu")
    system = write("system.ssd", SYSTEM.strip())
    figures = [f"final({unit}.level)" for unit in ("a", "b", "sub_e")]
    vary, settings = {"supply": "0.1..0.2:2", "sub.e.inflow": [0.3]}, {"run.output_interval": 0.5}
    table = sweep(system, vary, figures, set=settings, jobs=1).table
    assert table["supply"].tolist() == [0.1, 0.2]
    assert table[figures].to_numpy().ravel() == approx([0.05, 0.05, 0.15, 0.1, 0.1, 0.15], 1e-4)
    with pytest.raises(InputError, match=r"transforms 'doubled' on its way to c\.inflow"):
        sweep(system, {"doubled": [1]}, figures)
