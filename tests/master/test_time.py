"""Grids, scheduled changes, tables and sample periods."""

import math
from fractions import Fraction

import numpy as np
import pytest
from master.toys import (
    BLIND,
    FULL,
    PLAIN,
    Column,
    Rules,
    function,
    integrator,
    link,
    run,
    source,
    toy,
)  # fmt: skip

from orchestrator.master.clock import Grid


def test_times_do_not_drift_and_no_step_is_a_sliver():
    unit = integrator("a")
    record = run([unit], start=0.3, stop=100.3, step=0.1, output_interval=0.7)
    assert record.times == [*((3 + 7 * k) / 10 for k in range(143)), 100.3]
    assert [size for _, size in unit.open.toy.steps] == pytest.approx([0.1] * 1000)


def test_grids_that_meet_only_within_rounding_meet():
    unit = integrator("a")
    logic = Rules([], ("go", 0.1 + 0.2, {"a.u": 1.0}))
    record = run([unit], logic=logic, stop=1.0, step=1 / 30, output_interval=0.1)
    assert len(unit.open.toy.steps) == 30
    assert record["a.x"][-1] == pytest.approx(0.7, abs=1e-12)


def test_a_late_start_time_is_kept():
    units = [toy("a", {}, {"x": 0.0}, {"x": lambda v: 1.0}), integrator("b")]
    record = run(units, [link("a.x", "b.u")], start=1.7e9, stop=1.7e9 + 10)
    assert record["b.x"][-1] == pytest.approx(50, abs=1e-6)
    assert record.times[3] == 1_700_000_003


@pytest.mark.parametrize("abilities", [FULL, PLAIN, BLIND])
@pytest.mark.parametrize("step", [1.0, None])
def test_a_valve_opened_between_steps_passes_exactly_its_flow(abilities, step):
    units = [function("valve", float, **abilities), integrator("tank", **abilities)]
    logic = Rules([], ("open", 5.5, {"valve.u": 1.0}))
    record = run(units, [link("valve.y", "tank.u")], logic=logic, step=step, max_step=0.1)
    assert record["tank.x"][-1] == pytest.approx(4.5, abs=1e-12)
    assert [event.time for event in record.events] == [5.5]
    assert record.report["steps"]["accepted"] == 11 or step is None


def test_a_row_at_an_event_holds_the_values_from_before_it():
    logic = Rules([], ("first", 0.0, {"a.u": 1.0}), ("second", 2.0, {"a.u": 5.0}))
    record = run([function("a", float)], logic=logic, stop=3.0, also=["a.u"])
    assert record.rows == [[0, 0], [1, 1], [1, 1], [5, 5]]


@pytest.mark.parametrize("step", [1.0, None])
@pytest.mark.parametrize("linear", [True, False])
def test_steps_end_on_the_breakpoints_of_a_table(step, linear):
    table = Column([0, 0.55, 2.8, 5.1], [0.0, 2.0, 0.0, -1.0], linear)
    area = (0.55 + 2.25 - 1.15 if linear else 4.5) - 4.9
    record = run([integrator("a")], [link("table.y", "a.u")], tables=[table], step=step)
    assert record["a.x"][-1] == pytest.approx(area, abs=1e-12)


def test_a_row_at_the_jump_of_a_table_holds_the_value_from_before_it():
    table = Column([0, 2], [1.0, 7.0], linear=False)
    options = {"tables": [table], "also": ["table.y", "a.u"], "stop": 3.0}
    record = run([function("a", float)], [link("table.y", "a.u")], **options)
    assert record.rows == [[1] * 3] * 3 + [[7] * 3]


@pytest.mark.parametrize("abilities", [FULL, BLIND])
def test_a_sampled_unit_holds_its_outputs(abilities):
    sampled = function("hold", float, period=0.75, **abilities)
    units = [source("ramp", float), sampled, integrator("sum")]
    record = run(units, [link("ramp.y", "hold.u"), link("hold.y", "sum.u")], stop=4.0)
    assert record["hold.y"] == pytest.approx([0, 0.75, 1.5, 3, 3.75])
    assert record["sum.x"][-1] == pytest.approx(0.75**2 * 10 + 0.25 * 3.75, abs=1e-12)
    assert sampled.open.toy.steps == [(0.75 * k, 0.75) for k in range(5)]


@pytest.mark.parametrize("options", [{"step": 0.5}, {"max_step": 0.5}])
def test_a_unit_that_cannot_vary_its_step_never_has_to(options):
    rigid = integrator("a", can_vary_step=False)
    logic = Rules([], ("go", 0.0, {"a.u": 1.0}), ("other", 1.3, {"b.u": 1.0}))
    record = run([rigid, integrator("b")], logic=logic, stop=3.2, **options)
    assert rigid.open.toy.steps == [(0.5 * k, 0.5) for k in range(6)]
    assert record["b.x"][-1] == pytest.approx(1.9)
    assert "'a' cannot vary its step" in record.report["not_guaranteed"][0]


@pytest.mark.parametrize("discrete", [{"y": float}, {"y": int}, {}])
def test_a_jump_inside_a_unit_is_found_and_not_smeared(discrete):
    kind = discrete.get("y", float)
    square = source("a", lambda t: kind(math.floor(t / 1.2345) % 2), discrete=discrete)
    record = run([square, integrator("b")], [link("a.y", "b.u")], max_step=1.0)
    assert record["b.x"][-1] == pytest.approx(4 * 1.2345, abs=1e-5)
    assert record.report["steps"]["accepted"] < 70


def test_a_discrete_signal_is_held_under_fixed_steps():
    stairs = source("a", lambda t: float(math.floor(t + 1e-9)), discrete={"y": float})
    record = run([stairs, integrator("b")], [link("a.y", "b.u")], step=1.0)
    assert record["b.x"][-1] == 45


@pytest.mark.parametrize("abilities", [FULL, BLIND])
@pytest.mark.parametrize("discrete", [{"y": float}, {}])
def test_an_output_that_changes_in_every_step_does_not_stall_the_run(abilities, discrete):
    def flip(unit, view, size):
        unit.states = {"n": 1.0 - view.n}

    noise = toy(
        "a", {}, {"n": 0.0}, {"n": lambda v: 0.0}, {"y": lambda v: v.n},
        discrete=discrete, hook=flip, **abilities,
    )  # fmt: skip
    units = [noise, function("b", float), integrator("c")]
    record = run(units, [link("a.y", "b.u"), link("b.y", "c.u")], max_step=0.1)
    assert record.report["steps"]["accepted"] < 400
    warned = any("a.y changes in every step" in s for s in record.report["not_guaranteed"])
    assert warned or (discrete and abilities is BLIND)


@pytest.mark.parametrize("abilities", [FULL, PLAIN])
def test_results_do_not_depend_on_the_output_interval(abilities):
    for interval in (5.0, 0.05):
        lag = toy("b", {"u": 0.0}, {"x": 0.0}, {"x": lambda v: v.u - v.x}, substep=0.1, **abilities)
        units = [source("a", math.sin, **abilities), lag]
        record = run(units, [link("a.y", "b.u")], output_interval=interval, max_step=5.0)
        t = np.array(record.times)
        assert record["b.x"] == pytest.approx((np.sin(t) - np.cos(t) + np.exp(-t)) / 2, abs=1e-4)


@pytest.mark.parametrize(("start", "step"), [(0.0, 0.001), (-3.7, 0.1), (1e9, 0.3), (0.0, 1 / 3)])
def test_many_points_of_a_grid_at_once_are_its_decimal_times(start, step):
    origin, spacing = Fraction(str(start)), Fraction(str(step))
    expected = [float(origin + count * spacing) for count in range(1, 501)]
    assert list(Grid(start, step).upcoming(expected[-1], 1000)) == expected
