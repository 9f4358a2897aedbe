"""Sweeps, against a closed form and against Biglia's parameter studies."""

import json
import signal
import subprocess
import sys
import time
from dataclasses import replace
from itertools import islice
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import orchestrator
from orchestrator import InputError
from orchestrator.scenario import load_scenario
from orchestrator.studies import alone, designs, sweep
from orchestrator.studies.axes import read_axes
from orchestrator.studies.cases import Job
from orchestrator.studies.figures import Collector
from orchestrator.studies.knobs import Knob
from orchestrator.studies.study import Folder


def test_each_kind_of_figure_over_a_grid(plant):
    k, m = np.repeat([0.1, 0.5], 2), np.tile([3.0, 4.0], 2)
    end, half = m * np.exp(-4 * k), np.log(m / 2) / k
    half[half > 4] = np.nan
    expected = {
        "max(store.m_flow)": k * m,
        "min(store.m)": end,
        "final(store.m - least)": end - 1,
        "at(store.m, 1 s)": m * np.exp(-k),
        "integral(store.m_flow)": m - end,
        "time(half gone)": half,
        "count(half gone)": np.isfinite(half) * 1,
    }
    by_rows = {"mean(store.m)": (m - end) / k / 4, "time(store.m <= 2 kg)": half}
    vary = {"store.leak": [0.1, 0.5], "store.m_start": "3000,4000 g"}
    study = sweep(plant(), vary, [*expected, *by_rows, "check(some is left)"], jobs=2)
    table = study.table
    assert study.summary["fused"] and study.summary["units"]["integral(store.m_flow)"] == "kg"
    assert table["case"].tolist() == [1, 2, 3, 4]
    assert (table["store.leak"] == k).all() and (table["store.m_start"] == m).all()
    for figures, within in ((expected, 2e-5), (by_rows, 1e-3)):
        for name, values in figures.items():
            assert table[name].to_numpy() == approx(values, rel=within, nan_ok=True), name
    assert table["check(some is left)"].tolist() == table["passed"].tolist() == list(end >= 1)


def test_one_at_a_time_runs_the_base_once_and_records_failures(plant):
    vary = {"store.leak": "0.5,-1,1", "store.feed": [500], "least": ["100 g"]}
    table = sweep(plant(), vary, "final(store.m)", one_at_a_time=True, jobs=1).table
    assert table["status"].tolist() == ["finished", "invalid", "finished", "failed", "finished"]
    assert table["store.leak"].tolist() == [0.5, -1, 1, 0.5, 0.5]
    assert table["least"].tolist() == [1, 1, 1, 1, 0.1]
    assert table["passed"].tolist() == [False, False, False, False, True]
    assert "must be at least 0" in table["error"][1]
    assert "'store'" in table["error"][3] and "overflows" in table["error"][3]


def test_a_latin_hypercube_has_one_sample_in_each_part_and_follows_its_seed(plant):
    axes = read_axes(load_scenario(plant(), {}), {"store.leak": "0..1", "store.parts": "1..5"})
    first, again, other = (
        pd.DataFrame(map(designs.latin_hypercube(axes, 20, seed).case, range(20)))
        for seed in (1, 1, 2)
    )
    assert sorted((first["store.leak"] * 20).astype(int)) == list(range(20))
    assert first["store.parts"].value_counts().to_dict() == dict.fromkeys(range(1, 6), 4)
    assert first.equals(again) and not first.equals(other)


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("least", "1..3 kg:3", [1, 2, 3]),
        ("least", "500 g..1.5 kg:3", [0.5, 1, 1.5]),
        ("least", "1 t, max(2 kg, 3 kg)", [1000, 3]),
        ("store.share", "10,20 %", [0.1, 0.2]),
        ("store.share", "-1..-.5:2", [-1, -0.5]),
        ("store.parts", "1..3:9", [1, 2, 3]),
        ("run.stop", "1,2 min", [60, 120]),
    ],
)
def test_lists_and_ranges(plant, name, text, values):
    (axis,) = read_axes(load_scenario(plant(), {}), {name: text})
    assert [axis.knob.value_of(value) for value in axis.values] == approx(values)


def test_a_table_of_cases_as_a_spreadsheet_saves_it(plant, write):
    cases = write("cases.csv", "label;store.m_start [g];least\n=a;1500,5;\nb;;0,25 kg\n")
    table = sweep(plant(), cases=cases, collect="max(store.m)", jobs=1).table
    assert table[["label", "least"]].values.tolist() == [["=a", 1], ["b", 0.25]]
    assert table["max(store.m)"].tolist() == approx([1.5005, 4])
    frame = pd.DataFrame({"store.m_start [g]": [1500.5, None]})
    design = designs.table(load_scenario(plant(), {}), frame, print)
    assert [design.case(n) for n in (0, 1)] == [{"store.m_start": "1500.5 g"}, {}]


@pytest.mark.parametrize(
    ("vary", "collect", "message"),
    [
        ({"store.leek": "1,2"}, "max(store.m)", "Did you mean 'leak'"),
        ({"lest": "1,2"}, "max(store.m)", "Did you mean 'least'"),
        ({"store.leak": "1,2 bar"}, "max(store.m)", "wrong dimension"),
        ({"least": "1,2"}, "max(store.m)", "needs a unit"),
        ({"store.m_flow": "1,2"}, "max(store.m)", "works out 'store.m_flow' itself"),
        ({"store.leak": "1..2"}, "max(store.m)", "LOW..HIGH:5"),
        ({"store.leak": "2..1:3"}, "max(store.m)", "must rise"),
        ({"store.leak": "0..1:4000", "store.share": "0..1:4000"}, (), "16,000,000"),
        ({"store.leak": "1,2"}, "maxi(store.m)", "Did you mean 'max'"),
        ({"store.leak": "1,2"}, "max(store.n)", "no variable 'n'"),
        ({"store.leak": "1,2"}, "time(half gon)", "Did you mean 'half gone'"),
        ({"store.leak": "1,2"}, "check(some)", "no check 'some'"),
        ({"store.leak": "0..1:10000000", "least": "1..2 kg:10000000"}, (), "100,000,000,000,000"),
        ({"store.leak": "-2..-1:1000000"}, (), "out of range"),
        ({"store.share": "-1e308..1e308:3"}, (), "too wide"),
        ({"parts": "1..2.5:2"}, (), "whole numbers"),
        ({"store.leak": "1,2"}, "max(store.m) - min(store.m)", "of its own"),
        ({}, "max(store.m)", "either --vary"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(plant, tmp_path, vary, collect, message):
    with pytest.raises(InputError, match=message):
        sweep(plant(), vary, collect, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_plant_that_is_reused_gives_what_a_new_one_would(plant, monkeypatch):
    base = load_scenario(plant(), {})
    knobs = [Knob(base, name) for name in ("store.leak", "least", "run.stop", "store.parts")]
    read = Collector(["final(store.m)", "time(check failed: some is left)"], ["store.m"])
    job = replace(Job.of(base, knobs, read, ["store.m"]), fused=True)
    cases = [{"store.leak": 0.1 * n, "least": f"{3 - n % 3} kg"} for n in range(1, 9)]
    others = [{"run.stop": 2}, {"run.stop": 3}, {"store.parts": 2}, {"store.leak": -9e9}, {}]
    sequence = [*cases, *(cases[0] | other for other in others), cases[5]]
    fresh = [replace(job).perform(case) for case in sequence]
    written = Mock(side_effect=alone.FusedRun)
    monkeypatch.setattr(alone, "FusedRun", written)
    for number, (case, expected) in enumerate(zip(sequence, fresh, strict=True)):
        found = job.perform(case)
        assert (found.status, found.passed) == (expected.status, expected.passed)
        np.testing.assert_equal(found.found, expected.found)
        assert number >= len(cases) or written.call_count <= 2
    assert {one.passed for one in fresh} == {True, False}


def test_two_sweeps_cannot_share_a_folder(plant, tmp_path):
    with Folder(tmp_path / "out", False).open(), pytest.raises(InputError, match="still writing"):
        sweep(plant(), {"store.leak": [1]}, out=tmp_path / "out", overwrite=True)


def test_the_first_cases_in_scattered_order_span_a_grid(plant):
    vary = {"store.leak": "0..1:1000000", "store.share": "1,2", "parts": "1..5:99"}
    design = designs.grid(read_axes(load_scenario(plant(), {}), vary))
    cases = pd.DataFrame(map(design.case, islice(design.scattered(), 100)))
    assert design.count == 10**7 and cases.nunique().tolist() == [100, 2, 5]
    assert np.histogram(cases["store.leak"], 5, (0, 1))[0].min() >= 15


def test_an_interrupted_sweep_resumes(plant, tmp_path, no_plots):
    out, scenario, count = tmp_path / "out", plant(), 400
    vary = {"store.leak": f"0..1:{count}"}
    command = ["sweep", scenario, "--vary", f"store.leak=0..1:{count}", "--out", out, "--jobs", "1"]
    command += ["--collect", "final(store.m)", "--trace", "store.m"]
    cases = out / "cases.csv"
    with subprocess.Popen([sys.executable, "-m", "orchestrator", *command]) as process:
        while process.poll() is None and not (cases.exists() and cases.stat().st_size > 200):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert json.loads((out / "summary.json").read_text())["status"] == "interrupted"
    cases.write_bytes(cases.read_bytes()[:-9])  # as a power cut would leave it
    kept = cases.read_text().count("\n") - 1
    study = sweep(scenario, vary, "final(store.m)", out, trace="store.m", jobs=1)
    assert 0 < study.summary["resumed"] == kept < count
    leaks = np.linspace(0, 1, count)
    assert study.table["final(store.m)"].to_numpy() == approx(4 * np.exp(-4 * leaks), rel=1e-4)
    assert pd.read_csv(out / "traces.csv")["case"].tolist() == list(
        np.repeat(range(1, count + 1), 41)
    )

    scenario.write_text(scenario.read_text().replace("stop = 4", "stop = 5"))
    with pytest.raises(InputError, match="holds other results already"):
        sweep(scenario, vary, "final(store.m)", out, trace="store.m")
    sweep(scenario, {"store.leak": [1]}, "final(store.m)", out, overwrite=True)
    assert sorted(path.name for path in out.iterdir()) == ["cases.csv", "summary.json"]


def test_biglias_four_parameter_studies(steamcosim, tmp_path):
    figures = ["max(pipe.m_flow)", "final(accumulator.p)", "final(tank.p)", "time(stop charging)"]
    options = [word for figure in figures for word in ("--collect", figure)]
    options += ["--trace", "tank.p", "--cases", "cocoa-studies", "--out", tmp_path]
    status, out, _ = steamcosim("sweep", "cocoa-debacterisation", *options)
    assert status == 0 and "9 cases: 9 finished" in out
    table = pd.read_csv(tmp_path / "cases.csv")
    peak, stored, tank, charged = (table[figure].to_numpy() for figure in figures)
    # Section 4.2, with the tolerances of `steamcosim validate cocoa`.
    assert peak[2] == approx(1.60, abs=0.02) and tank[1:3] / 1e5 == approx([6.80, 5.83], abs=0.12)
    assert charged[3] < charged[0] and np.isnan(charged[4])  # not full before the steaming
    assert stored[3] < stored[0] < stored[4]
    assert stored[5:7] / 1e5 == approx([7.81, 7.71], abs=0.03) and charged[6] < charged[5]
    assert peak[0] > peak[7] > peak[8] == approx(1.38, abs=0.04)
    assert "pipe.diameter = 45 mm" in (tmp_path / "traces.svg").read_text()
    assert (tmp_path / "figures.png").read_bytes().startswith(b"\x89PNG")
    by_master = orchestrator.run("cocoa-debacterisation", fused=True).results
    assert peak[0] == approx(by_master["pipe.m_flow"].max(), rel=1e-4)
