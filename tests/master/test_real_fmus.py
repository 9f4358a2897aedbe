"""The master on compiled and foreign FMUs, against closed forms and a plant solved as one."""

from dataclasses import replace
from functools import cache

import fmpy
import numpy as np
import pytest
from master.parts import built, part, unit
from master.toys import PLAIN, Rules, link, run
from scipy.linalg import expm
from scipy.optimize import brentq
from support.gemseo import gemseo_fmu

import orchestrator

TOLERANCES = (1e-3, 1e-4, 1e-5, 1e-6)


def test_a_chain_declared_backwards_has_the_right_first_row():
    units = [part(name, "Curve", a=1.0, b=2.0) for name in "abc"]
    record = run(units, [link("b.y", "a.u"), link("c.y", "b.u")], step=1.0)
    assert record.rows[0] == [7, 3, 1]


def test_a_valve_opened_at_five_and_a_half_seconds():
    units = [part("tank", "Linear"), part("valve", "Curve")]
    logic = Rules([], ("open", 5.5, {"valve.u": 1.0}))
    record = run(units, [link("valve.y", "tank.u")], logic=logic, step=1.0)
    assert record["tank.x"][-1] == pytest.approx(4.5, abs=1e-12)


@pytest.mark.parametrize("step", [None, 1.0])
def test_a_nonlinear_loop_across_two_fmus(step):
    units = [part("a", "Curve", a=3.0, drift=2.0, b=0.0, c=-1.0), part("b", "Curve", b=2.0, c=1.0)]
    record = run(units, [link("a.y", "b.u"), link("b.y", "a.u")], step=step)
    roots = [brentq(lambda y, t=t: 3 + 2 * t - (2 * y + y**3) ** 3 - y, 0, 3) for t in record.times]
    assert record["a.y"] == pytest.approx(roots, abs=1e-4)
    assert record.report["coupling"]["algebraic_loops"] == [["a.y", "b.y"]]


def stiff_pair_error(tolerance, k=1000.0, **abilities):
    """Two lags that follow each other. The eigenvalues are about -0.5 and -2k."""
    units = [
        part("a", "Linear", own=-k - 1, other=k, x_start=1.0),
        part("b", "Linear", own=-k, other=k),
    ]
    units = [replace(u, description=replace(u.description, **abilities)) for u in units]
    links = [link("a.x", "b.u"), link("b.x", "a.u")]
    record = run(units, links, tolerance=tolerance, output_interval=0.5, max_step=0.5)
    exact = [expm(np.array([[-k - 1, k], [k, -k]]) * time)[:, 0] for time in record.times]
    return np.abs(np.array(record.rows) - exact).max(), record.report["steps"]["accepted"]


def assert_follows_the_tolerance(errors):
    assert errors == sorted(errors, reverse=True)
    assert all(error < 10 * limit for error, limit in zip(errors, TOLERANCES, strict=True))


def test_the_error_of_a_linear_stiff_pair_follows_the_tolerance():
    assert_follows_the_tolerance([stiff_pair_error(tolerance)[0] for tolerance in TOLERANCES])


@pytest.mark.parametrize(
    ("tolerance", "k", "abilities"),
    [
        (1e-6, 1e6, {}),
        (1e-5, 1e3, {"output_derivative_order": 0}),
        (1e-6, 20.0, {"output_derivative_order": 0}),
        (1e-4, 20.0, PLAIN),
    ],
)
def test_stiffer_pairs_and_less_able_units_meet_the_tolerance(tolerance, k, abilities):
    assert stiff_pair_error(tolerance, k, **abilities)[0] < 10 * tolerance


def test_the_beat_of_a_sampled_controller_is_learnt():
    units = [part("controller", "Sampled"), part("plant", "Linear")]
    links = [link("plant.x", "controller.u"), link("controller.y", "plant.u")]
    record = run(units, links, max_step=1.0)
    assert record["plant.x"][1:] == pytest.approx(1 - 0.8 ** np.arange(1, 20, 2), abs=1e-5)
    assert record.report["steps"]["rejected"] < 6
    assert record.report["steps"]["accepted"] < 60


@pytest.mark.parametrize("step", [None, 0.25, 0.5])
def test_a_sampled_controller_does_not_see_its_own_new_output(step):
    units = [part("controller", "Sampled"), part("plant", "Curve", b=2.0)]
    links = [link("plant.y", "controller.u"), link("controller.y", "plant.u")]
    record = run(units, links, step=step, stop=3.0)
    # y becomes 0.4 (1 - 2 y) twice a second. The plant's row is from before the sample.
    series = (1 - (-0.8) ** np.arange(7)) * 0.4 / 1.8
    assert record["controller.y"] == pytest.approx(series[::2], abs=1e-9)
    assert record["plant.y"][1:] == pytest.approx(2 * series[1::2], abs=1e-9)


@cache
def cocoa_as_one_model():
    """Its values at the output times and their nominal values, with no master of ours."""
    path = built("Cocoa")
    variables = fmpy.read_model_description(path).modelVariables
    nominals = {v.name: float(v.nominal or 1) for v in variables if v.type == "Real"}
    rows = fmpy.simulate_fmu(
        path,
        fmi_type="CoSimulation",
        stop_time=10,
        output_interval=0.02,
        relative_tolerance=1e-10,
        output=list(nominals),
    )
    return rows, nominals


def cocoa_error(tolerance):
    truth, nominals = cocoa_as_one_model()
    result = orchestrator.run("cocoa-debacterisation", set={"run.tolerance": tolerance})
    rows = result.results
    names = [name for name in rows.columns if name in nominals]
    assert {"pipe.m_flow", "tank.p", "tank.T_product", "accumulator.p"} <= set(names)
    # At 5 s our row is from before the valve opens, and the other's from after.
    kept = rows["time"].to_numpy() != 5
    errors = [np.abs(rows[n].to_numpy() - truth[n])[kept].max() / nominals[n] for n in names]
    return max(errors), result.summary["steps"]["accepted"], names[int(np.argmax(errors))]


def test_the_error_of_the_cocoa_plant_follows_the_tolerance():
    assert_follows_the_tolerance([cocoa_error(tolerance)[0] for tolerance in TOLERANCES])


def test_the_cocoa_tank_held_open_for_ten_minutes_does_not_chatter():
    changes = {"run.stop": 605, "run.output_interval": 10}
    result = orchestrator.run("cocoa-debacterisation", set=changes)
    flow = result.results["pipe.m_flow"].to_numpy()[1:]
    assert flow[0] > 1e-3
    assert np.diff(flow).max() < 1e-5
    assert result.summary["steps"]["accepted"] < 3000
    assert all(b["relative_defect"] < 1e-9 for b in result.summary["balances"].values())


def test_a_vessel_that_runs_dry_says_so_once():
    with pytest.raises(orchestrator.RunError) as failure:
        orchestrator.run("cocoa-debacterisation", set={"accumulator.m_flow_drain": 400})
    assert failure.value.unit == "accumulator"
    assert str(failure.value).count("run dry") == 1


def mass_spring_error(**settings):
    units = [unit(name, gemseo_fmu(f"MassSpringSubSystem{name[-1]}")) for name in ("m1", "m2")]
    record = run(units, [link("m1.x1", "m2.x1"), link("m2.x2", "m1.x2")], **settings)
    return max(abs(record["m1.x1"][-1] + 1.00084), abs(record["m2.x2"][-1] + 0.38225))


def test_the_openmodelica_pair_is_near_with_nothing_set_and_converges():
    default = mass_spring_error()
    assert default < 1e-2
    # Its own solver is Euler's, so the error is in proportion to the step.
    assert mass_spring_error(step=2.5e-3) == pytest.approx(2.5 * default, rel=0.1)
