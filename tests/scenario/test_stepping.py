"""Stepping a scenario from Python."""

from datetime import timedelta

import numpy as np
import pytest
from scenario.bench import events, scenario, unit

import orchestrator
from orchestrator import InputError, Simulation

PLANT = f"""{unit("a", more="set.x_max = 100")}{unit("g", "Gauge")}{unit("r", "Row")}
[connections]
g.p_in = "a.p"
[[rules]]
name = "late"
when = "a.x > 0.5 kg for 2 s"
set = {{ a.count = 1 }}
"""


@pytest.fixture
def simulation(write):
    with Simulation(write("plant.toml", scenario(PLANT))) as started:
        yield started


def test_step_get_and_set(simulation):
    simulation.set("a.u", "7.2 t/h")
    simulation.set("r.u", [1, "50 cm"])
    assert (simulation.step(), simulation.step("500 ms")) == (1, 1.5)
    assert simulation.get("a.x") == pytest.approx(3)
    assert simulation.get("g.p", "barg") == pytest.approx(4 - 1.01325)
    assert simulation.get("a.T", "°C") == pytest.approx(26.85)
    assert simulation.get("r.y") == [2, 1.5]
    assert simulation.get("a.running") is True


def test_several_names_at_once(simulation):
    simulation.set({"a.u": 2, "a.heating": "1 K/s"})
    with pytest.raises(InputError, match="wrong dimension"):
        simulation.set({"a.u": 5, "a.heating": "1 m"})
    simulation.step(2)
    assert simulation.get(["a.x", "a.T"]) == pytest.approx([4, 302])
    assert simulation.get(("a.p", "g.p"), "bar") == pytest.approx([5, 5])
    for call in (lambda: simulation.get(3), lambda: simulation.set(["a.u"], [1])):
        with pytest.raises(InputError, match="a name must be a text"):
            call()


def test_a_duration_may_be_a_timedelta(simulation):
    simulation.step(timedelta(seconds=1))
    simulation.step(np.timedelta64(500_000_000, "ns"))
    assert (simulation.get("time"), simulation.get("time", "ms")) == (1.5, 1500)


def test_many_steps_end_at_the_stop_time(simulation):
    count = 0
    while not simulation.finished:
        simulation.step(10 / 30)
        count += 1
    assert (count, simulation.time) == (30, 10)
    assert simulation.result().passed
    with pytest.raises(InputError, match="stop time"):
        simulation.step()


def test_stepping_gives_what_a_run_gives(simulation, tmp_path):
    simulation.set("a.u", 1)
    while not simulation.finished:
        simulation.step()
    whole = orchestrator.run(tmp_path / "plant.toml", set={"a.u": 1})
    stepped = simulation.result().results
    assert stepped.to_numpy() == pytest.approx(whole.results.to_numpy())


def test_snapshots_hold_units_logic_and_rows_and_can_be_revisited(simulation):
    simulation.set("a.u", 1)
    simulation.step(2)
    early = simulation.snapshot()
    simulation.step(2)
    late, first_try = simulation.snapshot(), simulation.result()
    assert [name for _, name in events(first_try)] == ["late"]
    simulation.restore(early)
    simulation.set("a.u", -10)
    simulation.step(3)
    assert events(simulation.result()) == []
    assert list(simulation.result().results["a.x"]) == pytest.approx([0, 1, 2, -8, -18, -28])
    simulation.restore(late)
    assert simulation.result().results.equals(first_try.results)
    simulation.restore(early)
    simulation.step(2)
    assert simulation.result().results.equals(first_try.results)
    assert events(simulation.result()) == events(first_try)


def test_a_failed_step_can_be_taken_back(simulation):
    start = simulation.snapshot()
    simulation.set("a.u", 1000)
    with pytest.raises(orchestrator.RunError, match="overflows"):
        simulation.step()
    simulation.restore(start)
    simulation.step(10)
    assert simulation.result().summary["status"] == "finished"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: x.get("a.xx"), "Did you mean 'x'"),
        (lambda x: x.get("a.x", "bar"), "is a mass"),
        (lambda x: x.set("g.p_in", 1), "is connected"),
        (lambda x: x.set("a.x", 1), "cannot change"),
        (lambda x: x.set("a.u", float("nan")), "finite"),
        (lambda x: x.step(0), "longer than 0 s"),
        (lambda x: x.restore(None), "snapshot"),
    ],
)
def test_a_wrong_call_does_no_harm(simulation, call, message):
    with pytest.raises(InputError, match=message):
        call(simulation)
    assert simulation.step() == 1


def test_after_closing_only_the_result_is_left(simulation):
    simulation.step()
    simulation.close()
    assert len(simulation.result().results) == 2
    with pytest.raises(InputError, match="closed"):
        simulation.step()
