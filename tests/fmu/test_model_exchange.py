"""FMI 2.0 model exchange, against the closed forms of the tank FMU."""

import math

import pytest
from support.c_fmus import c_fmu, edited, entries, pack, read, running, write

from orchestrator.fmu.options import ASSIMULO_SOLVERS
from orchestrator.unit import Shortfall, UnitError

every_solver = pytest.mark.parametrize("solver", [None, *ASSIMULO_SOLVERS])


@pytest.fixture
def tank():
    return c_fmu("tank")


@every_solver
@pytest.mark.parametrize("steps", [1, 18])
def test_state_time_and_step_events(tank, solver, steps, capfd):
    with running(tank, stop=5.4, solver=solver) as unit:
        for number in range(steps):
            assert unit.step(number * 5.4 / steps, 5.4 / steps, False) is None
        assert read(unit, "emptied", "ticks", "wraps") == [2, 7, 5]
        expected = [5.0, 0.16, 0.4, math.exp(-5.4)]
        found = read(unit, "emptied_at", "level", "phase", "decay")
        assert found == pytest.approx(expected, abs=1e-6)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5, 1e-8])
def test_the_error_follows_the_tolerance(tank, tolerance):
    with running(tank, tolerance=tolerance) as unit:
        unit.step(0.0, 2.0, False)
        assert read(unit, "decay") == pytest.approx(math.exp(-2), abs=tolerance)


def test_a_time_event_within_rounding_of_a_steps_end_belongs_to_that_step(tank):
    with running(tank, {"period": 0.1}) as unit:
        for number in range(50):
            unit.step(number / 10, (number + 1) / 10 - number / 10, False)
            assert read(unit, "ticks") == number + 1


def test_a_model_without_states_has_its_events(tmp_path):
    files = edited(
        entries("tank"), '<Unknown index="4"/><Unknown index="5"/><Unknown index="6"/>', ""
    )
    with running(pack(tmp_path / "x.fmu", files)) as unit:
        unit.step(0.0, 3.0, False)
        assert read(unit, "ticks", "level") == [4, 0.0]


@pytest.mark.parametrize("solver", [None, "Radau5ODE"])
def test_inputs_jump_switch_and_ramp(tank, solver):
    with running(tank, solver=solver) as unit:
        write(unit, inflow=6.0, open=True)
        unit.step(0.0, 0.01, False)
        write(unit, inflow=7.0, open=True)
        unit.step(0.01, 0.01, False)
        assert read(unit, "alarm", "level") == [1, pytest.approx(0.13)]
        write(unit, inflow=1.0)
        unit.step(0.02, 0.08, False)
        assert read(unit, "alarm", "level") == [0, pytest.approx(0.21)]
        write(unit, inflow=1.0, open=False)
        unit.step(0.1, 0.9, False)
        write(unit, inflow=0.1, open=True)
        unit.derivative_writer(["inflow"], 1)([0.2])
        unit.derivative_writer(["inflow"], 2)([0.6])
        unit.step(1.0, 1.0, False)
        assert read(unit, "level") == pytest.approx(0.21 + 0.1 + 0.1 + 0.1, abs=1e-6)
        write(unit, inflow=0.1)
        unit.step(2.0, 1.0, False)
        assert read(unit, "level") == pytest.approx(0.61, abs=1e-6)


def test_an_indicator_that_leaves_zero_is_an_event(tank):
    with running(tank, {"level": 1.0}) as unit:
        unit.step(0.0, 0.5, False)
        assert read(unit, "emptied_at", "level") == pytest.approx([0.0, 0.2], abs=1e-9)


@every_solver
def test_a_step_repeats_exactly_after_a_rollback(tank, solver):
    with running(tank, solver=solver) as unit:
        unit.step(0.0, 1.0, True)
        state, results = unit.save(), []
        for inflow in (0.5, 3.0, 0.5):
            write(unit, inflow=inflow)
            unit.step(1.0, 2.0, True)
            results.append(read(unit, "level", "decay", "ticks", "emptied"))
            unit.restore(state)
        assert results[0] == results[2] != results[1]


def test_the_model_may_end_the_run(tank):
    with running(tank, {"last_tick": 2}, isolate=True) as unit:
        assert unit.step(0.0, 5.0, False) == Shortfall(1.4, True)


@every_solver
def test_a_discarded_trial_point_only_shortens_the_solvers_step(tank, solver):
    with running(tank, {"fault": "refuse_once"}, solver=solver) as unit:
        unit.step(0.0, 1.0, False)
        assert read(unit, "decay") == pytest.approx(math.exp(-1), abs=1e-6)


@every_solver
@pytest.mark.parametrize(
    ("fault", "cause"),
    [("error", "(?s)fmi2GetDerivatives .*bad pressure"), ("nan", "not finite")],
)
def test_a_failure_inside_the_solver_names_its_cause(tank, solver, fault, cause, capfd):
    with running(tank, {"fault": fault}, solver=solver) as unit:
        state = unit.save()
        with pytest.raises(UnitError, match=cause):
            unit.step(0.0, 1.0, True)
        unit.restore(state)
        assert unit.step(0.0, 0.25, True) is None
    assert solver or capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("fault", "cause"), [("chatter", "chatter at 0.25"), ("iterate_forever", "does not end")]
)
def test_endless_events_are_an_error(tank, fault, cause):
    with (
        pytest.raises(UnitError, match=cause),
        running(tank, {"fault": fault, "inflow": 4}) as unit,
    ):
        unit.step(0.0, 1.0, False)


@every_solver
def test_ctrl_c_gets_out_of_the_solver(tank, solver):
    with (
        running(tank, {"fault": "interrupt"}, solver=solver) as unit,
        pytest.raises(KeyboardInterrupt),
    ):
        unit.step(0.0, 1.0, False)


@pytest.mark.parametrize("saves", [False, True])
def test_many_short_steps_with_a_changing_input_stay_within_the_tolerance(tank, saves):
    with running(tank, {"period": 100}, tolerance=1e-4) as unit:
        state, level = None, 0.0
        for number in range(400):
            state = unit.save(state) if saves else None
            inflow = 0.2 + 0.1 * math.sin(number / 10)
            write(unit, inflow=inflow)
            unit.step(number / 200, 1 / 200, saves)
            level += inflow / 200
        assert read(unit, "level", "decay") == pytest.approx([level, math.exp(-2)], abs=1e-4)


def test_an_fmu_may_go_on_naming_its_last_time_event(tank):
    with running(tank, {"fault": "stale_event"}) as unit:
        assert unit.step(0.0, 1.0, False) is None
        assert read(unit, "ticks", "level") == [1, pytest.approx(0.4)]
