"""Exported plants, run in FMPy."""

from contextlib import closing

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu
from numpy.testing import assert_allclose
from support import hosts
from support.agreement import assert_same_events, both_ways, largest_difference

import orchestrator
from orchestrator.cli import main
from orchestrator.fmu import prepare_fmu


def variables_of(fmu):
    return {one.name: one for one in fmpy.read_model_description(str(fmu)).modelVariables}


def simulate(fmu, **options):
    assert validate_fmu(str(fmu)) == []
    return fmpy.simulate_fmu(str(fmu), **options)


def test_the_cocoa_plant_keeps_its_names_and_parameters(tmp_path):
    fmu = orchestrator.export("cocoa-debacterisation", tmp_path / "Cocoa.fmu")  # the manual's build
    result = simulate(fmu, output_interval=0.02)
    assert result["accumulator.p"][-1] == pytest.approx(7.863e5, abs=500)
    # Biglia et al. (2017), section 4.2.
    result = simulate(fmu, output_interval=0.02, start_values={"p_max": 6e5})
    assert result["pipe.m_flow"].max() == pytest.approx(1.60, abs=0.02)
    result = simulate(fmu, start_values={"accumulator.volume": 2})
    assert result["accumulator.p"][-1] == pytest.approx(7.71e5, abs=3000)


@pytest.mark.parametrize(
    ("scenario", "stop"), [("cocoa-debacterisation", 10), ("python-controller", 900)]
)
def test_a_fused_run_is_the_same_run(scenario, stop):
    stepped, fused = both_ways(scenario, {"run.stop": stop})
    assert list(fused.results) == list(stepped.results)
    assert_same_events(stepped, fused, 1e-2)
    assert largest_difference(scenario, stepped, fused) < 1e-3
    for quantity, balance in fused.summary["balances"].items():
        theirs = stepped.summary["balances"][quantity]
        assert balance["relative_defect"] < 1e-6 and not balance["blame"]
        assert balance["exchanged"] == pytest.approx(
            theirs["exchanged"], abs=1e-3 * theirs["throughput"]
        )


def test_other_values_need_no_other_build(tanks, monkeypatch):
    scenario = tanks(
        '[parameters]\nwait = "2 s"\n'
        '[[rules]]\nwhen = "a.level > 0 for wait"\nset = { "a.inflow" = 0 }'
    )
    orchestrator.run(scenario, fused=True)
    monkeypatch.setattr("fmu_units.building.compile_model", None)
    result = orchestrator.run(
        scenario, set={"wait": "3 s", "a.leak": 0.2, "run.stop": 9}, fused=True
    )
    assert list(result.events["time"]) == [3]
    level = 1.5 - 0.5 * np.exp(-0.2 * 3 / 1.5)
    assert result.results["a.level"].iloc[-1] == pytest.approx(
        level * np.exp(-0.2 * 6 / 1.5), rel=1e-6
    )


def test_tables_inputs_and_parameters(tanks, write, tmp_path, capsys):
    times = np.arange(0, 200) / 10
    rows = "".join(f"{t},{0.2 + 0.1 * np.sin(t)}\n" for t in times)
    write("feed.csv", f"time,flow\n{rows}")
    write("steps.csv", "time,open\n0,0\n5,0.1\n7,0\n")
    scenario = tanks(
        """format = 1
        title = 'It\\u0027s "*/ <b>" 蒸気'
        [parameters]
        size = 2
        double = "2 * size"
        share = 0.5
        [run]
        stop = 20
        [units."first  tank"]
        modelica = "Tank.mo"
        set = { area = "double", leak = 1e-12, level = 3 }
        [units."é"]
        modelica = "Tank.mo"
        set = { leak = 1e-12 }
        [tables.feed]
        file = "feed.csv"
        [tables.steps]
        file = "steps.csv"
        interpolate = "hold"
        [connections]
        "first  tank.inflow" = { from = "feed.flow", factor = "share" }
        "é.opening" = "steps.open"
        "é.inflow" = "first  tank.outflow"
        [export]
        inputs = ["é.inflow"]
        """,
        head="",
    )
    assert main(["export", str(scenario), "-o", str(tmp_path / "out.fmu")]) == 0
    assert "'share' is built into the model" in capsys.readouterr().err
    causalities = {name: one.causality for name, one in variables_of(tmp_path / "out.fmu").items()}
    assert [causalities[name] for name in ("size", "double", "share", "é.inflow")] == [
        *("parameter", "calculatedParameter", "calculatedParameter", "input")
    ]
    result = simulate(
        tmp_path / "out.fmu",
        start_values={"size": 4, "é.inflow": 0.5},
        start_time=2.05,
        output_interval=0.05,
    )
    fed = np.interp(result["time"], times, 0.2 + 0.1 * np.sin(times))
    assert_allclose(result["feed.flow"], fed, atol=1e-12)
    assert result["first  tank.level"][-1] == pytest.approx(
        3 + 0.5 * np.trapezoid(fed, result["time"]) / 8, rel=1e-7
    )
    assert result["é.level"][-1] == pytest.approx(1 + 0.5 * 17.95 - 0.2, rel=1e-7)


def test_only_what_is_used_of_a_log_counts_against_the_limit(tanks, write, tmp_path, monkeypatch):
    monkeypatch.setattr("orchestrator.fusing.tables.MOST_CELLS", 20)
    rows = "".join(f"{n / 2},{0.1 * (10 <= n < 20)},{n % 7}\n" for n in range(41))
    write("log.csv", f"time,open,noise\n{rows}")
    scenario = tanks('"b.opening" = "log.open"\n[tables.log]\nfile = "log.csv"')
    with pytest.raises(orchestrator.InputError, match=r"of log have 123 cells.*holds 20"):
        orchestrator.export(scenario, tmp_path / "all.fmu")
    assert orchestrator.run(scenario, fused=True).results["log.noise"].max() == 6

    fmu = orchestrator.export(scenario, tmp_path / "used.fmu", {"run.record": ["b.level"]})
    result = simulate(fmu, output_interval=0.25)
    assert "log.noise" not in result.dtype.names
    opening = np.interp(result["time"], [4.5, 5, 9.5, 10], [0, 0.1, 0.1, 0])
    assert_allclose(result["log.open"], opening, atol=1e-12)


def test_whole_numbers_and_truths_stay_settable(tanks, tmp_path):
    scenario = tanks("[parameters]\ncount = 1\nopen = true")
    settings = 'area = [1, 2], pumps = "count + 1", sealed = "not open"'
    scenario.write_text(scenario.read_text().replace("area = [1, 2]", settings))
    fmu = orchestrator.export(scenario, tmp_path / "plant.fmu")
    result = simulate(fmu, start_values={"count": 3, "open": False})
    assert result["a.level"][-1] == pytest.approx(1 + 20 * 4 * 0.3 / 1.5)


def test_logic_runs_in_other_hosts_and_from_a_saved_state(tanks, tmp_path):
    scenario = tanks(
        '[[sequences]]\nname = "s"\nrepeat = true\nsteps = [\n'
        '{ name = "on", set = { "a.opening" = 0.3 }, duration = 1.5 },\n'
        '{ name = "off", set = { "a.opening" = 0 }, until = "a.level > 1 m for 1 s" }]'
    )
    fmu = orchestrator.export(scenario, tmp_path / "my plant.fmu")
    hosts.assert_runs_everywhere(hosts.Trial(fmu, 17.0, steps=4))
    prepared = prepare_fmu(fmu, "plant")
    with closing(prepared.open()) as first, closing(prepared.open()) as second:
        for unit in (first, second):
            unit.start({}, 0.0, None, 1e-7)
            unit.finish_start()
        first.step(0.0, 5.9, False)
        second.deserialise(first.serialise())
        for unit in (first, second):
            unit.step(5.9, 14.1, False)
        ours, theirs = (
            unit.reader(["s.cycles", "s.step", "a.level"])() for unit in (first, second)
        )
    assert ours == theirs and ours[0] > 3


def test_the_modelica_compiles_where_it_is_written(tanks, tmp_path):
    """Beside an earlier export, or under the name of a class that it uses."""
    scenario = tanks('[[rules]]\nwhen = "time > 5"\nset = { "a.inflow" = 0 }')
    orchestrator.export(scenario, tmp_path / "Plant.mo", {"a.leak": 0.2})
    again = orchestrator.export(scenario, tmp_path / "Plant.mo")
    assert again.read_text().startswith("model Plant ")
    source = orchestrator.export(scenario, tmp_path / "models" / "Tank.mo")
    assert str(tmp_path) not in source.read_text()
    result = simulate(orchestrator.build(source, tmp_path / "tanks.fmu"))
    level = (3 - 2 * np.exp(-1 / 3)) * np.exp(-1)
    assert result["a.level"][-1] == pytest.approx(level, rel=1e-5)
    assert orchestrator.run(scenario, fused=True).results["a.level"].iloc[-1] == pytest.approx(
        level
    )


@pytest.mark.parametrize(
    ("name", "message"), [("Tank.mo", "is made from"), ("Pump.mo", "not an exported plant")]
)
def test_no_model_of_the_user_is_overwritten(tanks, write, tmp_path, name, message):
    write("Pump.mo", "model Pump end Pump;")
    scenario, before = tanks(""), (tmp_path / name).read_bytes()
    with pytest.raises(orchestrator.InputError, match=message):
        orchestrator.export(scenario, tmp_path / name)
    assert (tmp_path / name).read_bytes() == before


def test_a_plant_with_nothing_to_fuse_says_so(tanks, tmp_path):
    scenario = tanks('[export]\nwithout = ["a", "b"]')
    with pytest.raises(orchestrator.InputError, match="leaves nothing to export"):
        orchestrator.export(scenario, tmp_path / "plant.fmu")
    scenario.write_text(scenario.read_text().replace('"Tank.mo"', '"Tank.mo"\nperiod = 1'))
    summary = orchestrator.run(scenario, set={"run.stop": 1}, fused=True).summary
    assert summary["warnings"][0].startswith("nothing is fused") and not summary["fused"]


def test_a_python_unit_is_named_or_left_out(write, tmp_path):
    with pytest.raises(orchestrator.InputError, match=r"unlike controller.*\.ssp"):
        orchestrator.export("python-controller", tmp_path / "plant.fmu")
    scenario = write(
        "open-loop.toml",
        'format = 1\nextends = "python-controller"\n'
        '[export]\nwithout = ["controller"]\ninputs = ["accumulator.m_flow_draw"]',
    )
    variables = variables_of(orchestrator.export(scenario, tmp_path / "Plant.fmu"))
    inputs = {name for name, one in variables.items() if one.causality == "input"}
    assert inputs == {"boiler.opening", "accumulator.m_flow_draw"}


def test_a_sampled_loop_through_a_valve(write):
    scenario = write(
        "loop.toml",
        """format = 1
        [run]
        stop = 3
        output_interval = 0.25
        [units.pid]
        model = "PID"
        set = { sample_period = 0.1, setpoint = 0.5, gain = 0.3, integral_time = 0.2 }
        [units.valve]
        modelica = "Gain.mo"
        [connections]
        "valve.u" = "pid.y"
        "pid.measurement" = "valve.y"
        """,
    )
    write("Gain.mo", "model Gain input Real u; output Real y = 2 * u; end Gain;")
    flow, integral = 2 * 0.3 * 0.5 / (1 + 2 * 0.3), 0.0
    for _ in range(3):  # the samples at 0, 0.1 and 0.2 s
        proportional = 0.3 * (0.5 - flow)
        flow, integral = 2 * (proportional + integral), integral + proportional * 0.1 / 0.2
    result = orchestrator.run(scenario, fused=True).results
    assert result["valve.y"][1] == pytest.approx(flow)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('without = ["aa"]', r"tanks.toml:\d+.*no unit 'aa'.*'a'"),
        ('inputs = ["a.level"]', "'a.level' is not an input"),
        (
            'inputs = ["a.opening"]\n[[rules]]\nwhen = "time > 1"\nset = { "a.opening" = 1 }',
            "set by a rule",
        ),
    ],
)
def test_faults_in_the_export_table(tanks, table, message):
    with pytest.raises(orchestrator.InputError, match=message):
        orchestrator.check(tanks(f"[export]\n{table}"))


def test_two_classes_of_one_name_are_not_mixed_up(tanks, write):
    write("other/Tank.mo", "model Tank output Real level = 7; end Tank;")
    scenario = tanks('[units.c]\nmodelica = "other/Tank.mo"')
    with pytest.raises(orchestrator.InputError, match="`Tank` is also defined"):
        orchestrator.run(scenario, fused=True)


def test_round_off_in_an_iterated_signal_does_not_keep_an_event_going(tmp_path):
    """At 1,638 s and this tolerance, the accumulator's pressure flickers about a threshold."""
    trial = hosts.Trial(orchestrator.export("food-factory", tmp_path / "Factory.fmu"), 1800.0)
    hosts.assert_agree(trial, hosts.in_our_loader(trial), hosts.in_our_loader(trial, 1e-9), 1e-4)
