"""The commands, their words and their exit statuses."""

import json
import os
import pty
import signal
import subprocess
import sys
import termios
import time
from pathlib import Path

import fmpy
import pandas as pd
import pytest
from scenario.bench import BENCH, last, scenario, unit

import orchestrator
from orchestrator.cli import main

COMMAND = [sys.executable, "-m", "orchestrator"]
PLANT = 'title = "Filling"\n' + scenario(
    unit("a", more="set.u = 1")
    + '[[rules]]\nname = "halt"\nwhen = "a.p >= 5 bar"\nset.a.u = 0\n'
    + '[[checks]]\nname = "not too full"\nalways = "a.x < 6 kg"\n'
)


@pytest.fixture
def steamcosim(write, tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder with plant.toml: its status, output and errors."""
    write("plant.toml", PLANT)
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


def test_run_tells_what_happened_in_engineers_units(steamcosim):
    status, out, _ = steamcosim("run", "plant.toml")
    assert status == 0
    words = " ".join(out.split())
    for part in ("Filling Finished at 10 s", "4 s halt a.u = 0 kg/s", "p = 5 bar", "T = 26.85 °C"):
        assert part in words
    assert "passed not too full" in words
    assert f"11 rows in {Path('runs/plant')}" in words
    assert f"in {Path('runs/plant-2')}" in steamcosim("run", "plant.toml")[1]


def test_the_cocoa_plant(steamcosim):
    status, out, _ = steamcosim("run", "cocoa-debacterisation", "--out", "cocoa")
    assert status == 0
    assert "p = 7.863 bar" in out
    assert out.count("closes to") == 2
    assert pd.read_csv("cocoa/events.csv")["time"][0] == pytest.approx(4.28, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["run", "plant.toml", "--set", "a.x_start=7 kg"], 1, "FAILED  not too full"),
        (["run", "plant.toml", "--set", "a.u=1 m"], 2, "wrong dimension"),
        (["run", "plant.toml", "--set", "a.u"], 2, "NAME=VALUE"),
        (["run", "plant.toml", "--set", "a.u=1", "kg/s"], 2, "goes in quotes"),
        (["run", "plant.toml", "--set", "a.x_max=2.5"], 3, "unit 'a' failed at 2.5"),
        (["run", "plant.toml", "--out", "plant.toml"], 2, "cannot write the run folder"),
        (["run", "plnat.toml"], 2, "Did you mean 'plant.toml'?"),
        (["run", "cocoa-debacterization"], 2, "Did you mean 'cocoa-debacterisation'?"),
        (["run", "."], 2, "is a folder"),
        (["run", "x" * 5000], 2, "there is no file"),
        (["check", "plant.toml"], 0, "no faults found (1 unit, 1 rule, 1 check)"),
        (["check", "plant.toml", "--set", "a.v=1", "--set", "b.u=1"], 2, "2 problems"),
        (["check", "plant.toml", "--set", "a.enabled=False"], 0, "no faults"),
        (["check", "plant.toml", "--set", "units.a.set.u=1"], 2, "Write UNIT.VARIABLE"),
        (["check", "plant.toml", "--set", "run.record=a.x,a.p"], 2, "go in a list"),
        (["check", "plant.toml", "--set", "a.p_start=8 kg/cm2"], 2, "kgf/cm2"),
        (["check", "plant.toml", "--set", "a.p_start=8 kgf/cm2"], 0, "no faults"),
        (["check", "plant.toml", "--set", "a.u=\x1b[2J"], 2, "'a.u=\\x1b[2J'"),
        (["run", "plant.toml", "--fuse"], 2, "Did you mean '--fused'?"),
        (["run", "Valve.fmu"], 2, "is one unit, not a scenario"),
        (["describe", "packed-bed"], 2, "is a scenario, not a model"),
        (["help"], 2, "Did you mean '--help'?"),
        (["chekc"], 2, "Did you mean 'check'?"),
        ([], 2, "usage"),
        (["--version"], 0, "steamcosim 0."),
        (["list"], 0, "EquilibriumAccumulator"),
        (["list"], 0, "cocoa-debacterisation"),
        (["describe", "Pype"], 2, "Did you mean 'Pipe'?"),
        (["describe", "plant.toml"], 2, "plant.toml"),
        (["describe", "none.fmu"], 2, "no file 'none.fmu'"),
        (["describe", "Pipe"], 0, "inlet   flow port"),
        (["describe", BENCH, "--class", "Bench.Row", "--set", "n=3"], 0, "y[1] ... y[3]"),
        (["describe", BENCH, "--class", "Bench.Store"], 0, "one of off, slow and fast"),
        (["describe", BENCH, "--class", "Bench.Hidden"], 0, "Local variables"),
        (["build", "Pipe", "-o", "plant.toml"], 2, "ends in .fmu"),
        (["build", "Pipe", "--set", "lenght=1"], 2, "Did you mean 'length'?"),
        (["new", "plant"], 2, "exists already"),
        (["new", "x", "--from", "retort-shfit"], 2, "Did you mean 'retort-shift'?"),
        (["validate", "coco"], 2, "Did you mean 'cocoa'?"),
    ],
    ids=lambda value: " ".join(map(str, value))[:40] if isinstance(value, list) else "",
)
def test_statuses_and_messages(steamcosim, arguments, status, message):
    found, out, errors = steamcosim(*arguments)
    assert found == status
    assert message in (out if status < 2 or not arguments else errors)


def test_a_control_block_is_shown_in_the_unit_of_what_it_carries(steamcosim, write):
    ramps = {"p": 'offset = "2 bar"', "T": 'offset = "20 °C"', "rise": 'height = "5 K"'}
    units = (f'[units.{name}]\nmodel = "Ramp"\nset.{text}\n' for name, text in ramps.items())
    words = " ".join(steamcosim("run", write("ramps.toml", scenario("".join(units))))[1].split())
    assert "p y = 2 bar T y = 21 °C rise y = 5 K" in words


def test_a_run_is_overwritten_only_on_request(steamcosim):
    arguments = ("run", "plant.toml", "--out", "out")
    assert [steamcosim(*arguments)[0] for _ in range(2)] == [0, 2]
    assert steamcosim(*arguments, "--overwrite")[0] == 0


def test_bad_modelica_is_bad_input(steamcosim, write):
    write("Bad.mo", "model Bad\n  Real x;\n  Real y;\nequation\n  x = 1;\nend Bad;")
    write("bad.toml", scenario('[units.b]\nmodelica = "Bad.mo"'))
    for arguments in (("run", "bad.toml"), ("build", "Bad.mo"), ("describe", "Bad.mo")):
        status, _, errors = steamcosim(*arguments)
        assert status == 2
        assert "Bad.mo:" in errors
    assert not Path("runs").exists()


@pytest.mark.parametrize("name", list(orchestrator.list_scenarios()["name"]))
def test_each_new_scenario_stands_alone(steamcosim, name):
    assert steamcosim("new", "my plants/mine", "--from", name)[0] == 0
    assert orchestrator.check("my plants/mine.toml") == []


def test_new_takes_a_shipped_name_as_its_template(steamcosim):
    assert steamcosim("new", "python-controller")[0] == 0
    assert Path("python-controller/controller.py").is_file()


def test_a_built_fmu_has_its_settings_as_defaults(steamcosim, write):
    settings = ("--set", "n=3", "--set", 'lengths=[1, 2, "50 cm"]', "--set", "area=7 m2")
    assert steamcosim("build", BENCH, "--class", "Bench.Row", "-o", "a/Row.fmu", *settings)[0] == 0
    assert fmpy.simulate_fmu("a/Row.fmu", stop_time=1)["y[3]"][-1] == 0.5
    result = orchestrator.run(write("row.toml", scenario('[units.r]\nfmu = "a/Row.fmu"')))
    assert last(result)["r.size"] == 7
    variables = orchestrator.describe("a/Row.fmu").set_index("name")
    assert variables.loc["area", ["causality", "unit", "start"]].tolist() == ["parameter", "m2", 7]


@pytest.mark.parametrize(("verdict", "status"), [("not reproduced", 0), ("fails", 1)])
def test_validate_fails_only_with_a_failed_row(steamcosim, monkeypatch, verdict, status):
    row = dict.fromkeys(("group", "id", "case", "quantity", "unit", "source"), "x")
    row |= {"reference": 1.5, "ours": 2.5, "tolerance": None, "verdict": verdict, "note": "why"}
    monkeypatch.setattr("orchestrator.validation.validate", lambda groups: pd.DataFrame([row]))
    found, out, _ = steamcosim("validate")
    assert found == status
    assert all(part in out for part in ("1.5", "2.5", verdict, "why"))


@pytest.mark.parametrize(
    ("arguments", "slow"),
    [
        (["--help"], {"numpy", "pint", "fmpy", "fmu_units"}),
        (["run", "plant.toml"], {"pandas", "casadi", "tqdm", "pint"}),
    ],
)
def test_nothing_slow_is_imported_without_need(steamcosim, arguments, slow):
    steamcosim("run", "plant.toml")
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    ascii_console = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=ascii_console)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & slow


@pytest.mark.parametrize(
    ("ending", "status", "word"),
    [(signal.SIGINT, 130, "interrupted"), (signal.SIGKILL, -9, "running")],
)
def test_a_long_run_shows_progress_and_keeps_its_rows_when_ended(steamcosim, ending, status, word):
    ours, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [*COMMAND, "run", "plant.toml", "--out", "out", "--set", "run.stop=1e8"]
    process = subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    try:
        shown, deadline = b"", time.monotonic() + 120
        while b"%|" not in shown and time.monotonic() < deadline:
            shown += os.read(ours, 1000)
        assert b"Simulating" in shown
        process.send_signal(ending)
        assert process.wait(60) == status
    finally:
        process.kill()
        os.close(ours)
    rows = pd.read_csv("out/results.csv")
    assert len(rows) > 5
    assert rows.notna().all(axis=None)
    assert json.loads(Path("out/summary.json").read_text())["status"] == word
