"""Replays with other values, with other units, and of one unit alone."""

import math

import numpy as np
import pandas as pd
import pytest
from replay.plants import COUNTED, COUNTER, STORES
from scenario.bench import BENCH, run, unit

import orchestrator
from orchestrator.replaying.repeating import Replayer

IN_TONNES = """
model Tonnes
  input Real FEED(unit = "t/h", start = 0);
  input Integer count(start = 0);
  output Real MASS(unit = "t", start = 0, fixed = true);
equation
  der(MASS) = 2 * FEED / 3600;
end Tonnes;
"""


@pytest.fixture
def stores(write, tmp_path):
    run(write, STORES, out=tmp_path / "run")
    return tmp_path / "run"


@pytest.fixture
def counted(write, tmp_path):
    write("counter.py", COUNTER)
    run(write, COUNTED, out=tmp_path / "run", set={"c.gain": 2})
    return tmp_path / "run"


@pytest.mark.usefixtures("pictures")
def test_a_change_is_summarised_plotted_and_kept(steamcosim, stores, tmp_path):
    status, said = steamcosim("replay", stores, "--set", "a.u=1.5 kg/s")
    assert status == 0
    assert "first at 1 s, in a.x: recorded" in said
    assert "'full'" in said
    out = tmp_path / "runs/run-replay"
    table = pd.read_csv(out / "differences.csv").set_index("signal")
    assert table.loc["a.x", ["largest", "largest_time"]].tolist() == pytest.approx([1.5, 3], 1e-4)
    assert table.loc["a.x", "relative"] == pytest.approx(1.5 / 4.5, 1e-4)
    assert "a.T" not in table.index
    assert (out / "differences.png").read_bytes().startswith(b"\x89PNG")
    assert ">a.x<" in (out / "differences.svg").read_text()
    assert orchestrator.replay(out).matches, "it is a run folder itself"


def test_events_that_move_or_go_are_listed(stores):
    (moved,) = orchestrator.replay(stores, set={"a.u": 2}).moved_events
    assert (moved.recorded, moved.replayed) == pytest.approx((4.5, 2.25), 1e-4)
    (gone,) = orchestrator.replay(stores, set={"a.u": 0.1}).moved_events
    assert (gone.signal, gone.replayed) == ("event 'full'", None)


def test_other_output_times_are_compared_where_they_overlap(stores):
    finer = orchestrator.replay(stores, set={"run.output_interval": 0.5}, tolerance=1e-3)
    assert finer.matches
    longer = orchestrator.replay(stores, set={"run.stop": 12}, tolerance=1e-3)
    assert longer.first_difference == (11, "time", None, 11)


def test_the_exit_status_is_that_of_a_run(steamcosim, stores):
    status, said = steamcosim("replay", stores, "--set", "a.x_start=6")
    assert status == 1
    assert "was passed" in said
    assert steamcosim("replay", stores, "--set", "a.x_max=0.5")[0] == 3
    with pytest.raises(orchestrator.RunError, match="overflows"):
        orchestrator.replay(stores, set={"a.x_max": 2})


def test_a_swapped_unit_takes_over_the_values_that_fit(write, counted):
    doubling = write("new.py", COUNTER.replace("sum(self.seen)", "2 * sum(self.seen)"))
    replay = orchestrator.replay(counted, swap={"c": doubling})
    assert replay.differences["signal"].tolist() == ["c.total"]
    assert replay.differences["replayed_end"][0] == pytest.approx(2 * 2 * 65)
    plain = write("plain.py", COUNTER.replace("gain", "factor"))
    result = orchestrator.replay(counted, swap={"c": plain}).result
    assert result.results["c.total"].iloc[-1] == pytest.approx(65)
    assert "has no gain" in result.summary["warnings"][0]


def test_an_input_that_the_new_unit_lacks_is_left_out(write, counted, tmp_path):
    blind = COUNTER.replace('p: float = Input(0.0, "bar")', "").replace("self.p", "1")
    replay = orchestrator.replay(counted, tmp_path / "out", swap={"c": write("blind.py", blind)})
    assert replay.result.results["c.total"].iloc[-1] == 20
    assert "has no input 'p'" in replay.result.summary["warnings"][0]
    assert orchestrator.replay(tmp_path / "out").matches


@pytest.mark.parametrize("alone", [None, "b"])
def test_a_swapped_unit_may_have_its_own_names_and_units(write, stores, alone):
    write("new/Tonnes.mo", IN_TONNES)
    table = write("new/b.toml", 'modelica = "Tonnes.mo"\nmap = { u = "FEED", x = "MASS" }')
    run(write, STORES.replace('"b.u" = "g.any"', "").replace("b.count = 7", 'b.u = "2 kg/s"'),
        out=stores, overwrite=True)  # fmt: skip
    replay = orchestrator.replay(stores, swap={"b": table}, unit=alone)
    row = replay.differences.set_index("signal").loc["b.MASS"]
    kept = 2 * 5.5 + 4 * 2  # kg: 2 kg/s from 4.5 s on, tripled for 2 s
    assert [row["recorded_end"], row["replayed_end"]] == pytest.approx(
        [kept / 1e3, kept / 500], 1e-4
    )


def test_one_unit_alone_gets_its_links_settings_and_faults(write, tmp_path, monkeypatch):
    run(write, STORES, 'record = ["b.*"]\ntolerance = 1e-6', out=tmp_path / "run")
    assert orchestrator.replay(tmp_path / "run", unit="b").matches
    monkeypatch.setattr(Replayer, "_listen", None)  # from now on the plant must not run
    results = orchestrator.replay(tmp_path / "run", unit="b", set={"b.gain": 2}).result.results
    surge = 2 * (math.cos(6) - math.cos(8))
    assert results["b.x"].iloc[-1] == pytest.approx(2 * (1 - math.cos(10) + surge), 1e-4)
    assert list(results["b.echo"]) == [0] * 5 + [7] * 6


def test_a_new_controller_is_tried_on_an_old_day(write, counted):
    assert orchestrator.replay(counted, unit="c", tolerance=1e-12).matches
    peak = write("peak.py", COUNTER.replace("sum(", "max("))
    results = orchestrator.replay(counted, unit="c", swap={"c": peak}).result.results
    assert list(results) == ["time", "c.total"]
    assert list(results["c.total"][1:]) == pytest.approx(2 * np.arange(2, 12))


def test_a_unit_with_no_connections_runs_alone(write, tmp_path):
    run(write, unit("a", more="set.u = 1"), out=tmp_path / "run")
    assert orchestrator.replay(tmp_path / "run", unit="a").matches


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"unit": "c"}, "has no unit 'c'"),
        ({"unit": "b", "set": {"a.u": 1}}, "would have no effect"),
        ({"swap": {"aa": "Pipe"}}, "has no unit 'aa'"),
        ({"swap": {"a": "Pype"}}, "Did you mean 'Pipe'"),
        ({"swap": {"a": BENCH}}, "Name the class"),
        ({"swap": {"a": {"modelica": BENCH, "class": "Hidden"}}}, "no port or variable 'wave'"),
        ({"set": {"a.u": "1 m"}}, "wrong dimension"),
        ({"tolerance": math.nan}, "Give a share"),
        ({"branch_at": "1 min"}, "went from 0 s to 10 s"),
        ({"branch_at": 2, "set": {"run.stop": 20}}, "only units' inputs"),
        ({"branch_at": 2, "set": {"a.x_start": 1}}, "neither an input nor a tunable"),
        ({"branch_at": 2, "unit": "a"}, "Replay from the start"),
    ],
)
def test_bad_requests_write_nothing(stores, tmp_path, options, words):
    with pytest.raises(orchestrator.InputError, match=words):
        orchestrator.replay(stores, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_replay_never_replaces_its_own_run(stores):
    with pytest.raises(orchestrator.InputError, match="cannot replace"):
        orchestrator.replay(stores, stores / "../run", overwrite=True)
