"""Every shipped unit gives our results in other hosts."""

import sys
import sysconfig
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fmpy.validation import validate_fmu
from support import hosts

from fmu_units import build_fmu, list_models
from fmu_units.catalogue import source_of
from fmu_units.packing import write_archive
from orchestrator.fmu import read_description

NAMES = [model.name for model in list_models()]
PYTHON = [name for name in NAMES if source_of(name).suffix == ".py"]
COMPILED = [name for name in NAMES if name not in PYTHON]

# Most units are idle by default. A port is known by a member that only its kind has.
FEEDS = {
    "cp_dry": {"m_flow": 0.06, "m_water_flow": 0.01, "H_flow": 2300},
    "m_water_flow": {"m_flow": 0.505, "m_water_flow": 0.005, "H_flow": 4.3e4},
    "solids_flow": {"m_flow": 1, "solids_flow": 0.12, "H_flow": 3e5},
    "H_flow": {"m_flow": 0.002, "H_flow": 5500},
    "h": {"p": 3e5, "h": 2.73e6},
}
DOWNSTREAM = ("outlet", "drain", "vapour")
DRAW = {"outlet.m_flow": -0.001, "outlet.H_flow": -2700}
DEMANDS = {"m_flow_demand": 0.05, "setpoint": 0.6, "measurement": 0.1, "u": 1}
SPECIAL = {
    "ClosedCycleChiller": {"Q_flow_demand": 5e4},
    "FlowSource": {"m_flow": 0.1},
    "OnOff": {"setpoint": 2},
    "Pulse": {"period": 11, "width": 4.5},
    "Ramp": {"start_time": 10, "duration": 30},
    "RecompressionHeatPump": {"outlet.p": 6e5},
    "SafetyValve": {"inlet.p": 13e5},
    "SurplussingValve": {"p_set": 2e5},
}
# The builds that the shipped scenarios need anyway. Of all other units that is the default one.
VARIANTS = {"DeepBedDryer": {"porosity": None}, "PackedBed": {"fringe_thickness": None}}


def trial_of(name):
    fmu = build_fmu(name, VARIANTS.get(name))
    variables = read_description(fmu).variables
    inputs = {key: one.start for key, one in variables.items() if one.causality == "input"}
    values = {key: value for key, value in (DEMANDS | DRAW).items() if key in inputs}
    for port in {key.rpartition(".")[0] for key in inputs if "." in key}:
        feed = next((feed for mark, feed in FEEDS.items() if f"{port}.{mark}" in inputs), {})
        if not port.endswith(DOWNSTREAM) and inputs.get(f"{port}.p", 0) < 3e5:
            values |= {f"{port}.{member}": value for member, value in feed.items()}
    return hosts.Trial(fmu, 64.0, values=values | SPECIAL.get(name, {}))


@pytest.mark.parametrize("name", COMPILED)
def test_a_compiled_unit_runs_everywhere(name):
    trial = trial_of(name)
    assert np.any(hosts.in_our_loader(trial)), "the unit is idle: give it inputs in SPECIAL"
    hosts.assert_runs_everywhere(trial)


@pytest.mark.parametrize("name", PYTHON)
def test_a_python_unit_runs_wherever_it_finds_python(name):
    trial = trial_of(name)
    assert validate_fmu(str(trial.fmu)) == []
    ours = hosts.in_our_loader(trial)
    for host in (hosts.in_fmpy, hosts.in_libcosim):
        hosts.assert_agree(trial, host(trial), ours, 1e-12)
    library = Path(*sysconfig.get_config_vars("LIBDIR", "INSTSONAME"))
    if library.exists() and ".so" in library.suffixes:  # not every Python has one
        preloaded = {"LD_PRELOAD": str(library), "PYTHONPATH": ":".join(sys.path)}
        hosts.assert_agree(trial, hosts.in_c_host(trial, preloaded), ours, 1e-12)


@pytest.mark.parametrize("name", COMPILED)
def test_a_compiled_unit_runs_in_pyfmi(name):
    pytest.importorskip("pyfmi")
    hosts.assert_runs_in_pyfmi(trial_of(name))


@pytest.mark.parametrize("name", PYTHON)
def test_a_python_unit_runs_in_pyfmi_once_it_hides_its_need_of_python(name, tmp_path):
    pyfmi = pytest.importorskip("pyfmi")
    trial = trial_of(name)
    with pytest.raises(pyfmi.exceptions.FMUException, match="needsExecutionTool"):
        hosts.in_pyfmi(trial)
    with zipfile.ZipFile(trial.fmu) as archive:
        entries = {entry: archive.read(entry) for entry in archive.namelist()}
    description = entries["modelDescription.xml"].replace(b'needsExecutionTool="true"', b"")
    write_archive(tmp_path / "unit.fmu", entries | {"modelDescription.xml": description})
    hosts.assert_runs_in_pyfmi(replace(trial, fmu=tmp_path / "unit.fmu"))
